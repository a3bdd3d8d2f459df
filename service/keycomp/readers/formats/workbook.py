"""xlsx, xls and ods: their values from a library, joined with what the sheets show."""

import os
import pickle
import subprocess
import sys
from collections.abc import Mapping

from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.readers.formats import sheet_process
from keycomp.readers.formats.archive import UNREADABLE
from keycomp.readers.formats.formatting import Formatting, cell_of, grid_of, unit_in_format
from keycomp.readers.formats.ods import CONTENT, ods_formatting
from keycomp.readers.formats.xlsx import WORKBOOK, xlsx_formatting
from keycomp.readers.grid import Grid
from keycomp.requests.workbook import SETTINGS
from keycomp.text.phrases import clipped, listed, suggestion
from keycomp.text.warnings import Notices

COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
Sheets = dict[str, Grid]
_SECONDS = 30


def read_workbook(
    data: bytes,
    members: Mapping[str, bytes] | None,
    wanted: str | None,
    limits: Limits,
    notices: Notices,
) -> list[Grid] | Sheets:
    """The sheet that is `wanted`, or else each visible one. A request workbook's come by name."""
    formatting: dict[str, Formatting] = {}
    if members is not None:
        if WORKBOOK not in members and CONTENT not in members:
            raise InputError("This zip file is not an xlsx, ods or docx file. Save it as one.")
        formatting = (xlsx_formatting if WORKBOOK in members else ods_formatting)(members, limits)
    book = _in_child_process(data, wanted, limits)
    limits.check("max_table_cells", book["cells"], "cells", "", "Delete far-off cells.")
    limits.check(
        "max_unzipped_bytes", book["text"], "characters in cells", "", "Remove long notes."
    )
    if wanted is not None and not book["sheets"]:
        message = f'There is no sheet "{clipped(wanted)}". {suggestion(wanted, book["names"])}'
        raise InputError(message, parameter="sheet")
    is_request = wanted is None and SETTINGS in book["sheets"]
    hidden = [f'"{name}"' for name in book["hidden"] if name not in book["sheets"]]
    if hidden and wanted not in book["names"]:
        message = f"Hidden sheets are skipped, and not counted: {listed(hidden)}."
        notices.warn("skipped_sheet", f"{message} To read one, set sheet to its name.")

    grids = {}
    for name, (values, merges, xls) in book["sheets"].items():
        own = formatting.get(name) or _xls_formatting(xls)
        own.merges = merges or own.merges
        rows = [list(map(cell_of, row)) for row in values]
        grids[name] = grid_of(rows, own, name, limits, as_typed=is_request)
    if book["values_only"]:
        notices.warn(
            "formats_not_seen",
            "Only the values of this workbook can be read: not its errors, percent formats, hidden "
            "rows or struck-out cells. Check it for those, or save it as xlsx.",
        )
    return grids if is_request else [grid for grid in grids.values() if grid.rows]


def _in_child_process(data: bytes, wanted: str | None, limits: Limits) -> sheet_process.Book:
    asked = data, wanted, SETTINGS, limits.max_table_cells, limits.max_unzipped_bytes
    try:
        # Its errors are dropped: they may quote cells.
        output = subprocess.run(
            [sys.executable, "-P", sheet_process.__file__],
            input=pickle.dumps(asked),
            capture_output=True,
            check=True,
            timeout=_SECONDS,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "RUST_BACKTRACE": "0"},
        ).stdout
    except subprocess.SubprocessError:
        raise InputError(UNREADABLE) from None
    book: sheet_process.Book = pickle.loads(output)
    return book


def _xls_formatting(xls: sheet_process.XlsFormatting | None) -> Formatting:
    formatting = Formatting()
    if xls:
        formatting.texts, formatting.struck = xls["errors"], xls["struck"]
        units = {code: unit_in_format(code) for code in set(xls["formats"].values())}
        formatting.units = {
            place: unit for place, code in xls["formats"].items() if (unit := units[code])
        }
        formatting.hidden_rows = [range(row, row + 1) for row in xls["hidden_rows"]]
        formatting.hidden_columns = [range(column, column + 1) for column in xls["hidden_columns"]]
        for place, runs in xls["runs"].items():
            formatting.write(place, runs)
    return formatting
