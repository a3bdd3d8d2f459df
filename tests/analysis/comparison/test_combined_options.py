"""Options that are combined, against closed forms, limits and direct integration."""

import numpy as np
import pytest
from scipy import special

import keycomp
from tests.support import by_lab, codes, comparison, component, point, refusal, result

approx = pytest.approx
VALUES, U = [1.0, 3.1, -0.4, 2.2, 0.9], [0.4, 0.5, 0.6, 0.5, 0.4]
UNEQUAL = [
    *(result("P", 10, 0.5, artefact="x"), result("P", 20.2, 0.7, artefact="y")),
    *(result("A", 10.6, 1, artefact="x"), result("B", 9.5, 1, artefact="x")),
    *(result("C", 21, 1, artefact="y"), result("D", 20.3, 0.5, artefact="y")),
]
AGREEING = [
    result(lab, x + y, u, artefact=str(y))
    for lab, x, u in (("P", 0, 1), ("Q", 1, 2), ("R", -1, 1))
    for y in (0, 8)
]


@pytest.mark.parametrize("results", [UNEQUAL, AGREEING], ids=["unequal", "agreeing"])
def test_a_correlation_of_one_is_the_limit_from_below(results):
    def numbers(correlation):
        found = point({"results": results, "same_lab_correlation": correlation})
        each = (*found.reference_values, *found.degrees_of_equivalence)
        return [
            found.consistency.chi_squared,
            *(n for q in each for n in (q.value, q.standard_uncertainty)),
        ]

    assert numbers(1) == approx(numbers(1 - 1e-9), abs=1e-3)


@pytest.mark.parametrize(
    "reference",
    [
        {"method": "reml"},
        {"method": "power_moderated_mean"},
        {"method": "median"},
        {"method": "linear_pool"},
        {"method": "dersimonian_laird", "bootstrap": True},
        {"method": "hierarchical_bayes"},
    ],
    ids=str,
)
@pytest.mark.parametrize("shared", [0.2, 3.0])
def test_an_error_that_all_share_widens_the_reference_value_alone(reference, shared):
    request = comparison(VALUES, U, reference=reference)
    plain = point(request)
    for entry in request["results"]:
        entry["conditions"] = {"t": 1}
    correction = {"condition": "t", "reference_value": 0, "coefficient": 0}
    found = point(request | {"corrections": [correction | {"coefficient_uncertainty": shared}]})
    [before], [after] = plain.reference_values, found.reference_values
    assert after.standard_uncertainty == approx(np.hypot(before.standard_uncertainty, shared), 0.02)
    if after.interval:
        assert np.ptp(after.interval) == approx(
            np.hypot(np.ptp(before.interval), 3.92 * shared), 0.03
        )
    for one, other in zip(plain.degrees_of_equivalence, found.degrees_of_equivalence, strict=True):
        assert other.standard_uncertainty == approx(one.standard_uncertainty, 0.02)


@pytest.mark.parametrize("method", ["median", "linear_pool", "dersimonian_laird"])
def test_an_outsider_with_just_its_sources_error_gets_its_sources_uncertainty(method):
    reference = {"method": method} | (
        {"bootstrap": True, "dark_uncertainty_in_doe": False} if "_l" in method else {}
    )
    request = comparison(VALUES, U, reference=reference)
    request["results"].append(result("N", VALUES[0], U[0], in_reference=False))
    labs = by_lab(
        point(request | {"traceability": [{"lab": "N", "source": "L0"}]}).degrees_of_equivalence
    )
    assert labs["N"].standard_uncertainty == approx(labs["L0"].standard_uncertainty, 1e-4)


def test_correlated_contributors_are_refused_by_name():
    request = comparison(VALUES, U, reference={"method": "dersimonian_laird"})
    fault = refusal(keycomp.evaluate, request | {"traceability": [{"lab": "L1", "source": "L0"}]})
    assert "L0 and L1" in fault.message


def test_a_direct_pair_of_repeats_keeps_the_inherited_error_whole():
    results = [result("A", 0, 1), result("B", 0.4, 1.5), result("B", 0.6, 1.5), result("C", 0, 1)]
    request = {"results": results, "same_lab_correlation": 0, "traceability_scope": "direct_pairs"}
    pairs = point(request | {"traceability": [{"lab": "B", "source": "A"}]}).pairwise
    assert pairs.standard_uncertainty[0][1] ** 2 == approx((1.5**2 - 1) / 2)


