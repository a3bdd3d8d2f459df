"""Paule and Mandel 1982: the τ that makes χ² equal to its expectation."""

from collections.abc import Callable

import numpy as np

from keycomp.core.arrays import Floats, Indices, ratio
from keycomp.core.estimators.random_effects import Consensus, consensus, residuals
from keycomp.core.estimators.random_effects.contrasts import Contrasts

_MOST_STEPS = 300


def mandel_paule(values: Floats, variance: Floats) -> Consensus:
    """For independent results."""

    def chi_squared_and_fall(dark_variance: Floats) -> tuple[Floats, Floats]:
        weight = 1 / (variance + dark_variance[:, None])
        residual = residuals(values, weight)
        pull = weight * residual
        return np.vecdot(pull, residual), np.vecdot(pull, pull)

    dof = np.isfinite(variance).sum(axis=1) - 1
    return consensus(variance, _solve(chi_squared_and_fall, dof, variance.min(axis=1)))


def mandel_paule_of_contrasts(contrasts: Contrasts, dof: Indices) -> Floats:
    """τ² for any covariance. There is none unless `contrasts.within_labs` is below `dof`."""
    return _solve(
        lambda dark: (contrasts.chi_squared(dark), contrasts.fall_in_chi_squared(dark)),
        dof,
        1 / contrasts.gains.max(axis=1),
    )


def _solve(
    chi_squared_and_fall: Callable[[Floats], tuple[Floats, Floats]], dof: Indices, least: Floats
) -> Floats:
    """Find τ² by Newton's method on 1/χ². That is concave in τ², so from 0 it never overshoots."""
    dark = np.zeros(len(dof))
    for _ in range(_MOST_STEPS):
        chi_squared, fall = chi_squared_and_fall(dark)
        step = ratio(chi_squared, fall, 0.0) * (chi_squared / dof - 1)
        moving = step > 1e-15 * (dark + least)
        if not moving.any():
            break
        dark += np.where(moving, step, 0.0)
    return dark
