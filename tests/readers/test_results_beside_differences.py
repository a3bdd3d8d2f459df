"""A report's table of results, with columns that are worked out from them."""

import pytest

import keycomp
from tests.readers.expectations import numbers, readings, table
from tests.support import refusal

# The reference value is 5980.
ROWS = "PTB|5992|11|12|19 // NPL|5961|9|-19|14 // LNE|5981|8|1|12 // NRC|6003|16|23|30"
RESULTS = [5992, 11, 5961, 9, 5981, 8, 6003, 16]


@pytest.mark.parametrize("values", ["Activity", "Ai / kBq", "Lab result", "xi"])
@pytest.mark.parametrize(
    "differences",
    [
        "Di|U(Di)",
        "DoE|U(DoE)",
        "xi − xref|U(xi − xref)",
        "Difference from KCRV|Expanded uncertainty of the difference",
    ],
)
def test_the_values_are_those_that_the_differences_are_taken_of(values, differences):
    imported = keycomp.import_table(table(f"Lab|{values}|u|{differences} // {ROWS}"))
    assert numbers(imported) == RESULTS
    assert {each.point for each in imported.comparison.results} == {None}
    assert "from a reference" in imported.layouts[0].columns[3].reason


def test_each_point_has_its_own_reference_value():
    text = (
        "Point|Lab|w|u|D|U(D) // 1 g|A|10.0|0.5|-1.0|0.7 // 1 g|B|12.0|0.5|1.0|0.7 "
        "// 5 g|A|53.0|0.5|2.0|0.7 // 5 g|B|49.0|0.5|-2.0|0.7"
    )
    assert numbers(keycomp.import_table(table(text)))[::2] == [10, 12, 53, 49]


def test_where_the_arithmetic_does_not_show_it_is_a_question():
    text = table("Lab|Activity|u|Di|U(Di) // PTB|5992|11|0.20|0.32 // NPL|5961|9|-0.32|0.23")
    assert "Which column holds the results?" in refusal(keycomp.import_table, text).message
    assert numbers(next(readings(text, {}))) == RESULTS[:4]


def test_points_that_differ_by_a_constant_are_all_read():
    text = (
        "Lab|1 V||2 V| // |x|u|x|u // A|1.0|0.1|2.0|0.1 // B|3.0|0.1|4.0|0.1 // C|5.0|0.1|6.0|0.1"
    )
    assert numbers(keycomp.import_table(table(text)))[::2] == [1, 2, 3, 4, 5, 6]


def test_a_corrected_value_is_no_difference():
    text = (
        "Lab|Value|u|Corrected value|u // A|1.0|0.1|2.0|0.2 // B|3.0|0.1|4.0|0.2 // C|5|0.1|6|0.2"
    )
    assert any(numbers(each)[:2] == [2.0, 0.2] for each in readings(table(text), {}))


@pytest.mark.parametrize("heading", ["urel (%)", "u / %", "u/x"])
def test_an_uncertainty_that_is_given_twice_is_read_once(heading):
    text = f"Lab|Value / g|u / g|{heading} // A|200.0|0.50|0.25 // B|201.0|0.80|0.40"
    assert numbers(keycomp.import_table(table(text))) == [200, 0.5, 201, 0.8]


def test_a_relative_uncertainty_that_differs_is_a_question():
    text = table("Lab|Value / g|u / g|urel (%) // A|200.0|0.50|0.10 // B|201.0|0.80|0.20")
    assert "several uncertainties" in refusal(keycomp.import_table, text).message


@pytest.mark.parametrize(
    "text",
    [
        "Lab Method Value / g u / g k U / g // PTB IDMS 5992 11 2 22 // NPL ICP-MS 5961 9 2 18",
        "Lab Result [g] uA [g] uB [g] // PTB 5992 6.6 8.8 // NPL 5961 5.4 7.2",
        "Lab xi u xi − xref U(xi − xref) // PTB 5992 11 12 19 // NPL 5961 9 -19 14 "
        "// LNE 5981 8 1 12",
    ],
)
def test_such_a_table_is_read_from_a_pdf_too(text):
    imported = keycomp.import_table(table(text))
    assert numbers(imported)[:4] == pytest.approx(RESULTS[:4])
    assert [each.lab for each in imported.comparison.results][:2] == ["PTB", "NPL"]


def test_readings_before_an_uncertainty_are_no_rival_to_the_value():
    text = (
        "Lab|x1|x2|Ulab|k|xlab|ulab // A|0.51|0.55|0.06|2|0.52|0.03 // B|0.47|0.51|0.08|2|0.5|0.04"
    )
    assert numbers(keycomp.import_table(table(text))) == [0.52, 0.03, 0.5, 0.04]


@pytest.mark.parametrize("u", ["u", "Standaardonzekerheid"])
def test_a_count_before_the_uncertainty_is_not_taken_for_the_value(u):
    text = table(f"Lab|Waarde|Aantal|{u} // A|52,45|4|0,79 // B|52,49|5|0,69 // C|52,01|6|0,74")
    assert "Choose one" in refusal(keycomp.import_table, text).message
    assert any(numbers(each)[:2] == [52.45, 0.79] for each in readings(text, {}))
