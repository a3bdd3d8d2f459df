"""What stands over, under and between the lines of a table from a PDF, and gives it a unit."""

import pytest

import keycomp
from tests.readers.expectations import numbers, readings, table
from tests.support import refusal


@pytest.mark.parametrize(
    "text",
    [
        "Lab Value u // µm nm // A 1.2 30 // B 1.3 20",
        "Lab Value u // (µm) (nm) // A 1.2 30 // B 1.3 20",
        "Lab Value u // / µm / nm // A 1.2 30 // B 1.3 20",
        "Lab Value U k // µm nm // A 1.2 60 2 // B 1.3 40 2",
        "Lab Value U // [µm] [nm] (k=2) // A 1.2 60 // B 1.3 40",
        "Lab Date Value u dof // µm nm // A 2020-01-02 1.2 30 12 // B 2020-02-02 1.3 20 50",
        "Lab L U(L), k=2 // µm µm // A 1.2 0.06 // B 1.3 0.04",
        "Values in µm, uncertainties in nm // Lab Value u // A 1.2 30 // B 1.3 20",
        "Lab Length (µm) U (nm) k=2 // A 1.2 60 // B 1.3 40",
        "Lab Value (µm) u // A 1.2 30 nm // B 1.3 20 nm",
    ],
)
def test_each_unit_goes_with_its_column(text):
    imported = keycomp.import_table(table(text))
    assert imported.comparison.unit == "µm"
    assert numbers(imported) == pytest.approx([1.2, 0.03, 1.3, 0.02])


def test_a_labelled_line_is_no_row_of_headings():
    text = "Voltage: 500 V // Point Value u // 1 kHz 1 0.1 // Voltage: 1000 V // 1 kHz 2 0.2"
    results = next(readings(table(text), {"lab": "A"})).comparison.results
    assert [each.point for each in results] == ["500 V, 1 kHz", "1000 V, 1 kHz"]


@pytest.mark.parametrize("line", ["see table 4", "Repeated in air at 20 °C"])
def test_a_line_of_prose_is_not_taken_for_a_component(line):
    text = table(f"Source u // Cell 0.3 // {line} // Noise 0.4")
    assert "Is this line a row" in refusal(keycomp.import_table, text).message
    assert numbers(next(readings(text, {}))) == pytest.approx([0.5])


def test_digits_in_groups_before_parentheses_are_never_read_apart():
    rows = "NIST-82 6.672 48(43) // LANL-97 6.673 98(70)"
    assert numbers(keycomp.import_table(table(f"Lab Value // {rows}")))[::2] == [6.67248, 6.67398]
    assert "grouped digits" in refusal(keycomp.import_table, table(rows)).message


@pytest.mark.parametrize(
    "headings",
    [
        "Laboratory Value Uncertainty // (k=2)",
        "Laboratory Reported // value // (µm) // Expanded // uncertainty // (k=2) (µm)",
        "Table 3. Results // Laboratory // Result // Expanded uncertainty // (k = 2)",
    ],
)
def test_a_heading_may_wrap_within_its_cell(headings):
    imported = keycomp.import_table(table(f"{headings} // PTB 1.2 0.06 // NPL 1.3 0.04"))
    assert numbers(imported) == pytest.approx([1.2, 0.03, 1.3, 0.02])


@pytest.mark.parametrize(
    "text",
    [
        "Source u // Noise 0.3 LSB // Offset 0.4 LSB",
        "Source u Basis // Noise 0.3 from the manual // Offset 0.4 estimated",
    ],
)
def test_each_row_may_go_on_in_words(text):
    assert numbers(next(readings(table(text), {}))) == pytest.approx([0.5])


def test_the_cyrillic_types_are_no_amperes_and_volts():
    text = table("Source u Type // Noise 0.3 А // Drift 0.4 В")
    assert numbers(next(readings(text, {}))) == pytest.approx([0.5])
