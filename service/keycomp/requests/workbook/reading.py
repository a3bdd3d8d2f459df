"""The rows of a request's sheets as its fields."""

import datetime
import re
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, NoReturn

from pydantic import BaseModel

from keycomp.errors import InputError
from keycomp.requests.workbook import (
    FORMAT,
    ID,
    KEY,
    KINDS,
    OF,
    SETTINGS,
    VALUE,
    VERSION,
    Choice,
    FieldLayout,
    SheetRequest,
    field_layout,
)
from keycomp.text.numerals import numeral
from keycomp.text.phrases import clipped, suggestion

SheetCell = tuple[str, int, int]
# A row's number, and its cells by their headings.
Record = tuple[int, dict[str, tuple[int, Any]]]

_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


class SheetReader:
    def __init__(self, sheets: Mapping[str, Sequence[Sequence[Any]]], max_nesting: int) -> None:
        self.sheets, self.max_nesting = sheets, max_nesting
        self.read_sheets = [SETTINGS]
        self.places: dict[str, SheetCell] = {}
        self.settings: dict[str, tuple[int, Any]] = {}
        self.known = [FORMAT, "request"]
        self.records: dict[str, dict[Any, list[Record]]] = {}

    def request(self) -> tuple[type[SheetRequest], dict[str, Any]]:
        for row, cells in enumerate(self.sheets[SETTINGS]):
            name, value = [*cells, None, None][:2]
            if name is None and value is not None:
                self._refuse((SETTINGS, row, 0), "The name of a setting belongs in column A.")
            if (
                value is not None
                and self.settings.setdefault(str(name).strip(), (row, value))[0] != row
            ):
                self._refuse((SETTINGS, row, 0), f"{clipped(str(name))} is set twice. Remove one.")
        row, version = self.settings.get(FORMAT, (0, None))
        if version != VERSION:
            message = (
                f'This keycomp reads the format "{FORMAT}" in version {VERSION}. A later '
                f"one needs a later keycomp."
            )
            self._refuse((SETTINGS, row, 1), message)
        row, kind = self.settings.get("request", (1, None))
        if kind not in KINDS:
            self._refuse(
                (SETTINGS, row, 1), "The request must be a comparison, a link or a budget."
            )
        fields = self._model(KINDS[kind], "")
        for name in self.settings.keys() - set(self.known):
            if not any(name.startswith(f"{path}.") for path in self.records):
                message = f'There is no setting "{clipped(name)}". {suggestion(name, self.known)}'
                self._refuse((SETTINGS, self.settings[name][0], 0), message)
        for path, groups in self.records.items():
            for records in groups.values():
                message = f"No entry that holds {path} has the id in this row's column {OF}."
                self._refuse((str(self.settings[path][1]), records[0][0], 0), message)
        return KINDS[kind], fields

    def place_of(self, pointer: str) -> SheetCell | None:
        while pointer and pointer not in self.places:
            pointer = pointer.rpartition("/")[0]
        return self.places.get(pointer)

    def _refuse(self, place: SheetCell, message: str) -> NoReturn:
        self.places["/"] = place
        raise InputError(message, "/")

    def _model(self, model: type[BaseModel], path: str) -> dict[str, Any]:
        fields = {}
        for name, field in model.model_fields.items():
            layout, own = field_layout(field), path + name
            pointer = "/" + own.replace(".", "/")
            self.known.append(own)
            if layout.kind == "model":
                fields[name] = self._model(layout.inner, f"{own}.") or None
            elif own in self.settings:
                row, cell = self.settings[own]
                self.places[pointer] = place = SETTINGS, row, 1
                single = layout.kind == "single"
                fields[name] = (
                    self._value(layout, cell, place)
                    if single
                    else self._entries(layout, own, None, pointer)
                )
        return {name: value for name, value in fields.items() if value is not None}

    def _entries(self, layout: FieldLayout, path: str, parent: Any, pointer: str) -> Any:
        if path not in self.settings or path.count(".") > self.max_nesting + 3:
            return None
        sheet, records = (
            str(self.settings[path][1]),
            self._records(path, parent is not None).pop(parent, []),
        )
        if layout.kind != "mapping":
            found = (
                self._entry(layout.inner, sheet, each, path, f"{pointer}/{i}")
                for i, each in enumerate(records)
            )
            return list(found) or None
        mapping = {}
        for row, cells in records:
            if cells.keys() != {KEY, VALUE} or (key := _text(cells[KEY][1])) in mapping:
                self._refuse(
                    (sheet, row, 0), f"Give each row a {KEY} of its own and a {VALUE}, and no more."
                )
            mapping[key] = self._value(layout.inner, cells[VALUE][1], (sheet, row, cells[VALUE][0]))
        return mapping or None

    def _records(self, path: str, nested: bool) -> dict[Any, list[Record]]:
        """By the id of the entry that they are in."""
        if path in self.records:
            return self.records[path]
        row, sheet = self.settings[path]
        if sheet not in self.sheets or sheet in self.read_sheets:
            self._refuse(
                (SETTINGS, row, 1),
                f'{path} needs a sheet of its own, and "{clipped(str(sheet))}" is none.',
            )
        self.read_sheets.append(sheet)
        headings, *rows = self.sheets[sheet] or [[]]
        groups = self.records[path] = {}
        for row, cells in enumerate(rows, 1):
            filled = [(column, cell) for column, cell in enumerate(cells) if cell is not None]
            record: dict[str, tuple[int, Any]] = {}
            for column, cell in filled:
                heading = headings[column] if column < len(headings) else None
                if heading is None or record.setdefault(str(heading), (column, cell))[0] != column:
                    self._refuse((sheet, row, column), "This column needs a heading of its own.")
            if record:
                groups.setdefault(record.pop(OF, (0, None))[1] if nested else None, []).append(
                    (row, record)
                )
        return groups

    def _entry(
        self, layout: FieldLayout, sheet: str, record: Record, path: str, pointer: str
    ) -> Any:
        row, cells = record
        self.places[pointer] = sheet, row, 0
        if layout.kind != "model":
            values = [
                self._value(
                    layout if layout.kind == "single" else layout.inner, cell, (sheet, row, c)
                )
                for c, cell in cells.values()
            ]
            return values[0] if layout.kind == "single" and len(values) == 1 else values
        layouts, fields = _field_layouts(layout.inner), dict[str, Any]()
        _, own_id = cells.pop(ID, (0, None))
        for heading, (column, cell) in cells.items():
            name, _, key = heading.partition(".")
            own, place = layouts.get(name), (sheet, row, column)
            self.places[f"{pointer}/{name}"] = place
            if own is None or own.kind in ("list", "model") or bool(key) == (own.kind == "single"):
                self._refuse(
                    (sheet, 0, column),
                    f'There is no field "{clipped(heading)}". {suggestion(name, layouts)}',
                )
            if own.kind == "single":
                fields[name] = self._value(own, cell, place)
            elif own.kind == "pair":
                fields.setdefault(name, []).append(self._value(own.inner, cell, place))
            else:
                fields.setdefault(name, {})[key] = self._value(own.inner, cell, place)
        for name, own in layouts.items() if own_id is not None else ():
            if own.kind == "list" and (
                found := self._entries(own, f"{path}.{name}", own_id, f"{pointer}/{name}")
            ):
                fields[name] = found
        return fields

    def _value(self, layout: FieldLayout, cell: Any, place: SheetCell) -> Any:
        """What does not fit is passed on as it is, for the request's own checks to name."""
        kinds, text = layout.inner, _text(cell)
        if hasattr(cell, "unit"):
            self._refuse(
                place,
                f"Its format shows {cell.unit}, but a request has one unit. Use a plain number.",
            )
        if text == "=?" or (
            re.fullmatch(r"#[A-Z/0]{2,8}[!?]?", text) and (str not in kinds or text[-1] in "!?")
        ):
            self._refuse(
                place,
                "It holds an error, or a formula with no stored value. Recalculate the sheet.",
            )
        if float in kinds or int in kinds:
            if isinstance(cell, float):
                return cell
            if re.fullmatch(r"-?[0-9]{1,30}(\.[0-9]{1,30})?(e[-+]?[0-9]{1,3})?", text):
                return int(text) if int in kinds and text.isdigit() else float(text)
            if (found := numeral(text)) and not found.ambiguous:
                return float(next(iter(found.readings.values())))
        if bool in kinds and text.strip().lower() in _FLAGS:
            return _FLAGS[text.strip().lower()]
        if Choice in kinds:
            word = text.strip()
            return word.upper() if len(word) == 1 else word.lower()
        return cell if isinstance(cell, datetime.date) and datetime.date in kinds else text


@cache
def _field_layouts(model: type[BaseModel]) -> dict[str, FieldLayout]:
    return {name: field_layout(field) for name, field in model.model_fields.items()}


def _text(cell: Any) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)
