"""What must hold whatever the method and the options, on seeded random requests."""

import contextlib
import copy
import random
from collections import Counter
from functools import cache

import numpy as np
import pytest

import keycomp
from tests.analysis.random_requests import LAST, METHODS, random_request

SEEDS = range(12 * len(METHODS))
approx = pytest.approx


def answer_or_none(request):
    """Anything but an answer or a refusal is a crash, and fails the test."""
    try:
        return keycomp.evaluate(request)
    except keycomp.InputError:
        return None


@cache
def answer_to(seed):
    return answer_or_none(random_request(seed))


def is_drawn(request):
    reference = request["reference"]
    return reference["method"] in ("median", "linear_pool") or bool(reference.get("bootstrap"))


def differences(answer, rename=str, factor=1.0):
    """Each degree of equivalence as its value, u and U, by point and laboratory."""
    return {
        (point.point, rename(lab.lab)): [
            number / factor
            for number in (lab.value, lab.standard_uncertainty, lab.expanded_uncertainty)
        ]
        for point in answer.points
        for lab in point.degrees_of_equivalence
    }


def assert_alike(first, second, request, *, other_draws=False):
    """Other draws leave the noise of 2,000 of them, and quadrature that of its grid."""
    assert first.keys() == second.keys()
    tolerance = 1e-3 if request["reference"]["method"] == "hierarchical_bayes" else 1e-7
    if is_drawn(request):
        tolerance = 0.15 if other_draws else 1e-4
    for place, numbers in first.items():
        assert second[place] == approx(numbers, abs=tolerance * numbers[2] + 1e-12), place


def test_most_requests_of_each_method_are_answered():
    answered = Counter(random_request(s)["reference"]["method"] for s in SEEDS if answer_to(s))
    assert {method for method in METHODS if answered[method] < 6} == set()


@pytest.mark.parametrize("seed", SEEDS)
def test_a_result_outside_the_reference_changes_no_other_laboratory(seed):
    request = random_request(seed)
    outsiders = [result for result in request["results"] if result["lab"] == LAST]
    for result in outsiders:
        result["in_reference"] = False
    tame = answer_or_none(request)
    for index, result in enumerate(outsiders):
        result["value"] += 1e9 * (-2) ** index
    wild = answer_or_none(request)
    assert (tame is None) == (wild is None)
    if tame:
        others = [
            {place: numbers for place, numbers in differences(each).items() if place[1] != LAST}
            for each in (tame, wild)
        ]
        # The draws go to the results in the order of their values.
        assert_alike(*others, request, other_draws=True)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_superseded_result_changes_nothing(seed):
    request = random_request(seed)
    superseded = {"value": -1e9, "standard_uncertainty": 1e-3, "in_reference": False}
    request["results"].append(request["results"][0] | superseded | {"in_doe": False})
    answers = answer_to(seed), answer_or_none(request)
    left_out = {"provenance": True, "points": {"__all__": {"superseded"}}}
    before, after = (each and each.model_dump(exclude=left_out) for each in answers)
    assert before == after


@pytest.mark.parametrize("seed", SEEDS)
def test_an_error_that_all_results_have_alike_cancels(seed):
    request = random_request(seed)
    if not (before := answer_to(seed)):
        return
    common = {"condition": "common", "reference_value": 0, "coefficient": 0}
    request["corrections"].append(common | {"coefficient_uncertainty": 1.0})
    after = differences(keycomp.evaluate(request))
    if request["reference"]["method"] != "assigned":
        assert_alike(differences(before), after, request, other_draws=True)
        return
    for place, (_, u, _) in differences(before).items():
        assert after[place][1] ** 2 == approx(u**2 + 5**2)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_covariance_is_possible_and_holds_the_stated_uncertainties(seed):
    answer = answer_or_none(random_request(seed) | {"include": ["covariance"]})
    for point in answer.points if answer else ():
        labs = point.degrees_of_equivalence
        quantities = {
            "corrected_results": point.corrected_results,
            "reference_values": point.reference_values,
            "degrees_of_equivalence": labs,
            "by_artefact": [part for lab in labs for part in lab.by_artefact or ()],
        }
        for name, stated in quantities.items():
            if not stated:
                continue
            matrix = np.array(getattr(point.covariance, name).values)
            assert matrix == approx(matrix.T), name
            assert np.linalg.eigvalsh(matrix)[0] > -1e-9 * matrix.max(), name
            variances = [each.standard_uncertainty**2 for each in stated]
            assert matrix.diagonal() == approx(variances, rel=1e-6, abs=1e-12), name


def renamed(part, names):
    if isinstance(part, dict):
        return {names.get(key, key): renamed(value, names) for key, value in part.items()}
    if isinstance(part, list):
        return [renamed(each, names) for each in part]
    return names.get(part, part) if isinstance(part, str) else part


IN_THE_UNIT = {
    *("value", "standard_uncertainty", "shared_uncertainty", "standard_deviation", "cut_off"),
    *("coefficient_uncertainty", "rate", "rate_uncertainty", "instability"),
}


def rescale(part, factor, shift):
    for entry in part if isinstance(part, list) else [part]:
        for name, value in entry.items() if isinstance(entry, dict) else ():
            in_unit = name in IN_THE_UNIT or (name == "coefficient" and "condition" in entry)
            if isinstance(value, dict | list):
                rescale(value, factor, shift)
            elif in_unit and value is not None and value is not True:
                entry[name] = factor * (value + shift if name == "value" else value)


@pytest.mark.parametrize("seed", SEEDS)
def test_order_names_shift_and_scale_change_nothing(seed):
    request, factor = random_request(seed), 3.7e-9
    names = {f"L{number}": f"Institute {9 - number}" for number in range(7)} | {"A": "Z"}
    changed = renamed(copy.deepcopy(request), names)
    random.Random(seed).shuffle(changed["results"])
    rescale(changed, factor, shift=1000)
    before, after = answer_to(seed), answer_or_none(changed)
    assert (before is None) == (after is None)
    if before:
        assert_alike(differences(before, names.get), differences(after, factor=factor), request)


@pytest.mark.parametrize("seed", SEEDS[::5])
def test_the_recommended_reference_can_be_posted_whatever_is_included(seed):
    request = random_request(seed)
    request["results"] = [result for result in request["results"] if result["point"] == "p"]
    request["include"] = random.Random(seed).sample(["covariance", "sensitivity", "cmc"], 2)
    request["reference"]["leave_one_out"] = seed % 2 == 0 and seed % 3 == 0
    for result in request["results"]:
        result["dof"] = None
    try:
        [point] = keycomp.compare_methods(request).points
    except keycomp.InputError:
        assert answer_or_none(request) is None
        return
    assert keycomp.evaluate(request | {"reference": point.recommended.reference}).points


@pytest.mark.parametrize("seed", SEEDS)
def test_each_route_gives_an_answer_or_a_refusal(seed):
    request, whole = random_request(seed), answer_to(seed)
    key = [{"lab": "L1", "point": name, "value": 0, "standard_uncertainty": 1} for name in "pq"]
    link = {"key": key, "regional_comparison": request, "link_correlation": 0.5}
    with contextlib.suppress(keycomp.InputError):
        keycomp.link(link | {"method": ("least_squares", "weighted_difference")[seed // 14 % 2]})
    if whole:
        pairs = keycomp.pairwise_equivalence(request).points
        for alone, point in zip(pairs, whole.points, strict=True):
            assert alone.pairwise.labs == point.pairwise.labs
            assert np.allclose(
                alone.pairwise.expanded_uncertainty, point.pairwise.expanded_uncertainty
            )
