"""A grid with its layout, as a comparison."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from keycomp.limits import Limits
from keycomp.readers.cells.amounts import damage, looks_like_point
from keycomp.readers.cells.dates import DateReader
from keycomp.readers.cells.headings import Heading
from keycomp.readers.cells.words import flag
from keycomp.readers.entries.point_units import PointUnits
from keycomp.readers.entries.result_numbers import OF_RESULT, Cells, ResultNumbers
from keycomp.readers.entries.validation import as_request
from keycomp.readers.layouts.blocks import Block, form_blocks
from keycomp.readers.layouts.layout import Column
from keycomp.readers.layouts.table import Entry, Table
from keycomp.text.phrases import at, listed
from keycomp.text.warnings import Notices, normalised_name
from keycomp_schemas import Comparison


class _QuantityRow(NamedTuple):
    row: int
    heading: Heading
    """What the column of quantities says that the row holds."""


# The rows of one result, by their role. Most tables have one row a result, under "value".
_Record = dict[str, _QuantityRow]


def read_comparison(
    table: Table, read_heading: Callable[[str], Heading], limits: Limits
) -> tuple[Comparison, PointUnits]:
    reader = _ComparisonReader(table)
    results, origins = [], []
    for record in _records(table, read_heading):
        for block, result in reader.results(record):
            results.append(result)
            origins.append((record["value"].row, block))
        limits.check("max_results", len(results), "results", "", "Send fewer points at a time.")
    spell_labs_alike(results, table.notices)
    units = reader.numbers.units
    unit = units.common(table.notices) if units.by_point else table.unit_in_title()
    return as_request(table, Comparison, {"unit": unit, "results": results}, origins, limits), units


def spell_labs_alike(results: list[Entry], notices: Notices) -> None:
    """Give each laboratory its commonest spelling, and warn of any that then has repeats."""
    commonest: dict[str, str] = {}
    spelling = {
        lab: commonest.setdefault(normalised_name(lab, ignore_case=True), lab)
        for lab, _ in Counter(result["lab"] for result in results).most_common()
    }
    for result in results:
        if (lab := spelling[result["lab"]]) != result["lab"]:
            notices.warn("similar_names", f'"{result["lab"]}" is read as "{lab}".', lab=lab)
            result["lab"] = lab
    repeated = Counter((result["lab"], result.get("point")) for result in results)
    if labs := list(dict.fromkeys(lab for (lab, _), count in repeated.items() if count > 1)):
        notices.warn(
            "repeated_results",
            f"There are several results at a point from {listed(labs)}. "
            "To evaluate them, set same_lab_correlation, or use linear_trend.",
        )


def _records(table: Table, read_heading: Callable[[str], Heading]) -> list[_Record]:
    """The rows of each result: one, unless a column says which row is a value, a u and so on."""
    layout = table.layout
    quantity, lab = layout.first("quantity"), layout.first("lab")
    if quantity is None:
        no_heading = Heading()
        return [{"value": _QuantityRow(row, no_heading)} for row in layout.rows]
    records: list[_Record] = []
    for row in layout.rows:
        heading = read_heading(table.text(row, quantity))
        is_expanded = heading.role == "uncertainty" or heading.factor not in (None, 1)
        role = "U" if is_expanded else heading.role
        if role == "value":
            records.append({role: _QuantityRow(row, heading)})
        elif (
            records
            and role in (*OF_RESULT, "k", "dof")
            and role not in records[-1]
            and table.text(row, lab) in ("", table.text(records[-1]["value"].row, lab))
        ):
            records[-1][role] = _QuantityRow(row, heading)
        else:
            message = "This must say value, u, U, k or dof, with each value before the others."
            raise table.grid.error(row, quantity.index, message)
    return records


class _ComparisonReader:
    def __init__(self, table: Table) -> None:
        layout = table.layout
        self.table, self.grid = table, table.grid
        self.points, self.artefacts = layout.with_role("point"), layout.with_role("artefact")[:1]
        self.lab, self.quantity = layout.first("lab"), layout.first("quantity")
        self.blocks = form_blocks(layout, table.options.columns is not None)
        self.numbers = ResultNumbers(table)
        for block in self.blocks or [Block({})]:
            self._require_complete(block)
        self._require_laboratories()
        dates = table.cells_of(layout.with_role("date"))
        self.dates = DateReader(self.grid, dates, table.options.date_order, table.notices)
        self.struck = self.grid.struck if table.options.rows is None else set()

    def _require_complete(self, block: Block) -> None:
        """Refuse a block of columns with no values, or with no uncertainties."""
        layout, roles = self.table.layout, set(block.columns)
        if "value" not in roles:
            missing = f"values{at(block.label)}. Head it Value"
            lacking = ["value"] if roles else ["value", "u"]
        elif self._has_uncertainties(block) or self._take_values_alone():
            return
        else:
            missing, lacking = f"uncertainties{at(block.label)}. Head it u or U (k=2)", ["u"]
        spare = [column.index for column in layout.with_role(None) if column.numeric]
        changes: dict[int, str | None] = dict(zip(spare, lacking, strict=False))
        if not changes and len(self.blocks) > 1:
            changes = {each.index: None for each in block.columns.values()}
        if not self.lab and not layout.lab and layout.columns[0].role is None:
            changes = {layout.columns[0].index: "lab", **changes}
        column = block.first if roles else layout.columns[0]
        message = f"There is no column of {missing}, or say which it is:"
        raise layout.ask_columns(column, message, changes)

    def _has_uncertainties(self, block: Block) -> bool:
        roles = set(block.columns)
        in_columns = bool(roles & {"u", "U"}) or {"type_a", "type_b"} <= roles
        return in_columns or self.quantity is not None or block.columns["value"].has_pairs

    def _take_values_alone(self) -> bool:
        """Go without uncertainties if no column could hold them. Says whether it did."""
        layout = self.table.layout
        roles = {column.role for column in layout.columns}
        if roles & {None, *OF_RESULT[1:], "k", "dof"} or len(self.blocks) > 1:
            return False
        self.table.notices.warn(
            "no_uncertainty",
            "The table has no uncertainties. Its results can be scored, as by algorithm_a, but "
            "not weighted.",
        )
        self.numbers.values_alone = True
        return True

    def _require_laboratories(self) -> None:
        """Refuse a table in which no column, option or heading names the laboratories."""
        layout, labels = self.table.layout, [block.label or "" for block in self.blocks]
        if self.lab or layout.lab:
            return
        if len(labels) > 1 and not any(map(looks_like_point, labels)):
            return
        first = layout.columns[0]
        message = (
            "No column is headed Laboratory. "
            f"If one names them, set {layout.columns_option({first.index: 'lab'})}. "
            "If the table is one participant's, name it:"
        )
        raise self.grid.error(first.row, first.index, message, "lab", "NAME")

    def results(self, record: _Record) -> list[tuple[Block, Entry]]:
        """The results in a record, one for each block of columns that is filled in."""
        table, row, notices = self.table, record["value"].row, self.table.notices
        row_lab = self._lab_of(row)
        row_point = table.label(row, self.points, carry=True) if self.points else None
        artefact = table.label(row, self.artefacts, carry=True) if self.artefacts else None
        results, width = [], len(self.grid.rows[row])
        for index, block in enumerate(self.blocks):
            past_the_end = block.first.index >= width
            if past_the_end and notices.count_if_full("no_result", len(self.blocks) - index):
                break
            # A block's heading names its point; or its laboratory, where the row does not.
            lab, point = block.label, row_point
            if row_lab:
                lab, point = row_lab, ", ".join(filter(None, [row_point, block.label])) or None
            cells = self._cells(record, block)
            if absence := self._absence(cells):
                cell = self.grid.cell_name(row, block.first.index)
                message = f"{lab} has {absence} result{at(point)} (cell {cell})."
                notices.warn("no_result", message, point, lab)
                continue
            result: Entry = {"lab": lab}
            if point:
                result["point"] = point
            if artefact:
                result["artefact"] = artefact
            results.append((block, result | self.numbers.of(cells, point) | self._extras(cells)))
        return results

    def _lab_of(self, row: int) -> str | None:
        if self.lab is None:
            return self.table.layout.lab
        # A laboratory may be named once over its points, but a bare row is no repeat.
        grouped = any(self.table.has(row, column) for column in (*self.points, *self.artefacts))
        if lab := self.table.label(row, [self.lab], carry=grouped):
            return lab
        raise self.grid.error(row, self.lab.index, "This row has results, but no laboratory.")

    def _cells(self, record: _Record, block: Block) -> Cells:
        cells = {role: (record["value"].row, column) for role, column in block.columns.items()}
        if self.quantity is None:
            return cells
        column = block.columns["value"]
        for role, (row, heading) in record.items():
            factor = (heading.factor or column.factor) if role == "U" else None
            unit = heading.unit or column.unit or self.quantity.unit
            cells[role] = row, replace(column, role=role, factor=factor, unit=unit)
        return cells

    def _absence(self, cells: Cells) -> str | None:
        """The words "no" or "a struck-out", if these cells hold no result to be read."""
        row, column = cells["value"]
        numbers = [cells[role] for role in OF_RESULT if role in cells]
        if self.struck and any((r, c.index) in self.struck for r, c in numbers):
            return "a struck-out"
        if self.table.has(row, column):
            return None
        # An uncertainty may be filled in beforehand, but an empty value beside one is an oversight.
        says_none = self.grid.get(row, column.index) is not None
        return "no" if says_none or not any(self.table.has(*each) for each in numbers) else None

    def _extras(self, cells: Cells) -> Entry:
        """A result's date, flags and degrees of freedom, where the table has them."""
        extras = Entry()
        if "date" in cells and self.table.has(*cells["date"]):
            row, column = cells["date"]
            if date := self.dates.date(row, column.index):
                extras["date"] = date
        for role in ("in_reference", "in_doe"):
            if role in cells:
                extras[role] = self._flag(*cells[role])
        if "dof" in cells:
            row, column = cells["dof"]
            if (dof := self.table.numbers.dof(row, column.index)) is not None:
                extras["dof"] = dof
        return extras

    def _flag(self, row: int, column: Column) -> bool:
        answer = flag(self.table.text(row, column))
        if answer is None:
            question = f"Say whether this result is {column.role}: yes or no."
            raise self.grid.error(
                row, column.index, damage(self.grid.get(row, column.index)) or question
            )
        return answer
