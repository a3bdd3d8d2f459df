"""A report's own table, as the printed numbers of an audit."""

import pytest

import keycomp
from tests.support import DATA, refusal


def printed(text, quantity):
    options = {"kind": "printed", "quantity": quantity}
    numbers = keycomp.import_table(text.replace("|", "\t").encode(), options).printed
    return [(n.quantity, n.point, n.lab, n.other, n.field, n.printed) for n in numbers]


def test_laboratories_by_points():
    text = (DATA / "pilot" / "apmp-em-k9-table-5.tsv").read_text("utf-8")
    numbers = printed(text, "degree_of_equivalence")
    assert len(numbers) == 120
    assert numbers[:2] == [
        ("degree_of_equivalence", "1 kHz", "CMS", None, "value", "-2.7"),
        ("degree_of_equivalence", "1 kHz", "CMS", None, "expanded_uncertainty", "21"),
    ]


def test_digits_are_kept():
    numbers = printed("Lab|D|u|En\nNRC|2.70|0,50|1.0", "degree_of_equivalence")
    assert [each[-2:] for each in numbers] == [
        ("value", "2.70"),
        ("standard_uncertainty", "0,50"),
        ("en", "1.0"),
    ]


def test_a_matrix_of_pairs_after_the_degrees_of_equivalence():
    text = "Lab|||NRC||PTB|\n|Di|Ui|Dij|Uij|Dij|Uij\nNRC|1.0|2.0|||0.5|3.0\nPTB|0.5|2.2|-0.5|3.0||"
    assert [each[:1] + each[2:] for each in printed(text, "pairwise")[:4]] == [
        ("degree_of_equivalence", "NRC", None, "value", "1.0"),
        ("degree_of_equivalence", "NRC", None, "expanded_uncertainty", "2.0"),
        ("pairwise", "NRC", "PTB", "value", "0.5"),
        ("pairwise", "NRC", "PTB", "expanded_uncertainty", "3.0"),
    ]


def test_a_matrix_of_differences_alone():
    assert printed("Lab|NRC|PTB\nNRC|-|0.50\nPTB|-0.50|-", "pairwise") == [
        ("pairwise", None, "NRC", "PTB", "value", "0.50"),
        ("pairwise", None, "PTB", "NRC", "value", "-0.50"),
    ]


def test_without_a_quantity_it_is_asked_for():
    fault = refusal(keycomp.import_table, b"Lab,D,U\nNRC,1.0,2.0", {"kind": "printed"})
    assert fault.parameter == "quantity"


def fields(text, quantity="degree_of_equivalence"):
    return [each[-2:] for each in printed(text.replace(" // ", "\n"), quantity)]


@pytest.mark.parametrize(
    "text",
    [
        "Lab|xi|ui|Di|Ui // PTB|5992|11|1.20|1.9",
        "Lab|Activity|u|Di|U(Di) // PTB|5992|11|1.20|1.9",
        "Lab|1 kHz // PTB|1.20 ± 1.9",
        "Lab|1 kHz // PTB|1.20 (1.9)",
        "Lab||1 kHz // PTB|Di|1.20 // |Ui|1.9",
    ],
)
def test_a_degree_of_equivalence_however_it_is_laid_out(text):
    assert fields(text) == [("value", "1.20"), ("expanded_uncertainty", "1.9")]


def test_the_point_over_a_result_is_that_of_its_degree_of_equivalence():
    text = "Lab|1 V||||2 V|||\n|x|u|D|U|x|u|D|U\nPTB|5|1|0.1|2|6|1|0.2|3"
    numbers = printed(text, "degree_of_equivalence")
    assert [(each[1], each[-1]) for each in numbers[::2]] == [("1 V", "0.1"), ("2 V", "0.2")]


def test_reference_values_under_their_own_symbols():
    text = "Frequency|xref|u(xref)|Uref|Birge ratio // 1 kHz|1.20|0.30|0.60|0.9"
    assert [each[1] for each in fields(text, "reference_value")] == ["1.20", "0.30", "0.60"]


def test_a_list_of_pairs():
    assert printed("Lab i|Lab j|Dij\nPTB|NPL|3.1\nNPL|LNE|-2.0", "pairwise") == [
        ("pairwise", None, "PTB", "NPL", "value", "3.1"),
        ("pairwise", None, "NPL", "LNE", "value", "-2.0"),
    ]


@pytest.mark.parametrize(
    ("text", "quantity", "words"),
    [
        ("Lab|Di (mg)|U (µg) // PTB|0.20|320", "degree_of_equivalence", "in mg and µg"),
        ("Lab|Di // PTB|5980.8(64)", "degree_of_equivalence", "not one number"),
        ("En values // Lab|1 V|2 V // PTB|0.6|0.2", "degree_of_equivalence", "What are the"),
        ("Lab|D|U|D (%)|U (%) // PTB|12|19|0.2|0.3", "degree_of_equivalence", "Choose one"),
        ("Frequency|1 kHz|2 kHz // KCRV|1.2|2.2 // U|0.6|0.8", "reference_value", "sideways"),
    ],
)
def test_what_would_be_audited_as_something_else_is_refused(text, quantity, words):
    assert words in refusal(fields, text, quantity).message


@pytest.mark.parametrize(
    "text",
    [
        "PTB NPL LNE // PTB 3.1 1.0 // NPL -3.1 -2.1 // LNE -1.0 2.1",
        "Lab PTB NPL LNE // PTB 0 3.1 1.0 // NPL -3.1 0 -2.1 // LNE -1.0 2.1 0",
        "Lab PTB NPL LNE // PTB 3.1 ± 2.4 1.0 ± 2.2 // NPL -3.1 ± 2.4 -2.1 ± 1.8 "
        "// LNE -1.0 ± 2.2 2.1 ± 1.8",
        "Lab i PTB NPL LNE // Di Ui Dij Uij Dij Uij Dij Uij // PTB 1.2 1.9 3.1 2.4 1.0 2.2 "
        "// NPL -1.9 1.4 -3.1 2.4 -2.1 1.8 // LNE 0.2 1.1 -1.0 2.2 2.1 1.8",
    ],
)
def test_the_diagonal_of_a_matrix_from_a_pdf(text):
    numbers = printed(text.replace(" // ", "\n"), "pairwise")
    assert [(n[2], n[3], n[5]) for n in numbers if n[3] and n[4] == "value"] == [
        ("PTB", "NPL", "3.1"),
        ("PTB", "LNE", "1.0"),
        ("NPL", "PTB", "-3.1"),
        ("NPL", "LNE", "-2.1"),
        ("LNE", "PTB", "-1.0"),
        ("LNE", "NPL", "2.1"),
    ]


def test_a_matrix_that_cannot_be_lined_up_is_refused():
    text = "PTB NPL LNE // PTB 3.1 1.0 // NPL 2.4 -2.1 // LNE 2.2 1.8"
    assert "do not stand under" in refusal(fields, text, "pairwise").message
