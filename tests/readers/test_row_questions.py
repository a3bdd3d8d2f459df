"""An answer about some rows leaves the others to be judged as usual.

A bar stands for a tab, and // ends a row. Each expected number is worked out by hand.
"""

import pytest

import keycomp
from tests.readers.expectations import numbers, readings, table
from tests.support import refusal

approx = pytest.approx


def results(imported):
    return [(each.lab, each.point, each.value) for each in imported.comparison.results]


def test_a_second_doubt_is_asked_about_too():
    text = table("Source|u // Noise|0.3 // Confidence level|95 // Cell|0.4 // Number of runs|12")
    first, *others = map(numbers, readings(text, {}))
    assert (first, len(others)) == (approx([0.5]), 3)


def test_each_of_two_budgets_still_loses_its_totals():
    text = table(
        "Source|u // Noise|0.3 // Cell|0.4 // Combined|0.5 //  // "
        "Source|u // Noise|0.6 // Cell|0.8 // Combined|1.0"
    )
    first, second, *_ = readings(text, {})
    assert numbers(first) + numbers(second) == approx([0.5, 1.0])
    assert [each.agrees for each in second.checks] == [True]


def test_a_table_that_goes_on_under_its_headings_still_loses_its_summary():
    text = table("Lab|Value|u // A|1|0.1 // Lab|Value|u // B|2|0.1 // KCRV|1.5|0.07")
    *_, whole = readings(text, {})
    assert results(whole) == [("A", None, 1), ("B", None, 2)]


def test_a_second_table_has_its_own_title():
    text = table(
        "First loop (k=2) // Lab|Value|U // A|1|0.6 //  // Second loop (k=3) // Lab|Value|U // "
        "B|2|0.6"
    )
    first, second, *_ = readings(text, {})
    assert numbers(first) + numbers(second) == approx([1, 0.3, 2, 0.2])


def test_a_further_row_of_units_holds_for_the_rows_below_it():
    text = table("Lab|Value|u // |mg|mg // A|1200|3 // |g|g // B|1.1|0.004")
    assert [each.comparison.unit for each in readings(text, {})] == ["mg", "g"]


def test_a_row_of_units_needs_no_empty_corner():
    imported = keycomp.import_table(table("Value|u // g|mg // 10.0011|2 // 10.0013|4"))
    assert numbers(imported) == approx([10.0011, 0.002, 10.0013, 0.004])


def test_leaving_out_a_bad_row_keeps_the_question_about_a_summary():
    text = table(
        "Lab|Value|u // NRC|1.0|0.2 // PTB|1.2|0.2 // NPL|x|0.2 // LNE|1.4|0.2 // Srednia|1.2|0.12"
    )
    counts = {len(each.comparison.results) for each in readings(text, {})}
    assert counts == {3, 4}


@pytest.mark.parametrize(
    ("first_row", "options"),
    [
        ("B|1 kHz|n/a|n/a", {}),
        ("B|1 kHz|9|1", {"skip_rows": "3"}),
        ("B|1 kHz|9|1", {"rows": "2,4"}),
    ],
)
def test_a_row_that_is_not_read_still_names_those_below_it(first_row, options):
    text = table(f"Lab|Point|Value|u // A|1 kHz|1|1 // {first_row} // |2 kHz|2|1")
    assert results(keycomp.import_table(text, options)) == [("A", "1 kHz", 1), ("B", "2 kHz", 2)]


@pytest.mark.parametrize("cells", [("", "", ""), ("0", "0", "0"), ("tbd", "see text", "1-2")])
def test_rows_with_like_faults_are_left_out_in_one_answer(cells):
    faulty = " // ".join(f"L{index}|5|{cell}" for index, cell in enumerate(cells))
    text = table(f"Lab|Value|u // A|1|0.1 // {faulty} // B|2|0.1 // C|3|0.1 // D|4|0.1")
    [imported] = readings(text, {}, questions_left=1)
    assert [each.lab for each in imported.comparison.results] == ["A", "B", "C", "D"]


@pytest.mark.parametrize(
    ("text", "answers"),
    [
        ("Lab|Value|u // A|1|0.1 // Withdrawn results // B|2|0.2", [[1, 0.1], [1, 0.1, 2, 0.2]]),
        ("Source|u // Noise|0.3 // Cell|0.4 // Not included: // Drift|1.2", [[0.5], [1.3]]),
        (
            "Lab|Value|u // in mg // A|1|0.1 // in µg // B|2|0.2",
            [[1, 0.1], [2, 0.2], [1, 0.1, 2, 0.2]],
        ),
        ("Lab|x|U (k=2) // A|1|0.2 // With k = 3 // B|2|0.4", [[1, 0.1], [1, 0.1, 2, 0.2]]),
    ],
)
def test_a_line_that_speaks_of_the_rows_below_it_is_a_question(text, answers):
    assert list(map(numbers, readings(table(text), {}))) == list(map(approx, answers))


@pytest.mark.parametrize("line", ["NPL (withdrawn)", "Loop (A)", "Measured in May"])
def test_other_lines_within_a_table_are_notes(line):
    text = table(f"Lab|Value|u // A|1|0.1 // {line} // B|2|0.2")
    assert numbers(keycomp.import_table(text)) == [1, 0.1, 2, 0.2]


def test_keep_rows_restores_one_row_and_no_other():
    text = table("Source|u // Noise|0.3 // Cell|0.4 // Total|1.2 // Expanded|2.6")
    assert numbers(keycomp.import_table(text, {"keep_rows": "4"})) == approx([1.3])


def test_the_layout_shows_what_skip_rows_leaves_out():
    text = table("Lab|Value|u // A|1|1 // B|2|1 // C|3|1")
    [layout] = keycomp.import_table(text, {"skip_rows": "3"}).layouts
    assert [each.role for each in layout.rows] == ["heading", "result", "skipped", "result"]


def test_sideways_the_letters_of_columns_are_skipped():
    text = table("Lab|NRC|PTB|NPL // Value|1|2|3 // u|1|1|1")
    assert numbers(keycomp.import_table(text, {"skip_rows": "C"})) == [1, 1, 3, 1]


@pytest.mark.parametrize("option", ["skip_rows", "keep_rows"])
@pytest.mark.parametrize("rows", ["9", "3-2", "x y"])
def test_rows_that_are_not_there_are_refused_by_the_option(option, rows):
    fault = refusal(keycomp.import_table, table("Lab|Value|u // A|1|1"), {option: rows})
    assert fault.parameter == option


def test_nothing_is_left_if_all_rows_are_skipped():
    fault = refusal(keycomp.import_table, table("Lab|Value|u // A|1|1"), {"skip_rows": "1-2"})
    assert "No table" in fault.message
