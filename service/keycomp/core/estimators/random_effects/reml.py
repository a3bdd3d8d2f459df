"""Restricted maximum likelihood.

The likelihood can have several peaks and Fisher scoring can cycle, so a scan brackets the highest
peak and bisection on the slope finishes it.
"""

import numpy as np

from keycomp.core.arrays import Floats, Mask, bisect
from keycomp.core.estimators.random_effects import (
    Consensus,
    chi_squared,
    consensus,
    cross_sum,
    residuals,
    sample_variance,
)

_SCAN = 100


def reml(values: Floats, variance: Floats) -> Consensus:
    contributing = np.isfinite(variance)

    def log_likelihood(dark_variance: Floats) -> Floats:
        weight = 1 / (variance + dark_variance[:, None])
        logs = np.log(np.where(contributing, weight, 1.0)).sum(axis=1)
        twice: Floats = logs - np.log(weight.sum(axis=1)) - chi_squared(values, weight)
        return twice / 2

    def rising(dark_variance: Floats) -> Mask:
        weight = 1 / (variance + dark_variance[:, None])
        pull = np.square(weight * residuals(values, weight)).sum(axis=1)
        upward: Mask = pull > cross_sum(weight) / weight.sum(axis=1)
        return upward

    # Beyond both the scatter and the largest variance, the slope is negative.
    largest = np.where(contributing, variance, 0.0).max(axis=1)
    top = 4 * (contributing.sum(axis=1) * sample_variance(values, variance) + largest)
    zero = np.zeros(len(values))
    scan = np.vstack([zero, np.geomspace(1e-4 * variance.min(axis=1), top, _SCAN)])
    best = np.argmax([log_likelihood(trial) for trial in scan], axis=0)
    points = np.arange(len(values))
    low, high = scan[np.maximum(best - 1, 0), points], scan[np.minimum(best + 1, _SCAN), points]
    peak = bisect(rising, low, high)
    return consensus(variance, np.where((best == 0) & ~rising(zero), 0.0, peak))
