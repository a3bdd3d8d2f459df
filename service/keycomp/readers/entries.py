"""The entries that a table gives, as a request. A refusal names the cell that an entry came
from."""

import re

from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.readers.layouts.blocks import Block
from keycomp.readers.layouts.layout import MEASURED, Column
from keycomp.readers.layouts.table import Entry, Table
from keycomp.requests.validation import Model, validate_request

_ROLE_OF = {"coverage_factor": "k", "standard_uncertainty": "u", "expanded_uncertainty": "U"}


def as_request(
    table: Table,
    model: type[Model],
    fields: Entry,
    origins: list[tuple[int, Block]],
    limits: Limits,
) -> Model:
    if not origins:
        layout = table.layout
        message = "The table has headings, but no row with a result. If it has, say which:"
        raise InputError(f"{message} {layout.rows_option(layout.body)}", parameter="rows")
    if table.options.coverage_factor and not table.used_factor_option:
        table.notices.warn("unused_option", "coverage_factor is not used: the file settles it.")
    try:
        return validate_request(model, {k: v for k, v in fields.items() if v is not None}, limits)
    except InputError as error:
        place = re.match(r"/\w+/([0-9]+)/?(\w*)", error.faults[0].pointer)
        if place is None:
            raise
        row, block = origins[int(place[1])]
        column = _column_of(table, place[2], block)
        raise table.grid.error(
            row, column.index, str(error).partition("]")[2].lstrip(". ")
        ) from None


def _column_of(table: Table, field: str, block: Block) -> Column:
    others = [
        column for role, column in block.columns.items() if role in MEASURED and role != "value"
    ]
    own = block.columns.get(_ROLE_OF.get(field, field)) or table.layout.first(field)
    return own or next(iter(others), block.first)
