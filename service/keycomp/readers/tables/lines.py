"""What each row of a budget states, and the contribution that follows from it."""

import math
from dataclasses import dataclass, field

from keycomp.readers.cells.amounts import fraction, pair
from keycomp.readers.cells.numbers import Reading
from keycomp.readers.cells.roles import TYPES, Role
from keycomp.readers.cells.words import DIVISORS, distribution, says_expanded
from keycomp.readers.grid import CellError, Place
from keycomp.readers.tables.blocks import Block
from keycomp.readers.tables.divisors import divisor_of
from keycomp.readers.tables.layout import Column
from keycomp.readers.tables.table import (
    Entry,
    Table,
    exact_if_whole,
    uncertainty_fields,
    with_power,
    within_rounding,
)
from keycomp.text.units import (
    Unit,
    scaled,
    shift,
    unit_of,
    with_angles_and_times_cancelled,
)

SCALED_FIELDS = ("standard_uncertainty", "expanded_uncertainty", "half_width", "type_a", "type_b")
_PRINTED = (Role.CONTRIBUTION, Role.PRODUCT)
_LIMITS = (Role.EXPANDED, Role.HALF_WIDTH, Role.UPPER)
_NO_UNIT = Unit(0, frozenset())


@dataclass
class Line:
    """A component at one point."""

    entry: Entry
    size: float
    """Its contribution."""
    step: float
    """How far the rounding of its numbers may move that, both ways together."""
    place: Place
    unit: Unit | None = None
    """Of the contribution, where that is known."""
    written: str | None = None
    """The unit of the number at `place`."""
    unit_of_result: str | None = None
    """What the unit of its sensitivity has above the stroke."""
    checks: list[tuple[Place, float, float, bool, str]] = field(default_factory=list)
    converted: bool = False
    problem: CellError | None = None
    """Why it cannot be a component."""


def read_line(table: Table, row: int, block: Block) -> Line | None:
    """A row's component in one block. The caller raises its `problem`, unless it is a total."""
    try:
        return _Cells(table, row, block).line()
    except CellError as error:
        return Line({}, 0.0, 0.0, (row, block.first.index), problem=error)


def unit_of_difference(text: str | None) -> Unit | None:
    return unit_of(text).of_difference() if text else None


