"""What a person sees in a workbook or a document, beyond its stored values."""

import io

import docx
import openpyxl
import pytest
import xlwt
from odf import number, opendocument, style, table, text
from openpyxl.cell.rich_text import CellRichText, InlineFont, TextBlock
from openpyxl.styles import Font

import keycomp
from tests.readers.test_workbooks import saved
from tests.support import codes, refusal

ROWS = [["Lab", "Value / g", "u"], ["A", 200, 0.005], ["B", 149, 3], ["C", 7, 1], ["D", 8, 1]]


def xlsx(change=None, rows=ROWS):
    workbook = openpyxl.Workbook()
    for row in rows:
        workbook.active.append(row)
    if change:
        change(workbook.active)
    return saved(workbook.save)


def marked_xlsx():
    def mark(sheet):
        sheet["C2"].number_format = "0.0%"
        sheet["B3"] = CellRichText("149", TextBlock(InlineFont(vertAlign="superscript"), "1"))
        sheet["B4"].font = sheet["C4"].font = Font(strike=True)
        sheet.row_dimensions[5].hidden = True

    return xlsx(mark)


def marked_xls():
    workbook = xlwt.Workbook()
    sheet = workbook.add_sheet("S", cell_overwrite_ok=True)
    for row, cells in enumerate(ROWS):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell, xlwt.easyxf("font: struck_out on" if row == 3 else ""))
    sheet.write(1, 2, 0.005, xlwt.easyxf(num_format_str="0.0%"))
    sheet.write_rich_text(2, 1, ["149", ("1", xlwt.easyfont("escapement superscript"))])
    sheet.row(4).hidden = True
    return saved(workbook.save)


def marked_ods():
    document = opendocument.OpenDocumentSpreadsheet()
    for name, family, look in (
        ("raised", "text", {"textposition": "super 58%"}),
        ("struck", "table-cell", {"textlinethroughstyle": "solid"}),
    ):
        document.automaticstyles.addElement(own := style.Style(name=name, family=family))
        own.addElement(style.TextProperties(**look))
    document.automaticstyles.addElement(number.NumberStyle(name="unused"))
    document.spreadsheet.addElement(sheet := table.Table(name="S"))
    for row, cells in enumerate(ROWS):
        sheet.addElement(line := table.TableRow(visibility="collapse" if row == 4 else "visible"))
        for cell in cells:
            kind = {"valuetype": "percentage" if cell == 0.005 else "float", "value": cell}
            kind = {"valuetype": "string"} if isinstance(cell, str) or cell == 149 else kind
            line.addElement(
                element := table.TableCell(**kind, **({"stylename": "struck"} if row == 3 else {}))
            )
            element.addElement(paragraph := text.P(text=str(cell)))
            if cell == 149:
                paragraph.addElement(text.Span(stylename="raised", text="1"))
    return saved(document.write)


def marked_docx():
    document = docx.Document()
    document.add_paragraph("Results")
    grid = document.add_table(4, 3)
    for row, cells in enumerate(ROWS[:4]):
        for column, cell in enumerate(cells):
            run = (
                grid.cell(row, column)
                .paragraphs[0]
                .add_run("0.5 %" if cell == 0.005 else str(cell))
            )
            run.font.strike = row == 3
    grid.cell(2, 1).paragraphs[0].add_run("1").font.superscript = True
    document.add_table(1, 2).cell(0, 0).text = "Signed"
    return saved(document.save)


def marked_markdown():
    return (
        b"# Results\n\n| **Lab** | Value / g | $u$ |\n|:--|--:|--:|\n| A | 200 | 0.5 % |\n| B "
        b"| 149<sup>1</sup> | 3 |\n| ~~C~~ | ~~7~~ | ~~1~~ |\n"
    )


@pytest.mark.parametrize(
    "make", [marked_xlsx, marked_xls, marked_ods, marked_docx, marked_markdown]
)
def test_percent_footnotes_and_struck_out_and_hidden_rows(make):
    imported = keycomp.import_table(make())
    assert [(r.lab, r.value, r.u) for r in imported.comparison.results] == [
        ("A", 200, 1),
        ("B", 149, 3),
    ]
    assert {"unit_converted", "footnote_mark", "skipped_row"} <= codes(imported)


def test_a_user_who_names_a_hidden_row_gets_it():
    results = keycomp.import_table(marked_xlsx(), {"rows": "4-5"}).comparison.results
    assert [result.lab for result in results] == ["C", "D"]


@pytest.mark.parametrize(("content", "words"), [("#DIV/0!", "#DIV/0!"), ("=1/3", "formula")])
def test_a_lost_number_is_refused(content, words):
    fault = refusal(keycomp.import_table, xlsx(rows=[["Source", "u"], ["A", 1], ["B", content]]))
    assert (fault.cell, words in fault.message) == ("B3", True)


def test_units_in_formats_and_one_number_merged_over_two_rows():
    def mark(sheet):
        sheet["B2"].number_format, sheet["B3"].number_format = '0.0 "mV"', '0\\ "µV"'
        sheet.merge_cells("B3:B4")

    budget = keycomp.import_table(
        xlsx(mark, [["Source", "u"], ["A", 1.2], ["B", 500], ["C"]])
    ).budget
    assert (budget.unit, [each.u for each in budget.components]) in (
        ("mV", [1.2, 0.5]),
        ("µV", [1200, 500]),
    )


def test_hidden_columns_and_sheets_are_skipped_and_told():
    def hide(sheet):
        sheet.column_dimensions["C"].hidden = True
        old = sheet.parent.create_sheet("Old", 0)
        old.sheet_state, sheet.parent.active = "hidden", 1
        for row in ROWS:
            old.append(row)

    data = xlsx(hide, [["Lab", "Value", "u", "U (k=2)"], ["A", 1, 9, 4]])
    for options in ({}, {"sheet": "1"}):
        imported = keycomp.import_table(data, options)
        assert [result.u for result in imported.comparison.results] == [2]
        assert {"hidden_column", "skipped_sheet"} <= codes(imported)
    assert len(keycomp.import_table(data, {"sheet": "Old"}).comparison.results) == 4


def test_merged_cells_in_a_document():
    document = docx.Document()
    grid = document.add_table(3, 5)
    cells = [
        ["NMI", "1 kHz", "", "1 MHz", ""],
        ["", "x", "u", "x", "u"],
        ["A", "1", "2", "3", "4×10"],
    ]
    for row, line in enumerate(cells):
        for column, cell in enumerate(line):
            grid.cell(row, column).text = cell
    grid.cell(2, 4).paragraphs[0].add_run("-1").font.superscript = True
    for first, last in (((0, 0), (1, 0)), ((0, 1), (0, 2)), ((0, 3), (0, 4))):
        grid.cell(*first).merge(grid.cell(*last))
    document.save(output := io.BytesIO())
    results = keycomp.import_table(output.getvalue()).comparison.results
    assert [(r.point, r.value, r.u) for r in results] == [("1 kHz", 1, 2), ("1 MHz", 3, 0.4)]
