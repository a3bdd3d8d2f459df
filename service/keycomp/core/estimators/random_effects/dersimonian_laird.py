"""DerSimonian and Laird 1986: τ² by the method of moments."""

import numpy as np

from keycomp.core.arrays import Floats
from keycomp.core.estimators.random_effects import Consensus, chi_squared, consensus, cross_sum


def dersimonian_laird(values: Floats, variance: Floats) -> Consensus:
    """τ² = (χ² − (n − 1)) / (S₁ − S₂/S₁), or 0."""
    weight = 1 / variance
    excess = chi_squared(values, weight) - (np.isfinite(variance).sum(axis=1) - 1)
    return consensus(variance, np.maximum(excess * weight.sum(axis=1) / cross_sum(weight), 0.0))
