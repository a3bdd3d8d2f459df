"""A report as CSV or xlsx. Numbers are unrounded, and text can never run as a formula."""

import csv
import io
from collections.abc import Iterator
from typing import Any

from keycomp.reports.display import Number
from keycomp.reports.document import Cell, Document, Table, text_of
from keycomp.reports.request_workbook import add_request_sheets, new_workbook, write_text

_LONGEST_TEXT = 32_000  # Excel cuts a cell at 32,767 characters.


def _notes(document: Document) -> Iterator[tuple[str, str]]:
    yield "Title", document.title
    yield from (("Method", paragraph) for paragraph in document.method)
    yield from (("Warning", warning) for warning in document.warnings)
    yield from document.provenance


def to_csv(document: Document) -> bytes:
    """One rectangular table, so that programs can read it. Its first column says what a row is."""
    records: list[dict[str, Cell]] = []
    for section in document.sections:
        for table in (t.long_form() if t.long_form else t for t in section.tables):
            place: dict[str, Cell] = {"Table": table.title, "Point": section.point or ""}
            records += [place | dict(zip(table.headings, row, strict=True)) for row in table.rows]
            if table.note:
                records.append(place | {"Table": "Note", "Text": table.note})
    records += [{"Table": name, "Text": text} for name, text in _notes(document)]

    present = dict.fromkeys(heading for record in records for heading in record)
    leading = ["Table", "Point", "Laboratory", "Other", "Artefact", "Component", "Quantity"]
    headings = list(dict.fromkeys([*(name for name in leading if name in present), *present]))
    output = io.StringIO()
    writer = csv.writer(output)
    writer.writerow(headings)
    writer.writerows([_csv_cell(record.get(name, "")) for name in headings] for record in records)
    # Without the mark, Excel reads µ as two letters.
    return output.getvalue().encode("utf-8-sig")


def _csv_cell(cell: Cell) -> str:
    if isinstance(cell, Number):
        return repr(cell.value)
    text = "inf" if cell == "∞" else text_of(cell)
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def to_xlsx(document: Document) -> bytes:
    """A sheet for each kind of table. A cell shows its number rounded, and holds it whole."""
    with new_workbook(output := io.BytesIO()) as workbook:
        writer = _Writer(workbook)
        for section in document.sections:
            for table in section.tables:
                writer.append(table, section.point)
        about = workbook.add_worksheet("Method and warnings")
        about.set_column(0, 0, 24, writer.format(bold=True, valign="top"))
        about.set_column(1, 1, 110, writer.format(text_wrap=True))
        lines = (
            (name, text[start : start + _LONGEST_TEXT])
            for name, text in ((name, text_of(text)) for name, text in _notes(document))
            for start in range(0, len(text), _LONGEST_TEXT)
        )
        for row, line in enumerate(lines):
            for column, text in enumerate(line):
                write_text(about, row, column, text, None)
        if document.request:
            add_request_sheets(workbook, document.request)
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
    return "0" + ("." + "0" * decimals) * bool(decimals) + "E+00" * bool(exponent)
