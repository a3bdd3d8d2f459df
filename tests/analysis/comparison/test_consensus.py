"""The methods for results that disagree, against metafor, JAGS, statsmodels and closed forms."""

import itertools
import math

import numpy as np
import pytest
from scipy import integrate, stats
from statsmodels.stats.meta_analysis import combine_effects

import keycomp
from keycomp import examples
from tests.support import DATA, codes, comparison, point, read_csv, refusal

approx = pytest.approx
CASES = read_csv(DATA / "consensus" / "cases.csv")
RECORDED = read_csv(DATA / "consensus" / "expected.csv")
CLOSED = {"DL": "dersimonian_laird", "PM": "mandel_paule", "REML": "reml"}
X, U = np.array([1.0, 4.0, 2.5, 9.0, 3.0]), np.array([0.5, 1.0, 0.7, 2.0, 0.4])


def recorded(*methods):
    rows = [row for row in RECORDED if row["method"] in methods]
    assert rows
    return pytest.mark.parametrize("row", rows, ids=lambda row: f"{row['case']}-{row['method']}")


def columns_of(case):
    return [[float(r[name]) for r in CASES if r["case"] == case] for name in ("value", "u", "dof")]


def reference_of(row, reference, **options):
    request = comparison(*columns_of(row["case"]), reference=reference, **options)
    return point(request).reference_values[0]


@recorded(*CLOSED)
def test_metafor(row):
    found = reference_of(row, {"method": CLOSED[row["method"]]})
    expected = [float(row[name]) for name in ("value", "u", "tau")]
    assert [found.value, found.standard_uncertainty, found.dark_uncertainty] == approx(
        expected, rel=1e-7
    )


def assert_within_their_noise(row, **figures):
    """Four standard errors of the recorded draws, which R worked out from batches of them."""
    for name, figure in figures.items():
        assert figure == approx(float(row[name]), abs=4 * float(row[f"{name}_error"])), name


@recorded("gaussian", "laplace")
def test_jags(row):
    found = reference_of(row, {"method": "hierarchical_bayes", "effects": row["method"]})
    low, high = found.interval
    u, tau = found.standard_uncertainty, found.dark_uncertainty
    assert_within_their_noise(row, value=found.value, u=u, tau=tau, low=low, high=high)


@recorded("bootstrap")
def test_a_bootstrap_of_metafor_fits(row):
    reference = {"method": "dersimonian_laird", "bootstrap": True}
    found = reference_of(row, reference, monte_carlo={"draws": 1e6})
    value, expanded = found.value, found.expanded_uncertainty
    for low, high in (found.interval, (value - expanded, value + expanded)):
        assert_within_their_noise(
            row, value=value, u=found.standard_uncertainty, low=low, high=high
        )


def test_a_posterior_with_two_peaks_against_a_plain_grid():
    """Either τ or the outlier's own σ is large. A chain seldom crosses over, so JAGS is rough."""
    x, u, dof = (np.array(column) for column in columns_of("outlier"))
    mu, tau = 10 + 0.05 * np.sinh(np.linspace(-7, 7, 281)), np.geomspace(1e-5, 300, 90)
    prior = stats.halfcauchy.pdf(tau, scale=1.4826 * stats.median_abs_deviation(x))
    mass = np.outer(tau * prior, np.gradient(mu))
    for value, stated, nu in zip(x, u, dof, strict=True):
        sigma, weight = np.array([stated]), np.ones(1)
        if nu < math.inf:
            sigma = stated * np.geomspace(0.03, 3000, 100)
            weight = sigma * stats.halfcauchy.pdf(sigma, scale=np.median(u))
            weight *= stats.gamma.pdf(stated**2, nu / 2, scale=2 * sigma**2 / nu)
        mass *= stats.norm.pdf(value, mu[:, None], np.hypot(tau[:, None, None], sigma)) @ weight
    density = mass.sum(axis=0) / mass.sum()
    found = reference_of({"case": "outlier"}, {"method": "hierarchical_bayes"})
    assert found.value == approx(density @ mu, abs=1e-4)
    assert found.standard_uncertainty**2 == approx(density @ (mu - found.value) ** 2, rel=1e-3)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(
    ("method", "theirs"), [("dersimonian_laird", "chi2"), ("mandel_paule", "iterated")]
)
def test_statsmodels(seed, method, theirs):
    # With a tighter atol, rounding makes statsmodels overshoot, and it then returns 0.
    generator = np.random.default_rng(seed)
    x, u = generator.normal(0, 5, 4 + seed), generator.uniform(0.2, 2, 4 + seed)
    expected = combine_effects(
        x, u**2, method_re=theirs, **{"atol": 1e-7} if theirs == "iterated" else {}
    )
    found = point(comparison(x, u, reference={"method": method})).reference_values[0]
    assert (found.value, found.dark_uncertainty**2) == approx(
        (expected.mean_effect_re, expected.tau2)
    )
    assert found.standard_uncertainty == approx(expected.sd_eff_w_re)


