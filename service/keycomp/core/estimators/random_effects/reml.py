"""Restricted maximum likelihood.

The likelihood can have several peaks and Fisher scoring can cycle, so a scan brackets the highest
peak and a bracketed search on the slope finishes it.
"""

from collections.abc import Callable

import numpy as np

from keycomp.core.arrays import Floats, bracketed_root, ratio
from keycomp.core.estimators.random_effects import (
    Consensus,
    consensus,
    cross_sum,
    residuals,
    sample_variance,
)
from keycomp.core.estimators.random_effects.contrasts import Contrasts

# The scan's step in log(τ² + the least variance). No term of the likelihood bends within it.
_STEP = 0.25
_FEWEST_STEPS, _MOST_STEPS = 8, 100


def reml(values: Floats, variance: Floats) -> Consensus:
    """For independent results on one artefact."""
    contributing = np.isfinite(variance)
    padding = 1.0 - contributing

    def log_likelihood(dark_variance: Floats) -> Floats:
        weight = 1 / (variance + dark_variance[:, None])
        residual = residuals(values, weight)
        twice: Floats = np.log(weight + padding).sum(axis=1) - np.log(weight.sum(axis=1))
        return np.asarray(twice - np.vecdot(weight * residual, residual))

    def excess(dark_variance: Floats) -> Floats:
        weight = 1 / (variance + dark_variance[:, None])
        pull, total = weight * residuals(values, weight), weight.sum(axis=1)
        return np.asarray(np.vecdot(pull, pull) * total / cross_sum(weight) - 1)

    # Beyond both the scatter and the largest variance, the slope is negative.
    largest = np.where(contributing, variance, 0.0).max(axis=1)
    most = 4 * (contributing.sum(axis=1) * sample_variance(values, variance) + largest)
    return consensus(variance, _highest_peak(log_likelihood, excess, variance.min(axis=1), most))


def reml_of_contrasts(contrasts: Contrasts) -> Floats:
    """τ² for any covariance."""

    def log_likelihood(dark_variance: Floats) -> Floats:
        weights = contrasts.weights(dark_variance)
        return np.asarray(np.log(weights).sum(axis=1) - np.vecdot(weights, contrasts.squares))

    def excess(dark_variance: Floats) -> Floats:
        expected = np.vecdot(contrasts.gains, contrasts.weights(dark_variance))
        return np.asarray(contrasts.fall_in_chi_squared(dark_variance) / expected - 1)

    # Once each contrast's variance is above its square, the slope is negative.
    least = 1 / contrasts.gains.max(axis=1)
    most = 2 * (ratio(contrasts.squares, contrasts.gains, 0.0).max(axis=1) + least)
    return _highest_peak(log_likelihood, excess, least, most)


def _highest_peak(
    log_likelihood: Callable[[Floats], Floats],
    excess: Callable[[Floats], Floats],
    least: Floats,
    most: Floats,
) -> Floats:
    """The τ² from 0 to `most` with the highest likelihood. `excess` has the sign of its slope."""

    def slope(dark_variance: Floats) -> Floats:
        # This product is nearly linear in τ², which false position needs.
        return excess(dark_variance) * (dark_variance + least)

    reach = np.log1p(most / least)
    steps = np.ceil(reach / _STEP).clip(_FEWEST_STEPS, _MOST_STEPS)
    last = int(np.nan_to_num(steps, nan=_FEWEST_STEPS).max())
    scan = least * np.expm1(reach * np.minimum(np.arange(last + 1)[:, None] / steps, 1.0))
    best = np.argmax([log_likelihood(trial) for trial in scan], axis=0)
    points = np.arange(len(least))
    at_best = scan[best, points]
    beside = scan[np.where(slope(at_best) > 0, best + 1, best - 1).clip(0, last), points]
    low, high = np.minimum(at_best, beside), np.maximum(at_best, beside)
    return bracketed_root(slope, low, high, 1e-14 * (high + least))
