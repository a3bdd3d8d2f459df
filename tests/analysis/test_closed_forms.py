"""Formulas that no published case pins down on its own, each against a closed form."""

import itertools
import math

import numpy as np
import pytest
from scipy import stats

import keycomp
from tests.support import codes, comparison, component, point, result

approx = pytest.approx


def test_a_derived_point_adds_rates_linearly_and_their_errors_in_quadrature():
    rates = [
        {"point": "P", "rate": 1, "rate_uncertainty": 1.5, "instability": 2.5},
        {"point": "Q", "rate": 5, "rate_uncertainty": 4, "instability": 12},
    ]
    terms = [{"point": "P", "factor": 2}, {"point": "Q", "factor": -1}]
    request = {"rates": rates, "derived_points": [{"point": "R", "terms": terms}]}
    fit = keycomp.stability(request | {"reference_date": "2020-01-01"}).fits[-1]
    assert (fit.rate, fit.rate_uncertainty, fit.instability) == approx((-3, 5, 13))


def test_the_bootstrap_redraws_the_uncertainties():
    """Equal values leave τ at 0, so the bootstrap of two is short enough to write out here."""
    generator, draws = np.random.default_rng(5), 400_000
    x = generator.standard_normal((2, draws))
    variance = 2 / generator.chisquare(2, (2, draws))
    dark = np.maximum(((x[0] - x[1]) ** 2 - variance.sum(axis=0)) / 2, 0)
    expected = np.average(x, axis=0, weights=1 / (variance + dark)).std()
    assert expected > 1.05 * math.sqrt(0.5)

    reference = {"method": "dersimonian_laird", "bootstrap": True}
    [found] = point(comparison([0, 0], [1, 1], [2, 2], reference=reference)).reference_values
    assert found.standard_uncertainty == approx(expected, rel=0.01)


@pytest.mark.parametrize("sign", ["+", "-"])
def test_monte_carlo_validates_the_linear_result_only_if_both_ends_agree(sign):
    """The model is x on one side of ±1, and twice as steep on the other. So one end of the
    interval is the linear one, and the other is off by 1.96 − 1."""
    model = f"x {sign} (abs({sign}x - 1) + ({sign}x - 1)) / 2"
    answer = keycomp.combine(
        {"components": [component("x", 1, value=0)], "model": model, "monte_carlo": {}}
    )
    drawn, end = answer.points[0].monte_carlo, stats.norm.ppf(0.975)
    expected = [-end, 2 * end - 1] if sign == "+" else [1 - 2 * end, end]
    assert drawn.interval == approx(expected, abs=0.02)
    assert not drawn.gum_validated
    assert "gum_not_validated" in codes(answer)


def test_the_median_and_its_uncertainty_from_the_spread():
    """The distances from the median 3 are 3, 2, 0, 4 and 17, so the MAD is 3."""
    found = point(comparison([0, 1, 3, 7, 20], [0.3] * 5, reference={"method": "sample_median"}))
    u = 1.4826 * 3 * math.sqrt(math.pi / 10)
    [reference], first = found.reference_values, found.degrees_of_equivalence[0]
    assert (reference.value, reference.standard_uncertainty) == approx((3, u))
    assert (first.value, first.standard_uncertainty) == approx((-3, math.hypot(u, 0.3)))


@pytest.mark.parametrize("with_dark", [True, False])
def test_bayesian_differences_are_from_the_posterior_mean(with_dark):
    values, u = np.array([0, 1, 9, 4]), np.array([0.3, 0.6, 3, 1.5])
    reference = {"method": "hierarchical_bayes", "dark_uncertainty_in_doe": with_dark}
    found = point(comparison(values, u, reference=reference))
    [mu], labs = found.reference_values, found.degrees_of_equivalence
    assert [each.value for each in labs] == approx(values - mu.value)
    weights = 1 / (u**2 + mu.dark_uncertainty**2)
    carried = u**2 + mu.dark_uncertainty**2 * with_dark
    expected = (1 - 2 * weights / weights.sum()) * carried + mu.standard_uncertainty**2
    assert [each.standard_uncertainty**2 for each in labs] == approx(expected)


def test_a_direct_pair_takes_the_stated_part_away_twice():
    links = [{"lab": "L1", "source": "L0", "shared_uncertainty": 9}]
    request = comparison([0, 0], [12, 20], traceability=links, traceability_scope="direct_pairs")
    assert point(request).pairwise.standard_uncertainty[0][1] ** 2 == approx(144 + 400 - 162)


