"""Tables that come close to a rule, and that it must leave alone or take in.

A bar stands for a tab, and // ends a row. Each expected number is worked out by hand.
"""

import math

import pytest

import keycomp
from tests.readers.expectations import readings, table
from tests.support import refusal

TWO = [1, 0.1, 2, 0.2]
RESULTS = {
    "k in words under its heading": ("Lab|Value|U|k // A|1|0.1|standard // B|2|0.4|2σ", TWO),
    "a sign that is the same in all rows": ("Lab|Xyz|Value|u // A|+|1|0.1 // B|+|2|0.2", TWO),
    "a scale in words": ("Lab|Scale|Value|u // A|ITS-90|1|0.1 // B|PLTS|2|0.2", TWO),
    "one power of ten for both": ("Lab|Value (×10^6)|u (×10^6) // A|1|0.1 // B|2|0.2", TWO),
    "a remark that all are expanded": (
        "Lab|Value|U (k=2)|Remark // A|1|0.2|expanded // B|2|0.4|expanded",
        TWO,
    ),
    "words beside a column of k": (
        "Lab|Value|U|k|Xyz // A|1|0.2|2|expanded // B|2|0.2|1|standard",
        TWO,
    ),
    "a symbol under a vague heading": ("Lab|Value|Uncertainty // |x|u // A|1|0.1 // B|2|0.2", TWO),
    "a factor over its symbol": ("Lab|Value|Uncertainty (k=2) // |x|U // A|1|0.2 // B|2|0.4", TWO),
    "a power over its symbol": ("Lab|Value|10³ u // |x|u // A|1|100 // B|2|200", TWO),
    "u in a smaller unit than U": ("Lab|x (g)|u (mg)|U (g) // A|1|100|0.2 // B|2|200|0.4", TWO),
    "the same, in the cells": ("Lab|x|u|U // A|1 g|100 mg|0.2 g // B|2 g|200 mg|0.4 g", TWO),
    "standard types under a title's k": (
        "Results (k=2) // Lab|x|Type A standard uncertainty|Type B // A|1|0.06|0.08 // "
        "B|2|0.12|0.16",
        TWO,
    ),
    "types beside the U that the title is about": (
        "Results (k=2) // Lab|x|Type A|Type B|U // A|1|0.06|0.08|0.2 // B|2|0.12|0.16|0.4",
        TWO,
    ),
    "u with its own k under a title's": (
        "Report (k=2) // Lab|x|u (k=1) // A|1|0.1 // B|2|0.2",
        TWO,
    ),
    "a standard uncertainty under a title of expanded ones": (
        "Annex to the expanded uncertainties // Lab|x|Standard uncertainty // A|1|0.1 // B|2|0.2",
        TWO,
    ),
    "a condition after the result": (
        "Lab|Value|u|Temperature|u // A|1|0.1|20.1|0.3 // B|2|0.2|20.4|0.3",
        TWO,
    ),
    "numbers like k, where the title gives it": (
        "Results (k=2) // Lab|Depth|Value|U // A|2.1|1|0.2 // B|3.5|2|0.4",
        TWO,
    ),
    "a like number in another unit": (
        "Lab|Value (mg)|u (mg)|Xyz (K) // A|1|0.1|0.3 // B|2|0.2|0.25",
        TWO,
    ),
    "a relative title over units that settle it": (
        "Relative uncertainties // Lab|x (ppm)|u (ppm) // A|1|0.1 // B|2|0.2",
        TWO,
    ),
    "a ratio in the title, beside a unit of u": (
        "Drift in ppm // Lab|x|u (mg) // A|1|0.1 // B|2|0.2",
        TWO,
    ),
    "a unit in the title, beside a column of units": (
        "Weights in kg // Lab|x|u (g)|Unit // A|1|0.1|g // B|2|0.2|g",
        TWO,
    ),
    "a variance and n, beside values that are no means": (
        "Lab|Estimate|Variance|n // A|1|0.01|12 // B|2|0.04|30",
        TWO,
    ),
    "a year just before u": ("Lab|Value|Xyz|u // A|1|2001|0.1 // B|2|2010|0.2", TWO),
    "a comment with a question mark": ("Lab|Value|u // A|1|0.1 // # is it so?|9|9 // B|2|0.2", TWO),
    "laboratories named N and Min": ("Lab|Value|u // N|1|0.1 // Mean|9|9 // B|2|0.2", TWO),
    "a combined uncertainty of its own": (
        "Lab|Value|u // A|1|0.1 // B|2|0.2 // Combined Labs Ltd|3|0.3 // C|4|0.4",
        [*TWO, 3, 0.3, 4, 0.4],
    ),
    "a last laboratory in words, among others in words": (
        "Lab|Value|u // Oxford|1|0.1 // Zurich|2|0.2 // Aarhus|3|0.3 // Vienna|2.5|0.05",
        [*TWO, 3, 0.3, 2.5, 0.05],
    ),
    "a type column that holds no types": (
        "Xyz|Type|Value|u // PTB|Zener|1|0.1 // NPL|JVS|2|0.2 // LNE|JVS|1.5|0.3",
        [*TWO, 1.5, 0.3],
    ),
    "a summary for each point": (
        "Lab|Point|Value|u // A|1 V|1|0.1 // B|1 V|2|0.2 // KCRV|1 V|1|0.1 // A|9 V|90|0.1",
        [*TWO, 90, 0.1],
    ),
    "a far value above the summary": (
        "Lab|Value|u // A|1|0.1 // B|2|0.2 // C|90|0.1 // KCRV|1|0.1",
        [*TWO, 90, 0.1],
    ),
    "points that differ widely, with methods": (
        "Lab|Point|Xyz|Value|u // A|1 V|dc|1|0.1 // B|1 V|dc|2|0.2 // A|9 V|ac|90|0.1 // "
        "B|9 V|ac|90.1|0.1",
        [*TWO, 90, 0.1, 90.1, 0.1],
    ),
    "an element that spells a symbol": ("Lab|Ni|u // A|1|0.1 // B|2|0.2", TWO),
}
BUDGETS = {
    "components that are only numbered": ("Source|u // 1|0.3 // 2|0.4", [0.5]),
    "a counter before the names": ("Xyz|Source|u // 1|Cell|0.3 // 2|Noise|0.4", [0.5]),
    "a counter after the numbers": (
        "Source|u|Xyz // Cell|0.3|1 // Noise|0.4|2 // Lead|1.2|3",
        [1.3],
    ),
    "years after the numbers": ("Source|Value|u|Xyz // Cell|0|0.3|2019 // Noise|0|0.4|2021", [0.5]),
    "divisors that are all 1": ("Source|u|Divisor // Cell|0.3|1 // Noise|0.4|1", [0.5]),
    "u with its k, before divisors": ("Source|u (k=1)|Divisor // Cell|0.3|2 // Noise|0.4|1", [0.5]),
    "factors below 1, beside u": (
        "Source|Limit|Factor|u // Cell|0.5|0.6|0.3 // Noise|0.8|0.5|0.4",
        [0.5],
    ),
    "a point with its own k": (
        "Source|1 kHz (k=2)|2 kHz (k=2) // Cell|0.6|1.2 // Noise|0.8|1.6",
        [0.5, 1],
    ),
    "a title of standard and expanded uncertainties": (
        "Standard and expanded uncertainties (k=2) // Source|Standard uncertainty // Cell|0.3 // "
        "Noise|0.4",
        [0.5],
    ),
    "u beside the U that the title names": (
        "Expanded uncertainties // Source|U (k=2)|u // Cell|0.6|0.3 // Noise|0.8|0.4",
        [0.5],
    ),
    "a title's k over standard contributions": (
        "Budget (k=2) // Source|Standard uncertainty contribution // Cell|0.3 // Noise|0.4",
        [0.5],
    ),
    "the same, with their own k": (
        "Budget (k=2) // Source|Contribution (k=1) // Cell|0.3 // Noise|0.4",
        [0.5],
    ),
    "the same, with sensitivities": (
        "Budget (k=2) // Source|ci|Contribution // Cell|1|0.3 // Noise|2|0.4",
        [0.5],
    ),
    "contributions that add up to 100 nm": (
        "Source|Contribution (nm) // Cell|100 // Noise|0",
        [100],
    ),
    "one contribution of 100 %": ("Source|Contribution (%) // Model|100", [100]),
    "k in the distribution, with unknown headings": (
        "Source|Abc|Distribution|Def // Cell|0.60|Normal (k=2)|0.30 // Noise|1.20|Normal "
        "(k=3)|0.40",
        [0.5],
    ),
    "products of expanded uncertainties, with their k": (
        "Source|U (k=2)|ci|Contribution (k=2) // Cell|0.30|2|0.60 // Noise|1.60|0.5|0.80",
        [0.5],
    ),
    "a signed u beside its contribution": (
        "Source|u|Contribution // Cell|-0.6|0.3 // Noise|0.4|0.4",
        [0.5],
    ),
    "signed numbers beside points": (
        "Source|Xyz|1 kHz|2 kHz // Cell|-0.5|0.3|0.6 // Noise|0.2|0.4|0.8",
        [0.5, 1],
    ),
    "far larger numbers beside points": (
        "Source|Xyz|1 kHz|2 kHz // Cell|100.5|0.3|0.6 // Noise|23.1|0.4|0.8",
        [0.5, 1],
    ),
    "a combined total of the types": (
        "Source|Type|u // Noise|A|0.30 // Cell|B|0.40 // Combined type A and B||0.50",
        [0.5],
    ),
    "one name for a subtotal and the total": (
        "Source|u // Noise|0.30 // Cell|0.40 // Total|0.50 // Drift|1.20 // Total|1.30",
        [1.3],
    ),
    "two subtotals of one name": (
        "Source|u // Noise|0.30 // Cell|0.40 // Subtotal|0.50 // Noise 2|0.72 // Drift|0.96 // "
        "Subtotal|1.20",
        [1.3],
    ),
    "an expanded total that is wrong, after its total": (
        "Source|u // Noise|0.30 // Cell|0.40 // Combined|0.50 // Expanded uncertainty of R|3.0",
        [0.5],
    ),
    "a misprinted total with a long name": (
        "Source|u // Noise|0.30 // Cell|0.40 // Combined uncertainty of the ratio|0.70",
        [0.5],
    ),
    "a small last component that is named like a total": (
        "Source|u // Noise|1.2 // Cell|0.4 // Total harmonic distortion|0.3",
        [1.3],
    ),
    "a last component that is the plain sum": (
        "Source|u // Noise|0.300 // Cell|0.400 // Drift|0.700",
        [math.sqrt(0.74)],
    ),
    "a last component like the first": (
        "Source|u // Noise|0.300 // Kaapeli|0.300",
        [math.sqrt(0.18)],
    ),
    "bullets before all rows": (
        "Source|u // - Cell|0.5 // - Noise|0.3 // - Lead|0.4",
        [math.sqrt(0.5)],
    ),
    "a long note with a quantity": (
        "Source|u // Measured in oil at 23 °C // Cell|0.3 // Repeated in air at 20 °C // Noise|0.4",
        [0.5],
    ),
    "a note with a number in place of u": (
        "Source|u // Cell|0.3 // |see table 4 // Noise|0.4",
        [0.5],
    ),
    "a column of uses in words": ("Source|u|Applies to // Cell|0.3|x // Noise|0.4|x and y", [0.5]),
    "distributions under an unknown heading": (
        "Source|Limit|Jakauma // Cell|0.3|rectangular // Noise|0.6|triangular",
        [0.3],
    ),
    "standard and expanded ones in one column": (
        "Source|Uncertainty|Xyz // Cell|0.6|2σ // Noise|0.4|1σ",
        [0.5],
    ),
    "a heading that only mentions a sensitivity": (
        "Source|u|Sensitivity of the detector in mV|ci // Cell|0.3|7|1 // Noise|0.2|9|2",
        [0.5],
    ),
    "words among the estimates": (
        "Source|Value|u // Cell|see text|0.3 // Noise|2.5|0.4 // Lead|1|0",
        [0.5],
    ),
}
# Each with the numbers that one of its choices must lead to.
ASKED = {
    "signs in a column of their own": ("Lab|Xyz|Value|u // A|+|1|0.1 // B|-|2|0.2", TWO),
    "an uncertainty's kind for all rows": (
        "Lab|Value|Uncertainty|Xyz // A|1|0.2|expanded // B|2|0.4|expanded",
        TWO,
    ),
    "SD beside numbers that are no counts": ("Lab|Mean|SD|n // A|1|0.1|1.33 // B|2|0.2|1.52", TWO),
    "a known total that does not fit": (
        "Source|u // Noise|0.3 // Cell|0.4 // Total drift|1.2",
        [1.3],
    ),
    "a component below the totals": (
        "Source|u // Noise|0.30 // Cell|0.40 // Combined|0.50 // Expanded|1.00 // Drift|1.2",
        [1.3],
    ),
    "a described row below the totals": (
        "Source|Type|u // Noise|A|0.30 // Cell|B|0.40 // Combined||0.50 // Expanded||1.00 // "
        "Kaapeli|B|1.2",
        [1.3],
    ),
    "limits beside unknown divisors": (
        "Source|Abc|Def // Cell|0.6|2 // Noise|0.69282|1.73205",
        [0.5],
    ),
    "a column that only the total explains, under a title's k": (
        "Budget (k=2) // Source|Xyz // Cell|0.60 // Noise|0.80 // Total|1.00",
        [0.5],
    ),
    "words among the estimates, and an unknown u": (
        "Source|Value|Xyz // Cell|see text|0.3 // Noise|2.5|0.4 // Lead|1|0",
        [0.5],
    ),
    "uncertainties of no kind, beside distributions": (
        "Source|Uncertainty|Distribution // Cell|0.3|rectangular // Noise|0.4|normal",
        [0.5],
    ),
    "two columns of u": ("Source|u|u // Cell|0.3|0.6 // Noise|0.4|0.8", [1.0]),
    "one heading too few": ("Value|u // 7|1|0.1 // 9|2|0.2", TWO),
    "the same, in a budget": ("Source|u // 7|Cell|0.3 // 9|Noise|0.4", [0.5]),
}


