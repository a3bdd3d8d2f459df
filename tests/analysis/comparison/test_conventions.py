"""Other committees' conventions, against closed forms, statsmodels and simulation."""

import itertools
import math

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats
from statsmodels.stats.meta_analysis import combine_effects

import keycomp
from keycomp_schemas.reference import OWN_FIELDS, TAKES_SCATTER
from tests.support import by_lab, codes, comparison, point, refusal, result

X, U = np.array([10.2, 9.1, 11.9, 10.6, 7.9, 10.1]), np.array([0.3, 0.5, 0.6, 0.4, 0.9, 0.7])
W = U**-2 / (U**-2).sum()


def solved(x=X, u=U, dof=None, more=None, **reference):
    return point(comparison(x, u, dof, reference=reference, **(more or {})))


def u_of(entries):
    return [each.standard_uncertainty for each in entries]


def test_the_scatter_gives_s_over_root_n_the_birge_ratio_and_knapp_hartung():
    meta = combine_effects(X, U**2, method_re="dl")
    birge = math.sqrt(((X - W @ X) ** 2 / U**2).sum() / 5 / (U**-2).sum())
    expected = {
        "mean": stats.sem(X),
        "weighted_mean": birge,
        "dersimonian_laird": meta.sd_eff_w_re_hksj,
    }
    for method, u in expected.items():
        [found] = solved(method=method, uncertainty="dispersion").reference_values
        assert (found.standard_uncertainty, found.dof) == pytest.approx((u, 5))


def test_a_contributor_has_two_terms_in_its_variance_and_in_its_degrees_of_freedom():
    found = solved(dof=[8] * 6, uncertainty="larger", labs=[f"L{n}" for n in range(5)])
    w = np.append(W[:5] / W[:5].sum(), 0)
    scatter, own = w @ (X - w @ X) ** 2 / 4, (1 - 2 * w) * U**2
    labs = found.degrees_of_equivalence
    assert u_of(labs) == pytest.approx(np.sqrt(own + scatter))
    assert [lab.dof for lab in labs] == pytest.approx(
        (own + scatter) ** 2 / (own**2 / 8 + scatter**2 / 4)
    )
    assert found.pairwise == solved(dof=[8] * 6).pairwise


def test_larger_keeps_the_propagated_answer_where_that_is_larger():
    assert solved(X / 10, dof=[4] * 6, uncertainty="larger") == solved(X / 10, dof=[4] * 6)


@pytest.mark.parametrize(
    "reference",
    [
        {"method": m}
        for m in OWN_FIELDS
        if m not in ("assigned", "linear_trend", "hierarchical_bayes")
    ]
    + [{"method": "dersimonian_laird", "bootstrap": True}, {"cut_off": True}],
    ids=str,
)
def test_independent_adds_the_variances_and_leaves_the_pairs(reference):
    more = {"monte_carlo": {"draws": 2000}}
    found = solved(more=more, doe_uncertainty="independent", **reference)
    [value] = found.reference_values
    dark = (value.dark_uncertainty or 0) * (reference.get("method") != "power_moderated_mean")
    expected = np.sqrt(U**2 + dark**2 + value.standard_uncertainty**2)
    assert u_of(found.degrees_of_equivalence) == pytest.approx(expected)
    assert [lab.value for lab in found.degrees_of_equivalence] == pytest.approx(X - value.value)
    assert found.pairwise == solved(more=more, **reference).pairwise


def test_independent_changes_no_sensitivity():
    more = {"include": ["sensitivity", "covariance"]}
    found = solved(more=more, doe_uncertainty="independent")
    assert found.sensitivity.degrees_of_equivalence.values == pytest.approx(np.eye(6) - W)
    expected = np.diag(U**2) + 1 / (U**-2).sum()
    assert found.covariance.degrees_of_equivalence.values == pytest.approx(expected)


