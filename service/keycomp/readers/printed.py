"""A table of the numbers that a report prints, for an audit."""

from typing import get_args

from keycomp.errors import InputError
from keycomp.readers.cells.headings import fold
from keycomp.readers.formats import read_content
from keycomp.readers.grid import Grid, choice
from keycomp.readers.printed_tables import read_own_table
from keycomp.readers.table_reader import TableReader
from keycomp.requests.validation import validate_request
from keycomp.text.warnings import Notices
from keycomp_schemas.audit import PrintedNumber
from keycomp_schemas.choices import TableQuantity

_REQUIRED = {"quantity", "field", "printed"}

_MOST_ROWS_ABOVE_THE_HEADINGS = 100


def read_printed_file(data: bytes, reader: TableReader) -> tuple[list[PrintedNumber], list[int]]:
    """The rows of an Audit, and the number of each in the file."""
    options, limits, notices = reader.options, reader.limits, reader.notices
    grids = read_content(data, options, limits, notices)
    if not isinstance(grids, list) or not grids or (len(grids) > 1 and not options.quantity):
        raise InputError("The file of printed numbers must hold one table.", parameter="sheet")
    limits.check("max_results", len(grids[0].rows), "printed numbers", "", "Audit fewer at a time.")
    if options.quantity:
        numbered = read_own_table(reader, grids)
        entries, rows = [entry for _, entry in numbered], [row + 1 for row, _ in numbered]
        limits.check("max_results", len(rows), "printed numbers", "", "Audit fewer at a time.")
    else:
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
    header = _header_row(grid, rows)
    columns = _columns(grid, header, notices)
    for row in rows[: rows.index(header)]:
        notices.warn("skipped_row", f"Row {row + 1} is skipped: it is above the headings.")
    body = rows[rows.index(header) + 1 :]
    last_headed = grid.filled(header)[-1]
    return [_entry(grid, row, columns, last_headed) for row in body], [row + 1 for row in body]


def _headings(grid: Grid, row: int) -> dict[int, str]:
    return {column: fold(grid.text(row, column)).casefold() for column in grid.filled(row)}


def _header_row(grid: Grid, rows: list[int]) -> int:
    for row in rows[:_MOST_ROWS_ABOVE_THE_HEADINGS]:
        if set(_headings(grid, row).values()) >= _REQUIRED:
            return row
    choices = [choice(name.replace("_", " "), quantity=name) for name in get_args(TableQuantity)]
    raise InputError(
        "What does this table hold? A list of single numbers would have the headings quantity, "
        "field and printed."
    ).asking(choices)


def _columns(grid: Grid, header: int, notices: Notices) -> dict[str, int]:
    """The column of each field of a printed number."""
    columns: dict[str, int] = {}
    for column, name in _headings(grid, header).items():
        if name in columns:
            raise grid.error(header, column, f"There are two columns headed {name}. Remove one.")
        if name in PrintedNumber.model_fields:
            columns[name] = column
        else:
            message = f'The column at {grid.cell_name(header, column)} ("{name}") is skipped.'
            notices.warn("skipped_column", message)
    return columns


def _entry(grid: Grid, row: int, columns: dict[str, int], last_headed: int) -> dict[str, str]:
    if (last := grid.filled(row)[-1]) > last_headed:
        message = "This cell has no heading. Quote any text or number that holds a comma."
        raise grid.error(row, last, message)
    if isinstance(grid.get(row, columns["printed"]), float):
        message = "A number cell has lost its trailing zeros. Format the column as text."
        raise grid.error(row, columns["printed"], message)
    entry = {name: grid.text(row, column) for name, column in columns.items()}
    for keyword in ("quantity", "field"):
        entry[keyword] = fold(entry[keyword]).casefold().replace(" ", "_")
    return entry