def numbers(imported):
    if imported.budget:
        return [p.combined.standard_uncertainty for p in keycomp.combine(imported.budget).points]
    return [number for each in imported.comparison.results for number in (each.value, each.u)]


@pytest.mark.parametrize(("text", "expected"), (RESULTS | BUDGETS).values(), ids=RESULTS | BUDGETS)
def test_it_is_read(text, expected):
    assert numbers(keycomp.import_table(table(text))) == pytest.approx(expected)


@pytest.mark.parametrize(("text", "expected"), (RESULTS | BUDGETS).values(), ids=RESULTS | BUDGETS)
def test_naming_the_columns_as_they_were_read_changes_nothing(text, expected):
    [layout] = keycomp.import_table(table(text)).layouts
    columns = ",".join(f"{each.column}:{each.role}" for each in layout.columns if each.role)
    imported = keycomp.import_table(table(text), {"columns": columns})
    assert numbers(imported) == pytest.approx(expected)


@pytest.mark.parametrize(("text", "expected"), (RESULTS | BUDGETS).values(), ids=RESULTS | BUDGETS)
def test_nor_does_setting_it_out_with_spaces(text, expected):
    rows = [line.split("|") for line in text.split(" // ")]
    lines = ("".join(cell.ljust(50) for cell in row).rstrip() for row in rows)
    assert numbers(keycomp.import_table("\n".join(lines).encode())) == pytest.approx(expected)


