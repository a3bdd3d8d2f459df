"""A request workbook as its request."""

from collections.abc import Mapping

from keycomp.errors import InputError, TooLargeError
from keycomp.limits import Limits
from keycomp.readers.formats import read_content
from keycomp.readers.formats.archive import ZIP
from keycomp.readers.formats.workbook import COMPOUND_FILE
from keycomp.readers.grid import Grid, column_name
from keycomp.requests.validation import validate_request
from keycomp.requests.workbook import SETTINGS, SheetRequest
from keycomp.requests.workbook.cells import SheetCell, SheetError
from keycomp.requests.workbook.reading import SheetReader
from keycomp.text.warnings import Notices
from keycomp_schemas import ImportOptions


def read_request_workbook(
    sheets: Mapping[str, Grid], limits: Limits, notices: Notices
) -> SheetRequest:
    """The request that the sheets hold. A refusal names the sheet and the cell."""
    reader = _reader_of(sheets, limits)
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
    for name in (name for name in sheets if name not in reader.read_sheets):
        _warn_if_meant_as_input(name, sheets[name], notices)
    return request


def at_its_cell(
    error: InputError, refused: SheetRequest, data: bytes, limits: Limits
) -> InputError:
    """A refusal of the analysis, with its cell if the file is a request workbook that says so."""
    is_a_workbook = data.startswith((ZIP, COMPOUND_FILE))
    sheets = read_content(data, ImportOptions(), limits, Notices()) if is_a_workbook else None
    if not isinstance(sheets, dict):
        return error
    reader, pointer = _reader_of(sheets, limits), error.faults[0].pointer
    stored = validate_request(*reader.request(), limits)
    field = pointer.removeprefix("/").partition("/")[0]
    # A flag may have replaced what the workbook says.
    is_as_stored = getattr(stored, field, None) == getattr(refused, field, None)
    place = reader.cell_of(pointer)
    return _at_cell(error, place) if place and is_as_stored else error


def _reader_of(sheets: Mapping[str, Grid], limits: Limits) -> SheetReader:
    return SheetReader({name: grid.rows for name, grid in sheets.items()}, limits.max_nesting)


def _at_cell(error: InputError, place: SheetCell) -> InputError:
    cell = f"{column_name(place.column)}{place.row + 1}"
    kind = TooLargeError if isinstance(error, TooLargeError) else InputError
    return kind(f'Sheet "{place.sheet}", cell {cell}: {error}', cell=cell)


def _warn_if_meant_as_input(name: str, grid: Grid, notices: Notices) -> None:
    if name.startswith("input ") and len(grid.rows) > 1:
        notices.warn(
            "skipped_sheet",
            f'The sheet "{name}" is skipped, since no row of "{SETTINGS}" names it.',
        )


def _warn_of_hidden_rows(name: str, grid: Grid, notices: Notices) -> None:
    for row in sorted(grid.hidden_rows | {row for row, _ in grid.struck}):
        if row < len(grid.rows) and grid.filled(row):
            notices.warn(
                "hidden_row",
                f'Row {row + 1} of "{name}" is hidden or struck out, but is read. '
                "Delete it to leave it out.",
            )
