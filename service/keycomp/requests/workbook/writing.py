"""A request as the rows of its sheets."""

import datetime
from typing import Any

from pydantic import BaseModel

from keycomp.requests.workbook import (
    FORMAT,
    ID,
    KEY,
    OF,
    SETTINGS,
    VALUE,
    VERSION,
    FieldLayout,
    SheetRequest,
    field_layout,
)
from keycomp_schemas.reference import OWN_FIELDS, Reference

Rows = list[list[Any]]


def to_sheets(request: SheetRequest) -> dict[str, Rows]:
    """What the request leaves out is there too, empty, for a user to fill in."""
    writer = _Writer()
    writer.settings += [[FORMAT, VERSION], ["request", type(request).__name__.lower()]]
    writer.model(type(request), request, "")
    return {SETTINGS: writer.settings} | writer.sheets


class _Writer:
    def __init__(self) -> None:
        self.settings: Rows = []
        self.sheets: dict[str, Rows] = {}

    def model(self, model: type[BaseModel], values: BaseModel | None, path: str) -> None:
        # Left empty, these do not stand in the way of another method.
        implied = OWN_FIELDS[values.method] if isinstance(values, Reference) else {}
        for name, field in model.model_fields.items():
            layout, value = field_layout(field), getattr(values, name, None)
            words = " ".join((field.description or "").split())
            if layout.kind == "single":
                shown = None if value == implied.get(name) else _cell(value)
                self.settings.append([path + name, shown, words])
            elif layout.kind != "model":
                self.entries(layout, [(None, value)], path + name, words)
            elif value is not None or "results" not in layout.inner.model_fields:
                self.model(layout.inner, value, f"{path}{name}.")

    def entries(
        self, layout: FieldLayout, lists: list[tuple[int | None, Any]], path: str, words: str
    ) -> None:
        """`lists` holds each list, with the id of the entry that it is in."""
        name = self._new_sheet(path)
        self.settings.append([path, name, words])
        nested: dict[str, list[tuple[int | None, Any]]] = {}
        records: list[dict[str, Any]] = []
        for parent, entries in lists:
            for entry in (entries or {}).items() if layout.kind == "mapping" else entries or ():
                record = {OF: parent} if parent else {}
                if layout.kind == "mapping":
                    record |= {KEY: entry[0], VALUE: entry[1]}
                else:
                    record |= self._record(layout.inner, entry, len(records) + 1, nested)
                records.append(record)
        headings = [OF] * (lists[0][0] is not None) + [ID] * bool(nested)
        headings += [KEY, VALUE] if layout.kind == "mapping" else _headings(layout.inner)
        headings = list(
            dict.fromkeys([*headings, *(key for each in records for key in each if key != ID)])
        )
        self.sheets[name] = [
            headings,
            *([_cell(each.get(key)) for key in headings] for each in records),
        ]
        for field, own in nested.items():
            inner = layout.inner.inner.model_fields[field]
            self.entries(
                field_layout(inner), own, f"{path}.{field}", " ".join(inner.description.split())
            )

    def _record(
        self,
        layout: FieldLayout,
        entry: Any,
        number: int,
        nested: dict[str, list[tuple[int | None, Any]]],
    ) -> dict[str, Any]:
        if layout.kind == "single":
            return {VALUE: entry}
        if layout.kind == "list":
            return {f"{VALUE}.{index}": each for index, each in enumerate(entry, 1)}
        record: dict[str, Any] = {ID: number}
        for name, value in vars(entry).items():
            if isinstance(value, dict):
                record |= {f"{name}.{key}": each for key, each in value.items()}
            elif not isinstance(value, list):
                record |= {} if value is None else {name: value}
            elif field_layout(layout.inner.model_fields[name]).kind == "pair":
                record |= {f"{name}.{index}": each for index, each in enumerate(value, 1)}
            else:
                nested.setdefault(name, []).append((number, value))
        return record

    def _new_sheet(self, path: str) -> str:
        """Excel takes 31 characters."""
        base = name = f"input {path.rpartition('.')[2]}"[:28]
        number = 1
        while name in self.sheets:
            name = f"{base} {(number := number + 1)}"
        self.sheets[name] = []
        return name


def _headings(layout: FieldLayout) -> list[str]:
    if layout.kind != "model":
        return [VALUE] if layout.kind == "single" else [f"{VALUE}.1", f"{VALUE}.2"]
    fields = layout.inner.model_fields
    # A model's own fields before those of the uncertainty that it inherits.
    inherited = layout.inner.__base__.model_fields
    own = [name for name in fields if name not in inherited]
    split = own.index(VALUE) + 1 if VALUE in own else len(own)
    headings = []
    for name in (*own[:split], *inherited, *own[split:]):
        kind = field_layout(fields[name]).kind
        headings += [name] if kind == "single" else [f"{name}.1", f"{name}.2"] * (kind == "pair")
    return headings


def _cell(value: Any) -> Any:
    """As text where a spreadsheet's number or date would not hold it whole."""
    if isinstance(value, datetime.date):
        return value if value.year > 1900 else value.isoformat()
    if type(value) in (int, float) and float(f"{value:.15g}") != value:
        return repr(value)
    return value
