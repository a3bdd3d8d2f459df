"""The rows of each result, in a table where values and uncertainties take turns."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from keycomp.readers.cells.headings import Heading
from keycomp.readers.cells.roles import Role
from keycomp.readers.entries.result_numbers import STATED
from keycomp.readers.tables.layout import Column
from keycomp.readers.tables.table import Table


class QuantityRow(NamedTuple):
    row: int
    heading: Heading
    """What the column of quantities says that the row holds."""

    def cell_in(self, column: Column, role: Role) -> tuple[int, Column]:
        """Its row, and the column as it would be under this heading."""
        heading = self.heading
        return self.row, replace(
            column,
            role=role,
            factor=(heading.factor or column.factor) if role is Role.EXPANDED else None,
            unit=heading.unit or column.unit,
            power=heading.power or column.power,
            relative=heading.relative or column.relative,
        )


# The rows of one result by their roles, in a table where they take turns.
Record = dict[Role, QuantityRow]


def records_of(table: Table, read_heading: Callable[[str], Heading]) -> dict[int, Record]:
    """By the row of each value, if a column says which row is a value, a u and so on."""
    layout = table.layout
    quantity, lab = layout.first(Role.QUANTITY), layout.first(Role.LAB)
    if quantity is None:
        return {}
    records: dict[int, Record] = {}
    record = Record()
    for row in layout.rows:
        heading = read_heading(table.text(row, quantity))
        is_as_the_first = table.text(row, quantity) == table.text(layout.rows[0], quantity)
        role = _role_of_row(heading) or (Role.VALUE if is_as_the_first else None)
        if role is Role.VALUE:
            record = records[row] = {role: QuantityRow(row, heading)}
        elif (
            record
            and role in (*STATED, Role.FACTOR, Role.DOF)
            and role not in record
            and table.text(row, lab) in ("", table.text(record[Role.VALUE].row, lab))
        ):
            record[role] = QuantityRow(row, heading)
        else:
            message = "This must say value, u, U, k or dof, with each value before the others."
            raise table.grid.error(row, quantity.index, message)
    return records


def _role_of_row(heading: Heading) -> Role | None:
    is_open = heading.role in (Role.UNCERTAINTY, Role.DEVIATION)
    return Role.EXPANDED if is_open or heading.factor not in (None, 1) else heading.role
