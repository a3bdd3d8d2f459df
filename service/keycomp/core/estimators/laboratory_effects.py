"""x_il = θ_l + δ_i, fitted over all artefacts at once, under Σ w_i δ_i = 0."""

import numpy as np

from keycomp.core import covariance as cov
from keycomp.core.arrays import Floats, Indices, Mask, ratio
from keycomp.core.estimates import Estimates
from keycomp.core.estimators.least_squares import contributors_covariance, membership, normalised
from keycomp.core.generalised_least_squares import generalised_least_squares


def effect_weights(variance: Floats, lab_of: Indices, contributing: Mask) -> Floats:
    """(points, labs): the inverse of the mean of each contributor's u², summing to 1."""
    members = membership(lab_of, contributing)
    return normalised(ratio(members.sum(axis=2), np.matvec(members, variance), 0.0))


def connected(artefact_of: Indices, lab_of: Indices, tying: Mask) -> Mask:
    """(points, artefacts): whether a chain of laboratories ties each to the first."""
    shared = membership(artefact_of, tying) @ membership(lab_of, tying).mT
    steps = shared @ shared.mT > 0
    for _ in range(int(artefact_of.max()).bit_length()):
        steps = steps.astype(float) @ steps > 0
    tied: Mask = steps[:, 0]
    return tied


def laboratory_effects(
    results: Estimates, artefact_of: Indices, lab_of: Indices, tying: Mask, weights: Floats
) -> tuple[Floats, Floats]:
    """The maps from the results to θ, and to δ. Only the results that are `tying` are fitted."""
    # The first θ is held at 0 for the fit, and the constraint then shifts all.
    on_artefact = membership(artefact_of, tying)[:, 1:]
    design = np.concatenate([on_artefact, membership(lab_of, tying)], axis=1).mT
    covariance = contributors_covariance(results, tying)
    solved, _ = generalised_least_squares(
        cov.dense(covariance) if cov.is_diagonal(covariance) else covariance,
        design,
        np.where(tying, results.values, 0.0),
        artefact_of,
    )
    others, effects = np.split(solved, [on_artefact.shape[1]], axis=1)
    shift = weights[:, None, :] @ effects
    return np.concatenate([shift, others + shift], axis=1), effects - shift
