"""A report as xlsx. Numbers are unrounded, and text can never run as a formula."""

import io
from collections.abc import Iterable
from typing import Any

from keycomp.limits import Limits
from keycomp.reports.document import Cell, Document, Table, text_of
from keycomp.reports.formats.request_workbook import add_request_sheets, new_workbook, write_text
from keycomp.reports.formats.text_file import refuse_if_too_long
from keycomp.reports.rounding import Number

_LONGEST_TEXT = 32_000  # Excel cuts a cell at 32,767 characters.


def to_xlsx(document: Document, limits: Limits) -> bytes:
    """A sheet for each kind of table. A cell shows its number rounded, and holds it whole."""
    with new_workbook(output := io.BytesIO()) as workbook:
        writer = _Writer(workbook)
        for section in document.records():
            for table in section.tables:
                writer.append(table, section.point)
        writer.add_notes(document.notes())
        for section in document.inputs():
            for table in section.tables:
                writer.append(table, section.point)
        if document.request:
            add_request_sheets(workbook, document.request, limits)
    refuse_if_too_long(len(output.getbuffer()), limits)
    return output.getvalue()


class _Writer:
    def __init__(self, workbook: Any) -> None:
        self.workbook = workbook
        self.formats: dict[str, Any] = {}
        self.sheets: dict[str, tuple[Any, int, list[str]]] = {}

    def format(self, **properties: object) -> Any:
        key = repr(properties)
        if key not in self.formats:
            self.formats[key] = self.workbook.add_format(properties)
        return self.formats[key]

    def add_notes(self, notes: Iterable[tuple[str, str]]) -> None:
        sheet = self.workbook.add_worksheet("Method and warnings")
        sheet.set_column(0, 0, 24, self.format(bold=True, valign="top"))
        sheet.set_column(1, 1, 110, self.format(text_wrap=True))
        row = 0
        for name, note in notes:
            text = text_of(note)
            for start in range(0, len(text), _LONGEST_TEXT):
                write_text(sheet, row, 0, name, None)
                write_text(sheet, row, 1, text[start : start + _LONGEST_TEXT], None)
                row += 1

    def append(self, table: Table, point: str | None) -> None:
        if table.title not in self.sheets:
            sheet = self.workbook.add_worksheet(table.title)
            sheet.set_column(0, 1, 22)
            sheet.set_column(2, len(table.headings), 13)
            sheet.freeze_panes(0 if table.long_form else 1, 2)
            self.sheets[table.title] = sheet, -1, []
        sheet, row, headings = self.sheets[table.title]
        if headings != table.headings:
            for column, heading in enumerate(["Point", *table.headings]):
                write_text(
                    sheet, row + 1, column, text_of(heading), self.format(bold=True, bottom=1)
                )
            row += 2
        note: list[list[Cell]] = [[table.note]] if table.note else []
        for cells in table.rows + note:
            for column, cell in enumerate([point or "", *cells]):
                if isinstance(cell, Number):
                    shown = self.format(num_format=_number_format(cell.text))
                    sheet.write_number(row, column, cell.value, shown)
                elif cell:
                    style = self.format(align="right") if cell == "∞" else None
                    write_text(sheet, row, column, text_of(cell), style)
            row += 1
        self.sheets[table.title] = sheet, row, table.headings


def _number_format(text: str) -> str:
    digits, _, exponent = text.partition("e")
    decimals = min(len(digits.partition(".")[2]), 20)
    mantissa = f"0.{'0' * decimals}" if decimals else "0"
    return f"{mantissa}E+00" if exponent else mantissa
