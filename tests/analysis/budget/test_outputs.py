"""Paired observations and several outputs, against GTC and closed forms."""

import GTC
import numpy as np
import pytest
from scipy import stats

import keycomp
from keycomp import examples
from tests.support import codes, component, refusal

H2 = examples.request("budget-gum-h2")
UNPAIRED = {name: H2[name] for name in ("components", "outputs")}


def test_paired_observations_beside_other_components():
    request = H2 | {
        "components": [*H2["components"], component("e", 0.2, dof=9, value=0)],
        "model": "V / I + e",
    }
    readings = [each["observations"] for each in H2["components"]]
    v, i, _ = GTC.type_a.multi_estimate_real(readings)
    expected = v / i + GTC.ureal(0, 0.2, 9)
    answer = keycomp.combine(request)
    [found] = answer.points
    assert (found.combined.standard_uncertainty, found.combined.dof) == pytest.approx(
        (expected.u, expected.df)
    )
    assert (
        [each.name for each in found.outputs] == found.output_correlation.names == ["R", "X", "Z"]
    )
    assert codes(answer) == {"untyped_components"}


def test_by_monte_carlo_each_output_is_students_t_with_the_same_correlations():
    request = H2 | {"monte_carlo": {"draws": 300_000}, "coverage": {"probability": 0.95}}
    [found] = keycomp.combine(request).points
    for each in found.outputs:
        half_width = np.diff(each.monte_carlo.interval)[0] / 2
        assert half_width == pytest.approx(
            stats.t.ppf(0.975, 4) * each.combined.standard_uncertainty, rel=0.01
        )
    assert found.monte_carlo == found.outputs[0].monte_carlo
    assert found.output_correlation.monte_carlo == pytest.approx(
        np.array(found.output_correlation.matrix), abs=0.02
    )


def test_an_exact_output_has_no_correlation():
    request = {
        "components": [component("a", 1e-60, value=0)],
        "outputs": {"y": "-a", "z": "a", "c": "2"},
    }
    [found] = keycomp.combine(request).points
    assert found.output_correlation.matrix == [[1, -1, None], [-1, 1, None], [None] * 3]


def test_observations_that_move_together_but_are_not_paired():
    answer = keycomp.combine(UNPAIRED)
    assert answer.points[0].combined.standard_uncertainty == pytest.approx(0.195, abs=0.001)
    assert codes(answer) == {"unpaired_observations"}
    assert codes(keycomp.combine(H2)) == set()


@pytest.mark.parametrize(
    ("change", "pointer"),
    [
        ({"paired_observations": [["V", "J"]]}, "/paired_observations/0/1"),
        ({"paired_observations": [["V", "I"], ["I", "phi"]]}, "/paired_observations/1/0"),
        ({"components": [*H2["components"][:2], component("phi", 1)]}, "/paired_observations/0"),
        (
            {"components": [*H2["components"][:2], {"name": "phi", "observations": [1, 2]}]},
            "/paired_observations/0",
        ),
        ({"correlations": [{"components": ["V", "I"], "coefficient": 0.1}]}, "/correlations/0"),
        ({"outputs": {"a/b": "V / J"}}, "/outputs/a~1b"),
    ],
)
def test_refusals(change, pointer):
    assert refusal(keycomp.combine, H2 | change).pointer == pointer
