"""Ways to set out results that are usual in reports, with what each must give.

A bar stands for a tab, and // ends a row.
"""

import pytest

import keycomp
from tests.readers.expectations import numbers, readings, table
from tests.support import refusal


def read(text, **options):
    return keycomp.import_table(table(text), options)


def fields(imported, *names):
    return [tuple(getattr(each, name) for name in names) for each in imported.comparison.results]


@pytest.mark.parametrize("unit", ["V", "K", "N", "S", "s", "C", "g", "A"])
def test_a_row_of_units_may_hold_letters_that_spell_roles(unit):
    imported = read(f"Lab|Value|U (k=2) // |{unit}|{unit} // PTB|1.2|0.4")
    assert (imported.comparison.unit, numbers(imported)) == (unit, [1.2, 0.2])


def test_kelvins_under_a_setting_are_no_coverage_factor():
    text = "Lab|Temperature|Result|| // |K|x|U (k=2) // A|30|1|0.4 // A|40|2|0.6 // B|30|1|0.2"
    assert fields(read(text), "point", "u") == [("30 K", 0.2), ("40 K", 0.3), ("30 K", 0.1)]


@pytest.mark.parametrize(("second", "point_counts"), [("0.52", [4, 1, 1]), ("0.12", [1])])
def test_repeats_are_a_question_if_they_disagree(second, point_counts):
    text = (
        "Lab|Flow|Error|u // A|100.3|0.10|0.01 // B|99.1|0.11|0.01 // "
        f"A|201.1|{second}|0.01 // B|198.9|{second}|0.01"
    )
    assert [len(set(fields(each, "point"))) for each in readings(table(text), {})] == point_counts


def test_nor_are_hundreds_under_a_k():
    assert numbers(read("Lab|K|Value|U (k=2) // A|300|1.2|0.4")) == [1.2, 0.2]


def test_a_symbol_under_its_own_name_stays_one():
    text = "Lab|Value|U|Coverage factor // |mV|mV|K // A|1.2|0.6|3"
    assert numbers(read(text)) == pytest.approx([1.2, 0.2])


def test_a_weighted_mean_across_is_no_laboratory():
    text = "Point|PTB|u|NPL|u|Weighted mean|u // 1 kHz|0.1|0.2|0.2|0.3|0.13|0.17"
    assert fields(read(text), "lab") == [("PTB",), ("NPL",)]


def test_sections_may_name_artefacts():
    text = "Lab|Value|u // Artefact 1 // A|0.1|0.2 // B|0.2|0.3 // Artefact 2 // A|0.5|0.2"
    assert fields(read(text), "artefact") == [("Artefact 1",), ("Artefact 1",), ("Artefact 2",)]


def test_sections_that_lie_far_apart_are_a_question():
    text = "Lab|Value|u // Loop 1 // A|1|0.1 // B|1.1|0.1 // Loop 2 // C|5|0.1 // D|5.1|0.1"
    labs = ["".join(r.lab for r in each.comparison.results) for each in readings(table(text), {})]
    assert labs == ["AB", "CD", "ABCD"]


def test_sections_that_agree_are_one_list():
    text = "Lab|Value|u // Loop 1 // A|1|0.1 // B|1.1|0.1 // Loop 2 // C|1|0.1 // D|1.2|0.1"
    assert set(fields(read(text), "point", "artefact")) == {(None, None)}


@pytest.mark.parametrize("mark", ["({})", "±{}", "± {}"])
def test_uncertainties_may_stand_under_their_values(mark):
    below = "|".join(map(mark.format, ["0.4", "3.0"]))
    text = f"Lab|1 kHz|1 MHz // A|0.1|12.5 // |{below} // B|0.2|13.5 // |{below}"
    assert numbers(read(text, coverage_factor=2)) == [0.1, 0.2, 12.5, 1.5, 0.2, 0.2, 13.5, 1.5]


@pytest.mark.parametrize(
    "text",
    [
        "Frequency (Hz)|NPL|PTB // 63|-26.8|-26.9 // Uncertainty (k=2)|0.03|0.04",
        "Lab|1 kHz // Values // A|-26.8 // B|-26.9 // Uncertainties // A|0.03 // B|0.04",
    ],
)
def test_uncertainties_apart_from_their_values_are_not_taken_for_more(text):
    first = next(readings(table(text), {"kind": "comparison"}))
    assert fields(first, "value") == [(-26.8,), (-26.9,)]


@pytest.mark.parametrize("headings", ["1 kHz|1 MHz", "Value 1 kHz|Value 1 MHz"])
def test_one_uncertainty_may_hold_for_all_points(headings):
    data = table(f"Lab|{headings}|U (k=2) // A|0.1|1.2|0.4")
    assert "every point" in refusal(keycomp.import_table, data).message
    assert list(map(numbers, readings(data, {}))) == [[0.1, 0.2, 1.2, 0.2], [1.2, 0.2]]