def test_the_joint_covariance_of_differences_that_each_leave_one_out():
    """Each d is x_i less the mean of the two others, which is a matrix A of the results."""
    correlations = [{"labs": ["L0", "L1"], "coefficient": 0.5}]
    reference = {"method": "mean", "leave_one_out": True}
    request = comparison([0, 1, 2], [1, 2, 3], correlations=correlations, reference=reference)
    a, covariance = 1.5 * np.eye(3) - 0.5, np.array([[1, 1, 0], [1, 4, 0], [0, 0, 9]])
    found = point(request | {"include": ["covariance", "sensitivity"]})
    assert np.array(found.sensitivity.degrees_of_equivalence.values) == approx(a)
    assert np.array(found.covariance.degrees_of_equivalence.values) == approx(a @ covariance @ a.T)


@pytest.mark.parametrize(("difference", "hidden"), [(5, True), (-5, True), (1.5, False)])
def test_merging_hides_a_difference_of_either_sign(difference, hidden):
    cells = [("A", "X", 0, 0.1), ("B", "X", 0, 2), ("A", "Y", difference, 1), ("C", "Y", 0, 0.3)]
    results = [result(lab, x, u, artefact=artefact) for lab, artefact, x, u in cells]
    answer = keycomp.evaluate({"results": results, "same_lab_correlation": 0})
    assert ("merge_hides_difference" in codes(answer)) == hidden


def test_a_pool_leaves_out_whoever_has_no_weight():
    weights = {"L0": 1, "L1": 3, "L2": 0}
    found = point(
        comparison([0, 4, 90], [1] * 3, reference={"method": "linear_pool", "weights": weights})
    )
    assert (found.reference_values[0].value, found.consistency.dof) == (approx(3), 1)
    assert [each.in_reference for each in found.degrees_of_equivalence] == [True, True, False]


def test_drawn_outsiders_keep_their_variance_and_their_covariance_with_a_contributor():
    """The median of two is their mean. So u²(d) = 9 + 1/2 − 2 × (1/2) × (0.6 × 3 × 1)."""
    correlations = [{"labs": ["L0", "L2"], "coefficient": 0.6}]
    reference = {"method": "median", "labs": ["L0", "L1"]}
    found = point(comparison([0, 0, 0], [1, 1, 3], correlations=correlations, reference=reference))
    assert found.degrees_of_equivalence[2].standard_uncertainty ** 2 == approx(7.7, rel=0.015)


@pytest.mark.parametrize("seed", range(60))
def test_the_largest_subset_and_its_rivals_among_very_unequal_uncertainties(seed):
    generator = np.random.default_rng(seed)
    u = 10 ** generator.uniform(-1, 1, 8)
    values = generator.normal(0, 3 * u)

    def chi_squared(members):
        x, weights = values[members], u[members] ** -2
        return weights @ (x - np.average(x, weights=weights)) ** 2

    for size in range(8, 1, -1):
        subsets = map(list, itertools.combinations(range(8), size))
        critical = stats.chi2.isf(0.05, size - 1)
        if passing := [each for each in subsets if chi_squared(each) <= critical]:
            break
    request = comparison(values, u, reference={"exclusion": "largest_consistent_subset"})
    answer = keycomp.evaluate(request)
    labs = answer.points[0].degrees_of_equivalence
    assert [n for n, lab in enumerate(labs) if lab.in_reference] == min(passing, key=chi_squared)
    assert ("exclusion_tie" in codes(answer)) == (len(passing) > 1)


def test_the_tests_of_normality_and_symmetry_on_skewed_results():
    """The p-value of the skew is that of all 10⁵ equally likely draws from the mirrored values."""
    values, u = np.array([11, 10.2, 10, 4, -9]), np.array([1, 2, 0.5, 3, 1])
    request = comparison(values, u, monte_carlo={"draws": 100})
    [found] = keycomp.compare_methods(request).points
    assert found.normality.p_value == approx(stats.shapiro((values - 10) / u).pvalue)

    def skew(samples):
        deviation = samples - np.median(samples, axis=-1, keepdims=True)
        return np.abs(deviation.mean(axis=-1)) / np.maximum(np.abs(deviation).mean(axis=-1), 1e-99)

    draws = np.array(list(itertools.product([*(values - 10), *(10 - values)], repeat=5)))
    assert found.symmetry.statistic < 0
    assert found.symmetry.p_value == approx(np.mean(skew(draws) >= skew(values) - 1e-9), abs=0.015)


def test_with_no_derivative_the_uncertainty_is_the_root_mean_square():
    """hypot of two standard normal quantities has the mean square 2."""
    components = [component(name, 1, value=0) for name in "xy"]
    request = {"components": components, "model": "hypot(x, y)", "monte_carlo": {}}
    combined = keycomp.combine(request).points[0].combined
    expected = (math.sqrt(2), 2 * math.sqrt(2))
    assert (combined.standard_uncertainty, combined.expanded_uncertainty) == approx(
        expected, rel=0.003
    )


