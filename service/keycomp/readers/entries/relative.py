"""An uncertainty in the unit of its value. Where that is not certain, this asks."""

from keycomp.readers.cells.numbers import Reading
from keycomp.readers.cells.roles import TYPES, Role
from keycomp.readers.grid import CellError
from keycomp.readers.tables.layout import Column
from keycomp.readers.tables.table import Table
from keycomp.text.phrases import clipped
from keycomp.text.units import (
    factor_between,
    is_a_content,
    is_ratio,
    may_be_relative,
    scaled,
    shift,
    unit_of,
)

# In uncertainties.
_FAR_FROM_ZERO = 5
_MAY_BE_RELATIVE = (Role.STANDARD, Role.EXPANDED, *TYPES, Role.PART, Role.DEVIATION)


def in_unit_of_value(table: Table, u: Reading, value: Reading, row: int, column: Column) -> Reading:
    exponent, values = _exponent_between(u, value), table.layout.first(Role.VALUE)
    headed_relative = column.relative and not (values and values.relative)
    in_another_unit = exponent is None or (headed_relative and exponent != 0)
    if _is_chosen_as_relative(u, column) or (in_another_unit and _is_relative(u, value, column)):
        _warn_of_conversion(table, column, "is relative to its value")
        return _times_value(u, value)
    if exponent and _may_be_converted(table, u, value):
        _warn_of_conversion(table, column, f"is in {u.unit}, and is converted to {value.unit}")
        return Reading(scaled(u.value, exponent), scaled(u.step, exponent), None)
    if exponent is None and (converted := _as_an_angle_or_a_time(u, value)):
        _warn_of_conversion(table, column, f"is in {u.unit}, and is converted to {value.unit}")
        return converted
    is_open = exponent != 0 and (headed_relative or _is_in_doubt(table, u, value))
    if is_open or (headed_relative and _may_be_a_part_of_a_ratio(table, u, value, column)):
        raise _ask_whether_relative(table, row, column, u, value)
    return u


def _exponent_between(u: Reading, value: Reading) -> int | None:
    if not (u.unit and value.unit):
        return None
    return shift(unit_of(u.unit).of_difference(), unit_of(value.unit).of_difference())


def _as_an_angle_or_a_time(u: Reading, value: Reading) -> Reading | None:
    factor = u.unit and value.unit and factor_between(unit_of(u.unit), unit_of(value.unit))
    return Reading(float(f"{u.value * factor:.15g}"), u.step * factor, None) if factor else None


def _has_a_ratio(u: Reading) -> bool:
    return u.unit is not None and is_ratio(u.unit)


def _is_chosen_as_relative(u: Reading, column: Column) -> bool:
    """Where only some cells have a percent sign, the user's answer is about those."""
    return column.of_value and (_has_a_ratio(u) or not column.contents.has_percentages)


def _is_relative(u: Reading, value: Reading, column: Column) -> bool:
    """A percentage beside a level in dB is one of the quantity, and not of that number."""
    is_an_rsd = column.relative and column.role is Role.DEVIATION
    return _has_a_ratio(u) and (is_an_rsd or value.unit not in (None, "dB"))


def _times_value(u: Reading, value: Reading) -> Reading:
    size = scaled(abs(value.value), unit_of(u.unit).exponent if u.unit else 0)
    return Reading(float(f"{u.value * size:.15g}"), u.step * size, None)


def _may_be_converted(table: Table, u: Reading, value: Reading) -> bool:
    """A ratio may be relative to the value, but nobody writes that as µg/kg."""
    are_contents = is_a_content(u.unit) and is_a_content(value.unit)
    return are_contents or not _has_a_ratio(u) or bool(table.options.columns)


def _is_in_doubt(table: Table, u: Reading, value: Reading) -> bool:
    return bool(u.unit and value.unit) or (may_be_relative(u.unit) and not table.options.columns)


def _may_be_a_part_of_a_ratio(table: Table, u: Reading, value: Reading, column: Column) -> bool:
    """As that of a purity or of a mass fraction is. Relative deviations come closer to zero."""
    values = table.layout.first(Role.VALUE)
    is_of_a_content = u.unit != value.unit and is_a_content(value.unit)
    if not (u.unit == "%" or is_of_a_content) or values is None or table.options.columns:
        return False
    least = _FAR_FROM_ZERO * max(column.contents.numbers, default=0)
    return min(values.contents.numbers, default=0) > max(least, 1)


def _warn_of_conversion(table: Table, column: Column, how: str) -> None:
    name = table.grid.column_name(column.index)
    table.notices.warn("unit_converted", f"An uncertainty in {name} {how}.")


def _ask_whether_relative(
    table: Table, row: int, column: Column, u: Reading, value: Reading
) -> CellError:
    row = column.row if column.unit == u.unit else row
    layout, text = table.layout, clipped(table.grid.text(row, column.index))
    is_no_part = (u.unit and not is_ratio(u.unit)) or value.unit == "dB"
    if is_no_part or column.role not in _MAY_BE_RELATIVE:
        message = f'"{text}" is in another unit than the values. Give both one unit.'
        return table.grid.error(row, column.index, message)
    roles = TYPES if column.role in TYPES else (column.role,)
    alike = layout.in_order(*roles, that=lambda each: each.scale == column.scale)
    relative = [each.taken_as(each.role, "", of_value=True) for each in alike]
    choices = [
        layout.choice_of_columns("it is relative to each value", *relative),
        layout.choice_of_columns("it is absolute, as the values are"),
    ]
    return table.grid.error(row, column.index, f'Is "{text}" relative?', choices)
