"""A request workbook as its request."""

from collections.abc import Mapping

from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.readers.grid import Grid, column_name
from keycomp.requests.validation import validate_request
from keycomp.requests.workbook import SheetRequest
from keycomp.requests.workbook.reading import SheetReader
from keycomp.text.warnings import Notices


def read_request_workbook(
    sheets: Mapping[str, Grid], limits: Limits, notices: Notices
) -> SheetRequest:
    reader = SheetReader({name: grid.rows for name, grid in sheets.items()}, limits.max_nesting)
    try:
        model, fields = reader.request()
        request = validate_request(model, fields, limits)
    except InputError as error:
        if place := reader.place_of(error.faults[0].pointer):
            sheet, cell = place[0], f"{column_name(place[2])}{place[1] + 1}"
            raise type(error)(f'Sheet "{sheet}", cell {cell}: {error}', cell=cell) from None
        raise
    for name in reader.read_sheets:
        grid = sheets[name]
        marked = sorted(grid.hidden_rows | {row for row, _ in grid.struck})
        for row in (each for each in marked if each < len(grid.rows) and grid.filled(each)):
            message = (
                f'Row {row + 1} of "{name}" is hidden or struck out, but is read. Delete '
                f"it to leave it out."
            )
            notices.warn("hidden_row", message)
    return request
