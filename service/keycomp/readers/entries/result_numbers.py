"""The value and the uncertainty of one result, in one unit."""

import math
import statistics

from keycomp.readers.cells.amounts import pair, sides
from keycomp.readers.cells.numbers import EXACTLY_ONE, Reading
from keycomp.readers.cells.roles import TYPES, Role
from keycomp.readers.entries.indirect import (
    SIDES,
    ResultRow,
    indirect_uncertainty,
    of_sides,
    readings_of,
)
from keycomp.readers.entries.point_units import PointUnits
from keycomp.readers.entries.relative import in_unit_of_value
from keycomp.readers.grid import Place
from keycomp.readers.tables.blocks import Block
from keycomp.readers.tables.layout import Column
from keycomp.readers.tables.table import (
    Entry,
    Table,
    exact_if_whole,
    uncertainty_fields,
    with_power,
    within_rounding,
)
from keycomp.text.phrases import at
from keycomp.text.units import unit_of

# By role: the row that holds it, and its column.
Cells = dict[Role, tuple[int, Column]]
STATED = (*TYPES, Role.STANDARD, Role.EXPANDED)


def value_column(block: Block) -> Column | None:
    """The column that a block's values are in, or start in."""
    columns = (block.columns.get(role) for role in (Role.VALUE, Role.READING, *SIDES))
    return next((c for c in columns if c and (c.role not in SIDES or c.contents.has_sides)), None)