@pytest.mark.parametrize("effects", ["gaussian", "laplace"])
def test_the_predictive_difference_against_importance_sampling(effects):
    random, draws, dof = np.random.default_rng(1), 600_000, 6
    scale = 1.4826 * np.median(np.abs(X[:5] - np.median(X[:5])))
    tau = np.abs(scale * random.standard_cauchy(draws))
    proposal = stats.t(2, 10, 0.7)
    mu = proposal.rvs(draws, random_state=random)
    # This is the likelihood of u² over σ, so the weight holds σ times its prior.
    sigma = U[:5] * np.sqrt(dof / random.chisquare(dof, (draws, 5)))
    mixing = random.exponential(size=(draws, 6)) if effects == "laplace" else np.ones((draws, 6))
    spread = np.sqrt(sigma**2 + tau[:, None] ** 2 * mixing[:, :5])
    weight = (
        stats.norm.pdf(X[:5], mu[:, None], spread) * sigma / (1 + (sigma / np.median(U[:5])) ** 2)
    )
    weight = weight.prod(axis=1) / proposal.pdf(mu)
    found = solved(
        dof=[dof] * 6,
        method="hierarchical_bayes",
        effects=effects,
        doe_uncertainty="independent",
        labs=[f"L{n}" for n in range(5)],
    )
    for index, own in ((4, sigma[:, 4]), (5, U[5])):
        lab = found.degrees_of_equivalence[index]
        d = X[index] - mu - random.normal(size=draws) * np.sqrt(own**2 + tau**2 * mixing[:, 5])
        inside = np.abs(d - lab.value) < lab.expanded_uncertainty
        shares = [
            np.average(each, weights=weight)
            for each in (inside, *(d < end for end in lab.interval))
        ]
        assert shares == pytest.approx([0.95, 0.025, 0.975], abs=0.003)
        rms = math.sqrt(np.average((d - lab.value) ** 2, weights=weight))
        assert lab.standard_uncertainty == pytest.approx(rms, rel=0.03)


def test_the_sample_median():
    [found] = solved(method="sample_median").reference_values
    made = 1.4826 * stats.median_abs_deviation(X)
    assert (found.value, found.standard_uncertainty) == pytest.approx(
        (10.15, made * math.sqrt(math.pi / 12))
    )


@pytest.mark.parametrize("values", [X, [1, 1, 1, 1, 2, 0, 9], [0, 1, 2, 3, 900]])
def test_algorithm_a_ends_at_its_fixed_point(values):
    [found] = solved(values, [1] * len(values), method="algorithm_a").reference_values
    s = found.standard_uncertainty * math.sqrt(len(values)) / 1.25
    pulled = np.clip(values, found.value - 1.5 * s, found.value + 1.5 * s)
    assert s > 0.1
    assert (found.value, s) == pytest.approx((pulled.mean(), 1.134 * pulled.std(ddof=1)))


@pytest.mark.parametrize(("cut_off", "least"), [(True, 0.4), (0.65, 0.65)])
def test_a_transfer_uncertainty_is_added_after_the_cut_off(cut_off, least):
    found = solved(
        more={"transfer_uncertainties": [{"standard_uncertainty": 0.2}]}, cut_off=cut_off
    )
    w, variance = 1 / (np.maximum(U, least) ** 2 + 0.04), U**2 + 0.04
    w /= w.sum()
    assert found.reference_values[0].value == pytest.approx(w @ X)
    assert u_of(found.degrees_of_equivalence) == pytest.approx(
        np.sqrt((1 - 2 * w) * variance + w**2 @ variance)
    )


def test_the_en_rule_removes_the_largest_en_until_chi_squared_passes():
    kept, gone = np.ones(6, bool), []
    while True:
        w = kept / U**2
        d = X - w @ X / w.sum()
        if stats.chi2.sf(w @ d**2, kept.sum() - 1) > 0.05:
            break
        gone.append(np.argmax(kept * np.abs(d) / np.sqrt(np.abs(U**2 - 1 / w.sum()))))
        kept[gone[-1]] = False
    assert len(gone) == 2
    assert [each.lab for each in solved(exclusion="en").excluded] == [f"L{n}" for n in gone]


LOOPS = [
    *(
        result(lab, x, u, artefact="1")
        for lab, x, u in (("P", 5.0, 0.2), ("A", 5.9, 0.4), ("B", 4.7, 0.3))
    ),
    *(
        result(lab, x, u, artefact="2")
        for lab, x, u in (("P", 8.1, 0.3), ("B", 7.2, 0.5), ("C", 9.0, 0.6))
    ),
]