@pytest.mark.parametrize("seed", range(30))
def test_reml_finds_the_highest_peak(seed):
    generator = np.random.default_rng(seed)
    u = 10 ** generator.uniform(-2, 1, 5)
    x = u * generator.standard_cauchy(5)

    def likelihood(tau):
        w = 1 / (u**2 + np.square(tau)[:, None])
        mean = (w @ x / w.sum(axis=1))[:, None]
        return np.log(w).sum(axis=1) - np.log(w.sum(axis=1)) - (w * (x - mean) ** 2).sum(axis=1)

    found = (
        point(comparison(x, u, reference={"method": "reml"})).reference_values[0].dark_uncertainty
    )
    assert (
        likelihood(np.array([found]))[0] >= likelihood(np.geomspace(1e-6, 1e4, 20000)).max() - 1e-9
    )


def test_gaussian_bayes_against_adaptive_quadrature():
    def moment(function):
        def density(tau):
            w = 1 / (U**2 + tau**2)
            mean = w @ X / w.sum()
            likelihood = math.sqrt(w.prod() / w.sum()) * math.exp(-w @ (X - mean) ** 2 / 2)
            return function(mean, 1 / w.sum()) * likelihood * stats.halfcauchy.pdf(tau, scale=1.5)

        return integrate.quad(density, 0, np.inf, epsabs=0)[0]

    total = moment(lambda *_: 1)
    mean = moment(lambda m, _: m) / total
    reference = {"method": "hierarchical_bayes", "dark_uncertainty_scale": 1.5}
    found = point(
        comparison(X, U, reference=reference, coverage={"probability": 0.9})
    ).reference_values[0]
    assert found.value == approx(mean, rel=1e-6)
    assert found.standard_uncertainty**2 == approx(
        moment(lambda m, v: v + (m - mean) ** 2) / total, rel=1e-5
    )

    def below(end):
        return moment(lambda m, v: stats.norm.cdf(end, m, v**0.5)) / total

    assert [below(end) for end in found.interval] == approx([0.05, 0.95], abs=1e-5)
    assert below(mean + found.expanded_uncertainty) - below(
        mean - found.expanded_uncertainty
    ) == approx(0.9, abs=1e-5)


@pytest.mark.parametrize("with_dark", [True, False])
def test_degrees_of_equivalence_with_and_without_the_dark_uncertainty(with_dark):
    reference = {
        "method": "mandel_paule",
        "labs": ["L0", "L1", "L2", "L3"],
        "dark_uncertainty_in_doe": with_dark,
    }
    found = point(comparison(X, U, reference=reference))
    dark, variance = (
        found.reference_values[0].dark_uncertainty ** 2,
        found.reference_values[0].standard_uncertainty ** 2,
    )
    weights, own = variance / (U**2 + dark) * [1, 1, 1, 1, 0], U**2 + dark * with_dark
    assert [d.standard_uncertainty**2 for d in found.degrees_of_equivalence] == approx(
        (1 - 2 * weights) * own + variance
    )
    assert found.pairwise.standard_uncertainty[1][4] ** 2 == approx(own[1] + own[4])


def test_leave_one_out_estimates_the_dark_uncertainty_again():
    found = point(
        comparison(X, U, reference={"method": "dersimonian_laird", "leave_one_out": True})
    )
    for index, entry in enumerate(found.degrees_of_equivalence):
        others = combine_effects(np.delete(X, index), np.delete(U, index) ** 2, method_re="chi2")
        assert entry.value == approx(X[index] - others.mean_effect_re)
        assert entry.standard_uncertainty**2 == approx(
            U[index] ** 2 + others.tau2 + others.sd_eff_w_re**2
        )


