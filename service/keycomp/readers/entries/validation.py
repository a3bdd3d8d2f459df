"""The entries of a table as a request. A refusal names the cell that an entry came from."""

from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.readers.cells.roles import INDIRECT, MEASURED, Role
from keycomp.readers.tables.blocks import Block
from keycomp.readers.tables.layout import Column
from keycomp.readers.tables.table import Entry, Table
from keycomp.requests.faults import SchemaError
from keycomp.requests.validation import Model, validate_request

_ROLE_OF_FIELD = {role.value: role for role in Role} | {
    "coverage_factor": Role.FACTOR,
    "standard_uncertainty": Role.STANDARD,
    "expanded_uncertainty": Role.EXPANDED,
}


def as_request(
    table: Table,
    model: type[Model],
    fields: Entry,
    origins: list[tuple[int, Block]],
    limits: Limits,
) -> Model:
    """Validate `fields`. `origins` holds the row and the columns of each result or component."""
    if not origins:
        refusal = InputError("The table has headings, but no row with a result.", parameter="rows")
        if table.layout.skipped and not table.options.rows:
            refusal.asking([table.layout.choice_with("read all rows", table.layout.body)])
        raise refusal
    if table.options.coverage_factor and not table.used_factor_option:
        table.notices.warn("unused_option", "coverage_factor is not used: the file settles it.")
    present = {name: value for name, value in fields.items() if value is not None}
    try:
        return validate_request(model, present, limits)
    except SchemaError as error:
        match error.field.location:
            case [_, int(index), *within_entry]:
                row, block = origins[index]
                column = _column_of(table, str(within_entry[0]) if within_entry else "", block)
                raise table.grid.error(row, column.index, error.field.describe(skip=2)) from None
        raise


def _column_of(table: Table, field: str, block: Block) -> Column:
    """The column that a field came from. A fault of a whole entry is in its uncertainty."""
    role = _ROLE_OF_FIELD.get(field)
    if role and (column := block.columns.get(role) or table.layout.first(role)):
        return column
    uncertainties = (
        column
        for role, column in block.columns.items()
        if role in (*MEASURED, *INDIRECT) and role is not Role.VALUE
    )
    return next(uncertainties, block.first)