def test_laboratory_effects_against_statsmodels():
    request = {
        "results": LOOPS,
        "same_lab_correlation": 0.4,
        "reference": {"method": "laboratory_effects"},
    }
    x, u = (np.array([r[name] for r in LOOPS]) for name in ("value", "standard_uncertainty"))
    of_lab = np.array([[r["lab"] == lab for lab in "PABC"] for r in LOOPS], float)
    covariance = np.outer(u, u) * (0.4 * of_lab @ of_lab.T + 0.6 * np.eye(6))
    w = of_lab.sum(axis=0) / (u**2 @ of_lab)
    # The constraint gives the last effect from the others.
    expand = np.eye(6, 5)
    expand[5, 2:] = -w[:3] / w[3]
    design = np.hstack([np.repeat(np.eye(2), 3, axis=0), of_lab]) @ expand
    fit, found = sm.GLS(x, design, sigma=covariance).fit(), point(request)
    both = [*found.reference_values, *found.degrees_of_equivalence]
    assert [each.value for each in both] == pytest.approx(expand @ fit.params)
    assert u_of(both) == pytest.approx(
        np.sqrt(np.diag(expand @ fit.normalized_cov_params @ expand.T))
    )


def test_with_one_artefact_laboratory_effects_is_the_weighted_mean():
    labs = solved(method="laboratory_effects").degrees_of_equivalence
    assert [lab.value for lab in labs] == pytest.approx(X - W @ X)
    assert u_of(labs) == pytest.approx(U * np.sqrt(1 - W))


def test_an_older_result_counts_and_the_newer_is_judged():
    results = [
        result("A", 0, 1, in_doe=False),
        result("A", 3, 1, in_reference=False),
        result("A", 99, 1, in_reference=False, in_doe=False),
        result("B", 2, 1),
        result("C", 1, 1, in_doe=False),
    ]
    found = point({"results": results, "same_lab_correlation": 0.5})
    a, _ = found.degrees_of_equivalence
    assert (a.value, a.standard_uncertainty**2, a.in_reference) == pytest.approx(
        (2, 1 + 1 / 3 - 1 / 3, False)
    )
    assert (found.pairwise.labs, found.pairwise.value[0][1]) == (["A", "B"], pytest.approx(1))
    assert [(each.lab, each.value) for each in found.superseded] == [("A", 99)]


@pytest.mark.parametrize("leave_one_out", [False, True])
def test_what_follows_from_a_result(leave_one_out):
    more = {"include": ["relative", "cmc"], "proficiency": [{"standard_deviation": 0.8}]}
    labs = solved(-X, more=more, leave_one_out=leave_one_out).degrees_of_equivalence
    for index, lab in enumerate(labs):
        w = U**-2 * ((np.arange(6) != index) | (not leave_one_out))
        reference, u_ref, own = -w @ X / w.sum(), w.sum() ** -0.5, w[index] / w.sum()
        d, u = -X[index] - reference, math.sqrt((1 - 2 * own) * U[index] ** 2 + u_ref**2)
        assert (lab.relative.value, lab.relative.expanded_uncertainty) == pytest.approx(
            (d / -reference, 2 * u / -reference)
        )
        assert (lab.z, lab.z_prime, lab.zeta) == pytest.approx(
            (d / 0.8, d / math.hypot(0.8, u_ref), d / u)
        )
        raised = u**2 + (1 - own) ** 2 * (lab.cmc.consistent**2 - U[index] ** 2)
        assert 2 * math.sqrt(raised) == pytest.approx(max(abs(d), 2 * u))
        assert lab.cmc.quadrature == pytest.approx(math.hypot(U[index], d * (abs(d) > 2 * u)))
    assert sum(abs(lab.en) > 1 for lab in labs) == 3


def test_a_cmc_is_the_laboratorys_own_without_the_transfer():
    more = {"include": ["cmc"], "transfer_uncertainties": [{"standard_uncertainty": 9}]}
    assert [
        lab.cmc.consistent for lab in solved(more=more).degrees_of_equivalence
    ] == pytest.approx(U)