def test_power_moderated_mean_follows_its_paper():
    start = combine_effects(X, U**2, method_re="iterated", atol=1e-7)
    alpha, typical = 2 - 3 / 5, max(X.var(ddof=1), 5 * start.sd_eff_w_re**2) ** 0.5
    g = (U**2 + start.tau2) ** (-alpha / 2) * typical ** (alpha - 2)
    found = point(comparison(X, U, reference={"method": "power_moderated_mean"}))
    assert (
        found.reference_values[0].value,
        found.reference_values[0].standard_uncertainty ** 2,
    ) == approx((g @ X / g.sum(), 1 / g.sum()))
    assert [d.standard_uncertainty**2 for d in found.degrees_of_equivalence] == approx(
        (1 - 2 * g / g.sum()) * U**2 + 1 / g.sum()
    )


def test_the_median_of_three_alike():
    """Its variance is 1 − √3/π, and each result has a covariance of 1/3 with it."""
    request = comparison(
        [5, 5, 5, 7], [1, 1, 1, 2], monte_carlo={"draws": 1e6}, include=["covariance"]
    )
    found = point(request | {"reference": {"method": "median", "labs": ["L0", "L1", "L2"]}})
    variance = 1 - 3**0.5 / math.pi
    assert found.reference_values[0].value == approx(5, abs=0.003)
    assert found.reference_values[0].standard_uncertainty ** 2 == approx(variance, rel=0.006)
    expected = [1 / 3 + variance] * 3 + [4 + variance]
    assert [d.standard_uncertainty**2 for d in found.degrees_of_equivalence] == approx(
        expected, rel=0.006
    )
    assert np.diagonal(found.covariance.degrees_of_equivalence.values) == approx(
        expected, rel=0.006
    )


def test_the_linear_pool_is_the_mixture_and_its_interval_is_asymmetric():
    weights, dof = np.array([4, 2, 2, 1, 1]) / 10, [5, math.inf, 8, math.inf, 30]
    reference = {
        "method": "linear_pool",
        "weights": {f"L{i}": 10 * w for i, w in enumerate(weights)},
    }
    found = point(
        comparison(X, U, dof, reference=reference, monte_carlo={"draws": 1e6})
    ).reference_values[0]
    parts = [
        stats.t(n, x, u * (1 - 2 / n) ** 0.5) if n < math.inf else stats.norm(x, u)
        for x, u, n in zip(X, U, dof, strict=True)
    ]
    assert found.value == approx(weights @ X)
    assert found.standard_uncertainty**2 == approx(
        weights @ [p.moment(2) for p in parts] - (weights @ X) ** 2
    )
    assert weights @ [p.cdf(found.interval) for p in parts] == approx([0.025, 0.975], abs=6e-4)
    assert found.interval[1] - found.value > 2 * (found.value - found.interval[0])


def test_a_result_with_two_degrees_of_freedom_is_drawn_as_normal_and_named():
    x, u, dof = columns_of("pcb28")
    answer = keycomp.evaluate(comparison(x, u, dof, reference={"method": "linear_pool"}))
    [warning] = [each for each in answer.warnings if each.code == "dof_not_covered"]
    assert warning.message.startswith("L3: ")
    [found] = answer.points[0].reference_values
    assert found.standard_uncertainty**2 == approx(np.var(x) + np.mean(np.square(u)))
    parts = [
        stats.t(n, value, s * (1 - 2 / n) ** 0.5) if n > 2 else stats.norm(value, s)
        for value, s, n in zip(x, u, dof, strict=True)
    ]
    assert np.mean([p.cdf(found.interval) for p in parts], axis=0) == approx(
        [0.025, 0.975], abs=2e-3
    )


def test_bootstrap_pairs_and_outsiders_when_the_dark_uncertainty_is_left_out():
    reference = {"method": "dersimonian_laird", "bootstrap": True, "dark_uncertainty_in_doe": False}
    found = point(comparison(X, U, reference=reference | {"labs": ["L0", "L1", "L2", "L3"]}))
    assert found.pairwise.expanded_uncertainty[3][0] == approx(
        1.96 * math.hypot(U[3], U[0]), rel=0.012
    )
    expected = math.hypot(U[4], found.reference_values[0].standard_uncertainty)
    assert found.degrees_of_equivalence[4].standard_uncertainty == approx(expected, rel=0.006)


def test_the_seed_fixes_the_draws():
    request = comparison(X, U, reference={"method": "median"})
    assert keycomp.evaluate(request) == keycomp.evaluate(request)
    assert point(request) != point(request | {"monte_carlo": {"seed": 2}})


