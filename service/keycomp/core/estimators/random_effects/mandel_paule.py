"""Paule and Mandel 1982: the τ that makes χ² equal to its expectation."""

import numpy as np

from keycomp.core.arrays import Floats, ratio
from keycomp.core.estimators.random_effects import Consensus, consensus, residuals

_MOST_STEPS = 300


def mandel_paule(values: Floats, variance: Floats) -> Consensus:
    """Find τ² by Newton's method on 1/χ². That is concave in τ², so from 0 it never overshoots."""
    expected = np.isfinite(variance).sum(axis=1) - 1
    dark, least = np.zeros(len(values)), variance.min(axis=1)
    for _ in range(_MOST_STEPS):
        weight = 1 / (variance + dark[:, None])
        residual = residuals(values, weight)
        pull = weight * residual
        chi_squared = np.vecdot(pull, residual)
        step = ratio(chi_squared, np.vecdot(pull, pull), 0.0) * (chi_squared / expected - 1)
        moving = step > 1e-15 * (dark + least)
        if not moving.any():
            break
        dark += np.where(moving, step, 0.0)
    return consensus(variance, dark)
