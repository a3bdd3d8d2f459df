"""A table of the numbers that a report prints, for an audit."""

from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.readers.cells.headings import fold
from keycomp.readers.formats import read_content
from keycomp.readers.grid import Grid
from keycomp.requests.validation import validate_request
from keycomp.text.warnings import Notices
from keycomp_schemas import ImportOptions
from keycomp_schemas.audit import PrintedNumber

_REQUIRED = {"quantity", "field", "printed"}


def read_printed_file(
    data: bytes, options: ImportOptions, limits: Limits, notices: Notices
) -> tuple[list[PrintedNumber], list[int]]:
    """The rows of an Audit, and the number of each in the file."""
    grids = read_content(data, options, limits, notices)
    if not isinstance(grids, list) or len(grids) != 1:
        raise InputError("The file of printed numbers must hold one table.", parameter="sheet")
    limits.check("max_results", len(grids[0].rows), "printed numbers", "", "Audit fewer at a time.")
    entries, rows = _entries(grids[0], notices)
    printed = []
    for entry, row in zip(entries, rows, strict=True):
        try:
            printed.append(validate_request(PrintedNumber, entry, limits))
        except InputError as error:
            raise InputError(f"Printed numbers, row {row}: {error}") from None
    return printed, rows


def _entries(grid: Grid, notices: Notices) -> tuple[list[dict[str, str]], list[int]]:
    rows = [row for row in range(len(grid.rows)) if grid.filled(row)]

    def names(row: int) -> dict[int, str]:
        return {column: fold(grid.text(row, column)).casefold() for column in grid.filled(row)}

    header = next((row for row in rows[:100] if set(names(row).values()) >= _REQUIRED), None)
    if header is None:
        raise InputError(
            "The table of printed numbers needs the headings quantity, field and printed, and "
            "point, lab and other where they apply."
        )
    columns: dict[str, int] = {}
    for column, name in names(header).items():
        if name in columns:
            raise grid.error(header, column, f"There are two columns headed {name}. Remove one.")
        if name in PrintedNumber.model_fields:
            columns[name] = column
        else:
            message = f'The column at {grid.cell_name(header, column)} ("{name}") is skipped.'
            notices.warn("skipped_column", message)
    for row in rows[: rows.index(header)]:
        notices.warn("skipped_row", f"Row {row + 1} is skipped: it is above the headings.")

    body, last = rows[rows.index(header) + 1 :], grid.filled(header)[-1]
    printed = []
    for row in body:
        if grid.filled(row)[-1] > last:
            message = "This cell has no heading. Quote any text or number that holds a comma."
            raise grid.error(row, grid.filled(row)[-1], message)
        if isinstance(grid.get(row, columns["printed"]), float):
            message = "A number cell has lost its trailing zeros. Format the column as text."
            raise grid.error(row, columns["printed"], message)
        entry = {name: grid.text(row, column) for name, column in columns.items()}
        for keyword in ("quantity", "field"):
            entry[keyword] = fold(entry[keyword]).casefold().replace(" ", "_")
        printed.append(entry)
    return printed, [row + 1 for row in body]
