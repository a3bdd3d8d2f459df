"""Paule and Mandel 1982: the τ that makes χ² equal to its expectation."""

import numpy as np

from keycomp.core.arrays import Floats, Mask, bisect
from keycomp.core.estimators.random_effects import (
    Consensus,
    chi_squared,
    consensus,
    sample_variance,
)


def mandel_paule(values: Floats, variance: Floats) -> Consensus:
    expected = np.isfinite(variance).sum(axis=1) - 1

    def too_scattered(dark: Floats) -> Mask:
        excess: Mask = chi_squared(values, 1 / (variance + np.square(dark)[:, None])) > expected
        return excess

    zero = np.zeros(len(values))
    # At the sample standard deviation χ² is already below n − 1.
    dark = bisect(too_scattered, zero, np.sqrt(sample_variance(values, variance)), steps=80)
    return consensus(variance, np.where(too_scattered(zero), np.square(dark), 0.0))
