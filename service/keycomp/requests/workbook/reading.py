"""The rows of a request workbook's sheets, as the fields of its request."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from pydantic import BaseModel

from keycomp.requests.workbook import (
    FORMAT,
    ID,
    KEY,
    KINDS,
    NOTES,
    OF,
    SETTINGS,
    VALUE,
    VERSION,
    VERSION_WITH_HELP,
    FieldLayout,
    SheetRequest,
    field_layout,
)
from keycomp.requests.workbook.cells import SheetCell, SheetError, cell_text, field_value
from keycomp.text.phrases import clipped, suggestion

# A list's path has this many steps at most before its nesting begins.
_STEPS_BEFORE_NESTING = 3
_HEADINGS_OF_NOTES = (NOTES, "note", "comments", "comment", "remarks", "remark")


class _Filled(NamedTuple):
    """A cell that holds something."""

    place: SheetCell
    content: Any


class _Record(NamedTuple):
    """A row of a list's sheet."""

    place: SheetCell
    cells: dict[str, _Filled]
    """By their headings."""


class _Headings(NamedTuple):
    row: int
    cells: Sequence[Any]


class SheetReader:
    """Reads one workbook, and remembers which cell each field came from."""

    def __init__(self, sheets: Mapping[str, Sequence[Sequence[Any]]], max_nesting: int) -> None:
        self.sheets, self.max_nesting = sheets, max_nesting
        self.read_sheets = [SETTINGS]
        self._cell_at: dict[str, SheetCell] = {}
        self._headings: dict[str, _Headings] = {}
        """By their sheet."""
        self._settings: dict[str, _Filled] = {}
        self._known_settings = [FORMAT, "request"]
        self._unread_records: dict[str, dict[Any, list[_Record]]] = {}
        """By the path of their list, and then by the id of the entry that holds it."""

    def request(self) -> tuple[type[SheetRequest], dict[str, Any]]:
        """The kind of request and its fields, not yet validated. Raises `SheetError`."""
        self._read_settings()
        model = self._request_model()
        fields = self._model_fields(model, "")
        self._refuse_leftovers()
        return model, fields

    def cell_of(self, pointer: str) -> SheetCell | None:
        """The cell that a field came from, or else that of the nearest part that holds it."""
        field = ""
        while pointer and pointer not in self._cell_at:
            pointer, _, field = pointer.rpartition("/")
        place = self._cell_at.get(pointer)
        headings = self._headings.get(place.sheet) if place else None
        if place and headings and field in headings.cells:
            # The field is missing, so this is the empty cell where it belongs.
            return place._replace(column=headings.cells.index(field))
        return place

    def _read_settings(self) -> None:
        for row, cells in enumerate(self.sheets[SETTINGS]):
            name, value = [*cells, None, None][:2]
            place = SheetCell(SETTINGS, row, 0)
            if value is None:
                self._cell_at.setdefault(_pointer_to(str(name)), place._replace(column=1))
                continue
            if name is None:
                raise SheetError(place, "The name of a setting belongs in column A.")
            if str(name).strip() in self._settings:
                raise SheetError(place, f"{clipped(str(name))} is set twice. Remove one.")
            self._settings[str(name).strip()] = _Filled(place._replace(column=1), value)

    def _request_model(self) -> type[SheetRequest]:
        version = self._settings.get(FORMAT, _Filled(SheetCell(SETTINGS, 0, 1), None))
        if version.content not in (VERSION, VERSION_WITH_HELP):
            raise SheetError(
                version.place,
                f'This keycomp reads the format "{FORMAT}" in version {VERSION} or '
                f"{VERSION_WITH_HELP}. A later one needs a later keycomp.",
            )
        kind = self._settings.get("request", _Filled(SheetCell(SETTINGS, 1, 1), None))
        if kind.content not in KINDS:
            raise SheetError(
                kind.place, "The request must be a comparison, a link, a budget or a network."
            )
        return KINDS[kind.content]

    def _refuse_leftovers(self) -> None:
        """Refuse a setting that no field has, and a nested row that no entry claimed."""
        for name, setting in self._settings.items():
            in_a_list = any(name.startswith(f"{path}.") for path in self._unread_records)
            if name not in self._known_settings and not in_a_list:
                hint = suggestion(name, self._known_settings)
                message = f'There is no setting "{clipped(name)}". {hint}'
                raise SheetError(setting.place._replace(column=0), message)
        for path, setting in self._settings.items():
            is_nested = path not in self._known_settings and setting.content in self.sheets
            if is_nested and setting.content not in self.read_sheets:
                self._unread_records[path] = self._read_sheet(path, nested=True)
        for path, by_parent in self._unread_records.items():
            if by_parent:
                first = next(iter(by_parent.values()))[0]
                message = f"No entry that holds {path} has the id in this row's column {OF}."
                raise SheetError(first.place, message)

    def _model_fields(self, model: type[BaseModel], prefix: str) -> dict[str, Any]:
        fields = {}
        for name, layout in _field_layouts(model).items():
            path = prefix + name
            self._known_settings.append(path)
            if layout.kind == "model":
                fields[name] = self._model_fields(layout.inner, f"{path}.") or None
            elif setting := self._settings.get(path):
                pointer = _pointer_to(path)
                self._cell_at[pointer] = setting.place
                if layout.kind == "single":
                    fields[name] = field_value(layout, *setting)
                else:
                    fields[name] = self._collection(layout, path, None, pointer)
        return {name: value for name, value in fields.items() if value is not None}

    def _collection(self, layout: FieldLayout, path: str, parent_id: Any, pointer: str) -> Any:
        """The list or mapping at `path`, or None if it is empty."""
        if path not in self._settings or path.count(".") > self.max_nesting + _STEPS_BEFORE_NESTING:
            return None
        if path not in self._unread_records:
            self._unread_records[path] = self._read_sheet(path, nested=parent_id is not None)
        records = self._unread_records[path].pop(parent_id, [])
        if not records and parent_id is None:
            sheet = self._settings[path].content
            self._cell_at[pointer] = SheetCell(sheet, self._headings[sheet].row + 1, 0)
        if layout.kind == "mapping":
            return _mapping(layout.inner, records) or None
        entries = [
            self._entry(layout.inner, record, path, f"{pointer}/{index}")
            for index, record in enumerate(records)
        ]
        return entries or None

    def _read_sheet(self, path: str, *, nested: bool) -> dict[Any, list[_Record]]:
        """The rows of a list's sheet, by the id of the entry that they belong to."""
        place, sheet = self._settings[path]
        if sheet not in self.sheets or sheet in self.read_sheets:
            message = f'{path} needs a sheet of its own, and "{clipped(str(sheet))}" is none.'
            raise SheetError(place, message)
        self.read_sheets.append(sheet)
        rows = self.sheets[sheet]
        headings = self._headings[sheet] = self._headings_of(rows)
        by_parent: dict[Any, list[_Record]] = {}
        for row in range(headings.row + 1, len(rows)):
            record = _record(SheetCell(sheet, row, 0), headings.cells, rows[row])
            if record.cells:
                parent = record.cells.pop(OF, None) if nested else None
                by_parent.setdefault(parent.content if parent else None, []).append(record)
        return by_parent

    def _headings_of(self, rows: Sequence[Sequence[Any]]) -> _Headings:
        """The row of help is known by its sentences, so that a user may delete it."""
        first, second = [*rows[:2], [], []][:2]
        may_have_help = self._settings[FORMAT].content == VERSION_WITH_HELP
        has_sentences = any(" " in str(cell) and str(cell).endswith(".") for cell in first)
        is_help = may_have_help and (has_sentences or not any(first))
        return _Headings(1, second) if is_help else _Headings(0, first)

    def _entry(self, layout: FieldLayout, record: _Record, path: str, pointer: str) -> Any:
        self._cell_at[pointer] = record.place
        if layout.kind == "model":
            return self._model_entry(layout.inner, record, path, pointer)
        if layout.kind == "single":
            values = [field_value(layout, *cell) for cell in record.cells.values()]
            return values[0] if len(values) == 1 else values
        return [field_value(layout.inner, *cell) for cell in record.cells.values()]

    def _model_entry(
        self, model: type[BaseModel], record: _Record, path: str, pointer: str
    ) -> dict[str, Any]:
        layouts = _field_layouts(model)
        entry_id = record.cells.pop(ID, None)
        fields = self._inner_models(layouts, record, entry_id, path, pointer)
        for heading, cell in record.cells.items():
            # A pair or a mapping has several columns, such as labs.1 or conditions.temperature.
            name, _, key = heading.partition(".")
            self._cell_at[f"{pointer}/{name}"] = cell.place
            layout = layouts.get(name)
            if layout and layout.kind == "single" and not key:
                fields[name] = field_value(layout, *cell)
            elif layout and layout.kind == "pair" and key:
                fields.setdefault(name, []).append(field_value(layout.inner, *cell))
            elif layout and layout.kind == "mapping" and key:
                fields.setdefault(name, {})[key] = field_value(layout.inner, *cell)
            else:
                message = f'There is no field "{clipped(heading)}". {suggestion(name, layouts)}'
                raise SheetError(
                    cell.place._replace(row=self._headings[cell.place.sheet].row), message
                )
        if entry_id is None:
            return fields
        for name, layout in layouts.items():
            if layout.kind == "list":
                inner_path, inner_pointer = f"{path}.{name}", f"{pointer}/{name}"
                if entries := self._collection(layout, inner_path, entry_id.content, inner_pointer):
                    fields[name] = entries
        return fields

    def _inner_models(
        self,
        layouts: Mapping[str, FieldLayout],
        record: _Record,
        entry_id: _Filled | None,
        path: str,
        pointer: str,
    ) -> dict[str, Any]:
        """The objects inside an entry. This takes their cells, such as coverage.factor, from it."""
        fields = {}
        for name in (name for name, layout in layouts.items() if layout.kind == "model"):
            own = [heading for heading in record.cells if heading.startswith(f"{name}.")]
            cells = {heading.partition(".")[2]: record.cells.pop(heading) for heading in own}
            inner = _Record(record.place, cells | ({ID: entry_id} if entry_id else {}))
            places = f"{path}.{name}", f"{pointer}/{name}"
            if found := self._model_entry(layouts[name].inner, inner, *places):
                fields[name] = found
        return fields


