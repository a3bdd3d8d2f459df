"""The blank workbook, filled in as a person would."""

import datetime
import io

import openpyxl
import pytest

import keycomp
from keycomp.reports.formats.request_workbook import template_workbook
from keycomp.requests.workbook import KINDS
from keycomp_schemas import Comparison
from keycomp_schemas.reference import OWN_FIELDS
from tests.readers.test_workbooks import saved
from tests.support import DATA, refusal

DAY = datetime.date(2020, 1, 1)
RESULTS = [
    {"lab": "007", "point": "sum", "date": DAY, "value": 1, "standard_uncertainty": 1},
    {"lab": "B", "point": "sum", "date": DAY, "value": 3, "standard_uncertainty": 1},
]
RATE = {"point": "part", "rate": 1, "rate_uncertainty": 0.1, "instability": 0.2}
TERM = {"point": "part", "factor": 2}


def blank(kind="comparison"):
    return openpyxl.load_workbook(io.BytesIO(template_workbook(kind)))


def filled(kind="comparison", settings=None, **lists):
    book = blank(kind)
    for name, value, _ in book["input settings"]:
        value.value = (settings or {}).get(name.value, value.value)
    for name, entries in lists.items():
        sheet = book[f"input {name}"]
        headings = [cell.value for cell in sheet[2]]
        for entry in entries:
            assert entry.keys() <= set(headings)
            sheet.append([entry.get(heading) for heading in headings])
    return book


def with_drift(**changes):
    lists = {
        "results": [RESULTS[0] | {"notes": "Ask again."}, RESULTS[1], {"notes": "C withdrew."}],
        "rates": [RATE],
        "derived_points": [{"id": 1, "point": "sum"}],
        "terms": [TERM | {"of": 1}],
    }
    return filled(settings={"drift.reference_date": DAY}, **lists | changes)


WITH_DRIFT = Comparison(
    results=RESULTS,
    drift={
        "reference_date": DAY,
        "rates": [RATE],
        "derived_points": [{"point": "sum", "terms": [TERM]}],
    },
)


def read(book):
    return keycomp.import_table(saved(book.save))


@pytest.mark.parametrize("kind", KINDS)
def test_each_column_has_a_line_of_help(kind):
    for sheet in blank(kind).worksheets[1:]:
        helps, headings = sheet.values
        assert all(text.endswith(".") for text in helps), sheet.title
        assert headings[-1] == "notes"


def test_the_common_sheets_come_first_and_choices_drop_down():
    book = blank()
    assert book.sheetnames[:3] == ["input settings", "input results", "input labs"]
    settings = book["input settings"]
    lists = {str(each.sqref): each.formula1 for each in settings.data_validations.dataValidation}
    [method] = [value for name, value, _ in settings if name.value == "reference.method"]
    assert set(lists[method.coordinate].strip('"').split(",")) == set(OWN_FIELDS)
    [of_types, _] = blank("budget")["input components"].data_validations.dataValidation
    assert of_types.formula1 == '"A,B"'


def test_drift_with_terms_and_notes():
    imported = read(with_drift())
    assert (imported.comparison, imported.warnings) == (WITH_DRIFT, [])


def test_a_workbook_of_format_2_still_opens():
    stored = (DATA / "stored" / "request-workbook-2.xlsx").read_bytes()
    assert keycomp.import_table(stored).comparison == WITH_DRIFT


def test_the_row_of_help_may_be_deleted():
    book = with_drift()
    for sheet in book.worksheets[1:]:
        sheet.delete_rows(1)
    assert read(book).comparison == WITH_DRIFT


def test_a_budget_with_readings():
    readings = [{"of": 7, "value": value} for value in (1, 2, 3)]
    book = filled("budget", components=[{"id": 7, "name": "V"}], observations=readings)
    assert read(book).budget.components[0].observations == [1, 2, 3]


@pytest.mark.parametrize(
    ("book", "place"),
    [
        (blank, '"input results", cell A3'),
        (lambda: with_drift(results=[RESULTS[0] | {"value": None}]), '"input results", cell E3'),
        (lambda: with_drift(rates=[RATE | {"rate": "fast"}]), '"input rates", cell C3'),
        (lambda: with_drift(terms=[TERM | {"of": 2}]), '"input terms", cell A3'),
        (lambda: with_drift(derived_points=[]), '"input terms", cell A3'),
        (lambda: filled(results=RESULTS, rates=[RATE]), '"input settings", cell B28'),
    ],
)
def test_a_refusal_names_the_sheet_and_the_cell(book, place):
    assert f"Sheet {place}:" in refusal(read, book()).message


def test_a_sheet_that_the_settings_no_longer_name_is_warned_of():
    book = filled(results=RESULTS, labs=[{"value": "B"}])
    [row] = [name.row for name, *_ in book["input settings"] if name.value == "reference.labs"]
    book["input settings"].delete_rows(row)
    [warning] = read(book).warnings
    assert '"input labs" is skipped' in warning.message


def test_the_service_and_its_client_give_it(server):
    with keycomp.Client(server.url) as client:
        assert client.template("link") == template_workbook("link")
