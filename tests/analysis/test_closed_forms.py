"""Formulas that no published case pins down on its own, each against a closed form."""

import math

import numpy as np
import pytest
from scipy import stats

import keycomp
from tests.support import codes, comparison, component, point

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
