"""xlsx, xls and ods."""

import datetime
import os
import pickle
import subprocess
import sys

from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.readers.formats import sheet_process
from keycomp.readers.formats.archive import UNREADABLE, Merge, inspect_archive
from keycomp.readers.grid import Cell, Grid, tidy
from keycomp.wording import suggestion

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SECONDS = 30


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


def read_workbook(data: bytes, wanted: str | None, limits: Limits) -> dict[str, Grid]:
    """The sheet that is `wanted`, or else each one that holds anything."""
    ods_merges = inspect_archive(data, limits) if data.startswith(_ZIP) else {}
    try:
        # Its errors are dropped: they may quote cells.
        output = subprocess.run(
            [sys.executable, "-P", sheet_process.__file__],
            input=pickle.dumps((data, wanted, limits.max_table_cells)),
            capture_output=True,
            check=True,
            timeout=_SECONDS,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "RUST_BACKTRACE": "0"},
        ).stdout
    except subprocess.SubprocessError:
        raise InputError(UNREADABLE) from None
    names, cells, sheets = pickle.loads(output)
    limits.check("max_table_cells", cells, "cells", "", "Delete far-off cells.")
    if wanted is not None and not sheets:
        message = f'There is no sheet "{wanted}". {suggestion(wanted, names)}'
        raise InputError(message, parameter="sheet")

    grids = {}
    for name, (values, merges) in sheets.items():
        if rows := [[_cell(value) for value in row] for row in values]:
            _fill_down(rows, merges or ods_merges.get(name, []), limits)
            grids[name] = Grid(rows)
    return grids


def _cell(value: object) -> Cell:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, datetime.datetime):
        return value.date()
    return value if isinstance(value, datetime.date) else tidy(str(value))


def _fill_down(rows: list[list[Cell]], merges: list[Merge], limits: Limits) -> None:
    """A cell merged downwards holds for each of its rows. Headings spread sideways later."""
    spans = [(top, min(bottom + 1, len(rows)), left) for (top, left), (bottom, _) in merges]
    covered = sum(max(stop - top, 0) for top, stop, _ in spans)
    limits.check("max_table_cells", covered, "merged cells", "", "Unmerge them.")
    for top, stop, column in spans:
        for row in rows[top + 1 : stop]:
            if column < len(row) and row[column] is None:
                row[column] = rows[top][column]