def test_options_that_fit_nothing_or_overlap_are_told():
    results = [r | {"point": p} for p in "pq" for r in LOOPS[:3]] + [LOOPS[5] | {"point": "r"}]
    transfers = [
        {"standard_uncertainty": 1} | names
        for names in ({}, {"lab": "A"}, {"lab": "C", "point": "p"})
    ]
    request = {"results": results, "transfer_uncertainties": transfers}
    answer = keycomp.evaluate(request | {"proficiency": [{"point": "p", "standard_deviation": 1}]})
    assert codes(answer) == {
        "overlapping_transfers",
        "unused_option",
        "no_proficiency",
        "separate_groups",
    }
    assert by_lab(answer.points[0].corrected_results)["A"].standard_uncertainty == pytest.approx(
        2.16**0.5
    )
    assert answer.points[1].degrees_of_equivalence[0].z is None


@pytest.mark.parametrize(
    ("request_", "words"),
    [
        (
            comparison(X, U, reference={"method": "median", "uncertainty": "larger"}),
            ["median", "larger"],
        ),
        (
            comparison(
                X,
                U,
                reference={
                    "method": "dersimonian_laird",
                    "bootstrap": True,
                    "uncertainty": "larger",
                },
            ),
            ["bootstrap", "larger"],
        ),
        (comparison(X, U, reference={"method": "mean", "cut_off": True}), ["cut_off", "mean"]),
        (comparison(X, U, reference={"cut_off": -1}), ["true", "greater than zero"]),
        (comparison([1], [1], reference={"uncertainty": "larger"}), ["larger", "two or more"]),
        (comparison([1, 1], [1, 1], reference={"uncertainty": "dispersion"}), ["no scatter"]),
        (
            comparison([0, 0.1, -0.1], [1, 9, 9], reference={"uncertainty": "dispersion"}),
            ["L0", "independent"],
        ),
        (comparison([1, 1, 1, 2], [1] * 4, reference={"method": "sample_median"}), ["zero"]),
        (comparison([1] * 9 + [2], [1] * 10, reference={"method": "algorithm_a"}), ["zero"]),
        (comparison([1, -0.5], [1, 1], include=["relative"]), ["relative", "zero"]),
        (
            comparison(X, U, reference={"method": "sample_median"}, include=["sensitivity"]),
            ["sample_median", "sensitivity"],
        ),
        (
            {"results": LOOPS[1:3] + LOOPS[5:], "reference": {"method": "laboratory_effects"}},
            ["connects", '"2"'],
        ),
        (
            {
                "results": LOOPS,
                "same_lab_correlation": 0,
                "reference": {"method": "mean", "uncertainty": "larger"},
            },
            ["larger", "one artefact"],
        ),
    ],
)
def test_what_cannot_combine_is_refused_by_name(request_, words):
    message = refusal(keycomp.evaluate, request_).message
    assert all(word in message for word in words), message


def test_a_link_takes_the_stated_degrees_of_equivalence_or_refuses():
    regional = comparison(X, U, reference={"doe_uncertainty": "independent"})
    link = {"regional_comparison": regional, "key": [result("L0", 0, 1)]}
    offset = keycomp.link(link).points[0].offset
    assert offset.standard_uncertainty**2 == pytest.approx(1 + U[0] ** 2 + 1 / (U**-2).sum())
    message = refusal(
        keycomp.link, link | {"method": "least_squares", "link_correlation": 0}
    ).message
    assert "least_squares" in message
    assert "doe_uncertainty" in message


def test_defaults_that_are_spelt_out_change_nothing():
    plain = comparison(X, U)
    spelt = {
        "results": [each | {"in_doe": True} for each in plain["results"]],
        "reference": {
            "uncertainty": "propagated",
            "doe_uncertainty": "propagated",
            "cut_off": False,
        },
    }
    assert keycomp.evaluate(spelt) == keycomp.evaluate(plain)


OPTIONS = [
    *(
        {"method": m, "uncertainty": u}
        for m, u in itertools.product(TAKES_SCATTER, ("dispersion", "larger"))
    ),
    *({"method": m} for m in ("sample_median", "algorithm_a", "laboratory_effects")),
    {"cut_off": True, "exclusion": "en", "doe_uncertainty": "independent"},
    {"cut_off": True, "leave_one_out": True},
]