def test_a_result_keeps_its_own_degrees_of_freedom():
    results = [result("A", 0, 1, artefact="x", dof=2), result("A", 0, 1, artefact="y", dof=50)]
    found = point({"results": results, "same_lab_correlation": 0})
    assert [each.dof for each in found.corrected_results] == approx([2, 50])


def test_an_excluded_result_ties_no_artefacts_in_a_link():
    results = [result(lab, 0, 1, artefact=a) for lab, a in ("Px", "Lx", "Ax", "Py", "By", "Cy")]
    regional = {"results": [*results, result("X", 100, 1, artefact="y")], "same_lab_correlation": 0}
    link = {"method": "least_squares", "link_correlation": 0, "key": [result("L", 0, 1)]}
    answer = keycomp.link(
        link | {"regional_comparison": regional | {"reference": {"exclusion": "stepwise"}}}
    )
    assert [lab.value for lab in answer.points[0].degrees_of_equivalence] == approx([0] * 5 + [100])


@pytest.mark.parametrize(
    ("values", "dof"),
    [
        ([-1, -0.5, 0, 0.5, 1, 300], [np.inf] * 5 + [3]),
        ([-0.3, 0, 0.3, 59.7, 60, 60.4], [2] * 6),
        ([-0.4, 0, 0.1, 0.5, 40, -90], [np.inf] * 4 + [2, 2]),
    ],
)
def test_a_posterior_with_several_peaks_against_direct_integration(values, dof):
    x, scale = np.array(values, float), 0.7
    mu = np.unique(
        np.concatenate([c + np.sinh(np.linspace(-13, 13, 500)) / 4 for c in x[[0, 3, 4, 5]]])
    )
    tau, sigma = np.geomspace(1e-4, 3e4, 130)[:, None], np.geomspace(0.1, 3e4, 60)[:, None, None]
    density = tau / (1 + (tau / scale) ** 2) * np.gradient(mu)
    for value, nu in zip(x, dof, strict=True):
        s = sigma if np.isfinite(nu) else np.ones((1, 1, 1))
        weight = s ** (1 - nu) * np.exp(-nu / 2 / s**2) / (1 + s**2) if np.isfinite(nu) else 1
        variance = s**2 + tau**2
        density = density * (
            weight * np.exp(-((value - mu) ** 2) / 2 / variance) / variance**0.5
        ).sum(0)
    mass = density.sum(0) / density.sum()
    mean, u = mass @ mu, np.sqrt(mass @ (mu - mass @ mu) ** 2)
    reference = {"method": "hierarchical_bayes", "dark_uncertainty_scale": scale}
    [found] = point(comparison(x, [1] * 6, dof, reference=reference)).reference_values
    assert (found.value, found.standard_uncertainty) == approx((mean, u), abs=0.01 * u)


@pytest.mark.parametrize("model", ["f + d", "f * (1 + d / 429228004229873)", "sqrt((f + d) ** 2)"])
def test_draws_keep_their_digits_beside_a_large_value(model):
    components = [component("f", 0.02, value=429228004229873), component("d", 0.01, value=0)]
    answer = keycomp.combine({"components": components, "model": model, "monte_carlo": {}})
    assert answer.points[0].monte_carlo.standard_uncertainty == approx(np.hypot(0.02, 0.01), 0.005)
    assert "gum_not_validated" not in codes(answer)


def test_correlated_components_count_as_one_beside_others():
    components = [component("a", 1, dof=4), component("c", 2, dof=9), component("b", 1, dof=20)]
    correlations = [{"components": ["a", "b"], "coefficient": 0.5}]
    request = {"components": components, "correlations": correlations}
    [found] = keycomp.combine(request | {"coverage": {"probability": 0.95}}).points
    dof = 7**2 / (3**2 / 4 + 4**2 / 9)
    assert (found.combined.dof, found.combined.coverage_factor) == approx(
        (dof, special.stdtrit(dof, 0.975))
    )
