"""Comparisons against closed forms and independent fits."""

import datetime
import math

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

import keycomp
from keycomp import examples
from tests.support import by_lab, codes, comparison, point, result

approx = pytest.approx


def test_weighted_mean_and_its_test():
    found = point(comparison([1, 4, 10], [1, 2, 3], reference={"labs": ["L0", "L1"]}))
    assert (
        found.reference_values[0].value,
        found.reference_values[0].standard_uncertainty,
    ) == approx((1.6, 0.8**0.5))
    assert found.consistency.chi_squared == approx(9 / 5)
    assert found.consistency.p_value == approx(stats.chi2.sf(9 / 5, 1))
    inside, _, outside = found.degrees_of_equivalence
    assert (inside.standard_uncertainty**2, outside.standard_uncertainty**2) == approx(
        (1 - 0.8, 9 + 0.8)
    )
    assert outside.en == approx(8.4 / 2 / 9.8**0.5)
    assert (inside.in_reference, outside.in_reference) == (True, False)


def test_mean_keeps_the_test_of_the_weighted_fit():
    found = point(comparison([1, 4], [1, 2], reference={"method": "mean"}))
    assert found.reference_values[0].value == 2.5
    assert found.reference_values[0].standard_uncertainty == approx(5**0.5 / 2)
    assert found.consistency.chi_squared == approx(9 / 5)


def test_assigned_values_are_independent_and_the_most_specific_wins():
    values = [
        {"value": 1, "standard_uncertainty": 4, "dof": 8},
        {"point": "b", "value": 7, "standard_uncertainty": 0},
    ]
    results = [result("A", 3, 3, point="a"), result("A", 3, 3, point="b")]
    answer = keycomp.evaluate(
        {"results": results, "reference": {"method": "assigned", "values": values}}
    )
    first, second = (each.degrees_of_equivalence[0] for each in answer.points)
    assert (first.value, first.standard_uncertainty, first.dof) == approx((2, 5, 8 * (5 / 4) ** 4))
    assert (second.value, second.standard_uncertainty, second.in_reference) == (-4, 3, False)


@pytest.mark.parametrize("correlations", [[], [{"labs": ["L0", "L1"], "coefficient": 0.37}]])
def test_a_sole_contributor_has_zero_and_no_en(correlations):
    found = point(
        comparison(
            [0.1, 0.7], [0.3, 0.7], [4, 9], reference={"labs": ["L1"]}, correlations=correlations
        )
    )
    sole = found.degrees_of_equivalence[1]
    assert (sole.value, sole.expanded_uncertainty, sole.en, found.consistency) == (0, 0, None, None)


def test_one_dominant_laboratory_keeps_its_digits():
    precise = point(comparison([0, 1], [1e-9, 1])).degrees_of_equivalence[0]
    assert (precise.value * 1e18, precise.standard_uncertainty * 1e18) == approx((-1, 1))


def test_names_keep_their_order_of_first_appearance():
    results = [result(lab, 0, 1, point=p) for p, lab in ("zB", "aC", "aA", "aB", "zA")]
    points = keycomp.evaluate({"results": results}).points
    assert [(p.point, p.pairwise.labs) for p in points] == [
        ("z", ["B", "A"]),
        ("a", ["B", "C", "A"]),
    ]


def test_an_entry_for_a_point_overrides_the_general_one():
    results = [result(lab, 0, 1, point=p) for p in "xy" for lab in "AB"]
    entries = [
        {"labs": ["A", "B"], "coefficient": 0.5, "point": "y"},
        {"labs": ["B", "A"], "coefficient": -0.5},
    ]
    points = keycomp.evaluate({"results": results, "correlations": entries}).points
    assert [p.pairwise.standard_uncertainty[0][1] for p in points] == approx([3**0.5, 1])


def test_leave_one_out():
    request = comparison([1, 2, 6, 9], [1, 1, 1, 2], include=["covariance", "sensitivity"])
    found = point(request | {"reference": {"labs": ["L0", "L1", "L2"], "leave_one_out": True}})
    assert [d.value for d in found.degrees_of_equivalence] == approx([-3, -1.5, 4.5, 6])
    assert [d.standard_uncertainty**2 for d in found.degrees_of_equivalence] == approx(
        [1.5, 1.5, 1.5, 4 + 1 / 3]
    )
    assert found.degrees_of_equivalence[0].in_reference
    assert found.sensitivity.degrees_of_equivalence.values[0] == approx([1, -0.5, -0.5, 0])
    assert found.covariance.degrees_of_equivalence.values[0][1] == approx(-0.75)