def _pointer_to(path: str) -> str:
    return "/" + path.strip().replace(".", "/")


def _record(start: SheetCell, headings: Sequence[Any], cells: Sequence[Any]) -> _Record:
    by_heading: dict[str, _Filled] = {}
    for column, content in enumerate(cells):
        if content is None:
            continue
        place = SheetCell(start.sheet, start.row, column)
        heading = headings[column] if column < len(headings) else None
        if str(heading).strip().lower() in _HEADINGS_OF_NOTES:
            continue
        if heading is None or str(heading) in by_heading:
            raise SheetError(place, "This column needs a heading of its own.")
        by_heading[str(heading)] = _Filled(place, content)
    return _Record(start, by_heading)


def _mapping(layout: FieldLayout, records: Sequence[_Record]) -> dict[str, Any]:
    mapping = {}
    for place, cells in records:
        if cells.keys() != {KEY, VALUE} or cell_text(cells[KEY].content) in mapping:
            raise SheetError(place, f"Give each row a {KEY} of its own and a {VALUE}, and no more.")
        mapping[cell_text(cells[KEY].content)] = field_value(layout, *cells[VALUE])
    return mapping


@cache
def _field_layouts(model: type[BaseModel]) -> dict[str, FieldLayout]:
    return {name: field_layout(field) for name, field in model.model_fields.items()}
