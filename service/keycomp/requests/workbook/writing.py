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
    Shape,
    SheetRequest,
    shape_of,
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
            shape, value = shape_of(field), getattr(values, name, None)
            words = " ".join((field.description or "").split())
            if shape.kind == "single":
                shown = None if value == implied.get(name) else _cell(value)
                self.settings.append([path + name, shown, words])
            elif shape.kind != "model":
                self.entries(shape, [(None, value)], path + name, words)
            elif value is not None or "results" not in shape.inner.model_fields:
                self.model(shape.inner, value, f"{path}{name}.")

    def entries(
        self, shape: Shape, lists: list[tuple[int | None, Any]], path: str, words: str
    ) -> None:
        """`lists` holds each list, with the id of the entry that it is in."""
        name = self._new_sheet(path)
        self.settings.append([path, name, words])
        nested: dict[str, list[tuple[int | None, Any]]] = {}
        records: list[dict[str, Any]] = []
        for parent, entries in lists:
            for entry in (entries or {}).items() if shape.kind == "mapping" else entries or ():
                record = {OF: parent} if parent else {}
                if shape.kind == "mapping":
                    record |= {KEY: entry[0], VALUE: entry[1]}
                else:
                    record |= self._record(shape.inner, entry, len(records) + 1, nested)
                records.append(record)
        headings = [OF] * (lists[0][0] is not None) + [ID] * bool(nested)
        headings += [KEY, VALUE] if shape.kind == "mapping" else _headings(shape.inner)
        headings = list(
            dict.fromkeys([*headings, *(key for each in records for key in each if key != ID)])
        )
        self.sheets[name] = [
            headings,
            *([_cell(each.get(key)) for key in headings] for each in records),
        ]
        for field, own in nested.items():
            inner = shape.inner.inner.model_fields[field]
            self.entries(
                shape_of(inner), own, f"{path}.{field}", " ".join(inner.description.split())
            )

    def _record(
        self, shape: Shape, entry: Any, number: int, nested: dict[str, list[tuple[int | None, Any]]]
    ) -> dict[str, Any]:
        if shape.kind == "single":
            return {VALUE: entry}
        if shape.kind == "list":
            return {f"{VALUE}.{index}": each for index, each in enumerate(entry, 1)}
        record: dict[str, Any] = {ID: number}
        for name, value in vars(entry).items():
            if isinstance(value, dict):
                record |= {f"{name}.{key}": each for key, each in value.items()}
            elif not isinstance(value, list):
                record |= {} if value is None else {name: value}
            elif shape_of(shape.inner.model_fields[name]).kind == "pair":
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


def _headings(shape: Shape) -> list[str]:
    if shape.kind != "model":
        return [VALUE] if shape.kind == "single" else [f"{VALUE}.1", f"{VALUE}.2"]
    fields = shape.inner.model_fields
    # A model's own fields before those of the uncertainty that it inherits.
    inherited = shape.inner.__base__.model_fields
    own = [name for name in fields if name not in inherited]
    split = own.index(VALUE) + 1 if VALUE in own else len(own)
    headings = []
    for name in (*own[:split], *inherited, *own[split:]):
        kind = shape_of(fields[name]).kind
        headings += [name] if kind == "single" else [f"{name}.1", f"{name}.2"] * (kind == "pair")
    return headings


def _cell(value: Any) -> Any:
    """As text where a spreadsheet's number or date would not hold it whole."""
    if isinstance(value, datetime.date):
        return value if value.year > 1900 else value.isoformat()
    if type(value) in (int, float) and float(f"{value:.15g}") != value:
        return repr(value)
    return value
