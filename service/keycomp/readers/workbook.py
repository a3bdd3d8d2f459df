"""xlsx, xls and ods."""

import datetime
import io
from collections.abc import Iterator
from contextlib import contextmanager

from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.readers.archive import UNREADABLE, Merge, inspect_archive
from keycomp.readers.grid import Cell, Grid, tidy
from keycomp.wording import suggestion

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


def read_workbook(data: bytes, wanted: str | None, limits: Limits) -> dict[str, Grid]:
    """The sheet that is `wanted`, or else each one that holds anything."""
    ods_merges = inspect_archive(data, limits) if data.startswith(_ZIP) else {}
    from python_calamine import CalamineWorkbook

    with _unreadable():
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    names = workbook.sheet_names
    if wanted is not None:
        by_number = {str(number): name for number, name in enumerate(names, 1)}
        if wanted not in names and wanted not in by_number:
            message = f'There is no sheet "{wanted}". {suggestion(wanted, names)}'
            raise InputError(message, parameter="sheet")
        names = [wanted if wanted in names else by_number[wanted]]

    grids, cells = {}, 0
    for name in names:
        with _unreadable():
            sheet = workbook.get_sheet_by_name(name)
            if sheet.end is None:
                continue
            cells += (sheet.end[0] + 1) * (sheet.end[1] + 1)
            limits.check("max_table_cells", cells, "cells", "", "Delete far-off cells.")
            rows = [
                [_cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False)
            ]
            merges = sheet.merged_cell_ranges or ods_merges.get(name, [])
        _fill_down(rows, merges, limits)
        grids[name] = Grid(rows)
    return grids


@contextmanager
def _unreadable() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # The library is in Rust, and its panics are not Exceptions.
        raise InputError(UNREADABLE) from None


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
