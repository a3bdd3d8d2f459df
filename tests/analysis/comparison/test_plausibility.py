"""Input that can be evaluated, but cannot be what was meant."""

import math

import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

import keycomp
from tests.support import codes, comparison, refusal, result


def warned(code, request):
    return code in codes(keycomp.evaluate(request))


@pytest.mark.parametrize(("spacings", "warns"), [(1, True), (99, True), (101, False)])
def test_lost_digits_are_told_from_a_hundredth_of_u(spacings, warns):
    assert warned("digits_lost", comparison([-1, -1], [1, spacings * 2.0**-52])) == warns


def test_a_link_checks_its_digits_too():
    link = {"key": [result("A", 1e17, 1)], "regional": [result("A", 0, 1)]}
    assert refusal(keycomp.link, link).pointer == "/key/0/value"


@pytest.mark.parametrize(
    ("values", "artefacts", "warns"),
    [
        ([5, 5], "xx", False),
        ([5, 5, 5, 6], "xxxx", False),
        ([5, 5, 5], "xxy", True),
        ([5, 5, 7], "xxy", False),
        ([5, 5, 7, 7], "xxyy", True),
    ],
)
def test_identical_values(values, artefacts, warns):
    rows = enumerate(zip(values, artefacts, strict=True))
    results = [result(f"L{lab}", value, 1, artefact=name) for lab, (value, name) in rows]
    assert warned("identical_values", {"results": results}) == warns


@pytest.mark.parametrize(
    ("unit", "values", "warns"),
    [
        ("deg", [359.9, 0.1], True),
        ("Degrees", [0.1, 360.2, 0.3], True),
        ("º", [-179, 179], True),
        ("rad", [3.14, -3.14], True),
        ("µrad", [1e6 * math.pi - 1, 1 - 1e6 * math.pi], True),
        ("arcmin", [10799, -10799], True),
        ("°", [-89, 0, 90], False),
        ("°", [539, 541], False),
        ("mrad", [3.14, -3.14], False),
        ("°C", [359.9, 0.1], False),
    ],
)
def test_wrapped_angles(unit, values, warns):
    assert warned("angle_wraps", comparison(values, [1] * len(values), unit=unit)) == warns


@pytest.mark.parametrize("seed", range(30))
def test_the_groups_are_those_that_scipy_finds(seed):
    random = np.random.default_rng(seed)
    cells = np.unique(random.integers(0, 12, (random.integers(12, 45), 2)), axis=0)
    results = [result(f"L{lab}", lab, 1, point=f"P{point}") for lab, point in cells]
    graph = coo_array((np.ones(len(cells)), (cells[:, 0], 12 + cells[:, 1])), shape=(24, 24))
    count = len(set(connected_components(graph, directed=False)[1][cells[:, 0]]))
    warnings = keycomp.reference_value({"results": results}).warnings
    messages = [each.message for each in warnings if each.code == "separate_groups"]
    assert [f"into {count} groups" in message for message in messages] == [True] * (count > 1)
