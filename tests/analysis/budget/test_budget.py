"""Budgets against closed forms and the worked examples of JCGM 100 and 101."""

import math

import numpy as np
import pytest
from scipy import stats

import keycomp
from tests.support import codes, component, refusal

approx = pytest.approx


def combined(*components, **options):
    return keycomp.combine({"components": list(components), **options}).points[0]


def bounded(name, half_width, distribution="rectangular", **more):
    return {"name": name, "half_width": half_width, "distribution": distribution, **more}


@pytest.mark.parametrize(
    ("stated", "u"),
    [
        ({"standard_uncertainty": 0}, 0),
        ({"standard_uncertainty": 2, "distribution": "rectangular"}, 2),
        ({"expanded_uncertainty": 6, "coverage_factor": 3}, 2),
        ({"type_a": 3, "type_b": 4}, 5),
        ({"half_width": 1, "distribution": "rectangular"}, stats.uniform(-1, 2).std()),
        ({"half_width": 1, "distribution": "triangular"}, stats.triang(0.5, -1, 2).std()),
        ({"half_width": 1, "distribution": "arcsine"}, stats.arcsine(-1, 2).std()),
        ({"observations": [1, 2, 4, 8]}, stats.sem([1, 2, 4, 8])),
        ({"components": [component("x", 3), component("y", 2, sensitivity=-2)]}, 5),
        ({"standard_uncertainty": 1e-90}, 1e-90),
    ],
)
def test_each_way_to_state_a_component(stated, u):
    found = combined({"name": "c", "sensitivity": -3} | stated)
    line = found.components[0]
    assert (line.standard_uncertainty, line.contribution) == approx((u, 3 * u), rel=1e-12, abs=0)
    assert found.combined.expanded_uncertainty == approx(6 * u, rel=1e-12, abs=0)


def test_subtotals_shares_and_value():
    found = combined(
        {"name": "readings", "observations": [1e7 + 1, 1e7 + 3]},
        {"name": "both", "type_a": 2, "type_b": 4, "value": 5, "sensitivity": 0.5},
        {
            "name": "chain",
            "type": "B",
            "components": [component("x", 1), component("y", 1, type="A")],
        },
    )
    assert found.combined.value == 1e7 + 4.5
    assert (found.type_a.standard_uncertainty**2, found.type_b.standard_uncertainty**2) == approx(
        (3, 5)
    )
    assert (found.type_a.dof, found.type_b.dof, found.combined.dof) == (approx(9), None, approx(64))
    assert [line.share for line in found.components] == approx([1 / 8, 5 / 8, 2 / 8])
    assert [line.share for line in found.components[2].components] == approx([1 / 8, 1 / 8])


def test_a_component_without_a_point_counts_at_each():
    step = {"name": "step", "components": [component("only here", 12, point="b")]}
    components = [
        component("x", 3),
        component("y", 4, point="a"),
        component("y", 4, point="b"),
        step,
    ]
    points = keycomp.combine({"components": components}).points
    assert [(p.point, p.combined.standard_uncertainty) for p in points] == [("a", 5), ("b", 13)]


def test_correlations_at_any_level():
    group = {"name": "g", "components": [component("x", 3), component("y", 4)]}

    def variance(*pairs):
        entries = [{"components": list(names), "coefficient": r} for names, r in pairs]
        found = combined(group, component("z", 2), correlations=entries)
        assert sum(line.share for line in found.components) == approx(1)
        return found.combined.standard_uncertainty**2

    assert variance(("gz", 0.5)) == approx(25 + 4 + 10)
    assert variance(("gz", -1), ("xy", 1)) == approx((7 - 2) ** 2)
    assert variance(("xz", 0.5)) == approx(25 + 4 + 6)


def test_errors_that_cancel_leave_zero():
    entries = [{"components": ["a", "b"], "coefficient": 1}]
    found = combined(component("a", 0.3), component("b", 0.1, sensitivity=-3), correlations=entries)
    assert found.combined.standard_uncertainty == 0


def test_the_end_gauge_of_jcgm_100_h1():
    found = combined(
        component("l_s", 25, value=50_000_623, dof=18),
        {
            "name": "d",
            "value": 215,
            "components": [
                component("d1", 5.8, dof=24),
                component("d2", 3.9, dof=5),
                component("d3", 6.7, dof=8),
            ],
        },
        bounded("alpha_s", 2e-6, value=11.5e-6),
        {
            "name": "theta",
            "value": -0.1,
            "components": [component("mean", 0.2), bounded("cycle", 0.5, "arcsine")],
        },
        bounded("d_alpha", 1e-6, value=0, dof=50),
        bounded("d_theta", 0.05, value=0, dof=2),
        model="l_s + d - l_s * (d_alpha * theta + alpha_s * d_theta)",
        coverage={"probability": 0.99},
    )
    assert found.combined.value == 50_000_838
    assert [round(line.contribution, 1) for line in found.components] == [25, 9.7, 0, 0, 2.9, 16.6]
    assert (round(found.combined.standard_uncertainty), int(found.combined.dof)) == (32, 16)
    assert found.combined.coverage_factor == approx(stats.t.ppf(0.995, found.combined.dof))


@pytest.mark.parametrize(
    ("model", "value", "slope"),
    [
        ("2 ^ 3 ^ λ", 2**9, 2**9 * 9 * math.log(2) * math.log(3)),
        ("hypot(λ, 1.5)", 2.5, 0.8),
        ("log2(λ) + ln(1)", 1, 0.5 / math.log(2)),
    ],
)
def test_models_against_closed_forms(model, value, slope):
    found = combined(component("λ", 1, value=2), model=model)
    assert (found.combined.value, found.components[0].sensitivity) == approx((value, slope))


