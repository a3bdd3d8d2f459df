"""The value and the uncertainty of one result, in one unit."""

import math

from keycomp.readers.cells.amounts import pair
from keycomp.readers.cells.numbers import Reading
from keycomp.readers.cells.units import is_ratio, scaled, shift, unit_of
from keycomp.readers.layouts.blocks import Block
from keycomp.readers.layouts.layout import Column
from keycomp.readers.layouts.table import Entry, Table, uncertainty_fields, within_rounding
from keycomp.readers.point_units import PointUnits
from keycomp.text.phrases import at, clipped

# By role: the row that holds it, and its column.
Cells = dict[str, tuple[int, Column]]
OF_RESULT = ("value", "type_a", "type_b", "u", "U")


class ResultNumbers:
    def __init__(self, table: Table) -> None:
        self.table, self.grid, self.units = table, table.grid, PointUnits()

    def of(self, cells: Cells, point: str | None) -> Entry:
        table, (row, column) = self.table, cells["value"]
        both = pair(self.grid.get(row, column.index)) if column.has_pairs else None
        if both:
            value, u, concise = table.numbers.pair(both, row, column.index)
        else:
            value = table.numbers.read(row, column.index)
        unit = value.unit or table.unit_beside(row, column, True) or column.unit
        value = value._replace(unit=unit) if unit else value
        if both:
            u = u._replace(unit=u.unit or unit)
            entry = uncertainty_fields(
                self._in_unit(u, value, cells["value"]).value,
                self._factor(cells, "value", concise).value,
            )
        else:
            entry, unit = self._uncertainty(cells, value)
        entry["value"] = value.value
        if unit and not self.units.convert(entry, unit, point):
            message = (
                f"The results{at(point)} are in the units {self.units.by_point[point]} and {unit}."
            )
            raise self.grid.error(row, column.index, f"{message} Use one.")
        if unit and unit_of(unit) != unit_of(self.units.by_point[point]):
            message = f"is converted from {unit} to {self.units.by_point[point]}."
            table.notices.warn(
                "unit_converted", f"Cell {self.grid.cell_name(row, column.index)} {message}"
            )
        return entry

    def _factor(self, cells: Cells, role: str, concise: bool = False) -> Reading:
        table, (row, column) = self.table, cells[role]
        own_row, beside = cells.get("k", (row, None))
        block = Block({"k": beside} if beside else {})
        if concise and not table.factor(own_row, column, block):
            message = (
                "Digits in parentheses are read as standard uncertainties. If not, set "
                "coverage_factor."
            )
            table.notices.warn("standard_assumed", message)
            return Reading(1.0, 0.0, None)
        return table.factor(own_row, column, block) or table.require_factor(row, column, Block({}))

    def _uncertainty(self, cells: Cells, value: Reading) -> tuple[Entry, str | None]:
        """From types A and B, or else u, or else U. The others are checked against it."""
        table = self.table
        offered = [role for role in OF_RESULT[1:] if role in cells]
        filled = [role for role in offered if table.has(*cells[role])]
        if not offered:
            raise self.grid.error(
                cells["value"][0], cells["value"][1].index, "This value has no uncertainty with it."
            )
        parts = ["type_a", "type_b"]
        whole = [role for role in filled if role not in parts]
        in_parts = set(parts) <= set(offered) and (set(parts) <= set(filled) or not whole)
        used = parts if in_parts else (whole or offered[-1:])[:1]
        found = {role: self._reading(cells[role], value) for role in used}
        if in_parts:
            entry = {role: found[role].value / (cells[role][1].factor or 1) for role in parts}
            u = math.hypot(*entry.values())
        else:
            factor = 1.0 if used == ["u"] else self._factor(cells, "U").value
            entry, u = (
                uncertainty_fields(found[used[0]].value, factor),
                found[used[0]].value / factor,
            )
        for role in (each for each in whole if each not in used):
            self._check(
                cells, role, value, Reading(u, max(each.step for each in found.values()), None)
            )
        return entry, value.unit or found[used[0]].unit

    def _check(self, cells: Cells, role: str, value: Reading, u: Reading) -> None:
        table, (row, column) = self.table, cells[role]
        printed = table.numbers.peek(row, column.index)
        beside = cells.get("k")
        k = table.numbers.peek(beside[0], beside[1].index) if beside else None
        factor = (
            Reading(1.0, 0.0, None)
            if role == "u"
            else k or (column.factor and Reading(column.factor, 0.0, None))
        )
        own = printed and (printed.unit or column.unit)
        if printed and factor and not column.relative and own in (None, value.unit):
            product = factor.value * u.value
            agrees = within_rounding(
                printed, product, u, factor._replace(step=factor.step * (factor.value % 1 != 0))
            )
            table.check(
                (row, column.index), printed.value, product, agrees, "the uncertainty that is used"
            )

    def _reading(self, place: tuple[int, Column], value: Reading) -> Reading:
        row, column = place
        u = self.table.numbers.read(row, column.index)
        unit = u.unit or column.unit or self.table.unit_beside(row, column, False)
        if unit is None and not column.relative and not column.of_value:
            return u
        return self._in_unit(u._replace(unit=unit), value, place)

    def _in_unit(self, u: Reading, value: Reading, place: tuple[int, Column]) -> Reading:
        """An uncertainty in the unit of its value, where the conversion is certain."""
        (row, column), layout = place, self.table.layout
        exponent = None
        if u.unit and value.unit:
            exponent = shift(unit_of(u.unit).of_difference(), unit_of(value.unit).of_difference())
        ratio = bool(u.unit and is_ratio(u.unit))
        said = column.relative and not (layout.with_role("value")[0].relative)
        relative = column.of_value or (
            ratio and value.unit and (exponent is None or (said and exponent))
        )
        if not relative and (exponent == 0 or (not u.unit and not said)):
            return u
        if relative:
            size = scaled(abs(value.value), unit_of(u.unit).exponent if u.unit else 0)
            u, how = (
                Reading(float(f"{u.value * size:.15g}"), u.step * size, None),
                "is relative to its value",
            )
        elif exponent is not None and not ratio:
            how = f"is in {u.unit}, and is converted to {value.unit}"
            u = Reading(scaled(u.value, exponent), scaled(u.step, exponent), None)
        elif (
            not value.unit
            and not said
            and (u.unit not in ("%", "ppm", "ppb") or self.table.options.columns)
        ):
            return u
        else:
            where = column.row if column.unit == u.unit else row
            role = f"relative_{'U' if column.role == 'U' else 'u'}"
            raise self.grid.error(
                where,
                column.index,
                f'"{clipped(self.grid.text(where, column.index))}" may be relative, or in '
                f"another unit "
                "than the values. Give both one unit, and say so in both headings. If it is "
                f"relative to each value, set {layout.columns_option({column.index: role})}",
                "columns",
            )
        name = self.grid.column_name(column.index)
        self.table.notices.warn("unit_converted", f"An uncertainty in {name} {how}.")
        return u
