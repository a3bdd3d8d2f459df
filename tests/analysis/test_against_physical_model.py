"""Whatever linear options are combined, each stated uncertainty is the true one.

keycomp's linear map is found by moving each value in turn, and applied to the model's errors.
"""

import numpy as np
import pytest

import keycomp
from tests.analysis import physical_model
from tests.analysis.physical_model import Error


def of_comparison(request):
    for point in keycomp.evaluate(request).points:
        labs = point.degrees_of_equivalence
        parts = [part for lab in labs for part in lab.by_artefact or ()]
        for each in (*point.reference_values, *labs, *parts, *point.corrected_results):
            yield each.value, each.standard_uncertainty
        pairs = point.pairwise
        yield from zip(np.ravel(pairs.value), np.ravel(pairs.standard_uncertainty), strict=True)


def of_link(request):
    for point in keycomp.link(request).points:
        differences = [lab.difference for lab in point.linking_labs]
        for each in (point.offset, *differences, *point.degrees_of_equivalence, *point.cross_pairs):
            yield each.value, each.standard_uncertainty


def assert_true_uncertainties(design, quantities_of):
    values, stated = np.array(list(quantities_of(design.request))).T
    errors = [Error() for _ in values]
    for entry, error in design.inputs:
        entry["value"] += 1
        moved = np.array(list(quantities_of(design.request)))[:, 0]
        entry["value"] -= 1
        for row in np.flatnonzero(moved != values):
            errors[row].add(error, moved[row] - values[row])
    assert stated == pytest.approx([error.u for error in errors], rel=1e-7, abs=1e-7)


def is_linear(request):
    """With several artefacts, a trend's weights depend on the pilot's scatter."""
    artefacts = {entry["artefact"] for entry in request["results"]}
    return request["reference"]["method"] != "linear_trend" or len(artefacts) == 1


SEEDS = [seed for seed in range(70) if is_linear(physical_model.comparison(seed).request)]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_comparison(seed):
    assert_true_uncertainties(physical_model.comparison(seed), of_comparison)


@pytest.mark.parametrize("seed", SEEDS[:40])
def test_a_link(seed):
    assert_true_uncertainties(physical_model.link(seed), of_link)