def test_a_long_sum_is_not_deep():
    assert combined(component("a", 1, value=1), model="+".join("a" * 3000)).combined.value == 3000


@pytest.mark.parametrize(
    ("model", "words"),
    [
        ("alpa + 1", 'Did you mean "alpha"'),
        ("sqr(alpha)", 'Did you mean "sqrt"'),
        ("__import__('os')", "unknown"),
        ("alpha.real", "character 6"),
        ("alpha[0]", "character 6"),
        ("alpha if alpha else 1", "character 7"),
        ("alpha // 2", "character 8"),
        ("alpha < 2", "character 7"),
        ("2 alpha", "character 3"),
        ("(alpha", "ends"),
        ("sqrt(alpha, 2)", "character 11"),
        ("(" * 500 + "alpha" + ")" * 500, "max_nesting"),
        ("-" * 5000 + "alpha", "max_nesting"),
        ("log(-alpha)", "domain"),
        ("1 / (alpha - 2)", "domain"),
        ("(-alpha) ** 0.5", "domain"),
        ("9 ** 9 ** 9 ** alpha", "range"),
        ("1e999 * alpha", "too large"),
        ("sqrt(alpha - 2)", "no finite derivative"),
    ],
    ids=lambda text: text[:20],
)
def test_bad_models(model, words):
    fault = refusal(combined, component("alpha", 0.1, value=2), model=model)
    assert fault.pointer == "/model"
    assert words in fault.message


def test_what_a_model_assumes_is_said():
    answer = keycomp.combine({"components": [component(n, 1) for n in "abc"], "model": "a * b"})
    assert codes(answer) == {
        "unused_component",
        "value_assumed",
        "zero_sensitivity",
        "untyped_components",
    }


@pytest.mark.parametrize(
    ("stated", "distribution"),
    [
        (component("x", 1), stats.norm()),
        (bounded("x", 1), stats.uniform(-1, 2)),
        (bounded("x", 1, "triangular"), stats.triang(0.5, -1, 2)),
        (bounded("x", 1, "arcsine"), stats.arcsine(-1, 2)),
        (component("x", 1, dof=9, distribution="student_t"), stats.t(9)),
        ({"name": "x", "observations": list(range(8))}, stats.t(7, 3.5, stats.sem(range(8)))),
    ],
)
@pytest.mark.parametrize("through_copula", [False, True])
def test_draws_have_their_distribution(stated, distribution, through_copula):
    correlations = [{"components": ["x", "nil"], "coefficient": 0.5}] * through_copula
    drawn = combined(
        stated, component("nil", 0), correlations=correlations, monte_carlo={"draws": 3e5}
    ).monte_carlo
    assert drawn.standard_uncertainty == approx(distribution.std(), rel=0.007)
    assert distribution.cdf(drawn.interval) == approx([0.025, 0.975], abs=0.001)


def test_the_sum_of_four_rectangular_inputs_of_jcgm_101_9_2_3():
    drawn = combined(*(bounded(name, 3**0.5) for name in "abcd"), monte_carlo={}).monte_carlo
    end = 2 * 3**0.5 * (2 - 0.6**0.25)
    assert drawn.interval == approx([-end, end], abs=0.015)
    assert drawn.tolerance == approx(0.05)


def test_a_sum_of_squares_defeats_the_linear_result():
    """JCGM 101 9.4.2.2: the output is exponential, so its shortest interval starts at zero."""
    inputs = [component(name, 0.005, value=0) for name in "xy"]
    found = combined(*inputs, model="x**2 + y**2", monte_carlo={})
    drawn, mean = found.monte_carlo, 2 * 0.005**2
    assert found.combined.standard_uncertainty == 0
    assert (drawn.value, drawn.standard_uncertainty) == approx((mean, mean), rel=0.005)
    assert drawn.shortest_interval == approx([0, -mean * math.log(0.05)], abs=0.015 * mean)
    assert drawn.interval == approx(stats.expon(scale=mean).ppf([0.025, 0.975]), rel=0.02)
    assert not drawn.gum_validated


def test_draws_that_ignore_degrees_of_freedom_are_not_recommended():
    answer = keycomp.combine({"components": [component("x", 1, dof=4)], "monte_carlo": {}})
    [warning] = [each for each in answer.warnings if each.code == "gum_not_validated"]
    assert "degrees of freedom" in warning.message
    assert "Quote" not in warning.message


def test_a_linear_normal_budget_is_validated():
    drawn = combined(component("a", 1, value=1e7), component("b", 1), monte_carlo={}).monte_carlo
    assert drawn.gum_validated
    assert np.subtract(drawn.interval, 1e7) == approx(
        stats.norm.interval(0.95, scale=2**0.5), abs=0.012
    )


@pytest.mark.parametrize(
    "shapes", [("normal", "normal"), ("rectangular", "rectangular"), ("arcsine", "triangular")]
)
def test_draws_have_the_stated_correlation(shapes):
    inputs = [
        component(name, 1, distribution=shape) for name, shape in zip("ab", shapes, strict=True)
    ]
    correlations = [{"components": ["a", "b"], "coefficient": -0.8}]
    drawn = combined(*inputs, correlations=correlations, monte_carlo={}).monte_carlo
    assert drawn.standard_uncertainty**2 == approx(2 - 1.6, rel=0.006)


def test_a_correlation_that_the_shapes_cannot_have_is_reported():
    inputs = [component("a", 1), component("b", 1, distribution="arcsine")]
    correlations = [{"components": ["a", "b"], "coefficient": 1}]
    request = {"components": inputs, "correlations": correlations, "monte_carlo": {"draws": 20000}}
    assert "correlation_not_reached" in codes(keycomp.combine(request))
