"""A request as the rows of its workbook's sheets."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pydantic import BaseModel
from pydantic.fields import FieldInfo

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
from keycomp.requests.workbook.cells import cell_content
from keycomp.requests.workbook.guidance import OWN_COLUMNS, Guide, guide_to, guide_to_parent
from keycomp_schemas.reference import OWN_FIELDS, Reference

# Excel takes 31 characters. The rest is room for a number.
_LONGEST_SHEET_NAME = 28


@dataclass
class Sheet:
    rows: list[dict[int, Any]] = field(default_factory=list)
    """The cells of each row, by column. Each result may have columns of its own, such as its
    conditions, so rows that held their empty cells too would grow with the square of a request."""
    width: int = 0
    heading_row: int = 0
    guides: dict[int, Guide] = field(default_factory=dict)
    """By column. On the sheet of settings, by row."""

    def append(self, *cells: Any) -> None:
        self.rows.append(dict(enumerate(cells)))
        self.width = max(self.width, len(cells))

    def add_column(self, heading: str, guide: Guide) -> None:
        self.rows[0][self.width], self.guides[self.width] = heading, guide
        self.width += 1

    def add_help_row(self) -> None:
        self.rows.insert(0, {column: guide.help for column, guide in self.guides.items()})
        self.heading_row = 1


class _Collection(NamedTuple):
    """A list or a mapping, with the id of the entry that holds it, if one does."""

    parent_id: int | None
    entries: Any


def to_sheets(request: SheetRequest) -> dict[str, Sheet]:
    """The sheets by name. What the request leaves out is there too, empty, to be filled in."""
    writer = SheetWriter(type(request).__name__.lower(), VERSION)
    writer.write_model(type(request), request, "")
    return {SETTINGS: writer.settings} | writer.sheets


class SheetWriter:
    def __init__(self, kind: str, version: int, *, with_empty_lists: bool = False) -> None:
        self.with_empty_lists = with_empty_lists
        """Whether a list inside an entry gets a sheet although no entry has such a list."""
        self.settings = Sheet()
        self.settings.append(FORMAT, version)
        self.settings.append("request", kind)
        self.sheets: dict[str, Sheet] = {}

    def write_model(self, model: type[BaseModel], values: BaseModel | None, prefix: str) -> None:
        # A method's own defaults are left empty, so that a user can choose another method.
        implied = OWN_FIELDS[values.method] if isinstance(values, Reference) else {}
        for name, info in model.model_fields.items():
            layout, value, path = field_layout(info), getattr(values, name, None), prefix + name
            if layout.kind == "single":
                content = None if value == implied.get(name) else cell_content(value)
                self._write_setting(path, content, guide_to(info))
            elif layout.kind != "model":
                self._write_sheet(info, [_Collection(None, value)], path)
            elif value is not None or "results" not in layout.inner.model_fields:
                # A link that has no regional_comparison gets no empty sheets for one.
                self.write_model(layout.inner, value, f"{path}.")

    def _write_setting(self, path: str, content: Any, guide: Guide) -> None:
        self.settings.guides[len(self.settings.rows)] = guide
        self.settings.append(path, content, guide.help)

    def _write_sheet(
        self, info: FieldInfo, collections: list[_Collection], path: str, parent_sheet: str = ""
    ) -> None:
        """Write the entries of a field, and then the lists that are nested in them."""
        layout, name = field_layout(info), self._new_sheet(path)
        self._write_setting(path, name, Guide(guide_to(info).help))
        records: list[dict[str, Any]] = []
        nested: dict[str, list[_Collection]] = {}
        for parent_id, entries in collections:
            parent = {OF: parent_id} if parent_id else {}
            if layout.kind == "mapping":
                records += [parent | {KEY: k, VALUE: v} for k, v in (entries or {}).items()]
            else:
                for entry in entries or ():
                    records.append(parent | _record(layout.inner, entry, len(records) + 1, nested))

        if not parent_sheet:
            nested |= {inner: [] for inner in self._lists_to_offer(layout) if inner not in nested}

        guides = guide_to_parent(parent_sheet) if parent_sheet else {}
        guides |= {ID: OWN_COLUMNS[ID]} if nested else {}
        _fill(self.sheets[name], guides | _columns(info), records)
        for inner_name, inner in nested.items():
            inner_field = _field_at(layout.inner.inner, inner_name)
            self._write_sheet(inner_field, inner, f"{path}.{inner_name}", name)

    def _lists_to_offer(self, layout: FieldLayout) -> list[str]:
        """The lists inside an entry that get a sheet in any case."""
        fields = layout.inner.inner.model_fields if layout.inner.kind == "model" else {}
        return [
            name
            for name, info in fields.items()
            if field_layout(info).kind == "list" and (self.with_empty_lists or info.is_required())
        ]

    def _new_sheet(self, path: str) -> str:
        base = name = f"input {path.rpartition('.')[2]}"[:_LONGEST_SHEET_NAME]
        number = 1
        while name in self.sheets:
            number += 1
            name = f"{base} {number}"
        self.sheets[name] = Sheet()
        return name


def _field_at(model: type[BaseModel], path: str) -> FieldInfo:
    name, _, rest = path.partition(".")
    info = model.model_fields[name]
    return _field_at(field_layout(info).inner, rest) if rest else info


def _fill(sheet: Sheet, guides: dict[str, Guide], records: list[dict[str, Any]]) -> None:
    further = [key for record in records for key in record if key != ID]
    headings = list(dict.fromkeys([*guides, *further]))
    sheet.append(*headings)
    sheet.guides = dict(enumerate(guides.values()))
    column_of = {heading: column for column, heading in enumerate(headings)}
    for record in records:
        cells = {column_of[key]: cell_content(record[key]) for key in record if key in column_of}
        sheet.rows.append(dict(sorted(cells.items())))


def _record(
    layout: FieldLayout, entry: Any, entry_id: int, nested: dict[str, list[_Collection]]
) -> dict[str, Any]:
    """An entry's cells by their headings. The lists inside it are added to `nested`."""
    if layout.kind == "single":
        return {VALUE: entry}
    if layout.kind == "list":
        return _numbered(VALUE, entry)
    return {ID: entry_id} | _cells_of(entry, "", entry_id, nested)


