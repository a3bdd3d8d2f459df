"""A laboratory or a measurand may be named as a role or a unit is, and head columns all the same.

A bar stands for a tab, and // ends a row.
"""

import pytest

import keycomp
from tests.readers.expectations import numbers, table

SHAPES = {
    "two rows": "{corner}|{a}||{b}| // |Value|u|Value|u // {row}|1.5|0.2|4.5|0.3",
    "one row": "{corner}|{a}|u|{b}|u // {row}|1.5|0.2|4.5|0.3",
    "named in u": "{corner}|{a}|u({a})|{b}|u({b}) // {row}|1.5|0.2|4.5|0.3",
    "pairs": "{corner}|{a}|{b} // {row}|1.5(2)|4.5(3)",
}


def results(text):
    return [
        (r.lab, r.point, r.value, r.u) for r in keycomp.import_table(table(text)).comparison.results
    ]


@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
@pytest.mark.parametrize("lab", ["NRC", "NMi", "UK", "SE", "NO", "S1"])
def test_laboratories(shape, lab):
    text = shape.format(corner="Point", a=lab, b="PTB", row="1 kHz")
    assert results(text) == [(lab, "1 kHz", 1.5, 0.2), ("PTB", "1 kHz", 4.5, 0.3)]


@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
@pytest.mark.parametrize("measurand", ["C", "N", "S", "K", "V", "NO", "N2", "pH"])
def test_measurands(shape, measurand):
    text = shape.format(corner="Lab", a="Pb", b=measurand, row="PTB")
    assert results(text) == [("PTB", "Pb", 1.5, 0.2), ("PTB", measurand, 4.5, 0.3)]


def test_degrees_of_freedom_between_u_and_its_expansion_are_no_name():
    text = table("Lab|Mass|u|DF|U (k=2) // PTB|1.5|0.2|12|0.4")
    assert numbers(keycomp.import_table(text)) == [1.5, 0.2]