@pytest.mark.parametrize("seed", range(4))
def test_artefacts_with_gaps_agree_with_statsmodels(seed):
    generator = np.random.default_rng(seed)
    lab, artefact = np.array([(i, a) for i in range(6) for a in range(3) if (i + a + seed) % 4]).T
    x, u = generator.normal(10.0 * artefact), generator.uniform(0.5, 1.5, len(lab))
    covariance = np.outer(u, u) * (0.7 * (lab[:, None] == lab) + 0.3 * np.eye(len(lab)))
    design = (artefact[:, None] == np.arange(3)).astype(float)
    fit = sm.GLS(x, design, covariance).fit()
    results = [
        result(f"L{i}", v, s, artefact=f"T{a}")
        for i, a, v, s in zip(lab, artefact, x, u, strict=True)
    ]
    found = point({"results": results, "same_lab_correlation": 0.7})

    references = sorted(found.reference_values, key=lambda each: each.artefact)
    assert [each.value for each in references] == approx(fit.params)
    assert [each.standard_uncertainty**2 for each in references] == approx(
        fit.normalized_cov_params.diagonal()
    )
    assert (found.consistency.chi_squared, found.consistency.dof) == approx((fit.ssr, fit.df_resid))
    residual = covariance - design @ fit.normalized_cov_params @ design.T
    for index, entry in enumerate(found.degrees_of_equivalence):
        own = np.flatnonzero(lab == index)
        merged = sm.GLS(fit.resid[own], np.ones(len(own)), residual[np.ix_(own, own)]).fit()
        assert (entry.value, entry.standard_uncertainty**2) == approx(
            (merged.params[0], merged.normalized_cov_params[0, 0])
        )
        fn = [
            (fit.resid[i] - fit.resid[j])
            / 2
            / (residual[i, i] + residual[j, j] - 2 * residual[i, j]) ** 0.5
            for i in own
            for j in own
            if i != j
        ]
        assert abs(entry.fn) == approx(max(fn))


def test_an_artefact_that_one_laboratory_sets_does_not_hide_its_other_result():
    results = [
        result("A", 5, 1, artefact="x"),
        result("B", 1, 1, artefact="x"),
        result("A", 9, 1, artefact="y"),
    ]
    answer = keycomp.evaluate({"results": results, "same_lab_correlation": 0.5})
    assert answer.points[0].degrees_of_equivalence[0].value == approx(2)
    assert "sole_contributor" in codes(answer)


def test_the_digital_supplement_of_ccem_k5():
    request = examples.request("ccem-k5-2017") | {"include": ["covariance", "sensitivity"]}
    request["results"].reverse()
    found = point(request)
    results = np.array(found.covariance.corrected_results.values)
    assert results.diagonal() == approx(
        [r.standard_uncertainty**2 for r in found.corrected_results]
    )
    rows = [(label.lab, label.artefact) for label in found.covariance.corrected_results.rows]
    for name in ("reference_values", "degrees_of_equivalence", "by_artefact"):
        matrix = getattr(found.sensitivity, name)
        order = [rows.index((label.lab, label.artefact)) for label in matrix.columns]
        propagated = matrix.values @ results[np.ix_(order, order)] @ np.transpose(matrix.values)
        assert np.array(getattr(found.covariance, name).values) == approx(propagated, abs=1e-10)

    matrix = found.sensitivity.degrees_of_equivalence
    request["results"][matrix.columns[3].result]["value"] += 1
    pairs = zip(point(request).degrees_of_equivalence, found.degrees_of_equivalence, strict=True)
    assert [after.value - before.value for after, before in pairs] == approx(
        [row[3] for row in matrix.values]
    )


def series(values):
    start = datetime.date(2020, 1, 1)
    dates = [start + datetime.timedelta(days=100 * n) for n in range(len(values))]
    readings = [{"date": d.isoformat(), "value": v} for d, v in zip(dates, values, strict=True)]
    return {"reference_date": "2020-06-01", "stability": readings}


@pytest.mark.parametrize(
    ("values", "significant"), [([1, 2.2, 2.9, 4.1, 5], True), ([1, 3, 0, 2, 2.5], False)]
)
def test_stability_agrees_with_scipy(values, significant):
    [fit] = keycomp.stability(series(values)).fits
    line = stats.linregress(100 * np.arange(5) / 365.25, values)
    assert (fit.fitted_rate, fit.fitted_rate_uncertainty) == approx((line.slope, line.stderr))
    assert fit.significant == significant == (line.pvalue < 0.05)
    assert fit.rate == approx(line.slope * significant)
    scatter = np.std(values, ddof=1) * (
        math.sqrt((1 - line.rvalue**2) * 4 / 3) if significant else 1
    )
    assert fit.instability == approx(scatter)


