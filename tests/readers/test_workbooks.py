"""xlsx, xls and ods, each written by another library than the one that reads them."""

import datetime
import io
import zipfile

import openpyxl
import pytest
import xlwt
from odf import opendocument, table, text

import keycomp
from tests.support import codes, refusal

DAY = datetime.date(2020, 3, 4)
ROWS = [
    ["A title"],
    ["Laboratory", "Date", "1 kHz", None, "1 MHz", None],
    [None, None, "δ", "U (k=2)", "δ", "U (k=2)"],
    ["NIST", DAY, 0.1, 3, "-1,5", 1e-7],
    [None, DAY, 0.3, 5, "---", "---"],
]
# First row, last row, first column, last column.
MERGES = [(1, 2, 0, 0), (1, 1, 2, 3), (1, 1, 4, 5), (3, 4, 0, 0)]


def saved(save):
    output = io.BytesIO()
    save(output)
    return output.getvalue()


def xlsx(sheets, merges=()):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for top, bottom, left, right in merges:
            sheet.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    return saved(workbook.save)


def xls(sheets, merges=()):
    workbook = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = workbook.add_sheet(name)
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                if cell is not None:
                    sheet.write(
                        row,
                        column,
                        cell,
                        xlwt.easyxf(num_format_str="D/M/YY" if cell == DAY else "0"),
                    )
        for merge in merges:
            sheet.merge(*merge)
    return saved(workbook.save)


def ods(sheets, merges=(), repeat=1):
    document = opendocument.OpenDocumentSpreadsheet()
    spans = {
        (top, left): (bottom - top + 1, right - left + 1) for top, bottom, left, right in merges
    }
    for name, rows in sheets.items():
        document.spreadsheet.addElement(sheet := table.Table(name=name))
        for row, cells in enumerate(rows):
            sheet.addElement(line := table.TableRow(numberrowsrepeated=repeat))
            for column, cell in enumerate(cells):
                down, across = spans.get((row, column), (1, 1))
                kind = (
                    {"valuetype": "string"}
                    if isinstance(cell, str)
                    else {"valuetype": "float", "value": cell}
                )
                kind = {None: {}, DAY: {"valuetype": "date", "datevalue": DAY.isoformat()}}.get(
                    cell, kind
                )
                line.addElement(
                    element := table.TableCell(
                        numberrowsspanned=down, numbercolumnsspanned=across, **kind
                    )
                )
                if isinstance(cell, str):
                    element.addElement(text.P(text=cell))
    return saved(document.write)


each_format = pytest.mark.parametrize("write", [xlsx, xls, ods])


@each_format
def test_merged_cells_dates_and_unrounded_numbers(write):
    imported = keycomp.import_table(write({"Notes": [["Read me"]], "Results": ROWS}, MERGES))
    assert [(r.lab, r.point, r.date, r.value, r.u) for r in imported.comparison.results] == [
        ("NIST", "1 kHz", DAY, 0.1, 1.5),
        ("NIST", "1 MHz", DAY, -1.5, 5e-8),
        ("NIST", "1 kHz", DAY, 0.3, 2.5),
    ]
    assert "skipped_sheet" in codes(imported)


@each_format
def test_two_tables_need_a_sheet(write):
    data = write({name: [["lab", "value", "u"], [name, 1, 1]] for name in ("first", "second")})
    assert refusal(keycomp.import_table, data).parameter == "sheet"
    assert refusal(keycomp.import_table, data, {"sheet": "third"}).parameter == "sheet"
    for sheet in ("second", "2"):
        assert keycomp.import_table(data, {"sheet": sheet}).comparison.results[0].lab == "second"


@each_format
def test_a_cut_off_workbook_is_refused(http, write):
    data = write({"Results": ROWS})
    assert http.post("/v1/import", content=data[: len(data) // 4]).status_code == 422


def far_cell():
    workbook = openpyxl.Workbook()
    workbook.active["A1"] = workbook.active["XFD1048576"] = 1
    return saved(workbook.save)


def swollen():
    def save(output):
        with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("xl/workbook.xml", b" " * 70_000_000)

    return saved(save)


@pytest.mark.parametrize(
    ("make", "limit"),
    [
        (far_cell, "max_table_cells"),
        (lambda: ods({"Results": [[1, 2]]}, repeat=10**9), "max_table_cells"),
        (swollen, "max_unzipped_bytes"),
    ],
)
def test_small_files_that_would_swell_are_refused(http, make, limit):
    response = http.post("/v1/import", content=make())
    assert response.status_code == 413
    assert limit in response.json()["detail"]
