"""xlsx, xls and ods: their values from a library, joined with what the sheets show."""

from collections.abc import Mapping

from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.readers.formats import sheet_process
from keycomp.readers.formats.child_process import run_program
from keycomp.readers.formats.formatting import (
    Formatting,
    RichText,
    Run,
    cell_of,
    grid_of,
)
from keycomp.readers.formats.number_formats import shows_more
from keycomp.readers.formats.ods import CONTENT, ods_formatting
from keycomp.readers.formats.xlsx import WORKBOOK, xlsx_formatting
from keycomp.readers.grid import Grid
from keycomp.requests.workbook import SETTINGS
from keycomp.text.phrases import clipped, listed, quoted, suggestion
from keycomp.text.warnings import Notices

COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
Sheets = dict[str, Grid]


def read_workbook(
    data: bytes,
    members: Mapping[str, bytes] | None,
    wanted: str | None,
    limits: Limits,
    notices: Notices,
) -> list[Grid] | Sheets:
    """The sheet that is `wanted`, or else each visible one. A request workbook's come by name.

    `members` are those of the zip file, or None for an xls.
    """
    formatting = {} if members is None else _zipped_formatting(members, limits)
    book: sheet_process.Book = run_program(
        sheet_process.__file__,
        data=data,
        wanted=wanted,
        settings=SETTINGS,
        most_cells=limits.max_table_cells,
        most_text=limits.max_unzipped_bytes,
    )
    limits.check("max_table_cells", book["cells"], "cells", "", "Delete far-off cells.")
    characters = book["text"]
    limits.check("max_unzipped_bytes", characters, "characters in cells", "", "Remove long notes.")
    if wanted is not None and not book["sheets"]:
        message = f'There is no sheet "{clipped(wanted)}". {suggestion(wanted, book["names"])}'
        raise InputError(message, parameter="sheet")
    _warn_of_what_is_unseen(book, wanted, notices)

    is_request = wanted is None and SETTINGS in book["sheets"]
    grids = {}
    for name, (values, merges, xls) in book["sheets"].items():
        of_sheet = formatting.get(name) or _xls_formatting(xls)
        of_sheet.merges = merges or of_sheet.merges
        rows = [list(map(cell_of, row)) for row in values]
        grids[name] = grid_of(rows, of_sheet, name, limits, as_typed=is_request)
    return grids if is_request else [grid for grid in grids.values() if grid.rows]


def _zipped_formatting(members: Mapping[str, bytes], limits: Limits) -> dict[str, Formatting]:
    if WORKBOOK in members:
        return xlsx_formatting(members, limits)
    if CONTENT in members:
        return ods_formatting(members, limits)
    raise InputError("This zip file is not an xlsx, ods or docx file. Save it as one.")


def _warn_of_what_is_unseen(book: sheet_process.Book, wanted: str | None, notices: Notices) -> None:
    hidden = [name for name in book["hidden"] if name not in book["sheets"]]
    if hidden and wanted not in book["names"]:
        notices.warn(
            "skipped_sheet",
            f"Hidden sheets are skipped, and not counted: {listed(quoted(hidden))}. "
            "To read one, set sheet to its name.",
        )
    if book["values_only"]:
        notices.warn(
            "formats_not_seen",
            "Only the values of this workbook can be read: not its errors, percent formats, "
            "hidden rows or struck-out cells. Check it for those, or save it as xlsx.",
        )


def _xls_formatting(xls: sheet_process.XlsFormatting | None) -> Formatting:
    if xls is None:
        return Formatting()
    formatting = Formatting(
        texts=xls["errors"],
        codes={place: code for place, code in xls["formats"].items() if code and shows_more(code)},
        symbol=xls["symbol"],
        struck=xls["struck"],
        hidden_rows=[range(row, row + 1) for row in xls["hidden_rows"]],
        hidden_columns=[range(column, column + 1) for column in xls["hidden_columns"]],
    )
    # Cells that share a string share one list of runs, which is read once.
    distinct = {id(runs): runs for runs in xls["runs"].values()}
    texts = {key: RichText.of([Run(*run) for run in runs]) for key, runs in distinct.items()}
    for place, runs in xls["runs"].items():
        formatting.write(place, texts[id(runs)])
    return formatting
