"""A budget's columns and rows that no heading or name explains.

A bar stands for a tab, and // ends a row. Each expected number is worked out by hand.
"""

import io

import pytest
import xlsxwriter

import keycomp
from tests.readers.expectations import numbers, readings, table
from tests.support import codes, refusal

# Each with the combined uncertainty that one of its choices must lead to.
ASKED = {
    "weights": ("Source|u|Weight // Cell|0.6|0.5 // Noise|0.2|2", 0.5),
    "sensitivities of 1 and 2": ("Source|u|Xyz // Cell|0.3|1 // Noise|0.2|2", 0.5),
    "the same, beside variances": ("Source|u²|Xyz // Cell|0.09|1 // Noise|0.04|2", 0.5),
    "the same, over a total of one digit": (
        "Source|u|Xyz // Cell|0.3|1 // Noise|0.2|2 // Combined|0.5",
        0.5,
    ),
    "whole sensitivities with a unit": ("Source|u (K)|Xyz (µV/K) // Bath|0.3|10 // Lead|0.4|10", 5),
    "contributions": ("Source|u|Effect on power // Meter|0.15|0.3 // Shunt|0.1|0.4", 0.5),
    "contributions over a total of their own": (
        "Source|u|Xyz // Cell|0.30|6.0 // Noise|0.40|8.00 // Lead|1.20|0.0 // Combined|1.30|10.0",
        10,
    ),
    "u before its divisors": ("Source|u|Divisor // Cell|0.6|2 // Noise|0.4|1", 0.5),
    "sensitivities as formulas": ("Source|u|ci // Cell|0.3|R/L // Noise|0.4|α·L", 0.5),
    "totals of the types, and of all, with unknown names": (
        "Source|Type|u // Noise|A|0.30 // Cell|B|0.40 // Lead|B|1.20 // Drift|B|0 // "
        "Tyyppi yksi||0.30 // Tyyppi kaksi||1.26 // Yhteensä||1.40",
        1.3,
    ),
    "correlation groups": ("Source|u|Corr. group // Cell|0.3|a // Noise|0.4|a", 0.5),
}
READ = {
    "a standard uncertainty before its divisors": (
        "Source|Standard uncertainty|Divisor // Cell|0.3|2 // Noise|0.4|1.732",
        0.5,
    ),
    "u after its divisors": ("Source|Divisor|u // Cell|2|0.3 // Noise|1.732|0.4", 0.5),
    "u before its divisors, over its total": (
        "Source|u|Divisor // Cell|0.30|2 // Noise|0.40|1.732 // Combined|0.50",
        0.5,
    ),
    "fractions as sensitivities": ("Source|u|ci // Length|0.6|1/2 // Time|1.2|-1/3", 0.5),
    "the same, with a root": ("Source|u|ci // Length|0.6|1/√4 // Time|0.4|1", 0.5),
    "shares under a leading per cent sign": (
        "Source|u|% contribution // Cell|0.3|40 // Noise|0.4|60",
        0.5,
    ),
    "types as dosimetry writes them": (
        "Source|uiA|uiB // Current|0.3|- // Volume|-|0.4 // Quadratic summation|0.3|0.4",
        0.5,
    ),
    "indented parts": ("Source|u // Cell|0.5 //   scale|0.3 //   drift|0.4 // Noise|1.2", 1.3),
    "totals with a distribution, but no divisor": (
        "Source|Limit|Distribution|Divisor|u // Cell|0.6|normal|2|0.300 // "
        "Noise|0.4|normal|1|0.400 // Yhteensä||normal||0.500 // Laajennettu||normal||1.00",
        0.5,
    ),
}


@pytest.mark.parametrize(("text", "expected"), ASKED.values(), ids=ASKED)
def test_it_is_asked_and_a_choice_leads_there(text, expected):
    refusal(keycomp.import_table, table(text))
    assert pytest.approx([expected]) in list(map(numbers, readings(table(text), {})))


@pytest.mark.parametrize(("text", "expected"), READ.values(), ids=READ)
def test_it_is_read(text, expected):
    assert numbers(keycomp.import_table(table(text))) == pytest.approx([expected])


@pytest.mark.parametrize(("prefix", "style"), [("  ", {}), ("", {"indent": 1})])
def test_parts_may_be_indented_in_a_workbook(prefix, style):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        sheet = book.add_worksheet()
        sheet.write_column("B1", ["u", 0.5, 0.3, 0.4, 1.2])
        sheet.write_column("A1", ["Source", "Cell", "", "", "Noise"])
        sheet.write_column("A3", [f"{prefix}Scale", f"{prefix}Drift"], book.add_format(style))
    assert numbers(keycomp.import_table(data.getvalue())) == pytest.approx([1.3])


@pytest.mark.parametrize("line", ['"{name}","{u}"', "{u},{name}", "{u}, {name}", " {name} , {u}"])
def test_parts_may_be_indented_in_any_kind_of_csv(line):
    rows = [("Source", "u"), ("Cell", 0.5), ("  scale", 0.3), ("  drift", 0.4), ("Noise", 1.2)]
    text = "\n".join(line.format(name=name, u=u) for name, u in rows)
    assert numbers(keycomp.import_table(text.encode())) == pytest.approx([1.3])


def test_a_component_that_may_be_a_subtotal_is_named():
    text = "Source|u // Noise|0.3 // Cell|0.4 // Välisumma|0.5 // Drift|1.2"
    [warning] = keycomp.import_table(table(text)).warnings
    assert (warning.code, "skip_rows=4" in warning.message) == ("possible_total", True)
    assert not codes(keycomp.import_table(table(text), {"keep_rows": "4"}))


def test_a_total_of_squares_is_not_checked_as_one_of_u():
    text = "Source|u|u² // Noise|0.3|0.09 // Cell|0.4|0.16 // Sum||0.25 // uc|0.5"
    assert [each.cell for each in keycomp.import_table(table(text)).checks] == ["B5"]


def test_a_relative_budget_times_a_power_is_in_parts():
    text = "Source|Relative standard uncertainty × 10^4 // Counting|3 // Weighing|4"
    assert keycomp.import_table(table(text)).budget.unit == "10^-4"


def test_a_product_takes_the_unit_of_what_the_sensitivity_gives():
    imported = keycomp.import_table(table("Source|u (mK)|ci (µV/K) // Bath|3|40 // Junction|4|40"))
    assert (imported.budget.unit, numbers(imported)) == ("nV", pytest.approx([200]))