@pytest.mark.parametrize(("values", "rate"), [([0.1, 0.1, 0.1], 0), ([0.1, 0.2, 0.3], 0.36525)])
def test_a_series_with_no_scatter_gives_an_answer(values, rate):
    answer = keycomp.stability(series(values))
    [fit] = answer.fits
    assert (fit.rate, fit.rate_uncertainty, fit.instability) == approx((rate, 0, 0))
    assert fit.t_statistic is None
    assert codes(answer) == {"no_scatter"}


def test_the_stability_route_gives_the_fits_of_the_evaluation(http):
    request = examples.request("ccem-k5-2017")
    fits = http.post("/v1/stability", json=request["drift"]).json()["fits"]
    applied = [
        fit
        for p in http.post("/v1/evaluation", json=request).json()["points"]
        for fit in p["drift"]
    ]
    assert len(fits) == 20
    assert sorted(map(str, fits)) == sorted(map(str, applied))


def test_a_trend_recovers_an_exact_line_and_dates_its_reference():
    def on_line(lab, days, bias=0):
        date = datetime.date(2020, 1, 1) + datetime.timedelta(days=days)
        return result(lab, 3 + days / 100 + bias, 1, date=date)

    results = [on_line("P", 0), on_line("P", 100), on_line("P", 200), on_line("Q", 300, bias=4)]
    found = point({"results": results, "reference": {"method": "linear_trend", "pilot": "P"}})
    assert found.drift[0].rate == approx(3.6525)
    assert found.drift[0].reference_date == datetime.date(2020, 1, 1) + datetime.timedelta(days=150)
    assert found.reference_values[0].value == approx(3 + 1.5 + 1)
    assert by_lab(found.degrees_of_equivalence)["Q"].value == approx(3)


@pytest.mark.parametrize("seed", range(10))
def test_each_step_of_exclusion_is_the_best_of_all_refits(seed):
    generator = np.random.default_rng(seed)
    request = comparison(generator.normal(0, 3, 8), generator.uniform(0.5, 2, 8))
    request["correlations"] = [{"labs": ["L0", "L1"], "coefficient": 0.6}] * (seed % 2)

    def test_of(labs):
        return point(request | {"reference": {"labs": labs}}).consistency

    labs, removed = [f"L{i}" for i in range(8)], []
    while not test_of(labs).consistent and len(labs) > 2:
        removed.append(
            min(labs, key=lambda out: test_of([lab for lab in labs if lab != out]).chi_squared)
        )
        labs.remove(removed[-1])
    assert removed
    assert [
        entry.lab for entry in point(request | {"reference": {"exclusion": "stepwise"}}).excluded
    ] == removed


def test_stepwise_exclusion_does_not_choose_between_two():
    answer = keycomp.evaluate(comparison([0, 10], [1, 1], reference={"exclusion": "stepwise"}))
    assert answer.points[0].excluded == []
    assert codes(answer) == {"inconsistent"}


TIED = [{"labs": ["L0", "L1"], "coefficient": 0.9}]
WARNED = {
    "inconsistent": comparison([0, 10], [1, 1]),
    "negative_weight": comparison([0, 0], [1, 2], correlations=TIED),
    "dof_not_covered": comparison([0, 0], [1, 1], [5, 5], correlations=TIED),
    "claims_less_than_source": comparison(
        [0, 0],
        [1, 2],
        traceability=[{"lab": "L0", "source": "L1"}],
        traceability_scope="direct_pairs",
    ),
    "exclusion_tie": comparison([-5, 0, 5], [1, 1, 1], reference={"exclusion": "stepwise"}),
    "similar_names": {"results": [result("NIST", 0, 1), result("nist ", 0, 1)]},
    "unused_option": {"results": [result("A", 0, 1, conditions={"t": 20})]},
}


@pytest.mark.parametrize("code", WARNED)
def test_warnings(code):
    assert code in codes(keycomp.evaluate(WARNED[code]))


def test_plain_results_raise_no_warning():
    assert keycomp.evaluate(examples.request("sim-em-k6a")).warnings == []


def test_correlation_never_turns_finite_dof_into_infinite_ones():
    found = point(WARNED["dof_not_covered"] | {"coverage": {"probability": 0.95}})
    assert all(
        5 <= each.dof < 100 for each in [*found.reference_values, *found.degrees_of_equivalence]
    )


def test_provenance_fills_in_defaults_and_hashes_the_meaning():
    request = comparison([1, 2], [1, 1])
    spelled_out = request | {"coverage": {"factor": 2.0}, "reference": {"method": "weighted_mean"}}
    first, second, other = (
        keycomp.evaluate(each).provenance
        for each in (request, spelled_out, comparison([1, 3], [1, 1]))
    )
    assert first == second
    assert first.request_sha256 != other.request_sha256
    assert first.method["reference"]["labs"] == ["L0", "L1"]
    assert first.method["reference"]["significance"] == 0.05