class _Cells:
    """The filled cells of one row in one block."""

    def __init__(self, table: Table, row: int, block: Block) -> None:
        self.table, self.row, self.block, self.columns = table, row, block, block.columns
        places = ((role, self._holder(column)) for role, column in block.columns.items())
        self.index_of = {role: index for role, index in places if index is not None}

    def _holder(self, column: Column) -> int | None:
        """The column that holds this cell's number, which a merge may put further left."""
        if self.table.has(self.row, column):
            return column.index
        _, left = self.table.grid.merged.get((self.row, column.index), (self.row, column.index))
        if left < column.index and any(
            c.index == left for c in self.table.layout.with_role(column.role)
        ):
            return left
        return None

    def _first(self, roles: tuple[Role, ...]) -> Role | None:
        return next((role for role in roles if role in self.index_of), None)

    def _place(self, role: Role) -> Place:
        return self.row, self.index_of[role]

    def _read(self, role: Role) -> Reading:
        column = self.columns[role]
        self.table.require_no_own_factor(self._place(role), column)
        reading = with_power(self._number(role), column)
        if reading.unit:
            return reading
        of_input = role not in (*_PRINTED, Role.SENSITIVITY) and not column.unit
        unit = self.table.unit_beside(self.row, column, or_the_only=of_input) or column.unit
        if not unit and of_input and self.columns.keys().isdisjoint(_PRINTED):
            unit = self.table.units_in_names.get(self.row)
        return reading._replace(unit=unit) if unit else reading

    def _number(self, role: Role) -> Reading:
        if role is Role.SENSITIVITY and (c := fraction(self.table.grid.text(*self._place(role)))):
            return Reading(c, 0.0, None)
        if (both := self._pair(role)) is None:
            return self.table.numbers.read(*self._place(role))
        is_first = role in (Role.VALUE, Role.SENSITIVITY) or self.columns[role].contents.has_shares
        return both[0] if is_first else both[1]

    def _pair(self, role: Role) -> tuple[Reading, Reading] | None:
        """The estimate and its uncertainty, if one cell holds both."""
        place = self._place(role)
        both = pair(self.table.grid.get(*place)) if self.columns[role].contents.has_pairs else None
        return self.table.numbers.pair(both, *place)[:2] if both else None

    def _estimate(self, role: Role) -> Reading | None:
        """From its own column, or from the cell of the uncertainty in the column of `role`."""
        if Role.VALUE in self.index_of:
            return self._read(Role.VALUE)
        both = None if self.columns[role].contents.has_shares else self._pair(role)
        return with_power(both[0], self.columns[role]) if both else None

    def line(self) -> Line | None:
        role = self._first(_PRINTED)
        if role is None:
            line = self._from_inputs(checked=False)
            return None if line and self._is_a_condition(line) else line
        printed = self._printed(role)
        try:
            line = self._from_inputs(checked=True)
        except CellError:
            if role is Role.PRODUCT:
                raise
            return printed
        return self._either(line, printed, role)

    def _either(self, line: Line | None, printed: Line, role: Role) -> Line | None:
        """The line from the inputs, or the printed product."""
        # Without its sensitivity, a component's own uncertainty may be in another unit.
        if line and Role.SENSITIVITY in self.index_of and self._stands_for(line, printed, role):
            line.unit, line.written = printed.unit, printed.written
            return line
        printed.checks = line.checks if line else []
        return printed if role is Role.CONTRIBUTION else line

    def _is_a_condition(self, line: Line) -> bool:
        """Conditions often stand among the components, in other units and with no contribution."""
        column = self.columns.get(Role.CONTRIBUTION)
        wanted = unit_of_difference(column.unit) if column else None
        if not (line.unit and wanted) or Role.SENSITIVITY in self.index_of:
            return False
        return shift(line.unit, wanted) is None

    def _printed(self, role: Role) -> Line:
        printed, factor = self._read(role), self._factor_of_product(role)
        entry, size = uncertainty_fields(abs(printed.value), factor), abs(printed.value) / factor
        unit = unit_of_difference(printed.unit)
        return Line(entry, size, printed.step / factor, self._place(role), unit, printed.unit)

    def _factor_of_product(self, role: Role) -> float:
        column = self.columns[role]
        if column.factor or not says_expanded(column.title):
            return column.factor or 1.0
        return self.table.require_factor(self.row, column, Block()).value

    def _stands_for(self, line: Line, printed: Line, role: Role) -> bool:
        """Check a printed product against its factors, and say whether those are to be used."""
        exponent = (line.unit and printed.unit and shift(line.unit, printed.unit)) or 0
        product, step = scaled(line.size, exponent), scaled(line.step, exponent)
        gap, factor = abs(product - printed.size), self._factor_of_product(role)
        agrees = gap <= printed.step + step / 2 + 2e-3 * printed.size
        line.checks.append(
            (printed.place, printed.size * factor, product * factor, agrees, "its factors")
        )
        printed_is_finer = printed.step < step and gap > 0.02 * printed.size
        return role is Role.PRODUCT or (agrees and not printed_is_finer and not exponent)

    def _from_inputs(self, *, checked: bool) -> Line | None:
        role = self._first((Role.STANDARD, *_LIMITS, *TYPES, Role.VARIANCE, Role.DEVIATION))
        if role is None:
            return None
        line, column = self._uncertainty(role), self.columns[role]
        value = self._estimate(role)
        if column.of_value:
            self._make_absolute(line, value)
        line.unit = unit_of_difference(line.written)
        if value:
            line.entry["value"] = value.value
        if Role.SENSITIVITY in self.index_of:
            sensitivity = self._read(Role.SENSITIVITY)
            if value and not checked:
                self._require_fitting_sensitivity(column, value, sensitivity)
            _apply_sensitivity(line, sensitivity)
        return line

    def _make_absolute(self, line: Line, value: Reading | None) -> None:
        if value is None:
            raise self.table.grid.error(*line.place, "This is relative, but its row has no value.")
        factor = scaled(abs(value.value), unit_of(line.written).exponent if line.written else 0)
        line.entry |= {
            name: line.entry[name] * factor for name in SCALED_FIELDS if name in line.entry
        }
        line.size, line.step, line.written = line.size * factor, line.step * factor, value.unit

    def _require_fitting_sensitivity(self, column: Column, value: Reading, c: Reading) -> None:
        """The sensitivities of a relative budget are exponents. Others may want absolute u."""
        is_relative = (
            column.unit in ("%", "ppm") and not column.of_value and value.unit != column.unit
        )
        is_exponent = abs(c.value) <= 4 and any(
            abs(c.value * n - round(c.value * n)) < 0.02 for n in (2, 3)
        )
        if not is_relative or is_exponent or not value.value:
            return
        layout, values = self.table.layout, self.columns[Role.VALUE]
        role = Role.EXPANDED if column.role is Role.EXPANDED else Role.STANDARD
        choices = [
            layout.choice_of_columns("absolute ones", column.taken_as(role, "", of_value=True)),
            layout.choice_of_columns("relative ones", values.taken_as(None, "")),
        ]
        message = (
            f'"{column.title[:60]}" is relative. Which uncertainties are the sensitivities for?'
        )
        raise self.table.grid.error(column.row, column.index, message, choices)

    def _uncertainty(self, role: Role) -> Line:
        """The line of the most direct column that is filled."""
        if role is Role.STANDARD:
            return self._standard()
        if role in _LIMITS:
            return self._divided(role)
        if role is Role.VARIANCE:
            return self._root_of_variance()
        if role is Role.DEVIATION:
            return self._of_readings()
        parts = [each for each in TYPES if each in self.index_of]
        sizes = {
            str(each): self._read(each).value / (self.columns[each].factor or 1) for each in parts
        }
        entry: Entry = dict(sizes)
        if len(parts) == 1:
            entry = uncertainty_fields(sizes[role], 1) | {"type": role[-1].upper()}
        first = self._read(role)
        return Line(
            entry, math.hypot(*sizes.values()), first.step, self._place(role), written=first.unit
        )

    def _of_readings(self) -> Line:
        """JCGM 100, 4.2.3. With no n, the deviation is that of the one reading that counts."""
        deviation, place = self._read(Role.DEVIATION), self._place(Role.DEVIATION)
        count = self._read(Role.COUNT).value if Role.COUNT in self.index_of else 1
        if count < 1 or count % 1:
            raise self.table.grid.error(*self._place(Role.COUNT), "n must be whole, and positive.")
        u, step = deviation.value / math.sqrt(count), deviation.step / math.sqrt(count)
        entry = uncertainty_fields(u, 1) | ({"dof": count - 1} if count > 1 else {})
        return Line(entry, abs(u), step, place, written=deviation.unit)

    def _root_of_variance(self) -> Line:
        variance, place = self._read(Role.VARIANCE), self._place(Role.VARIANCE)
        if variance.value < 0:
            raise self.table.grid.error(*place, "A variance cannot be negative.")
        u = math.sqrt(variance.value)
        return Line(
            uncertainty_fields(u, 1), u, math.sqrt(variance.value + variance.step) - u, place
        )

    def _standard(self) -> Line:
        u = self._read(Role.STANDARD)
        place = self._place(Role.STANDARD)
        line = Line(uncertainty_fields(u.value, 1), abs(u.value), u.step, place, written=u.unit)
        try:
            divided = (role := self._first(_LIMITS)) and self._divided(role)
        except CellError:
            return line
        if divided and divided.written in (None, u.unit or divided.written):
            agrees = within_rounding(u, divided.size, Reading(divided.size, divided.step, None))
            line.checks.append((place, u.value, divided.size, agrees, "its limit and divisor"))
        return line

    def _divided(self, role: Role) -> Line:
        limit, entry = self._read(role), Entry()
        if role is Role.UPPER:
            entry["value"], limit = self._middle_and_half_width(limit)
        factor, is_of_shape = divisor_of(
            self.table, self._place(role), self.columns[role], self.block
        )
        entry |= (
            {"half_width": limit.value}
            if is_of_shape
            else uncertainty_fields(limit.value, factor.value)
        )
        size = abs(limit.value) / factor.value
        step = (limit.step + size * factor.step) / factor.value
        line = Line(entry, size, step, self._place(role), written=limit.unit)
        self._check_for_a_lost_root(line, factor)
        return line

    def _check_for_a_lost_root(self, line: Line, divisor: Reading) -> None:
        """The sign in √3 is easily lost in copying."""
        if Role.DIVISOR not in self.index_of or divisor.value not in (3, 6):
            return
        shape = distribution(self.table.text(self.row, self.table.layout.first(Role.DISTRIBUTION)))
        if math.isclose(usual := DIVISORS.get(shape or "", 0), math.sqrt(divisor.value)):
            place = self._place(Role.DIVISOR)
            line.checks.append((place, divisor.value, usual, False, "its distribution"))

    def _middle_and_half_width(self, upper: Reading) -> tuple[float, Reading]:
        if Role.LOWER not in self.index_of or (lower := self._read(Role.LOWER)).unit != upper.unit:
            message = "A half-width needs a lower limit too, in one unit."
            raise self.table.grid.error(*self._place(Role.UPPER), message)
        half_width = float(f"{abs(upper.value - lower.value) / 2:.12g}")
        return float(f"{(upper.value + lower.value) / 2:.15g}"), upper._replace(value=half_width)


def _apply_sensitivity(line: Line, sensitivity: Reading) -> None:
    unit, factor = None, 1.0
    if sensitivity.unit:
        product = (line.unit or _NO_UNIT) * unit_of(sensitivity.unit).of_difference()
        factor, unit = with_angles_and_times_cancelled(product)
        line.unit_of_result = sensitivity.unit.partition("/")[0].strip(" (")
    c, step = factor * sensitivity.value, factor * exact_if_whole(sensitivity).step
    line.entry["sensitivity"], line.unit, line.converted = c, unit, factor != 1
    line.size, line.step = line.size * abs(c), abs(c) * line.step + line.size * step
