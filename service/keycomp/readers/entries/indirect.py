"""An uncertainty that a table does not state, but that follows from its other columns."""

import math
import re
import statistics
from collections.abc import Callable
from typing import NamedTuple

from keycomp.readers.cells.amounts import interval
from keycomp.readers.cells.headings import read_heading
from keycomp.readers.cells.numbers import Reading
from keycomp.readers.cells.roles import Role
from keycomp.readers.cells.words import says_expanded
from keycomp.readers.tables.blocks import Block
from keycomp.readers.tables.layout import Column
from keycomp.readers.tables.table import Entry, Table, uncertainty_fields
from keycomp.text.units import is_ratio, scaled, shift, unit_of

SIDES = (Role.MEAN_OF_SIDES, Role.LARGER_SIDE)
_CAPITAL_U = re.compile(r"(?<![^\W_])U(?![^\W_])")


class ResultRow(NamedTuple):
    table: Table
    row: int
    block: Block
    size_in: Callable[[Column], float]
    """An uncertainty in the unit of the value."""


def indirect_uncertainty(result: ResultRow) -> Entry | None:
    """From the first of these roles that the block has."""
    role = next((role for role in _BY_ROLE if role in result.block.columns), None)
    return _BY_ROLE[role](result, role) if role else None


def readings_of(table: Table, row: int, block: Block) -> list[Reading]:
    columns = block.all_of(Role.READING)
    readings = [table.read(row, column) for column in columns if table.has(row, column)]
    if len({each.unit for each in readings} | {None}) > 2 or len({c.unit for c in columns}) > 1:
        raise table.grid.error(row, columns[0].index, "The readings are in several units. Use one.")
    return readings


def of_sides(table: Table, sizes: list[float], column: Column) -> Entry:
    """One uncertainty for an upper and a lower one, in the way that the column's role says."""
    sizes = [abs(size) for size in sizes]
    u = max(sizes) if column.role is Role.LARGER_SIDE else float(f"{statistics.mean(sizes):.15g}")
    return uncertainty_fields(u, _factor(table, [column]))


def _factor(table: Table, columns: list[Column]) -> float:
    if stated := next((column.factor for column in columns if column.factor), None):
        return stated
    if any(_is_expanded(table, column.title) for column in columns):
        return table.require_factor(table.layout.rows[0], columns[0], Block()).value
    if not table.options.coverage_factor:
        message = "The uncertainties are read as standard ones. If not, set coverage_factor."
        table.notices.warn("standard_assumed", message)
    table.used_factor_option = True
    return table.options.coverage_factor or 1.0


def _is_expanded(table: Table, heading: str) -> bool:
    if says_expanded(heading) or _CAPITAL_U.search(heading):
        return True
    return table.is_titled_expanded and read_heading(heading).role is not Role.STANDARD


def _from_parts(result: ResultRow, role: Role) -> Entry:
    columns = result.block.all_of(role)
    common = _factor(result.table, columns)
    sizes = [result.size_in(column) / (column.factor or common) for column in columns]
    return uncertainty_fields(math.hypot(*sizes), 1)


def _from_sides(result: ResultRow, role: Role) -> Entry:
    columns = result.block.all_of(role)
    return of_sides(result.table, list(map(result.size_in, columns)), columns[0])


def _from_variance(result: ResultRow, role: Role) -> Entry:
    table, row, column = result.table, result.row, result.block.columns[role]
    variance = table.read(row, column)
    if variance.value < 0:
        raise table.grid.error(row, column.index, "A variance cannot be negative.")
    value, unit = result.block.columns.get(Role.VALUE), variance.unit or column.unit
    exponent = _exponent_of_variance(unit, value.unit if value else None)
    if exponent is None:
        message = "A variance must be in the square of the unit that heads the values."
        raise table.grid.error(row, column.index, message)
    root = math.sqrt(scaled(variance.value, exponent))
    if Role.COUNT in result.block.columns:
        return _of_mean(root, _count(result))
    return uncertainty_fields(root, 1)


def _exponent_of_variance(unit: str | None, of_values: str | None) -> int | None:
    """The power of ten that brings a variance to the square of the values' unit."""
    if not (unit and of_values):
        return None if unit else 0
    if unit_of(unit) in (unit_of(of_values), unit_of(of_values) ** 2):
        return 0
    return shift(unit_of(unit), unit_of(of_values) ** 2) if not is_ratio(unit) else None


def _from_deviation(result: ResultRow, role: Role) -> Entry:
    table, columns = result.table, result.block.columns
    if Role.COUNT not in columns:
        as_u = table.layout.choice_of_columns("it is u", columns[role].taken_as(Role.STANDARD, ""))
        message = "A standard deviation needs a column n, with the number of readings."
        raise table.grid.error(columns[role].row, columns[role].index, message, [as_u])
    entry = _of_mean(result.size_in(columns[role]), _count(result))
    if Role.TYPE_B not in columns:
        return entry
    type_b = result.size_in(columns[Role.TYPE_B]) / (columns[Role.TYPE_B].factor or 1)
    return _with_type_b(entry["standard_uncertainty"], entry["dof"], type_b)


def _with_type_b(type_a: float, dof: float, type_b: float) -> Entry:
    """Welch-Satterthwaite, with infinite degrees of freedom for type B."""
    entry: Entry = {"type_a": type_a, "type_b": type_b}
    has_an_effect = type_a > 1e-3 * abs(type_b)
    return entry | ({"dof": dof * (1 + (type_b / type_a) ** 2) ** 2} if has_an_effect else {})


def _count(result: ResultRow) -> float:
    column = result.block.columns[Role.COUNT]
    count = result.table.read(result.row, column).value
    if count < 2 or count % 1:
        message = "The number of readings must be whole, and at least 2."
        raise result.table.grid.error(result.row, column.index, message)
    return count


def _from_readings(result: ResultRow, role: Role) -> Entry:
    values = [each.value for each in readings_of(result.table, result.row, result.block)]
    if len(values) < 2 or not all(abs(value) < 1e150 for value in values):
        message = "An uncertainty needs at least two readings, of a usual size."
        raise result.table.grid.error(result.row, result.block.columns[role].index, message)
    return _of_mean(statistics.stdev(values), len(values))


def _of_mean(deviation: float, count: float) -> Entry:
    """JCGM 100, 4.2.3."""
    return uncertainty_fields(deviation / math.sqrt(count), 1) | {"dof": count - 1}


def _from_interval(result: ResultRow, role: Role) -> Entry:
    table, row, columns = result.table, result.row, result.block.columns
    if ends := interval(table.grid.get(row, columns[role].index)):
        lower, upper = (table.numbers.settled(end, row, columns[role].index).value for end in ends)
    elif Role.LOWER in columns:
        lower, upper = result.size_in(columns[Role.LOWER]), result.size_in(columns[role])
    else:
        raise table.grid.error(row, columns[role].index, "An interval needs its lower limit too.")
    width = upper - lower
    factor = table.require_factor(row, columns[role], result.block)
    return uncertainty_fields(float(f"{abs(width) / 2:.12g}"), factor.value)


_BY_ROLE: dict[Role, Callable[[ResultRow, Role], Entry]] = {
    Role.PART: _from_parts,
    Role.MEAN_OF_SIDES: _from_sides,
    Role.LARGER_SIDE: _from_sides,
    Role.VARIANCE: _from_variance,
    Role.DEVIATION: _from_deviation,
    Role.UPPER: _from_interval,
    Role.READING: _from_readings,
}
