"""Welch-Satterthwaite, ν = u⁴ / Σ v_g²/ν_g, over the groups of each source.

Only correlation can push that below the smallest ν that a quantity depends on, so it stops there.
"""

import numpy as np

from keycomp.core import covariance as cov
from keycomp.core.arrays import Floats, Mask, ratio
from keycomp.core.error_sources import Source

# A share of the variance, or a sensitivity, that is only the residue of rounding.
_RESIDUE = 1e-13

# Each source with finite degrees of freedom, the sensitivity to it, and those degrees of freedom.
FiniteDofTerms = list[tuple[Source, Floats, Floats]]


def effective_dof(parts: FiniteDofTerms, variance: Floats) -> Floats:
    spread, least = np.zeros(variance.shape), np.full(variance.shape, np.inf)
    for source, sensitivity, dof in parts:
        by_group = cov.times(sensitivity, source.grouped_covariance) * sensitivity
        group_dof = dof[:, None, :]
        if source.starts is not None and len(source.starts) < source.count:
            by_group = np.add.reduceat(by_group, source.starts, axis=2)
            size = np.abs(sensitivity)
            felt = np.where(size > _RESIDUE * size.max(axis=2, keepdims=True), group_dof, np.inf)
            group_dof = np.minimum.reduceat(felt, source.starts, axis=2)
        shares = ratio(by_group, variance[:, :, None], 0.0)
        spread += (np.square(shares) / group_dof).sum(axis=2)
        least = np.minimum(least, np.where(_counts(shares), group_dof, np.inf).min(axis=2))
    return _bounded(spread, least)


def dof_of_pairs(parts: FiniteDofTerms, variance: Floats) -> Floats:
    """Of each difference, visiting for each group only the rows that depend on it."""
    half, least = np.zeros(variance.shape), np.full(variance.shape, np.inf)
    for source, sensitivity, dof in parts:
        weighted = cov.times(sensitivity, source.grouped_covariance)
        bounds = [*source.group_starts.tolist(), source.count]
        for columns in map(slice, bounds, bounds[1:]):
            if np.isinf(dof[:, columns]).all():
                continue
            own, own_weighted = sensitivity[:, :, columns], weighted[:, :, columns]
            depends = np.any(own, axis=(0, 2))
            alone = np.vecdot(own_weighted, own)
            part = alone[:, depends, None] + alone[:, None] - 2 * own_weighted[:, depends] @ own.mT
            shares = ratio(part, variance[:, depends], 0.0)
            group_dof = _least_felt(own, depends, dof[:, columns])
            # A pair with both ends in these rows is met twice.
            half[:, depends] += np.square(shares) * np.where(depends, 0.5, 1.0) / group_dof
            felt = np.where(_counts(shares), group_dof, np.inf)
            least[:, depends] = np.minimum(least[:, depends], felt)
    return _bounded(half + half.mT, np.minimum(least, least.mT))


def dof_of_sum(variances: list[Floats], dofs: list[Floats]) -> Floats:
    """Of a sum of terms that are independent, or that a convention counts as such."""
    total = np.sum(variances, axis=0)
    shares = ratio(np.array(variances), total, 0.0)
    least = np.where(_counts(shares), dofs, np.inf).min(axis=0)
    return _bounded((np.square(shares) / np.array(dofs)).sum(axis=0), least)


def _least_felt(own: Floats, depends: Mask, dof: Floats) -> Floats:
    """The smallest ν among those of a group's errors that do not cancel in each pair."""
    if (dof == dof[:, :1]).all():
        return dof[:, :1, None]
    least = np.full((1, 1, 1), np.inf)
    for column in range(dof.shape[1]):
        gap = own[:, :, column][:, depends, None] - own[:, None, :, column]
        felt = np.where(np.abs(gap) > _RESIDUE, dof[:, column, None, None], np.inf)
        least = np.minimum(least, felt)
    return least


def _counts(shares: Floats) -> Mask:
    return np.abs(shares) > _RESIDUE


def _bounded(spread: Floats, least: Floats) -> Floats:
    return np.maximum(ratio(np.ones(1), np.where(spread < 1e-300, 0, spread), np.inf), least)
