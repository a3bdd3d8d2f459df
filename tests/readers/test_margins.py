"""What a working sheet has above, beside and below its table changes none of its numbers."""

import io

import openpyxl
import pytest

import keycomp
from tests.readers.expectations import numbers, readings, table
from tests.support import refusal

TABLES = {
    "long": ("Lab|Value|u // |/ g|/ mg // A|5.1|60 // B|5.2|90", [5.1, 0.06, 5.2, 0.09]),
    "across": ("f|PTB||NPL| // |x|u|x|u // 1 kHz|1.5|0.2|1.6|0.3 // 2 kHz|7.5|0.2|7.6|0.3", None),
    "sideways": ("Lab|PTB|NPL|LNE // Value|1.5|1.6|1.7 // u|0.2|0.3|0.4 // dof|9|9|9", None),
    "budget": ("Uncertainties (%) // Source|1 g|5 g // Cell|0.3|0.6 // Noise|0.4|0.8", [0.5]),
    "budget by point": (
        "Power factor|Effect|u // PF 1|Cell|0.3 // |Noise|0.4 // PF 0.5|Cell|0.6 // |Noise|0.8",
        [0.5],
    ),
}


def with_margin(text):
    rows = [row.split("|") for row in text.split(" // ")]
    width = max(map(len, rows))
    beside = [["Version", "2"], ["Pages", "14"], *[[]] * len(rows)]
    padded = (row + [""] * (width + 1 - len(row)) for row in rows)
    return " // ".join("|".join(row + more) for row, more in zip(padded, beside, strict=False))


def with_form_above(text):
    return f"Comparison:|K6||Date:|2021-03-15 // Sheet:|1||Version:|2 //  // {text}"


def with_lines_below(text):
    return f"{text} //  // See section 5. // Date:|2021-04-01 // Checked:|yes"


@pytest.mark.parametrize("name", TABLES)
@pytest.mark.parametrize("surround", [with_margin, with_form_above, with_lines_below])
def test_the_request_is_that_of_the_bare_table(name, surround):
    text, expected = TABLES[name]
    bare, imported = (keycomp.import_table(table(each)) for each in (text, surround(text)))
    assert (imported.comparison, imported.budget) == (bare.comparison, bare.budget)
    assert len(imported.warnings) > len(bare.warnings)
    assert expected is None or numbers(imported) == pytest.approx(expected)


def test_a_margin_is_named_and_stays_in_view():
    imported = keycomp.import_table(table(with_margin(TABLES["long"][0])))
    assert any("Version 2 Pages 14" in each.message for each in imported.warnings)
    assert imported.layouts[0].cells[1][4:] == ["Pages", "14"]


def test_columns_after_an_empty_one_are_no_margin():
    text = "Source|Limit||Distribution|Divisor // Cell|0.6||Normal|2 // Noise|0.4||Normal|1"
    assert numbers(keycomp.import_table(table(text))) == pytest.approx([0.5])


def test_the_user_can_give_a_margin_a_role():
    text = "Source|U // Cell|0.6||k|2 // Noise|0.4||k|1 // Drift|0||k|2 // Leads|0"
    options = {"columns": "A:name,B:U,E:k", "skip_rows": "5"}
    assert numbers(keycomp.import_table(table(text), options)) == pytest.approx([0.5])


def test_a_labelled_number_below_a_budget_is_asked_about():
    text = table("Source|u // Cell|0.3 // Noise|0.4 //  // Version:|2")
    assert "an uncertainty?" in refusal(keycomp.import_table, text).message
    assert numbers(next(readings(text, {}))) == pytest.approx([0.5])


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (
            [["Lab", "x", "x", "u", "u"], [None, 50, 400, 50, 400], ["NRC", 3, 4, 1, 2]],
            [3, 1, 4, 2],
        ),
        ([["Source", "ui(y)"], [None, 50, 400], ["Cell", 0.3, 0.6], ["Noise", 0.4, 0.8]], [0.5]),
    ],
)
def test_a_corner_that_is_merged_downwards_shows_the_rows_of_headings(rows, expected):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.active.merge_cells("A1:A2")
    book.save(file := io.BytesIO())
    assert numbers(keycomp.import_table(file.getvalue())) == pytest.approx(expected)


def test_a_note_does_not_hide_that_rows_have_names_with_no_heading():
    text = '"lab"|"value"|"u" // "1"|14|2.96|0.03 // "2"|27|3.02|0.05 //  // See section 5.'
    assert numbers(keycomp.import_table(table(text))) == [2.96, 0.03, 3.02, 0.05]


def test_a_file_of_titles_alone_holds_no_table_sideways_either():
    fault = refusal(keycomp.import_table, b"Report\nDraft 1", {"skip_rows": "B"})
    assert "No table was found" in fault.message
