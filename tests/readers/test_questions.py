"""What is asked, and what each choice then gives."""

import math

import pytest

import keycomp
from tests.readers.expectations import readings
from tests.support import DATA, codes

approx = pytest.approx


def first_results(text):
    found = readings(text.replace("|", "\t").encode(), {})
    return [each.comparison.results[0] for each in found]


def question(files, options=None):
    with pytest.raises(keycomp.InputError) as caught:
        keycomp.import_files(files, options)
    [asked] = caught.value.problem.questions
    assert all(choice.label in str(caught.value) for choice in asked.choices)
    return asked


@pytest.mark.parametrize(
    ("text", "sizes"),
    [
        ("Lab|Value|u+|u-\nA|10|3|1\nB|11|2|2", [3, 2]),
        ("Lab|Value\nA|10 +3 -1\nB|11 +2 -2", [3, 2]),
        ("Lab|Value|u (sample)|u (theory)\nA|10|3|4\nB|11|5|12", [3, 4, 5]),
        ("Lab|Value|stat|syst|theory\nA|10|0.3|0.4|1.2\nB|11|0.6|0.8|1.1", [0.5, 1.3]),
        ("Lab|Value|Variance\nA|10|0.09\nB|11|0.16", [0.3]),
        ("Lab|Mean|SD|n\nA|10|0.6|4\nB|11|0.9|9", [0.3]),
        ("Lab|Mean|SD|n\nA|10|0.6|4.0\nB|11|0.9|9.0", [0.3]),
        ("Lab|Value|Relative u (%)\nA|200|0.5\nB|201|0.4", [1, 0.5]),
    ],
)
def test_each_way_to_an_uncertainty(text, sizes):
    assert [each.u for each in first_results(text)] == approx(sizes)


def test_readings_give_their_mean_and_its_uncertainty():
    first = first_results("Lab|Reading 1|Reading 2|Reading 3\nA|1.0|2.0|6.0\nB|2.0|2.5|3.5")[0]
    assert (first.value, first.u, first.dof) == (3, approx(math.sqrt(7 / 3)), 2)


def test_unknown_flags_may_mean_either():
    found = first_results("Lab|Value|u|Xyz\nA|10|1|yes\nB|11|1|no")
    assert [each.in_reference is not False for each in found] == [True, False, True]


@pytest.mark.parametrize(
    ("heading", "mark", "counted"),
    [
        ("Outlier", "*", [False]),
        ("Xyz", "*", [True, False, True]),
        ("Xyz", "E", [True, False, True]),
    ],
)
def test_so_may_a_mark_in_some_rows(heading, mark, counted):
    found = first_results(f"Lab|Value|u|{heading}\nA|10|1|{mark}\nB|11|1|\nC|12|1|")
    assert [each.in_reference is not False for each in found] == counted


def test_a_column_of_rare_units_is_not_dropped():
    [imported] = readings("Lab,Value,u,Xyz\nA,505,20,µg/dL\nB,0.52,0.01,mg/dL".encode(), {})
    assert [each.value for each in imported.comparison.results] == [505, 520]
    assert "mR and R" in question([("", b"Lab,Value,u,Xyz\nA,505,20,mR\nB,0.52,0.01,R")]).text


def test_a_year_is_never_offered_as_the_uncertainty():
    asked = question([("", b"Lab,Value,Abc,Def\nA,10.5,2019,0.3\nB,10.7,2021,0.4")])
    assert not any("C:" in choice.options["columns"] for choice in asked.choices)


def test_each_column_has_its_reason():
    [layout] = keycomp.import_table(b"Lab,Abc,Value,u\nA,2019,1,2\nB,2021,3,4").layouts
    assert [(each.role, each.reason) for each in layout.columns[:2]] == [
        ("lab", "its heading says so"),
        (None, "it holds years"),
    ]


def test_six_participants_files_meet_at_five_points():
    paths = sorted((DATA / "pilot" / "participants").iterdir())
    results = keycomp.import_files([(p.name, p.read_bytes()) for p in paths]).comparison.results
    assert {each.lab for each in results} == {"NMIA", "NMIJ", "NMISA", "NPLI", "PTB", "SIRIM"}
    assert (len(results), len({each.point for each in results})) == (30, 5)


APART = [("A.csv", b"Point,Value,u\n500 V / 1 kHz,1,1"), ("B.csv", b"Point,Value,u\n1 kHz,2,1")]


def test_files_with_no_point_in_common_are_a_question():
    answers = (keycomp.import_files(APART, choice.options) for choice in question(APART).choices)
    assert [len({r.point for r in each.comparison.results}) for each in answers] == [1, 2]


def test_point_names_join_points():
    imported = keycomp.import_files(APART, {"point_names": {"1 kHz": "500 V / 1 kHz"}})
    assert {each.point for each in imported.comparison.results} == {"500 V / 1 kHz"}


def test_a_level_that_only_one_file_states_does_not_part_them():
    files = [("A.csv", b"Test voltage: 500 V\nPoint,Value,u\n1 kHz,1,1"), APART[1]]
    imported = keycomp.import_files(files)
    assert {each.point for each in imported.comparison.results} == {"1 kHz"}
    assert "level_from_title" in codes(imported)


def test_a_unit_above_each_files_table_is_converted():
    files = [
        ("A.csv", b"Unit: mV\nValue,u\n1.0,0.2"),
        ("B.csv", b"Unit: V\nValue,u\n0.0011,0.0001"),
    ]
    comparison = keycomp.import_files(files).comparison
    assert (comparison.unit, [each.value for each in comparison.results]) == ("mV", [1.0, 1.1])


@pytest.mark.parametrize(("serial", "is_named"), [("102", True), ("101", False), ("SN 101", False)])
def test_files_that_name_different_artefacts_are_a_warning(serial, is_named):
    files = [
        ("A.csv", b"Serial number: 101\nValue,u\n1.0,0.2"),
        ("B.csv", f"Serial number: {serial}\nValue,u\n5.1,0.1".encode()),
    ]
    assert ("different_artefacts" in codes(keycomp.import_files(files))) == is_named


def test_a_choice_holds_for_its_own_file_and_keeps_the_earlier_ones():
    files = [("A.csv", b"Value,U\n1,4"), ("B.csv", b"Value,U\n2,4")]
    for_a = question(files).choices[0].options
    asked = question(files, for_a)
    results = keycomp.import_files(files, for_a | asked.choices[1].options).comparison.results
    assert (asked.file, [each.u for each in results]) == ("B.csv", [2, 4])
