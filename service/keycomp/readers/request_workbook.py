"""A request workbook as its request."""

from collections.abc import Mapping

from keycomp.errors import InputError, TooLargeError
from keycomp.limits import Limits
from keycomp.readers.grid import Grid, column_name
from keycomp.requests.validation import validate_request
from keycomp.requests.workbook import SheetRequest
from keycomp.requests.workbook.cells import SheetCell, SheetError
from keycomp.requests.workbook.reading import SheetReader
from keycomp.text.warnings import Notices


def read_request_workbook(
    sheets: Mapping[str, Grid], limits: Limits, notices: Notices
) -> SheetRequest:
    """The request that the sheets hold. A refusal names the sheet and the cell."""
    reader = SheetReader({name: grid.rows for name, grid in sheets.items()}, limits.max_nesting)
    try:
        model, fields = reader.request()
        request = validate_request(model, fields, limits)
    except SheetError as error:
        raise _at_cell(error, error.place) from None
    except InputError as error:
        if place := reader.cell_of(error.faults[0].pointer):
            raise _at_cell(error, place) from None
        raise
    for name in reader.read_sheets:
        _warn_of_hidden_rows(name, sheets[name], notices)
    return request


def _at_cell(error: InputError, place: SheetCell) -> InputError:
    cell = f"{column_name(place.column)}{place.row + 1}"
    kind = TooLargeError if isinstance(error, TooLargeError) else InputError
    return kind(f'Sheet "{place.sheet}", cell {cell}: {error}', cell=cell)


def _warn_of_hidden_rows(name: str, grid: Grid, notices: Notices) -> None:
    for row in sorted(grid.hidden_rows | {row for row, _ in grid.struck}):
        if row < len(grid.rows) and grid.filled(row):
            notices.warn(
                "hidden_row",
                f'Row {row + 1} of "{name}" is hidden or struck out, but is read. '
                "Delete it to leave it out.",
            )