@pytest.mark.parametrize("reference", OPTIONS, ids=str)
def test_points_with_gaps_get_what_each_gets_alone(reference):
    random = np.random.default_rng(2)
    points = [
        [
            result(
                f"L{n}",
                random.normal(50, 2),
                random.uniform(0.8, 1.3),
                point=f"P{p}",
                dof=5 + n,
                in_doe=n != 3,
            )
            for n in range(9)
            if n != p
        ]
        for p in range(4)
    ]
    options = {
        "reference": reference,
        "include": ["cmc", "relative"],
        "coverage": {"probability": 0.9},
    }

    def numbers(found):
        return {
            lab.lab: pytest.approx(
                (lab.expanded_uncertainty, lab.relative.value, lab.cmc.consistent)
            )
            for lab in found.degrees_of_equivalence
        }

    together = keycomp.evaluate({"results": list(itertools.chain(*points)), **options}).points
    for found, results in zip(together, points, strict=True):
        alone = point({"results": results, **options}).degrees_of_equivalence
        assert {
            lab.lab: (lab.expanded_uncertainty, lab.relative.value, lab.cmc.consistent)
            for lab in alone
        } == numbers(found)


@pytest.mark.parametrize(
    ("reference", "dark", "least", "most"),
    [
        ({"method": "mean", "uncertainty": "dispersion"}, 1.5, 0.935, 0.965),
        ({"method": "dersimonian_laird", "uncertainty": "dispersion"}, 1.5, 0.935, 0.965),
        ({"method": "dersimonian_laird", "uncertainty": "larger"}, 1.5, 0.92, 0.965),
        ({"uncertainty": "larger"}, 0, 0.95, 0.99),
        ({"method": "sample_median"}, 1.5, 0.88, 0.95),
        ({"method": "algorithm_a"}, 1.5, 0.93, 0.98),
        ({"cut_off": True}, 0, 0.935, 0.965),
    ],
    ids=str,
)
def test_how_often_the_interval_holds_the_true_value(reference, dark, least, most):
    random = np.random.default_rng(3)
    u = random.uniform(0.7, 1.4, (2000, 15))
    values = random.normal(0, np.hypot(u, dark))
    results = [result(f"L{n}", values[p, n], u[p, n], point=str(p)) for p, n in np.ndindex(u.shape)]
    request = {"results": results, "coverage": {"probability": 0.95}}
    answer = keycomp.reference_value(
        request | {"reference": reference | {"doe_uncertainty": "independent"}}
    )
    found = [each.reference_values[0] for each in answer.points]
    assert least < np.mean([abs(each.value) < each.expanded_uncertainty for each in found]) < most


NORMAL = stats.norm.ppf((np.arange(15) + 0.5) / 15)
HEAVY = np.array([-30, -0.5, -0.4, -0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3, 0.4, 0.5, 30])


@pytest.mark.parametrize(
    ("request_", "expected", "word"),
    [
        (
            comparison(NORMAL, [1] * 15),
            {"method": "dersimonian_laird", "uncertainty": "larger"},
            "agree",
        ),
        (comparison(HEAVY, [15] * 13), {"method": "median"}, "do not look normal"),
        (
            comparison(NORMAL, [0.2] * 15),
            {"method": "hierarchical_bayes", "effects": "gaussian"},
            "dark",
        ),
        (
            comparison(HEAVY, [1] * 13),
            {"method": "hierarchical_bayes", "effects": "laplace"},
            "heavy",
        ),
        (comparison(np.exp(2 * NORMAL), [0.1] * 15), {"method": "median"}, "skewed"),
        (
            comparison([1], [1], reference={"labs": ["L0"]}),
            {"method": "weighted_mean", "labs": ["L0"]},
            "few",
        ),
        (
            {"results": LOOPS, "same_lab_correlation": 0},
            {"method": "reml", "uncertainty": "larger"},
            "artefacts",
        ),
    ],
)
def test_the_recommended_method_can_be_posted(request_, expected, word):
    [found] = keycomp.compare_methods(request_ | {"monte_carlo": {"draws": 1000}}).points
    assert found.recommended.reference == expected
    assert word in found.recommended.reason
    assert point(request_ | {"reference": expected}).reference_values


def recommended(request):
    [found] = keycomp.compare_methods(request | {"monte_carlo": {"draws": 1000}}).points
    return found.recommended


