"""A grid with its layout, as a comparison."""

import math
from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace

from keycomp.limits import Limits
from keycomp.readers.cells.headings import Heading
from keycomp.readers.cells.roles import Role
from keycomp.readers.entries.completeness import has_values_alone, rows_need_names
from keycomp.readers.entries.indirect import SIDES
from keycomp.readers.entries.lab_names import spell_labs_alike
from keycomp.readers.entries.plain_columns import plain_results
from keycomp.readers.entries.point_names import PointNames
from keycomp.readers.entries.point_units import PointUnits
from keycomp.readers.entries.records import records_of
from keycomp.readers.entries.result_details import (
    ResultDetails,
    warn_of_footnotes,
    warn_of_lost_digits,
    warn_of_remarks,
)
from keycomp.readers.entries.result_numbers import Cells, ResultNumbers, value_column
from keycomp.readers.entries.validation import as_request
from keycomp.readers.tables.blocks import Block, form_blocks
from keycomp.readers.tables.table import Entry, Table
from keycomp.text.phrases import at
from keycomp_schemas import Comparison

_SIZES = ("standard_uncertainty", "expanded_uncertainty", "type_a", "type_b")


def read_comparison(
    table: Table, read_heading: Callable[[str], Heading], limits: Limits
) -> tuple[Comparison, PointUnits]:
    reader = _ComparisonReader(table, read_heading)
    for _ in reader.read_rows():
        if len(reader.results) > limits.max_results:
            remedy = "Send fewer points at a time."
            limits.check("max_results", len(reader.results), "results", "", remedy)
    warn_of_remarks(table)
    warn_of_footnotes(table)
    warn_of_lost_digits(table)
    spell_labs_alike(reader.results, table.notices)
    units = reader.numbers.units
    unit = units.common(table.notices) if units.by_point else table.unit_in_title()
    fields = {"unit": unit, "results": reader.results}
    return as_request(table, Comparison, fields, reader.origins, limits), units


def results_outcome(
    table: Table, read_heading: Callable[[str], Heading]
) -> tuple[Hashable, list[float]]:
    """What a layout makes of a table: all but the uncertainties, and then those."""
    reader = _ComparisonReader(table, read_heading)
    list(reader.read_rows())
    exact = tuple(
        frozenset(item for item in each.items() if item[0] not in (*_SIZES, "coverage_factor"))
        for each in reader.results
    )
    sizes = [
        math.hypot(*(each.get(name, 0) for name in _SIZES)) / each.get("coverage_factor", 1)
        for each in reader.results
    ]
    # Two sides that differ at all are no matter of rounding.
    return ((exact, tuple(sizes)), []) if table.layout.first(*SIDES) else (exact, sizes)


class _ComparisonReader:
    def __init__(self, table: Table, read_heading: Callable[[str], Heading]) -> None:
        layout = table.layout
        self.table, self.grid = table, table.grid
        self.points = layout.with_role(Role.POINT)
        self.artefacts = layout.with_role(Role.ARTEFACT)[:2]
        self.labs, self.quantity = layout.with_role(Role.LAB)[:1], layout.first(Role.QUANTITY)
        self.blocks = form_blocks(layout)
        self.numbers = ResultNumbers(table, values_alone=has_values_alone(table, self.blocks))
        self.rows_are_labs = rows_need_names(table, self.blocks)
        self.records = records_of(table, read_heading)
        self.details, self.point_names = ResultDetails(table), PointNames(table)
        is_ragged = len(layout.rows) * len(self.blocks) > sum(map(len, self.grid.rows))
        self.plain = [None if is_ragged else plain_results(table, each) for each in self.blocks]
        self.results: list[Entry] = []
        self.origins: list[tuple[int, Block]] = []

    def read_rows(self) -> Iterator[None]:
        """Add each row's results, one for each block that is filled in. Pauses after each row."""
        for position, row in enumerate(self.records or self.table.layout.rows):
            self._read_row(position, row)
            yield

    def _read_row(self, position: int, row: int) -> None:
        table, (row_lab, row_point, artefact) = self.table, self._names_in(row)
        for index, (block, plain) in enumerate(zip(self.blocks, self.plain, strict=True)):
            past_the_end = index and block.first.index >= len(self.grid.rows[row])
            if past_the_end and table.notices.count_if_full("no_result", len(self.blocks) - index):
                break
            # A block's heading names its point; or its laboratory, where the row does not.
            lab = row_lab or block.label
            point = self.point_names.of(row_point, block.label if row_lab else None)
            if plain and (result := plain[position]):
                value = block.columns[Role.VALUE]
                self.numbers.convert(result, value.unit, point, (row, value.index))
            elif not (result := self._closer_look(row, block, lab, point)):
                continue
            result["lab"] = lab
            if point:
                result["point"] = point
            if artefact:
                result["artefact"] = artefact
            self.results.append(result)
            self.origins.append((row, block))

    def _names_in(self, row: int) -> tuple[str | None, str | None, str | None]:
        """The laboratory, the point and the artefact that a row or its section names."""
        table, lab = self.table, self._lab_of(row)
        point = table.label(row, self.points, carry=True) if self.points else None
        artefact = table.label(row, self.artefacts, carry=True) if self.artefacts else None
        if not (section := table.layout.sections.get(row)):
            return lab, point, artefact
        if table.layout.role_of_sections is Role.LAB:
            return section, point, artefact
        if table.layout.role_of_sections is Role.ARTEFACT:
            return lab, point, section
        return lab, ", ".join(filter(None, [section, point])), artefact

    def _closer_look(
        self, row: int, block: Block, lab: str | None, point: str | None
    ) -> Entry | None:
        cells = self._cells(row, block)
        if absence := self.details.absence(cells, block):
            cell = self.grid.cell_name(row, cells[Role.VALUE][1].index)
            message = f"{lab} has {absence}{at(point)} (cell {cell})."
            self.table.notices.warn("no_result", message, point, lab)
            return None
        return self.numbers.of(cells, block, point) | self.details.extras(cells)

    def _lab_of(self, row: int) -> str | None:
        table = self.table
        if not self.labs:
            return self.grid.row_name(row) if self.rows_are_labs else table.layout.lab
        is_named = self.grid.get(row, self.labs[0].index) is not None
        if lab := table.label(row, self.labs, carry=not is_named and self._continues_a_lab(row)):
            return lab
        raise self.grid.error(row, self.labs[0].index, "This row has results, but no laboratory.")

    def _continues_a_lab(self, row: int) -> bool:
        """A laboratory may be named once over its points or runs. A bare row is no repeat."""
        layout = self.table.layout
        runs = [each for each in layout.with_role(None) if each.headed and each.contents.is_whole]
        telling = (*self.points, *self.artefacts, *layout.with_role(Role.DATE), *runs)
        return any(self.table.has(row, column) for column in telling)

    def _cells(self, row: int, block: Block) -> Cells:
        cells = {role: (row, column) for role, column in block.columns.items()}
        column = value_column(block)
        assert column
        cells[Role.VALUE] = row, column
        if self.quantity:
            column = replace(column, unit=column.unit or self.quantity.unit)
            cells |= {role: each.cell_in(column, role) for role, each in self.records[row].items()}
        return cells
