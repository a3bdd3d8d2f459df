"""What must hold for any data. Each case is drawn from a fixed seed."""

import copy

import numpy as np
import pytest

import keycomp
from tests.support import by_lab, result

METHODS = [
    {"method": "weighted_mean"},
    {"method": "weighted_mean", "exclusion": "stepwise"},
    {"method": "weighted_mean", "exclusion": "largest_consistent_subset"},
    {"method": "weighted_mean", "leave_one_out": True},
    {"method": "mean"},
    {"method": "median"},
    {"method": "dersimonian_laird"},
    {"method": "dersimonian_laird", "bootstrap": True},
    {"method": "mandel_paule", "leave_one_out": True},
    {"method": "reml"},
    {"method": "power_moderated_mean"},
    {"method": "linear_pool"},
    {"method": "hierarchical_bayes"},
]
CASES = [(reference, False) for reference in METHODS] + [(METHODS[i], True) for i in (0, 1, 3, 4)]
each_case = pytest.mark.parametrize(("reference", "correlated"), CASES, ids=str)
each_seed = pytest.mark.parametrize("seed", range(3))


def drawn(seed, reference, correlated):
    """Values are multiples of 1/64, so that shifting them by 1e7 loses no digit."""
    generator = np.random.default_rng(seed)
    results = [
        result(
            f"L{lab}",
            round(64 * generator.normal(0, 2)) / 64,
            generator.uniform(0.5, 2),
            point=f"P{point}",
            artefact=artefact,
            dof=5.0 + lab if lab % 2 else None,
        )
        for point in range(3)
        for lab in range(7)
        for artefact in ("AB" if correlated else "A")
        if lab < 5 or generator.random() > 0.3
    ]
    request = {"results": results, "reference": reference, "coverage": {"probability": 0.95}}
    if correlated:
        request["same_lab_correlation"] = 0.6
        request["correlations"] = [{"labs": ["L0", "L1"], "coefficient": 0.3}]
    return request | {"monte_carlo": {"draws": 2000}}


def numbers(request, scale=1.0, shift=0.0):
    """Reference values; and all else, by name and back in the unit of the draw."""
    references, rest = {}, {}
    for point in keycomp.evaluate(request).points:
        for each in point.reference_values:
            references[point.point, each.artefact] = (each.value - shift) / scale
            rest[point.point, each.artefact, "U"] = each.expanded_uncertainty / scale
        rest[point.point, "chi"] = point.consistency.chi_squared
        pairs = point.pairwise
        for i, lab in enumerate(point.degrees_of_equivalence):
            rest[point.point, lab.lab, "d"] = lab.value / scale
            rest[point.point, lab.lab, "U"] = lab.expanded_uncertainty / scale
            for j, other in enumerate(pairs.labs):
                rest[point.point, lab.lab, other, "d"] = pairs.value[i][j] / scale
                rest[point.point, lab.lab, other, "U"] = pairs.expanded_uncertainty[i][j] / scale
    return references, rest


@each_seed
@each_case
def test_order_does_not_matter(seed, reference, correlated):
    request = drawn(seed, reference, correlated)
    shuffled = copy.deepcopy(request)
    np.random.default_rng(seed).shuffle(shuffled["results"])
    for found, expected in zip(numbers(shuffled), numbers(request), strict=True):
        assert found == pytest.approx(expected, rel=1e-7, abs=1e-9)


@pytest.mark.parametrize(("scale", "shift"), [(1e-19, 0), (1e60, 0), (2.0**-17, 1e7)])
@each_case
def test_shift_and_scale_do_not_matter(scale, shift, reference, correlated):
    request = drawn(7, reference, correlated)
    moved = copy.deepcopy(request)
    for entry in moved["results"]:
        entry["value"] = shift + scale * entry["value"]
        entry["standard_uncertainty"] *= scale
    (references, rest), (expected_references, expected) = (
        numbers(moved, scale, shift),
        numbers(request),
    )
    # Draws are kept in single precision. A reference value is only as fine as a double near it.
    assert rest == pytest.approx(expected, rel=1e-6, abs=1e-9)
    assert references == pytest.approx(expected_references, abs=1e-9 + np.spacing(shift) / scale)


@each_case
def test_stacked_points_give_what_each_gives_alone(reference, correlated):
    request = drawn(11, reference, correlated)
    _, together = numbers(request)
    for name in ("P0", "P1", "P2"):
        _, alone = numbers(
            request | {"results": [r for r in request["results"] if r["point"] == name]}
        )
        assert {key: together[key] for key in alone} == pytest.approx(alone, rel=1e-9, abs=1e-12)


@each_case
def test_pairs_are_antisymmetric(reference, correlated):
    for point in keycomp.evaluate(drawn(3, reference, correlated)).points:
        value, u = np.array(point.pairwise.value), np.array(point.pairwise.expanded_uncertainty)
        assert (value == -value.T).all()
        assert (u == u.T).all()
        assert not u.diagonal().any()
        assert point.pairwise.en[0][0] is None


@each_seed
def test_pairs_do_not_depend_on_the_reference(seed):
    request = drawn(seed, {}, False) | {
        "correlations": [{"labs": ["L0", "L2"], "coefficient": 0.5}]
    }
    vague = {"method": "assigned", "values": [{"value": 5, "standard_uncertainty": 1e9}]}
    expected = [point.pairwise for point in keycomp.evaluate(request).points]
    for reference in ({"labs": ["L1"]}, {"method": "mean", "labs": ["L0", "L3"]}, vague):
        points = keycomp.evaluate(request | {"reference": reference}).points
        assert [point.pairwise for point in points] == expected


@each_seed
@pytest.mark.parametrize("method", ["weighted_difference", "reproducibility", "least_squares"])
@pytest.mark.parametrize("correlated", [False, True])
def test_a_sole_linking_laboratory_lands_on_its_key_result(seed, method, correlated):
    key = [result("L2", seed - 3.25 + n, 0.7, point=f"P{n}") for n in range(3)]
    request = {"method": method, "key": key, "regional_comparison": drawn(seed, {}, correlated)}
    request |= {"link_uncertainties": [{"reproducibility": 1}], "link_correlation": 0.4}
    for point, own in zip(keycomp.link(request).points, key, strict=True):
        assert by_lab(point.degrees_of_equivalence)["L2"].value == pytest.approx(own["value"])
        assert point.consistency is None
