"""The numbers of the commonest kind of table, read a column at a time, which is far quicker."""

from keycomp.readers.cells.roles import Role
from keycomp.readers.tables.blocks import Block
from keycomp.readers.tables.layout import Column
from keycomp.readers.tables.table import Entry, Table, uncertainty_fields

_PLAIN_ROLES = ({Role.VALUE, Role.STANDARD}, {Role.VALUE, Role.EXPANDED})


def plain_results(table: Table, block: Block) -> list[Entry | None] | None:
    """A value and its uncertainty for each row, or None for a row that needs a closer look.

    Gives None if all rows do.
    """
    if set(block.columns) not in _PLAIN_ROLES or table.grid.struck:
        return None
    if table.layout.first(Role.QUANTITY, Role.UNIT, Role.QUALIFIER):
        return None
    value = block.columns[Role.VALUE]
    [u] = (column for column in block.columns.values() if column is not value)
    factor = 1.0 if u.role is Role.STANDARD else u.factor
    if not factor or _needs_converting(value, u):
        return None
    values, sizes = (table.numbers.plain_floats(table.cells(each)) for each in (value, u))
    return [
        None if x is None or size is None else uncertainty_fields(size, factor) | {"value": x}
        for x, size in zip(values, sizes, strict=True)
    ]


def _needs_converting(value: Column, u: Column) -> bool:
    is_scaled = any(each.power or each.relative or each.of_value for each in (value, u))
    return is_scaled or u.unit not in (None, value.unit)
