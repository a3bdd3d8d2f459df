"""An answer about one column changes nothing about the scale of another.

A bar stands for a tab, and // ends a row. Each expected number is worked out by hand.
"""

import pytest

import keycomp
from tests.readers.expectations import readings, table


def with_flags(text):
    """The table with a further column, which is asked about."""
    *above, headings, first, second = text.split(" // ")
    return table(" // ".join([*above, f"{headings}|Xyz", f"{first}|yes", f"{second}|no"]))


def first_uncertainties(data):
    return sorted({each.comparison.results[0].u for each in readings(data, {})})


@pytest.mark.parametrize(
    ("text", "sizes"),
    [
        ("Lab|m/g|u/µg // A|10.000101|3 // B|10.000103|5", [3e-6]),
        ("Masses in g // Lab|Value|u (mg) // A|10.0101|3 // B|10.0103|5", [3e-3]),
        ("Lab|Mean|RSD (%)|n // A|200|3|9 // B|201|2|4", [2]),
        ("Lab|Value (mg/kg)|urel (%) // A|200|3 // B|201|2", [6]),
        ("Lab|Value|Unit|urel (%) // A|200|mg/kg|3 // B|201|mg/kg|2", [6]),
        ("Lab|Value (mg/kg)|urel // A|200|3 % // B|201|2 %", [6]),
        ("Lab|x (µmol/mol)|u(x)/x × 10⁶ // A|200|3 // B|201|2", [6e-4, 3]),
        ("Lab|Value|u (%) // A|200|3 // B|201|2", [3, 6]),
        ("Lab|Value|Type A (%)|Type B (%) // A|200|3|4 // B|201|2|1", [5, 10]),
    ],
)
def test_with_or_without_a_question_about_flags(text, sizes):
    assert first_uncertainties(table(text)) == pytest.approx(sizes)
    assert first_uncertainties(with_flags(text)) == pytest.approx(sizes)


def test_a_layout_shows_the_power_that_was_chosen():
    upright = keycomp.import_table(table("Lab|x|u // A|1|3"), {"columns": "A:lab,B:value,C:u*1e-6"})
    assert [each.power for each in upright.layouts[0].columns] == [None, None, -6]
    sideways = table("Lab|A // x|1 // u|3"), {"columns": "1:lab,2:value,3:u*1e-6"}
    assert keycomp.import_table(*sideways).layouts[0].rows[2].power == -6