@pytest.mark.parametrize("seed", range(120))
def test_the_subset_search_agrees_with_brute_force(seed):
    generator = np.random.default_rng(seed)
    count = 3 + seed % 10
    x, u = generator.normal(0, 1 + seed % 7, count), 10 ** generator.uniform(-1, 0.5, count)
    if seed % 3 == 0:
        x, u = x.round(), u.round() + 0.5
    passing = []
    for size in range(count, 1, -1):
        subsets = np.array(list(itertools.combinations(range(count), size)))
        w = u[subsets] ** -2
        chi = (w * (x[subsets] - np.average(x[subsets], 1, w, keepdims=True)) ** 2).sum(axis=1)
        if len(passing := chi[chi <= stats.chi2.isf(0.05, size - 1)]):
            break
    request = comparison(x, u, reference={"exclusion": "largest_consistent_subset"})
    if not len(passing):
        assert "No two results" in refusal(keycomp.evaluate, request).message
        return
    answer = keycomp.evaluate(request)
    assert len(answer.points[0].excluded) == count - size
    assert answer.points[0].consistency.chi_squared == approx(passing.min(), abs=1e-9)
    assert ("exclusion_tie" in codes(answer)) == (len(passing) > 1)


AWKWARD = {
    "identical values": ([3, 3, 3, 3], [1, 2, 3, 4]),
    "all identical": ([3, 3, 3], [1, 1, 1]),
    "equal uncertainties": ([1, 2, 9, 4], [1, 1, 1, 1]),
    "two laboratories": ([1, 20], [1, 2]),
    "one laboratory": ([1], [1]),
    "zero MAD": ([3, 3, 3, 9], [1, 1, 1, 1]),
    "one dominates": ([1, 2, 3, 4], [1e-9, 1, 1, 1]),
    "a wild value": ([1, 2, 3, 1e9], [1, 1, 1, 1]),
}


@pytest.mark.parametrize("case", AWKWARD)
def test_awkward_results_get_a_sound_answer_or_a_reason(case):
    values, u = AWKWARD[case]
    [found] = keycomp.compare_methods(comparison(values, u, monte_carlo={"draws": 20000})).points
    assert found.methods[0].applicable
    for outcome in found.methods:
        if outcome.applicable:
            [reference] = outcome.reference_values
            assert min(values) - 0.1 <= reference.value <= max(values) + 0.1, outcome
            assert reference.expanded_uncertainty > 0
        else:
            assert any(
                word in outcome.reason
                for word in ("needs", "No two", "deviation is zero", "spread is zero")
            ), outcome


def test_compared_methods_are_those_of_the_evaluation():
    request = comparison(X, U)
    [found] = keycomp.compare_methods(request).points
    applicable = [outcome for outcome in found.methods if outcome.applicable]
    assert len(applicable) == 18
    for outcome in applicable:
        alone = point(request | {"reference": {"method": outcome.method, **outcome.options}})
        assert outcome.reference_values == alone.reference_values
        assert outcome.discrepant_labs == [
            d.lab for d in alone.degrees_of_equivalence if abs(d.en) > 1
        ]
    assert found.homogeneity.chi_squared == approx(combine_effects(X, U**2).q)
    assert found.normality.p_value == approx(stats.shapiro((X - np.median(X)) / U).pvalue)


def test_the_comparison_says_why_a_method_does_not_apply(http):
    found = http.post("/v1/method-comparison", json=examples.request("ccem-k5-2017")).json()[
        "points"
    ][0]
    assert {m["method"] for m in found["methods"] if m["applicable"]} == {
        "weighted_mean",
        "mean",
        "laboratory_effects",
        "reml",
    }
    reasons = {each["method"]: each.get("reason") for each in found["methods"]}
    assert "one artefact" in reasons["median"]
    assert "Use reml" in reasons["mandel_paule"]
    assert found["normality"]["p_value"] is None


def test_the_symmetry_test_tells_skewed_from_symmetric():
    def symmetry(values):
        request = comparison(values, np.ones(len(values)), monte_carlo={"draws": 100})
        return keycomp.compare_methods(request).points[0].symmetry

    quantiles = np.linspace(0.02, 0.98, 40)
    skewed = stats.lognorm.ppf(quantiles, 1.2)
    spread = (math.pi / 2) ** 0.5 * np.abs(skewed - np.median(skewed)).mean()
    assert symmetry(skewed).statistic == approx(
        40**0.5 * (skewed.mean() - np.median(skewed)) / spread / 0.5708**0.5, rel=1e-5
    )
    assert (symmetry(skewed).passed, symmetry(stats.norm.ppf(quantiles)).passed) == (False, True)
