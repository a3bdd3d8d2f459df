"""Each participant fills in the form in its own way, and all meet at the same points."""

import random

import pytest

import keycomp
from tests.readers.expectations import table

FIRST = "Point|Value (µV/V)|u (µV/V) // 3 V, 1 kHz|1.5|0.5 // 3 V, 1 MHz|2.5|0.5 // 9 V, 1 kHz|3|1"
EXPECTED = [("3 V, 1 kHz", 1.25, 0.4), ("3 V, 1 MHz", 2.25, 0.4), ("9 V, 1 kHz", 3.25, 0.8)]
POINTS = [
    [["Point"], ["3 V, 1 kHz"], ["3 V, 1 MHz"], ["9 V, 1 kHz"]],
    [["Voltage", "f"], ["3 V", "1 kHz"], ["", "1 MHz"], ["9 V", "1 kHz"]],
    [["Voltage (V)", "f / kHz"], ["3", "1"], ["3", "1000"], ["9", "1"]],
    [["Frequency", "Voltage"], ["1000 Hz", "3 V"], ["1 MHz", "3 V"], ["1kHz", "9 V"]],
]
NUMBERS = [
    [["Error / ppm", "u / ppm"], [1.25, 0.4], [2.25, 0.4], [3.25, 0.8]],
    [["Result (%)", "U (k=2) (%)"], [0.000125, 0.00008], [0.000225, 0.00008], [0.000325, 0.00016]],
]
DATES = [["Date"], ["2021-03-14"], ["2021-03-15"], ["2021-03-17"]]
ABOVE = [
    [],
    [["Laboratory", "NPL"], []],
    [["Participant", "NPL"], ["Date of measurement", "15 March 2021"], ["Humidity (%)", "45"], []],
    [["Report form"], ["Institute:", "NPL"], ["Ambient temperature:", "23.1 °C"], []],
]
BELOW = [[], [[], ["Date:", "2021-04-01"], ["Signature:"]], [[], ["Measured in oil"], ["Draft"]]]


def results_beside_the_first(text):
    files = [("PTB.tsv", table(FIRST)), ("NPL.tsv", table(text))]
    results = keycomp.import_files(files).comparison.results
    return [(r.point, round(r.value, 9), round(r.u, 9)) for r in results if r.lab == "NPL"]


@pytest.mark.parametrize("seed", range(60))
def test_any_form_gives_the_same_results(seed):
    chance = random.Random(seed)
    parts = [chance.choice(POINTS), chance.choice(NUMBERS), chance.choice([DATES, [[]] * 4])]
    rows = [[cell for part in row for cell in part] for row in zip(*parts, strict=True)]
    if chance.random() < 0.3:
        rows = list(zip(*rows, strict=True))
    rows = [*chance.choice(ABOVE), *rows, *chance.choice(BELOW)]
    text = " // ".join("|".join(map(str, row)) for row in rows)
    assert results_beside_the_first(text) == EXPECTED


def test_a_row_of_powers_of_ten_holds_units():
    text = "Point|δ|u // |10^-6|10^-6 // 3 V, 1 kHz|1.25|0.4"
    assert results_beside_the_first(text) == EXPECTED[:1]


def test_the_label_of_a_section_is_no_part_of_its_points():
    text = (
        "Frequency|Value|u // Voltage: 3 V // 1 kHz|1.25|0.4 // 1 MHz|2.25|0.4 "
        "// Voltage: 9 V // 1 kHz|3.25|0.8"
    )
    assert results_beside_the_first(text) == EXPECTED


@pytest.mark.parametrize(
    ("title", "unit"),
    [
        ("Unit: mg kg-1", "mg kg-1"),
        ("Lead in mg kg⁻¹ of dry mass", "mg kg⁻¹"),
        ("Errors in mg / kg as reported", "mg / kg"),
        ("Torque in N m", "N m"),
        ("Lengths in mm as reported", "mm"),
    ],
)
def test_a_unit_in_a_title_has_all_its_factors(title, unit):
    text = f"{title} // Lab|Value|u // PTB|1.5|0.2 // NPL|1.6|0.3"
    assert keycomp.import_table(table(text)).comparison.unit == unit


def test_footnotes_do_not_hide_that_a_column_holds_points():
    text = (
        "f|Mean|u // 1 kHz|85.3|1 // 20 kHz|77.6|3 //  // The expanded uncertainty is twice u. "
        "// Measured at 23 °C"
    )
    results = keycomp.import_table(table(text), {"lab": "NPL"}).comparison.results
    assert [(each.point, each.value) for each in results] == [("1 kHz", 85.3), ("20 kHz", 77.6)]


def test_temperatures_with_values_far_apart_are_asked_about_though_dated():
    text = "Temperature (°C)|Error|u|Date // -20|18.3|0.1|2021-03-14 // 50|-29.3|0.1|2021-03-15"
    with pytest.raises(keycomp.InputError, match="far apart"):
        keycomp.import_table(table(text), {"lab": "NPL"})


def test_a_table_that_runs_sideways_has_its_units_whatever_stands_round_it():
    above = "Report // Institute:|NPL // Date:|2021-03-15 // Serial:|47 // Room:|B // Values in %"
    rows = "Point|3 V, 1 kHz|3 V, 1 MHz // Value|0.000125|0.000225 // u|0.00004|0.00004"
    assert results_beside_the_first(f"{above} // {rows}") == EXPECTED[:2]
    rows = "Point||3 V, 1 kHz|3 V, 1 MHz // Value|10^-6|1.25|2.25 // u|10^-6|0.4|0.4"
    assert results_beside_the_first(f"{rows} //  // Date:|2021-04-01") == EXPECTED[:2]


def test_two_lines_may_give_the_units_of_the_values_and_of_their_uncertainties():
    text = "Unit: mg // Uncertainty unit: µg // Lab|Value|u // A|1.2|30 // B|1.3|40"
    results = keycomp.import_table(table(text)).comparison.results
    assert [each.u for each in results] == [0.03, 0.04]
