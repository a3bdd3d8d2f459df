"""Restricted maximum likelihood.

The likelihood can have several peaks and Fisher scoring can cycle, so a scan brackets the highest
peak and a bracketed search on the slope finishes it.
"""

import numpy as np

from keycomp.core.arrays import Floats, bracketed_root
from keycomp.core.estimators.random_effects import (
    Consensus,
    consensus,
    cross_sum,
    residuals,
    sample_variance,
)

# The scan's step in log(τ² + the least variance). No term of the likelihood bends within it.
_STEP = 0.25
_FEWEST_STEPS, _MOST_STEPS = 8, 100


def reml(values: Floats, variance: Floats) -> Consensus:
    contributing = np.isfinite(variance)
    count, least = contributing.sum(axis=1), variance.min(axis=1)
    padding = 1.0 - contributing

    def log_likelihood(dark_variance: Floats) -> Floats:
        weight = 1 / (variance + dark_variance[:, None])
        residual = residuals(values, weight)
        twice: Floats = np.log(weight + padding).sum(axis=1) - np.log(weight.sum(axis=1))
        return np.asarray(twice - np.vecdot(weight * residual, residual))

    def slope(dark_variance: Floats) -> Floats:
        """A function that has the sign of the likelihood's slope, and is nearly linear in τ²."""
        weight = 1 / (variance + dark_variance[:, None])
        pull, total = weight * residuals(values, weight), weight.sum(axis=1)
        excess: Floats = np.vecdot(pull, pull) * total / cross_sum(weight) - 1
        return np.asarray(excess * (dark_variance + least))

    # Beyond both the scatter and the largest variance, the slope is negative.
    largest = np.where(contributing, variance, 0.0).max(axis=1)
    reach = np.log1p(4 * (count * sample_variance(values, variance) + largest) / least)
    steps = np.ceil(reach / _STEP).clip(_FEWEST_STEPS, _MOST_STEPS)
    last = int(np.nan_to_num(steps, nan=_FEWEST_STEPS).max())
    scan = least * np.expm1(reach * np.minimum(np.arange(last + 1)[:, None] / steps, 1.0))
    best = np.argmax([log_likelihood(trial) for trial in scan], axis=0)
    points = np.arange(len(least))
    at_best = scan[best, points]
    beside = scan[np.where(slope(at_best) > 0, best + 1, best - 1).clip(0, last), points]
    low, high = np.minimum(at_best, beside), np.maximum(at_best, beside)
    return consensus(variance, bracketed_root(slope, low, high, 1e-14 * (high + least)))
