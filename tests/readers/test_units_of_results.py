"""An uncertainty in another unit than its value. The factors are those of the SI Brochure."""

import pytest

import keycomp
from tests.readers.expectations import numbers, readings, table
from tests.support import refusal


@pytest.mark.parametrize(
    ("headings", "size"),
    [
        ("Volume (L)|u (cm³)", 1e-3),
        ("Volume (dm³)|u (mL)", 1e-3),
        ("Flow (m³/h)|u (L/h)", 1e-3),
        ("p (bar)|u (Pa)", 1e-5),
        ("g (m/s²)|u (µGal)", 1e-8),
        ("Value (pF)|u (aF)", 1e-6),
        ("Length / in|u / µin", 1e-6),
        ("Activity (Ci)|u (mCi)", 1e-3),
        ("Angle (°)|u (arcsec)", 1 / 3600),
        ("Angle (°)|u (″)", 1 / 3600),
        ("Half-life (h)|u (min)", 1 / 60),
        ("Value (m)|u (dm)", 0.1),
        ("Value (IU/L)|u (mIU/L)", 1e-3),
        ("Value in Wb|u in mWb", 1e-3),
        ("Mass (MeV/c²)|u (keV/c²)", 1e-3),
        ("Mass (MeV/c²)|u (MeV/c²)", 1),
        ("Value (°C)|u (m°C)", 1e-3),
        ("Conc. (M)|u (mM)", 1e-3),
        ("Value (mg/kg d.w.)|U (µg/kg d.w.) k=2", 0.5e-3),
        ("Value|u // |IU/L|mIU/L", 1e-3),
        ("Value (IU/L)*|u (mIU/L)ᵃ", 1e-3),
        ("Value in g:|u in mg:", 1e-3),
        ("Value_/_nT|u_/_pT", 1e-3),
        ("Mass|u // |g|mg", 1e-3),
        ("Volume|u // |L|cm³", 1e-3),
        ("Value|u (dm) // |(m)|", 0.1),
        ("conc_mg_kg|u_ug_kg", 1e-3),
        ("conc_mg_per_L|u_ug_per_L", 1e-3),
        ("Value (g)|u (% rel.)", 0.2),
        ("Value (g)|u (% of value)", 0.2),
    ],
)
def test_it_is_brought_to_the_unit_of_the_value(headings, size):
    imported = keycomp.import_table(table(f"Lab|{headings} // A|20.0|0.3"))
    assert numbers(imported) == pytest.approx([20, 0.3 * size], rel=1e-12)


def test_names_in_brackets_are_no_units_with_prefixes():
    text = table("Lab|x (Te)|x (Ge)|u (Te)|u (Ge) // A|20.0|30.0|0.3|0.4")
    sizes = {each.u for imported in readings(text, {}) for each in imported.comparison.results}
    assert sizes == {0.3, 0.4}


@pytest.mark.parametrize(
    "text",
    [
        "Results, uncertainties in % // Lab|Value (mg/kg)|u // A|200|2",
        "Lab|Value (g)|u // A|200|2 // All uncertainties are relative, in per cent.",
    ],
)
def test_words_may_make_it_relative_though_the_values_have_a_unit(text):
    assert "in the unit of the values?" in refusal(keycomp.import_table, table(text)).message
    assert [200, 4] in map(numbers, readings(table(text), {}))


def test_a_transformers_two_measurands_are_both_read():
    text = "Lab|Ratio error (ppm)|u (ppm)|Phase displacement (µrad)|u (µrad) // A|11|2|-21|4"
    assert any(numbers(each) == [11, 2, -21, 4] for each in readings(table(text), {}))


def test_one_uncertainty_may_be_that_of_the_mean_of_numbered_results():
    text = table("Lab|Result 1|Result 2|u // A|45.1|45.3|1.0")
    assert numbers(next(readings(text, {}))) == pytest.approx([45.2, 1])


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [
        ("Lab|Value|u // A|12.1 cps|0.3 cps // B|12.5 cps|0.4 cps", "cps", [12.1, 0.3, 12.5, 0.4]),
        ("Lab|Value (k=1) // A|67.4 ± 0.5 km/s/Mpc", "km/s/Mpc", [67.4, 0.5]),
        ("Source|u // Model|0.3 dex // Dust|0.4 dex", "dex", [0.5]),
    ],
)
def test_one_word_after_each_number_is_their_unit(text, unit, expected):
    imported = keycomp.import_table(table(text))
    assert (imported.comparison or imported.budget).unit == unit
    assert numbers(imported) == pytest.approx(expected)


@pytest.mark.parametrize(
    "rows", ["A|0.3 cps // B|0.4 cpm", "A|0.3 max // B|0.4 max", "A|3 cps // B|4 Hz"]
)
def test_two_units_or_a_word_that_qualifies_are_refused(rows):
    assert refusal(keycomp.import_table, table(f"Source|u // {rows}")).message