@pytest.mark.parametrize(("text", "expected"), ASKED.values(), ids=ASKED)
def test_it_is_asked_and_a_choice_leads_there(text, expected):
    refusal(keycomp.import_table, table(text))
    assert pytest.approx(expected, rel=1e-5) in list(map(numbers, readings(table(text), {})))


POINTS = {
    "a level that changes, with the laboratories across": (
        "Voltage: 500 V // Point|PTB|NPL // 1 kHz|1.0(1)|1.1(1) // Voltage: 1000 V // 1 "
        "kHz|2.0(2)|-",
        {},
        [("PTB", "500 V, 1 kHz"), ("NPL", "500 V, 1 kHz"), ("PTB", "1000 V, 1 kHz")],
    ),
    "a level that changes within the table": (
        "Voltage: 500 V // Point|Value|u // 1 kHz|1|0.1 // Voltage: 1000 V // 1 kHz|2|0.2",
        {"lab": "A"},
        [("A", "500 V, 1 kHz"), ("A", "1000 V, 1 kHz")],
    ),
    "points under a heading of names": (
        "Name|PTB||NPL| // |x|u|x|u // 1 kHz|1|0.1|2|0.2",
        {},
        [("PTB", "1 kHz"), ("NPL", "1 kHz")],
    ),
    "points in a row of their own": (
        "Lab|Value|u|Value|u // Point|1 kHz||2 kHz| // A|1|0.1|2|0.2",
        {},
        [("A", "1 kHz"), ("A", "2 kHz")],
    ),
    "bare points under one heading": (
        "Lab|Frequency (kHz)| // |1|2 // A|1.0(1)|2.0(2)",
        {},
        [("A", "1 kHz"), ("A", "2 kHz")],
    ),
    "a level with its unit in the label": (
        "Voltage (V): 500 // Lab|Point|Value|u // A|1 kHz|1|0.1",
        {},
        [("A", "500 V, 1 kHz")],
    ),
    "a line of prose about the laboratory": (
        "Laboratory conditions: stable // Point|Value|u // 1 kHz|1|0.1",
        {"lab": "A"},
        [("A", "1 kHz")],
    ),
    "a participant's room temperature": (
        "Frequency|Temperature (°C)|Value|u // 1 kHz|23|1|0.1 // 2 kHz|23|2|0.2",
        {"lab": "A"},
        [("A", "1 kHz"), ("A", "2 kHz")],
    ),
    "a temperature that is set": (
        "Lab|Point|Temperature (°C)|Value|u // A|1 Ω|20|1|0.1 // A|1 Ω|25|2|0.1 // "
        "B|1 Ω|20|1|0.1 // B|1 Ω|25|2|0.1",
        {},
        [("A", "1 Ω, 20 °C"), ("A", "1 Ω, 25 °C"), ("B", "1 Ω, 20 °C"), ("B", "1 Ω, 25 °C")],
    ),
    "one participant's sections": (
        "Point|Value|u // 3 V // 1 kHz|1|0.1 // 5 V // 1 kHz|2|0.2",
        {"lab": "A"},
        [("A", "3 V, 1 kHz"), ("A", "5 V, 1 kHz")],
    ),
    "sections at points with other laboratories": (
        "Lab|Value|u // 1 kHz // A|1|0.1 // 2 kHz // B|2|0.2",
        {},
        [("A", "1 kHz"), ("B", "2 kHz")],
    ),
    "the lower of two tables, by its rows": (
        "Lab|Value|u // A|1|0.1 // B|1|0.1 // Lab|Point|Value|u // C|2 kHz|2|0.2",
        {"rows": "5"},
        [("C", "2 kHz")],
    ),
}