def test_the_recommendation_names_a_sole_culprit_and_the_value_without_it():
    reason = recommended(comparison([100.1, 99.9, 100.3, 109, 99.7], [1] * 5)).reason
    assert "L3 alone" in reason
    assert "weighted mean is 100 with u = 0.5." in reason
    assert "alone" not in recommended(comparison([100, 91, 100, 109, 99], [1] * 5)).reason
    # Either end could go.
    assert "alone" not in recommended(comparison([-2, 0, 2], [1] * 3)).reason


def test_the_recommendation_gives_way_to_what_is_included():
    request = comparison([-6, -2, 0, 3, 5], [1] * 5)
    assert recommended(request).reference["method"] == "hierarchical_bayes"
    linear = recommended(request | {"include": ["sensitivity"]})
    assert linear.reference == {"method": "dersimonian_laird", "uncertainty": "larger"}


def test_a_variance_that_the_answer_does_not_hold_is_no_reason_to_refuse():
    request = comparison([0, 0.1, -0.1], [1, 9, 9], reference={"uncertainty": "dispersion"})
    assert keycomp.reference_value(request).points[0].reference_values[0].dof == pytest.approx(2)
    request = comparison([1, 1], [3, 4], reference={"uncertainty": "dispersion"})
    assert keycomp.pairwise_equivalence(request).points[0].pairwise.standard_uncertainty[0][1] == 5


def test_the_dark_uncertainty_shares_the_degrees_of_freedom_of_the_scatter():
    reference = {"method": "reml", "uncertainty": "larger"}
    first = point(comparison([-4, 0, 4], [2] * 3, [5] * 3, reference=reference))
    # τ² = 12 and u_ref² = 16/3. With w = 1/3, the terms are 4/3 and 12/3 + 16/3.
    expected = (32 / 3) ** 2 / ((4 / 3) ** 2 / 5 + (28 / 3) ** 2 / 2)
    assert first.degrees_of_equivalence[0].dof == pytest.approx(expected)


@pytest.mark.parametrize("method", ["mean", "sample_median", "linear_pool"])
def test_a_coefficients_error_enters_by_the_difference_of_the_exposures(method):
    request = comparison(
        [0, 1, 3], [1] * 3, reference={"method": method, "doe_uncertainty": "independent"}
    )
    for entry, temperature in zip(request["results"], (21, 22, 26), strict=True):
        entry["conditions"] = {"t": temperature}
    correction = {"condition": "t", "reference_value": 0, "coefficient": 0}
    exact, uncertain = (
        point(request | {"corrections": [correction | {"coefficient_uncertainty": u}]})
        for u in (0, 0.5)
    )
    pairs = zip(exact.degrees_of_equivalence, uncertain.degrees_of_equivalence, strict=True)
    gains = [
        after.standard_uncertainty**2 - before.standard_uncertainty**2 for before, after in pairs
    ]
    assert gains == pytest.approx([(0.5 * departure) ** 2 for departure in (-2, -1, 3)])


@pytest.mark.parametrize(
    "reference",
    [
        {"method": "dersimonian_laird", "bootstrap": True},
        {"method": "hierarchical_bayes", "doe_uncertainty": "independent"},
        {"method": "mandel_paule", "leave_one_out": True},
    ],
)
def test_no_method_lets_the_dark_uncertainty_bear_out_a_cmc(reference):
    request = comparison([-3, 3, 0, 1.5, -1.5, 0.5, -0.5], [0.1] * 7, reference=reference)
    first = point(request | {"include": ["cmc"]}).degrees_of_equivalence[0]
    assert abs(first.en) < 1.1
    assert first.cmc.consistent > 1
    assert first.cmc.quadrature == pytest.approx(math.hypot(0.1, first.value))


def test_a_pilot_that_is_kept_out_sets_no_slope():
    dates = [f"202{year}-01-01" for year in range(3)]
    results = [result("P", 0, 1, date=date, in_reference=False) for date in dates]
    results.append(result("A", 0, 1, date=dates[0]))
    request = {"results": results, "reference": {"method": "linear_trend", "pilot": "P"}}
    assert "leave it out of reference.labs" in refusal(keycomp.evaluate, request).message
