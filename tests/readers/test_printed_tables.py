"""A report's own table, as the printed numbers of an audit."""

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