def test_a_group_with_negative_sensitivities_is_correlated_as_a_whole():
    inner = [
        component("a", 3, sensitivity=-1),
        component("b", 4, sensitivity=-1),
        component("z", 0),
    ]
    request = {
        "components": [{"name": "group", "components": inner}, component("c", 2)],
        "correlations": [{"components": ["group", "c"], "coefficient": 0.5}],
    }
    assert keycomp.combine(request).points[0].combined.standard_uncertainty ** 2 == approx(39)


@pytest.mark.parametrize(
    ("field", "printed", "slip"),
    [
        # d = −3 with u = 1, against a reference value with u = 1.
        ("expanded_uncertainty", "4.00", "coverage_factor"),
        ("expanded_uncertainty", "1.00", "coverage_factor"),
        ("expanded_uncertainty", "3.46", "variance_sign"),
        ("en", "0.75", "coverage_factor"),
        ("en", "-3.00", "coverage_factor"),
        ("en", "-0.866", "variance_sign"),
        ("en", "-1.20", None),
    ],
)
def test_the_audit_names_the_slip_behind_an_uncertainty_or_an_en(field, printed, slip):
    row = {"quantity": "degree_of_equivalence", "lab": "L0", "field": field, "printed": printed}
    request = {"comparison": comparison([0, 6], [math.sqrt(2)] * 2), "printed": [row]}
    [finding] = keycomp.audit(
        request | {"input_resolution": {"value": 0, "uncertainty": 0}}
    ).findings
    assert (finding.verdict, finding.explanation) == ("differs", slip)


def test_the_audit_lists_the_worst_first_and_finds_the_link_sign_in_an_en():
    """The offset is 2, and B's linked value 7 with U = 2√3. Subtracted, it would be 3."""
    link = {"key": [result("A", 2, 1)], "regional": [result("A", 0, 1), result("B", 5, 1)]}
    row = {"quantity": "linked_degree_of_equivalence", "lab": "B"}
    printed = [
        row | {"field": "value", "printed": "3.0"},
        row | {"field": "en", "printed": "0.866"},
    ]
    exact = {"value": 0, "uncertainty": 0}
    [cause] = keycomp.audit({"link": link, "printed": printed, "input_resolution": exact}).causes
    assert (cause.explanation, cause.findings) == ("link_sign", [1, 0])


@pytest.mark.parametrize("seed", range(20))
def test_stepwise_exclusion_first_removes_what_refitting_without_each_would(seed):
    random = np.random.default_rng(seed)
    u = 10 ** random.uniform(-1, 0.5, 6)
    values = random.normal(0, 8 * u)

    def chi_squared_without(lab):
        x, weights = np.delete(values, lab), np.delete(u, lab) ** -2
        return weights @ (x - np.average(x, weights=weights)) ** 2

    excluded = point(comparison(values, u, reference={"exclusion": "stepwise"})).excluded
    assert excluded[0].lab == f"L{min(range(6), key=chi_squared_without)}"


def test_without_dark_effects_in_the_differences_the_bootstraps_reference_keeps_its_spread():
    def u_of_reference(in_doe):
        reference = {"method": "dersimonian_laird", "bootstrap": True}
        reference["dark_uncertainty_in_doe"] = in_doe
        request = comparison([-9, 4, 0, 11, -5], [1, 2, 1, 1.5, 1], reference=reference)
        return point(request).reference_values[0].standard_uncertainty

    assert u_of_reference(False) == pytest.approx(u_of_reference(True), rel=0.02)


@pytest.mark.parametrize("wander", [1e3, 1e7, 1e11])
@pytest.mark.parametrize("tied", [False, True])
def test_a_paired_difference_keeps_its_digits_however_far_the_series_wander(wander, tied):
    common = wander * np.array([0, 4, -3, 2, 1, -1, 5, -2])
    gaps = np.array([1, 2, 1, 2, 4, 0, 1, 3])
    budget = {
        "model": "b - a + c + d",
        "components": [
            {"name": "a", "observations": common.tolist()},
            {"name": "b", "observations": (common + gaps).tolist()},
            *({"name": name, "value": 0, "standard_uncertainty": 0.1} for name in "cd"),
        ],
        "paired_observations": [["a", "b"]],
        "correlations": [{"components": ["c", "d"], "coefficient": 0.5}] if tied else [],
        "monte_carlo": {"draws": 100_000},
    }
    [found] = keycomp.combine(budget).points
    of_mean, others = gaps.var(ddof=1) / 8, 0.03 if tied else 0.02
    assert found.combined.standard_uncertainty**2 == pytest.approx(of_mean + others, rel=1e-3)
    assert found.combined.dof == pytest.approx(7 * (1 + others / of_mean) ** 2, rel=1e-3)
    assert sum(line.share for line in found.components) == pytest.approx(1, abs=1e-3)
    # Student's t with 7 degrees of freedom has the variance 7/5.
    drawn = found.monte_carlo.standard_uncertainty**2
    assert drawn == pytest.approx(1.4 * of_mean + others, rel=0.03)
