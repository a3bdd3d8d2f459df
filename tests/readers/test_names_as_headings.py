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


QUANTITIES = [
    ("A", "Bq"),
    ("C", "pF"),
    ("Cd", "mg/kg"),
    ("M", "N·m"),
    ("T", "K"),
    ("Tf", "K"),
    ("Voltage", "V"),
    ("m", "g"),
    ("w", "mg/kg"),
]
WITH_UNITS = [
    "Lab|{x} ({unit})|{u} ({unit})",
    "Lab|{x} / {over}|{u} / {over}",
    "Lab|{x}|{u} // |{unit}|{unit}",
]


@pytest.mark.parametrize(("x", "unit"), QUANTITIES)
@pytest.mark.parametrize(("u", "factor"), [("uc", 1), ("u({})", 1), ("U({}), k=2", 2)])
@pytest.mark.parametrize("headings", WITH_UNITS)
def test_quantities_with_their_units(x, unit, u, factor, headings):
    over = f"({unit})" if "/" in unit else unit
    text = headings.format(x=x, u=u.format(x), unit=unit, over=over)
    imported = keycomp.import_table(table(f"{text} // PTB|12.3|0.4 // NPL|12.4|0.2"))
    assert imported.comparison.unit == unit
    assert numbers(imported) == [12.3, 0.4 / factor, 12.4, 0.2 / factor]


def test_an_activity_may_have_both_types():
    assert numbers(keycomp.import_table(table("Lab|A|u(A)|u(B) // PTB|12|3|4"))) == [12, 5]
