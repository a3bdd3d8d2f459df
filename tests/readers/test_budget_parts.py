"""Budgets whose uncertainties stand in more than one column, or in only a total.

A bar stands for a tab, and // ends a row. Each expected number is worked out by hand.
"""

import pytest

import keycomp
from tests.readers.expectations import numbers, readings, table
from tests.support import codes, refusal

PARTS = "Current|0.03|0.04 // Wall||0.12"


@pytest.mark.parametrize("headings", ["100 si|100 ui", "100 uiA|100 uiB", "si (%)|ui (%)"])
def test_the_two_types_as_dosimetry_heads_them(headings):
    imported = keycomp.import_table(table(f"Component|{headings} // {PARTS}"))
    assert numbers(imported) == pytest.approx([0.13])
    assert imported.budget.unit == "%"
    assert {each.point for each in imported.budget.components} == {None}


def test_a_product_at_each_point_is_not_multiplied_again():
    text = (
        "Source|Tol. (%)|Div.|ci (1 g)|ci (10 g)|ui 1 g (%)|ui 10 g (%) "
        "// Probe|6.0|2|1|1|3.0|3.0 // Liquid|16.0|2|0.5|0.2|4.0|1.6"
    )
    points = keycomp.combine(keycomp.import_table(table(text)).budget).points
    assert [each.combined.standard_uncertainty for each in points] == pytest.approx([5, 3.4])


@pytest.mark.parametrize(
    "rows",
    [
        "Bridge|0.03 // Purity|0.04 // Total type B|0.05 // Total type A|0.12",
        "Total type A|0.12 // Bridge|0.03 // Purity|0.04 // Total type B|0.05",
    ],
)
def test_the_total_of_a_type_with_no_parts_is_a_component(rows):
    assert numbers(keycomp.import_table(table(f"Source|u // {rows}"))) == pytest.approx([0.13])


def test_components_with_a_number_only_in_an_unknown_column_are_not_dropped():
    text = table("Source|u|Xyz // Bath|1.2| // Noise|0.3| // Drift||0.4")
    assert "only in column C" in refusal(keycomp.import_table, text).message
    assert numbers(next(readings(text, {}))) == pytest.approx([1.3])


def test_sd_and_n_are_offered_as_the_uncertainty_of_a_mean():
    text = table("Source|SD|n // Noise|0.9|9 // Drift|0.8|4")
    assert numbers(next(readings(text, {}))) == pytest.approx([0.5])


def test_a_pure_number_among_ppm_is_refused():
    text = table("Source|u // Balance|3e-6 // Buoyancy|4 ppm // Drift|12 ppm")
    assert "B2: This number has no unit" in refusal(keycomp.import_table, text).message


def test_repeatability_is_no_laboratory_or_measurand():
    text = table("Symbol|Description|Value|u // r|Repeatability|1.0|0.3 // m|Mass|38|0.4")
    assert numbers(keycomp.import_table(text)) == pytest.approx([0.5])


def test_a_second_column_that_counts_the_rows_is_no_product():
    text = "No.|#|Item|Semi-range|Div.|ci // 1|1|Air|2.5|1.732|-1 // 2|2|Drift|2.4|1.732|1"
    imported = keycomp.import_table(table(f"{text} // 3|3|Noise|4.9|1.732|1"))
    assert numbers(imported) == pytest.approx([(2.5**2 + 2.4**2 + 4.9**2) ** 0.5 / 1.732])


@pytest.mark.parametrize(
    "text",
    [
        "Source|U|Distribution // Bath|0.4935|Normal (90 %) // Scale|1.0303|Normal (99 %)",
        "Source|U|Distribution|Confidence // Bath|0.3|Normal|68 % // Scale|1.2|Normal|99.7 %",
        "Source|Limit|PDF|Confidence (%) // Bath|0.5196|Rect.|100 // Scale|1.0303|Normal|99",
    ],
)
def test_each_level_of_confidence_has_its_own_factor(text):
    """Those of JCGM 100, table G.1."""
    assert numbers(keycomp.import_table(table(text))) == pytest.approx([0.5], rel=1e-3)


def test_a_product_is_given_in_ppm_if_no_prefix_names_its_unit():
    imported = keycomp.import_table(table("Source|u (mK)|ci (ppm/K) // Bath|300|1 // Room|200|2"))
    assert (imported.budget.unit, numbers(imported)) == ("ppm", pytest.approx([0.5]))


def test_points_may_differ_in_kind():
    text = "Source|u amplitude (%)|u phase (°) // Noise|0.3|0.5 // Scale|0.4|1.2"
    imported = keycomp.import_table(table(text))
    points = keycomp.combine(imported.budget).points
    assert [each.combined.standard_uncertainty for each in points] == pytest.approx([0.5, 1.3])
    assert imported.budget.unit is None
    assert "several_units" in codes(imported)


@pytest.mark.parametrize(
    "rows",
    [
        "Length|0.866|1|0.5 // Room|0.173|12|1.2",
        "Length|1.0 mm|1|0.5 // Room|0.173 K|12 mm/K|1.2",
        "Length|0.866|1|0.5 // Room|0.173|12|0.1",
    ],
)
def test_the_limits_show_whether_a_u_after_the_sensitivities_holds_them(rows):
    text = table(f"Source|Tolerance|Sensitivity|Standard uncertainty // {rows}")
    assert numbers(keycomp.import_table(text)) == pytest.approx([1.3])


def test_a_part_of_the_reading_is_not_added_to_a_power():
    text = "Source|u|Basis // Gain|0.5|% of reading // Linearity|0.3|% of reading // Zero|0.4|nW"
    assert "does not convert" in refusal(keycomp.import_table, table(text)).message


@pytest.mark.parametrize(
    "text",
    [
        "Input|u|Sensitivity|Contribution // L|0.10|3|0.09 // T|0.10|4|0.16",
        "Input|u|Sensitivity|Contribution // L|0.10|3|0.09 // T|0.10|4|0.16 // Sum|||0.25",
        "Source|Contribution // Noise|0.3 mm (36 %) // Drift|0.4 mm (64 %) // Total|0.5 mm (100 %)",
        "Source|u // Noise|0.3 (36%) // Drift|0.4 (64%)",
        "Source|u|ci // L|u(a) = 0.1|∂y/∂a = 3 // T|u(b) = 0.1|∂y/∂b = 4",
    ],
)
def test_squares_shares_and_formulas_are_no_contributions(text):
    assert numbers(keycomp.import_table(table(text))) == pytest.approx([0.5])


def test_a_row_for_each_point_under_the_corner_of_the_components():
    text = table("Source|Cell|Comparator|uc // 10 Hz|0.3|0.4|0.5 // 1 kHz|0.5|1.2|1.3")
    points = keycomp.combine(keycomp.import_table(text).budget).points
    assert [each.combined.standard_uncertainty for each in points] == pytest.approx([0.5, 1.3])
