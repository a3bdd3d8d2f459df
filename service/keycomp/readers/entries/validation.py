"""The entries of a table as a request. A refusal names the cell that an entry came from."""

from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.readers.layouts.blocks import Block
from keycomp.readers.layouts.layout import MEASURED, Column
from keycomp.readers.layouts.table import Entry, Table
from keycomp.requests.faults import SchemaError
from keycomp.requests.validation import Model, validate_request

_ROLE_OF_FIELD = {"coverage_factor": "k", "standard_uncertainty": "u", "expanded_uncertainty": "U"}


def as_request(
    table: Table,
    model: type[Model],
    fields: Entry,
    origins: list[tuple[int, Block]],
    limits: Limits,
) -> Model:
    """Validate `fields`. `origins` holds the row and the columns of each result or component."""
    if not origins:
        raise InputError(
            "The table has headings, but no row with a result. If it has, say which:",
            parameter="rows",
            suggested=table.layout.rows_value(table.layout.body),
        )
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
    if column := block.columns.get(_ROLE_OF_FIELD.get(field, field)) or table.layout.first(field):
        return column
    uncertainties = (
        column for role, column in block.columns.items() if role in MEASURED and role != "value"
    )
    return next(uncertainties, block.first)
