"""A dark effect for each laboratory, with correlated results and several artefacts."""

import json
import math

import numpy as np
import pytest
from scipy import optimize

import keycomp
from keycomp import examples
from tests.support import DATA, by_lab, comparison, point, refusal, result

approx = pytest.approx
METAFOR = json.loads((DATA / "consensus" / "correlated.json").read_text(encoding="utf-8"))
TIES = {
    "correlations": [{"labs": ["L1", "L2"], "coefficient": 0.2}],
    "traceability": [{"lab": "L3", "source": "L4", "shared_uncertainty": 0.3}],
}


def request_of(case, **reference):
    rows = zip(case["lab"], case["artefact"], case["value"], case["u"], strict=True)
    results = [result(f"L{lab}", x, u, artefact=f"A{artefact}") for lab, artefact, x, u in rows]
    same_lab = {"same_lab_correlation": case["same_lab"][0]}
    return {"results": results, "reference": reference} | same_lab | TIES


def covariance_of(case):
    """As `correlated.R` builds it."""
    lab, u = np.array(case["lab"]), np.array(case["u"])

    def between(first, second):
        return np.outer(lab == first, lab == second) | np.outer(lab == second, lab == first)

    correlation = case["same_lab"][0] * (lab[:, None] == lab) + 0.2 * between(1, 2)
    covariance = np.outer(u, u) * correlation + 0.3**2 * between(3, 4)
    np.fill_diagonal(covariance, u**2)
    return covariance


@pytest.mark.parametrize("case", METAFOR)
def test_reml_is_that_of_metafor(case):
    references = point(request_of(case, method="reml")).reference_values
    # metafor searches in log τ, and so only nears a τ of 0.
    assert references[0].dark_uncertainty == approx(
        case["tau"][0], rel=1e-5, abs=2e-3 * (case["tau"][0] < 0.01)
    )
    assert [each.value for each in references] == approx(case["reference"], abs=1e-5)
    assert [each.standard_uncertainty for each in references] == approx(
        case["reference_u"], rel=1e-5
    )


@pytest.mark.parametrize("case", [each for each in METAFOR if max(each["artefact"]) == 1])
def test_mandel_paule_brings_chi_squared_to_its_degrees_of_freedom(case):
    values, ones = np.array(case["value"]), np.ones(len(case["value"]))

    def fit(tau):
        precision = np.linalg.inv(covariance_of(case) + tau**2 * np.diag(ones))
        variance = 1 / (ones @ precision @ ones)
        mean = variance * ones @ precision @ values
        return mean, variance, (values - mean) @ precision @ (values - mean) - (len(values) - 1)

    tau = optimize.brentq(lambda tau: fit(tau)[2], 0, 100) if fit(0)[2] > 0 else 0
    mean, variance, _ = fit(tau)
    answer = point(request_of(case, method="mandel_paule"))
    [reference] = answer.reference_values
    assert (reference.dark_uncertainty, reference.value) == approx((tau, mean))
    assert reference.standard_uncertainty**2 == approx(variance)
    variances = [lab.standard_uncertainty**2 for lab in answer.degrees_of_equivalence]
    assert variances == approx(np.square(case["u"]) + tau**2 - variance)


@pytest.mark.parametrize("method", ["mandel_paule", "reml"])
@pytest.mark.parametrize("uncertainty", ["propagated", "dispersion", "larger"])
@pytest.mark.parametrize("dark_in_doe", [True, False])
def test_a_vanishing_correlation_gives_the_independent_answer(method, uncertainty, dark_in_doe):
    reference = {"method": method, "uncertainty": uncertainty}
    reference["dark_uncertainty_in_doe"] = dark_in_doe
    request = comparison(
        [0, 4, -3, 1, 7], [1, 0.5, 2, 1, 1.5], [9, 4, math.inf, 20, 6], reference=reference
    ) | {"coverage": {"probability": 0.95}, "include": ["cmc"]}
    slight = {"correlations": [{"labs": ["L0", "L1"], "coefficient": 1e-10}]}
    plain, tied = (point(each).degrees_of_equivalence for each in (request, request | slight))
    for first, second in zip(plain, tied, strict=True):
        numbers = [(d.value, d.expanded_uncertainty, d.cmc.consistent) for d in (first, second)]
        assert numbers[1] == approx(numbers[0])


def test_a_laboratorys_older_result_shares_its_dark_effect():
    request = comparison([0, 6, -6], [1, 1, 1], reference={"method": "reml"})
    request["results"][0]["in_doe"] = False
    request["results"].append(result("L0", 1, 2, in_reference=False))
    answer = point(request | {"same_lab_correlation": 0})
    # τ² = 36 − 1, u_ref² = 36/3, and the judged result has τ²/3 in common with the reference value.
    u = by_lab(answer.degrees_of_equivalence)["L0"].standard_uncertainty
    assert u**2 == approx(4 + 35 + 12 - 2 * 35 / 3)


