"""The value and the uncertainty of one result, in one unit."""

import math

from keycomp.readers.cells.amounts import pair
from keycomp.readers.cells.numbers import Reading
from keycomp.readers.cells.units import is_ratio, scaled, shift, unit_of
from keycomp.readers.entries.point_units import PointUnits
from keycomp.readers.grid import CellError, Place
from keycomp.readers.layouts.blocks import Block
from keycomp.readers.layouts.layout import Column
from keycomp.readers.layouts.table import Entry, Table, uncertainty_fields, within_rounding
from keycomp.text.phrases import at, clipped

# By role: the row that holds it, and its column.
Cells = dict[str, tuple[int, Column]]
OF_RESULT = ("value", "type_a", "type_b", "u", "U")

_TYPES = ["type_a", "type_b"]


_ONE = Reading(1.0, 0.0, None)
# As the unit of an uncertainty beside values with no unit, these may mean "relative".
_MAY_BE_RELATIVE = ("%", "ppm", "ppb")


class ResultNumbers:
    def __init__(self, table: Table) -> None:
        self.table, self.grid, self.units = table, table.grid, PointUnits()
        self.values_alone = False
        """Whether the table has no uncertainties at all."""

    def of(self, cells: Cells, point: str | None) -> Entry:
        """The fields of a result's value and uncertainty, in the unit of its point."""
        row, column = cells["value"]
        if column.has_pairs and (both := pair(self.grid.get(row, column.index))):
            value, u, concise = self.table.numbers.pair(both, row, column.index)
            value = self._with_unit(value, cells)
            u = self._in_unit_of_value(u._replace(unit=u.unit or value.unit), value, row, column)
            factor = self._coverage_factor(cells, "value", concise=concise)
            entry, unit = uncertainty_fields(u.value, factor), value.unit
        else:
            value = self._with_unit(self.table.numbers.read(row, column.index), cells)
            entry, unit = self._uncertainty(cells, value)
        entry["value"] = value.value
        if unit:
            self._convert(entry, unit, point, (row, column.index))
        return entry

    def _with_unit(self, value: Reading, cells: Cells) -> Reading:
        row, column = cells["value"]
        unit = value.unit or self.table.unit_beside(row, column, True) or column.unit
        return value._replace(unit=unit) if unit else value

    def _convert(self, entry: Entry, unit: str, point: str | None, place: Place) -> None:
        converted = self.units.convert(entry, unit, point)
        first = self.units.by_point[point]
        if not converted:
            message = f"The results{at(point)} are in the units {first} and {unit}. Use one."
            raise self.grid.error(*place, message)
        if unit_of(unit) != unit_of(first):
            message = f"Cell {self.grid.cell_name(*place)} is converted from {unit} to {first}."
            self.table.notices.warn("unit_converted", message)

    def _coverage_factor(self, cells: Cells, role: str, *, concise: bool = False) -> float:
        table, (row, column) = self.table, cells[role]
        k_row, k_column = cells.get("k", (row, None))
        if factor := table.factor(k_row, column, Block({"k": k_column} if k_column else {})):
            return factor.value
        if not concise:
            return table.require_factor(row, column, Block({})).value
        table.notices.warn(
            "standard_assumed",
            "Digits in parentheses are read as standard uncertainties. "
            "If not, set coverage_factor.",
        )
        return 1.0

    def _uncertainty(self, cells: Cells, value: Reading) -> tuple[Entry, str | None]:
        """The uncertainty's fields, and the result's unit. What is not used is checked."""
        if self.values_alone:
            return Entry(), value.unit
        used, unused = self._roles_to_use(cells)
        readings = {role: self._read_uncertainty(*cells[role], value) for role in used}
        first = readings[used[0]]
        if used == _TYPES:
            entry = {role: readings[role].value / (cells[role][1].factor or 1) for role in used}
            u = math.hypot(*entry.values())
        else:
            factor = 1.0 if used == ["u"] else self._coverage_factor(cells, "U")
            entry, u = uncertainty_fields(first.value, factor), first.value / factor
        for role in unused:
            step = max(each.step for each in readings.values())
            self._check(cells, role, value, Reading(u, step, None))
        return entry, value.unit or first.unit

    def _roles_to_use(self, cells: Cells) -> tuple[list[str], list[str]]:
        """Types A and B, or else u, or else U; and which of u and U are filled in besides."""
        offered = [role for role in OF_RESULT[1:] if role in cells]
        if not offered:
            row, column = cells["value"]
            raise self.grid.error(row, column.index, "This value has no uncertainty with it.")
        filled = [role for role in offered if self.table.has(*cells[role])]
        totals = [role for role in filled if role not in _TYPES]
        if offered[:2] == _TYPES and (filled[:2] == _TYPES or not totals):
            return _TYPES, totals
        return totals[:1] or offered[-1:], totals[1:]

    def _check(self, cells: Cells, role: str, value: Reading, u: Reading) -> None:
        """Check a printed u or U against the standard uncertainty `u` that is used."""
        table, (row, column) = self.table, cells[role]
        printed = table.numbers.peek(row, column.index)
        factor = _ONE if role == "u" else self._printed_factor(cells, column)
        if not printed or not factor or column.relative:
            return
        if (printed.unit or column.unit) not in (None, value.unit):
            return
        if factor.value % 1 == 0:
            # A whole factor is exact.
            factor = factor._replace(step=0.0)
        product = factor.value * u.value
        agrees = within_rounding(printed, product, u, factor)
        what = "the uncertainty that is used"
        table.check((row, column.index), printed.value, product, agrees, what)

    def _printed_factor(self, cells: Cells, column: Column) -> Reading | None:
        if "k" in cells:
            k_row, k_column = cells["k"]
            if k := self.table.numbers.peek(k_row, k_column.index):
                return k
        return Reading(column.factor, 0.0, None) if column.factor else None

    def _read_uncertainty(self, row: int, column: Column, value: Reading) -> Reading:
        u = self.table.numbers.read(row, column.index)
        unit = u.unit or column.unit or self.table.unit_beside(row, column, False)
        if unit is None and not column.relative and not column.of_value:
            return u
        return self._in_unit_of_value(u._replace(unit=unit), value, row, column)

    def _in_unit_of_value(self, u: Reading, value: Reading, row: int, column: Column) -> Reading:
        """Convert an uncertainty to the unit of its value. Refuse where that is not certain."""
        exponent = None
        if u.unit and value.unit:
            exponent = shift(unit_of(u.unit).of_difference(), unit_of(value.unit).of_difference())
        is_a_ratio = bool(u.unit and is_ratio(u.unit))
        headed_relative = column.relative and not self.table.layout.with_role("value")[0].relative
        not_the_values_unit = exponent is None or (headed_relative and exponent != 0)

        if column.of_value or (is_a_ratio and value.unit and not_the_values_unit):
            self._warn_of_conversion(column, "is relative to its value")
            size = scaled(abs(value.value), unit_of(u.unit).exponent if u.unit else 0)
            return Reading(float(f"{u.value * size:.15g}"), u.step * size, None)
        if exponent == 0 or (not u.unit and not headed_relative):
            return u
        if exponent is not None and not is_a_ratio:
            self._warn_of_conversion(column, f"is in {u.unit}, and is converted to {value.unit}")
            return Reading(scaled(u.value, exponent), scaled(u.step, exponent), None)
        in_doubt = headed_relative or (
            u.unit in _MAY_BE_RELATIVE and not self.table.options.columns
        )
        if not value.unit and not in_doubt:
            return u
        raise self._ask_whether_relative(column.row if column.unit == u.unit else row, column)

    def _warn_of_conversion(self, column: Column, how: str) -> None:
        name = self.grid.column_name(column.index)
        self.table.notices.warn("unit_converted", f"An uncertainty in {name} {how}.")

    def _ask_whether_relative(self, row: int, column: Column) -> CellError:
        role = "relative_U" if column.role == "U" else "relative_u"
        message = (
            f'"{clipped(self.grid.text(row, column.index))}" may be relative, or in another unit '
            "than the values. Give both one unit, and say so in both headings. "
            "If it is relative to each value, set"
        )
        suggested = self.table.layout.columns_value({column.index: role})
        return self.grid.error(row, column.index, message, "columns", suggested)
