"""A request as sheets of an xlsx, which an import reads back."""

import datetime
import io
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from keycomp.errors import InputError
from keycomp.limits import DEFAULT_LIMITS, Limits
from keycomp.reports.cost import sheet_work
from keycomp.requests.workbook import SETTINGS, SheetRequest
from keycomp.requests.workbook.guidance import Guide
from keycomp.requests.workbook.template import template_sheets
from keycomp.requests.workbook.writing import Sheet, to_sheets

_STYLES: dict[str, dict[str, Any]] = {
    "heading": {"bold": True},
    "help": {"font_color": "#566170", "font_size": 9, "text_wrap": True},
    "aside": {"font_color": "#566170", "font_size": 9},
    "setting": {"align": "left"},
    "day": {"num_format": "yyyy-mm-dd"},
    "text": {"num_format": "@"},
}
_COLUMN_WIDTH = 23
_LINE_POINTS = 12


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


def template_workbook(kind: str) -> bytes:
    """A blank request of this kind, with help over each column."""
    with new_workbook(output := io.BytesIO()) as workbook:
        _add_sheets(workbook, template_sheets(kind), DEFAULT_LIMITS)
    return output.getvalue()


def add_request_sheets(workbook: Any, request: SheetRequest, limits: Limits) -> None:
    _add_sheets(workbook, to_sheets(request), limits)


def _add_sheets(workbook: Any, sheets: dict[str, Sheet], limits: Limits) -> None:
    styles = {name: workbook.add_format(style) for name, style in _STYLES.items()}
    for name, content in sheets.items():
        sheet = workbook.add_worksheet(name)
        if content.width > sheet.xls_colmax:
            raise InputError(f'The sheet "{name}" would have more columns than Excel allows.')
        limits.check_work(sheet_work(len(content.rows), content.width))
        sheet.set_tab_color("#2b7de0")
        lay_out = _lay_out_settings if name == SETTINGS else _lay_out_list
        lay_out(sheet, content, styles)
        for row, cells in enumerate(content.rows):
            for column, cell in cells.items():
                if isinstance(cell, str):
                    write_text(sheet, row, column, cell, None)
                elif isinstance(cell, datetime.date):
                    sheet.write_datetime(row, column, cell, styles["day"])
                elif cell is not None:
                    sheet.write(row, column, cell)


def _lay_out_settings(sheet: Any, content: Sheet, styles: dict[str, Any]) -> None:
    sheet.set_column(0, 0, 44, styles["heading"])
    sheet.set_column(1, 1, 28, styles["setting"])
    sheet.set_column(2, 2, 90, styles["aside"])
    for row, guide in content.guides.items():
        if guide.choices:
            sheet.data_validation(row, 1, row, 1, _drop_down(guide))


def _lay_out_list(sheet: Any, content: Sheet, styles: dict[str, Any]) -> None:
    first_entry = content.heading_row + 1
    sheet.set_column(0, content.width, _COLUMN_WIDTH)
    sheet.set_row(content.heading_row, None, styles["heading"])
    sheet.freeze_panes(first_entry, 0)
    if content.heading_row:
        longest = max(len(textwrap.wrap(g.help, _COLUMN_WIDTH)) for g in content.guides.values())
        sheet.set_row(0, _LINE_POINTS * longest + 4, styles["help"])
    for column, guide in content.guides.items():
        if guide.choices:
            last_row = sheet.xls_rowmax - 1
            sheet.data_validation(first_entry, column, last_row, column, _drop_down(guide))
        elif guide.types == {str}:
            # Or Excel would make a number of the name 007, and a date of 1-2.
            sheet.set_column(column, column, _COLUMN_WIDTH, styles["text"])


def _drop_down(guide: Guide) -> dict[str, Any]:
    return {"validate": "list", "source": list(guide.choices)}


def write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    """Write a cell as text, whatever it looks like."""
    if text.startswith("<r>") and text.endswith("</r>"):
        # The library takes such a string for its own markup, unless it comes in pieces.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], *filter(None, [style]))
    else:
        sheet.write_string(row, column, text, style)
