"""What the random-effects methods share: the weighted mean at a given dark uncertainty τ.

A result that does not contribute has infinite variance, so stacked points keep one shape.
"""

from dataclasses import dataclass

import numpy as np

from keycomp.core.arrays import Floats


@dataclass(frozen=True)
class Consensus:
    """The dark variance τ², weights that sum to 1, and the variance of the weighted mean."""

    dark_variance: Floats
    weights: Floats
    variance: Floats


def consensus(variance: Floats, dark_variance: Floats) -> Consensus:
    weight = 1 / (variance + dark_variance[:, None])
    total = weight.sum(axis=1)
    return Consensus(dark_variance, weight / total[:, None], 1 / total)


def residuals(values: Floats, weight: Floats) -> Floats:
    mean: Floats = np.vecdot(weight, values) / weight.sum(axis=1)
    return values - mean[:, None]


def chi_squared(values: Floats, weight: Floats) -> Floats:
    total: Floats = np.vecdot(weight, np.square(residuals(values, weight)))
    return total


def sample_variance(values: Floats, variance: Floats) -> Floats:
    contributing = np.isfinite(variance)
    spread: Floats = chi_squared(values, contributing.astype(float))
    scatter: Floats = spread / (contributing.sum(axis=1) - 1)
    return scatter


def cross_sum(weight: Floats) -> Floats:
    """Σ wᵢ wⱼ over i ≠ j. As (Σw)² − Σw² it would cancel when one weight dominates."""
    total: Floats = np.vecdot(weight[:, 1:], weight[:, :-1].cumsum(axis=1))
    return 2 * total


def median_absolute_deviation(values: Floats) -> float:
    """The MAD, scaled to estimate the standard deviation of a normal distribution."""
    return 1.4826 * float(np.median(np.abs(values - np.median(values))))
