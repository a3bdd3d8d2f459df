"""Points with gaps are stacked, and each still gets what it would get alone."""

import numpy as np
import pytest

import keycomp
from keycomp.analysis.stacking import overlapping
from tests.analysis import physical_model
from tests.support import result


def flat(node):
    if isinstance(node, dict | list):
        for child in node.values() if isinstance(node, dict) else node:
            yield from flat(child)
    else:
        yield node


def assert_as_alone(request):
    whole = keycomp.evaluate(request)
    own = [NOTHING | {"point": point.point} for point in whole.points]
    alone = keycomp.evaluate(request | {"corrections": [*request.get("corrections", ()), *own]})
    found, expected = (list(flat(each.model_dump()["points"])) for each in (whole, alone))
    assert found == [pytest.approx(x, 1e-7, 1e-9) if type(x) is float else x for x in expected]


# An option of its own takes a point out of its stack.
NOTHING = {"condition": "t", "reference_value": 0, "coefficient": 0, "power": 4}


@pytest.mark.parametrize("seed", range(25))
def test_with_any_linear_options(seed):
    request = physical_model.comparison(seed, points="pqrs").request
    for index, entry in enumerate(request["results"]):
        entry["dof"] = [None, 4, 11][index % 3]
    assert_as_alone(
        request | {"coverage": {"probability": 0.95}, "include": ["covariance", "sensitivity"]}
    )


@pytest.mark.parametrize(
    "reference",
    [
        {"leave_one_out": True},
        {"method": "mean", "leave_one_out": True},
        {"exclusion": "stepwise"},
        {"exclusion": "largest_consistent_subset"},
        {"method": "dersimonian_laird"},
        {"method": "mandel_paule", "leave_one_out": True},
        {"method": "reml"},
        {"method": "power_moderated_mean"},
    ],
    ids=str,
)
def test_with_results_that_disagree(reference):
    random = np.random.default_rng(3)
    results = [
        result(f"L{lab}", random.normal(0, 2), random.uniform(0.5, 2), point=f"P{point}")
        | {"conditions": {"t": 0}}
        for point in range(6)
        for lab in range(9)
        if random.random() < 0.8
    ]
    assert_as_alone({"results": results, "reference": reference})


def test_points_that_share_few_laboratories_are_not_padded_into_one_stack():
    columns = {point: tuple(range(3 * point, 3 * point + 5)) for point in range(5000)}
    groups = list(overlapping(columns))
    assert sorted(point for members, _ in groups for point in members) == list(columns)
    assert max(len(members) * len(union) ** 2 for members, union in groups) < 20_000
    [(_, union)] = overlapping({p: tuple(set(range(30)) - {p % 30, p % 7}) for p in range(300)})
    assert union == list(range(30))
