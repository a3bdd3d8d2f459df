"""An uncertainty in the unit of its value. Where that is not certain, this asks."""

from keycomp.readers.cells.numbers import Reading
from keycomp.readers.cells.roles import Role
from keycomp.readers.grid import CellError
from keycomp.readers.tables.layout import Column
from keycomp.readers.tables.table import Table
from keycomp.text.phrases import clipped
from keycomp.text.units import is_ratio, scaled, shift, unit_of

# As the unit of an uncertainty beside values with no unit, these may mean "relative".
_MAY_BE_RELATIVE = ("%", "ppm", "ppb")


def in_unit_of_value(table: Table, u: Reading, value: Reading, row: int, column: Column) -> Reading:
    exponent = None
    if u.unit and value.unit:
        exponent = shift(unit_of(u.unit).of_difference(), unit_of(value.unit).of_difference())
    values = table.layout.first(Role.VALUE)
    headed_relative = column.relative and not (values and values.relative)
    is_a_ratio = bool(u.unit and is_ratio(u.unit))
    in_another_unit = exponent is None or (headed_relative and exponent != 0)
    if column.of_value or (is_a_ratio and value.unit and in_another_unit):
        _warn_of_conversion(table, column, "is relative to its value")
        size = scaled(abs(value.value), unit_of(u.unit).exponent if u.unit else 0)
        return Reading(float(f"{u.value * size:.15g}"), u.step * size, None)
    if exponent and (not is_a_ratio or table.options.columns):
        _warn_of_conversion(table, column, f"is in {u.unit}, and is converted to {value.unit}")
        return Reading(scaled(u.value, exponent), scaled(u.step, exponent), None)
    if exponent == 0 or not _is_in_doubt(table, u, value, headed_relative=headed_relative):
        return u
    raise _ask_whether_relative(table, column.row if column.unit == u.unit else row, column, u)


def _is_in_doubt(table: Table, u: Reading, value: Reading, *, headed_relative: bool) -> bool:
    if headed_relative or (u.unit and value.unit):
        return True
    return u.unit in _MAY_BE_RELATIVE and not table.options.columns


def _warn_of_conversion(table: Table, column: Column, how: str) -> None:
    name = table.grid.column_name(column.index)
    table.notices.warn("unit_converted", f"An uncertainty in {name} {how}.")


def _ask_whether_relative(table: Table, row: int, column: Column, u: Reading) -> CellError:
    layout, text = table.layout, clipped(table.grid.text(row, column.index))
    if (u.unit and not is_ratio(u.unit)) or column.role not in (Role.STANDARD, Role.EXPANDED):
        message = f'"{text}" is in another unit than the values. Give both one unit.'
        return table.grid.error(row, column.index, message)
    alike = layout.with_role(column.role)
    relative = [each.taken_as(each.role, "", of_value=True) for each in alike]
    choices = [
        layout.choice_of_columns("it is relative to each value", *relative),
        layout.choice_of_columns("it is absolute, as the values are"),
    ]
    return table.grid.error(row, column.index, f'Is "{text}" relative?', choices)