def _cells_of(
    model: BaseModel, prefix: str, entry_id: int, nested: dict[str, list[_Collection]]
) -> dict[str, Any]:
    """An object inside an entry has its fields in the entry's row, under dotted headings."""
    cells: dict[str, Any] = {}
    for name, value in vars(model).items():
        if value is None or (prefix and name not in model.model_fields_set):
            continue
        heading = prefix + name
        if isinstance(value, dict):
            cells |= {f"{heading}.{key}": each for key, each in value.items()}
        elif isinstance(value, BaseModel):
            cells |= _cells_of(value, f"{heading}.", entry_id, nested)
        elif not isinstance(value, list):
            cells[heading] = value
        elif field_layout(type(model).model_fields[name]).kind == "pair":
            cells |= _numbered(heading, value)
        else:
            nested.setdefault(heading, []).append(_Collection(entry_id, value))
    return cells


def _numbered(name: str, values: list[Any]) -> dict[str, Any]:
    return {f"{name}.{number}": value for number, value in enumerate(values, 1)}


def _columns(info: FieldInfo) -> dict[str, Guide]:
    """The columns that a list's sheet has even when it is empty."""
    layout, of_list = field_layout(info), guide_to(info)
    if layout.kind == "mapping":
        return {KEY: of_list, VALUE: Guide("What that name is given.")}
    if layout.inner.kind == "single":
        return {VALUE: of_list._replace(help=f"{of_list.help} One in each row.")}
    if layout.inner.kind != "model":
        return {f"{VALUE}.1": of_list, f"{VALUE}.2": Guide("The next. Add columns for more.")}
    return _columns_of_entries(layout.inner.inner)


def _columns_of_entries(model: Any) -> dict[str, Guide]:
    fields = model.model_fields
    # The fields of an uncertainty are inherited, and belong just after the value.
    inherited = model.__base__.model_fields
    declared = [name for name in fields if name not in inherited]
    split = declared.index(VALUE) + 1 if VALUE in declared else len(declared)
    columns = {}
    for name in (*declared[:split], *inherited, *declared[split:]):
        kind, guide = field_layout(fields[name]).kind, guide_to(fields[name], in_an_entry=True)
        if kind == "single":
            columns[name] = guide
        elif kind == "pair":
            columns |= {f"{name}.1": guide, f"{name}.2": Guide("The second of the two.")}
    return columns