@pytest.mark.parametrize(("text", "options", "expected"), POINTS.values(), ids=POINTS)
def test_each_result_has_its_laboratory_and_point(text, options, expected):
    results = keycomp.import_table(table(text), options).comparison.results
    assert [(each.lab, each.point) for each in results] == expected


def test_the_first_choice_is_one_under_which_the_results_agree():
    text = table("Lab|Value|Abc|Def // A|10.1|0.0001|0.2 // B|10.4|0.0002|0.3 // C|9.8|0.0001|0.2")
    assert numbers(next(readings(text, {})))[:2] == [10.1, 0.2]


def test_a_footnote_stays_with_the_table_above_the_gap():
    text = table(
        "Lab|Value|U // A|1|0.2 // All with k=3 //  // Loop 2 (k=2) // Lab|Value|U // B|2|0.4"
    )
    assert [2, 0.2] in list(map(numbers, readings(text, {}, questions_left=1)))


def test_each_of_two_tables_may_have_units_in_all_its_cells():
    text = table("Lab|Value|u // A|1 V|0.1 V // Lab|Value|u // B|2 V|0.2 V")
    assert list(map(numbers, readings(text, {}))) == [TWO[:2], TWO[2:], TWO]


@pytest.mark.parametrize(
    "options",
    [{"columns": "A:lab,A:value"}, {"columns": "?:lab"}, {"columns": "A"}, {"rows": "1-2-3"}],
)
def test_a_correction_that_cannot_be_followed_is_refused(options):
    fault = refusal(keycomp.import_table, table("Lab|Value|u // A|1|0.1"), options)
    assert [fault.parameter] == list(options)