def test_a_pilot_may_be_fully_correlated_across_the_artefacts():
    values = {"Px": 0, "Ax": 5, "Bx": -4, "Py": 10, "Cy": 13, "Dy": 4}
    results = [result(lab, x, 1, artefact=artefact) for (lab, artefact), x in values.items()]
    request = {"results": results, "reference": {"method": "reml"}}
    exact, near = (point(request | {"same_lab_correlation": r}) for r in (1, 1 - 1e-8))
    assert exact.reference_values[1].value - exact.reference_values[0].value == approx(10)
    assert exact.reference_values[0].dark_uncertainty == approx(
        near.reference_values[0].dark_uncertainty
    )


def test_what_no_dark_effect_can_explain_is_refused():
    results = [result("A", 0, 1), result("A", 9, 1, in_doe=False), result("B", 1, 1)]
    request = {"results": results, "same_lab_correlation": 0}
    fault = refusal(keycomp.evaluate, request | {"reference": {"method": "mandel_paule"}})
    assert "one laboratory disagree" in fault.message
    apart = [result("A", 0, 1, artefact="x"), result("B", 9, 1, artefact="y")]
    fault = refusal(keycomp.evaluate, {"results": apart, "reference": {"method": "reml"}})
    assert "two or more contributing laboratories on one artefact" in fault.message


def test_the_birge_ratio_widens_each_artefact_and_leaves_the_pairs():
    request = request_of(METAFOR[-1])
    plain, wider = point(request), point(request | {"reference": {"uncertainty": "larger"}})
    birge = plain.consistency.birge_ratio
    assert birge > 1
    gains = {}
    for before, after in zip(plain.reference_values, wider.reference_values, strict=True):
        assert after.standard_uncertainty == approx(birge * before.standard_uncertainty)
        assert after.dof == approx(plain.consistency.dof)
        gains[before.artefact] = (birge**2 - 1) * before.standard_uncertainty**2
    for first, second in zip(
        plain.degrees_of_equivalence, wider.degrees_of_equivalence, strict=True
    ):
        assert second.value == approx(first.value)
        for before, after in zip(first.by_artefact, second.by_artefact, strict=True):
            gain = after.standard_uncertainty**2 - before.standard_uncertainty**2
            assert gain == approx(gains[before.artefact])
    assert wider.pairwise == plain.pairwise


def test_ccem_k5_gets_a_dark_uncertainty_where_it_fails_chi_squared():
    request = examples.request("ccem-k5-2017")
    for each in keycomp.compare_methods(request).points:
        expected = "reml" if each.homogeneity.p_value < 0.1 else "weighted_mean"
        assert each.recommended.reference["method"] == expected


@pytest.mark.parametrize(
    ("method", "artefacts", "labs", "uncertainty", "least", "most"),
    [
        ("reml", 2, 8, "larger", 0.94, 0.98),
        ("reml", 2, 4, "larger", 0.94, 0.995),
        ("mandel_paule", 1, 8, "larger", 0.94, 0.98),
        # With τ taken as exact, the interval is too short.
        ("reml", 2, 8, "propagated", 0.88, 0.94),
    ],
)
def test_the_reference_value_covers(method, artefacts, labs, uncertainty, least, most):
    """2,000 comparisons whose true value is 0 and whose τ is 1.5, as the points of one request."""
    random, trials = np.random.default_rng(1), 2000
    cells = [(lab, artefact) for lab in range(1, labs + 1) for artefact in range(artefacts)]
    case = {"lab": [lab for lab, _ in cells], "artefact": [each for _, each in cells]}
    case |= {"u": random.uniform(0.6, 2, len(cells)), "same_lab": [0.5]}
    errors = random.multivariate_normal(np.zeros(len(cells)), covariance_of(case), trials)
    values = errors + random.normal(0, 1.5, (trials, labs + 1))[:, case["lab"]]
    results = [
        each | {"point": str(trial)}
        for trial, row in enumerate(values)
        for each in request_of(case | {"value": row})["results"]
    ]
    request = request_of(case | {"value": values[0]}, method=method, uncertainty=uncertainty)
    answer = keycomp.reference_value(
        request | {"results": results, "coverage": {"probability": 0.95}}
    )
    first = [each.reference_values[0] for each in answer.points]
    covered = np.mean([abs(each.value) <= each.expanded_uncertainty for each in first])
    assert least <= covered <= most