class ResultNumbers:
    def __init__(self, table: Table, *, values_alone: bool) -> None:
        self.table, self.grid, self.units = table, table.grid, PointUnits()
        self.values_alone = values_alone
        """Whether the table has no uncertainties at all."""

    def of(self, cells: Cells, block: Block, point: str | None) -> Entry:
        """The fields of a result's value and uncertainty, in the unit of its point."""
        row, column = cells[Role.VALUE]
        both = self._in_one_cell(cells)
        if both is None:
            value = self._with_unit(self._value(row, column, block), row, column)
            both = value, *self._uncertainty(cells, block, value)
        value, entry, unit = both
        entry["value"] = value.value
        self.convert(entry, unit, point, (row, column.index))
        return entry

    def _value(self, row: int, column: Column, block: Block) -> Reading:
        if column.role is not Role.READING:
            return self.table.read(row, column)
        readings = readings_of(self.table, row, block)
        return readings[0]._replace(value=statistics.mean(each.value for each in readings))

    def _in_one_cell(self, cells: Cells) -> tuple[Reading, Entry, str | None] | None:
        """The value, the uncertainty's fields and the unit, if the value's cell holds them."""
        row, column = cells[Role.VALUE]
        cell, numbers = self.grid.get(row, column.index), self.table.numbers
        if column.role in SIDES and (three := sides(cell)):
            value, *both = (
                with_power(numbers.settled(x, row, column.index), column) for x in three
            )
            value = self._with_unit(value, row, column)
            return value, of_sides(self.table, [u.value for u in both], column), value.unit
        if (two := pair(cell)) is None:
            return None
        value, u, concise = numbers.pair(two, row, column.index)
        value, u = self._with_unit(with_power(value, column), row, column), with_power(u, column)
        u = in_unit_of_value(self.table, u._replace(unit=u.unit or value.unit), value, row, column)
        factor = 1.0 if column.role in SIDES else self._factor(cells, Role.VALUE, concise=concise)
        for role in filter(cells.__contains__, (Role.STANDARD, Role.EXPANDED)):
            self._check(cells, role, value, Reading(u.value / factor, u.step / factor, None))
        return value, uncertainty_fields(u.value, factor), value.unit

    def _with_unit(self, value: Reading, row: int, column: Column) -> Reading:
        if value.unit == "k":
            raise self.grid.error(row, column.index, "k alone is no unit. Write the number out.")
        # Beside values that have their own, a column with no heading is that of the uncertainties.
        units = self.table.layout.first(Role.UNIT)
        is_for_all = not column.unit or bool(units and units.headed)
        beside = self.table.unit_beside(row, column, or_the_only=is_for_all)
        unit = value.unit or beside or column.unit
        return value._replace(unit=unit) if unit else value

    def convert(self, entry: Entry, unit: str | None, point: str | None, place: Place) -> None:
        """Bring a result to the first unit that was met at its point."""
        if not unit or self.units.by_point.setdefault(point, unit) == unit:
            return
        first = self.units.by_point[point]
        if not self.units.convert(entry, unit, point):
            message = f"The results{at(point)} are in the units {first} and {unit}. Use one."
            raise self.grid.error(*place, message)
        if unit_of(unit) != unit_of(first):
            message = f"Cell {self.grid.cell_name(*place)} is converted from {unit} to {first}."
            self.table.notices.warn("unit_converted", message)

    def _factor(self, cells: Cells, role: Role, *, concise: bool = False) -> float:
        table, (row, column) = self.table, cells[role]
        k_row, k_column = cells.get(Role.FACTOR, (row, None))
        if factor := table.factor(
            k_row, column, Block({Role.FACTOR: k_column} if k_column else {})
        ):
            return factor.value
        if not concise:
            return table.require_factor(row, column, Block()).value
        table.notices.warn(
            "standard_assumed",
            "Digits in parentheses are read as standard uncertainties. "
            "If not, set coverage_factor.",
        )
        return 1.0

    def _uncertainty(self, cells: Cells, block: Block, value: Reading) -> tuple[Entry, str | None]:
        """The uncertainty's fields, and the result's unit."""
        if self.values_alone:
            return Entry(), value.unit
        stated = cells.keys() & STATED
        if stated and not (stated == {Role.TYPE_B} and Role.DEVIATION in cells):
            return self._stated(cells, value)
        row, column = cells[Role.VALUE]
        result = ResultRow(self.table, row, block, lambda c: self._read(row, c, value).value)
        if (entry := indirect_uncertainty(result)) is None:
            raise self.grid.error(row, column.index, "This value has no uncertainty with it.")
        return entry, value.unit

    def _stated(self, cells: Cells, value: Reading) -> tuple[Entry, str | None]:
        """What is printed and not used is checked."""
        used, unused = self._roles_to_use(cells)
        readings = {role: self._read(*cells[role], value) for role in used}
        first = readings[used[0]]
        if used == list(TYPES):
            entry = {str(r): readings[r].value / (cells[r][1].factor or 1) for r in used}
            u = math.hypot(*entry.values())
        else:
            factor = 1.0 if used == [Role.STANDARD] else self._factor(cells, used[0])
            entry, u = uncertainty_fields(first.value, factor), first.value / factor
        for role in unused:
            step = max(each.step for each in readings.values())
            self._check(cells, role, value, Reading(u, step, None))
        return entry, value.unit or first.unit

    def _roles_to_use(self, cells: Cells) -> tuple[list[Role], list[Role]]:
        """Types A and B, or else u, or else U; and which of u and U are filled in besides."""
        offered, types = [role for role in STATED if role in cells], list(TYPES)
        filled = [role for role in offered if self.table.has(*cells[role])]
        totals = [role for role in filled if role not in types]
        if offered[:2] == types and (filled[:2] == types or not totals):
            return types, totals
        return totals[:1] or offered[-1:], totals[1:]

    def _check(self, cells: Cells, role: Role, value: Reading, u: Reading) -> None:
        """Check a printed u or U against the standard uncertainty `u` that is used."""
        table, (row, column) = self.table, cells[role]
        printed = table.peek(row, column)
        factor = EXACTLY_ONE if role is Role.STANDARD else self._printed_factor(cells, column)
        if not printed or not factor or column.relative:
            return
        if (printed.unit or column.unit) in (None, value.unit):
            product = factor.value * u.value
            agrees = within_rounding(printed, product, u, exact_if_whole(factor))
            what = "the uncertainty that is used"
            table.check((row, column.index), printed.value, product, agrees, what)

    def _printed_factor(self, cells: Cells, column: Column) -> Reading | None:
        if Role.FACTOR in cells and (k := self.table.peek(*cells[Role.FACTOR])):
            return k
        return Reading(column.factor, 0.0, None) if column.factor else None

    def _read(self, row: int, column: Column, value: Reading) -> Reading:
        """An uncertainty, in the unit of its value."""
        u = self.table.read(row, column)
        unit = u.unit or column.unit or self.table.unit_beside(row, column, or_the_only=False)
        if unit is None and not column.relative and not column.of_value:
            return u
        return in_unit_of_value(self.table, u._replace(unit=unit), value, row, column)
