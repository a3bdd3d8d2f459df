"""The weighted mean, the mean and assigned values, for any number of artefacts."""

import numpy as np

from keycomp.analysis.comparison.covariance import Results
from keycomp.analysis.comparison.request.plan import Plan
from keycomp.analysis.comparison.solution import Solution
from keycomp.core.arrays import Mask
from keycomp.core.estimates import Estimates
from keycomp.core.estimators.least_squares import equal_weights, least_squares, membership
from keycomp.core.steps.merging import merging_weights
from keycomp.errors import InputError
from keycomp.wording import at, on


def fixed_effects(plan: Plan, results: Results, contributing: Mask, method: str) -> Solution:
    layout, estimates = results.layout, results.estimates
    test = least_squares(estimates, layout.artefact_of, contributing)
    weights = None
    if method == "assigned":
        reference = _assigned(plan, results)
        contributing = np.zeros_like(contributing)
    else:
        weights = (
            equal_weights(layout.artefact_of, contributing) if method == "mean" else test.weights
        )
        reference = estimates.map(weights)
    equivalence = estimates - reference.take(layout.artefact_of)

    comparable, by_artefact, merging = estimates, None, None
    if len(layout.artefacts) > 1:
        by_artefact = equivalence
        merging = merging_weights(by_artefact, layout.lab_of, ~sets_alone(results, contributing))
        comparable = equivalence = by_artefact.map(merging)
    return Solution(
        corrected=results,
        contributing=contributing,
        test=test,
        reference=reference,
        artefacts=layout.artefacts,
        centre=results.centre,
        equivalence=equivalence,
        comparable=comparable,
        by_artefact=by_artefact,
        merging=merging,
        weights=weights,
    )


def sets_alone(results: Results, contributing: Mask) -> Mask:
    """The results that are the only contributor on their artefact."""
    artefact_of = results.layout.artefact_of
    alone: Mask = membership(artefact_of, contributing).sum(axis=2)[:, artefact_of] == 1
    return alone & contributing


def _assigned(plan: Plan, results: Results) -> Estimates:
    stated = []
    for point in results.stack.points:
        for artefact in results.layout.artefacts:
            entry = plan.assigned.find(point, artefact)
            if entry is None:
                message = f"There is no assigned value{on(artefact)}{at(point)}. Add one."
                raise InputError(message, "/reference/values")
            stated.append((entry.value, entry.u, entry.dof or np.inf))
    value, u, dof = np.array(stated).T.reshape(3, *results.centre.shape)
    scale = results.scale[:, None]
    return results.estimates.new_independent(
        (value - results.centre) / scale, (u / scale) ** 2, dof
    )
