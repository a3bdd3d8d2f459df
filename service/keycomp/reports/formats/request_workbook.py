"""A request as sheets of an xlsx, which an import reads back."""

import datetime
import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from keycomp.errors import InputError
from keycomp.limits import DEFAULT_LIMITS, Limits
from keycomp.reports.cost import sheet_work
from keycomp.requests.workbook import SETTINGS, SheetRequest
from keycomp.requests.workbook.writing import to_sheets


@contextmanager
def new_workbook(output: io.BytesIO) -> Iterator[Any]:
    import xlsxwriter

    # in_memory: by default it would put the results in temporary files.
    with xlsxwriter.Workbook(output, {"in_memory": True}) as workbook:
        # A fixed date, so that the same request gives the same file.
        workbook.set_properties({"created": datetime.datetime(2000, 1, 1)})
        yield workbook


def request_workbook(request: SheetRequest, limits: Limits = DEFAULT_LIMITS) -> bytes:
    with new_workbook(output := io.BytesIO()) as workbook:
        add_request_sheets(workbook, request, limits)
    return output.getvalue()


def add_request_sheets(workbook: Any, request: SheetRequest, limits: Limits) -> None:
    bold = workbook.add_format({"bold": True})
    day = workbook.add_format({"num_format": "yyyy-mm-dd"})
    for name, content in to_sheets(request).items():
        sheet = workbook.add_worksheet(name)
        if content.width > sheet.xls_colmax:
            raise InputError(f'The sheet "{name}" would have more columns than Excel allows.')
        limits.check_work(sheet_work(len(content.rows), content.width))
        sheet.set_tab_color("#2b7de0")
        if name == SETTINGS:
            sheet.set_column(0, 0, 44, bold)
            sheet.set_column(1, 1, 28)
        else:
            sheet.set_column(0, content.width, 20)
            sheet.set_row(0, None, bold)
            sheet.freeze_panes(1, 0)
        for row, cells in enumerate(content.rows):
            for column, cell in cells.items():
                if isinstance(cell, str):
                    write_text(sheet, row, column, cell, None)
                elif isinstance(cell, datetime.date):
                    sheet.write_datetime(row, column, cell, day)
                elif cell is not None:
                    sheet.write(row, column, cell)


def write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    """Write a cell as text, whatever it looks like."""
    if text.startswith("<r>") and text.endswith("</r>"):
        # The library takes such a string for its own markup, unless it comes in pieces.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], *filter(None, [style]))
    else:
        sheet.write_string(row, column, text, style)
