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


def effective_dof(terms: FiniteDofTerms, variance: Floats) -> Floats:
    """The effective degrees of freedom of quantities with this variance."""
    spread, least = np.zeros(variance.shape), np.full(variance.shape, np.inf)
    for source, sensitivity, dof in terms:
        by_group = cov.times(sensitivity, source.grouped_covariance) * sensitivity
        group_dof = dof[:, None, :]
        if source.starts is not None and len(source.starts) < source.count:
            by_group = np.add.reduceat(by_group, source.starts, axis=2)
            size = np.abs(sensitivity)
            felt = np.where(size > _RESIDUE * size.max(axis=2, keepdims=True), group_dof, np.inf)
            group_dof = np.minimum.reduceat(felt, source.starts, axis=2)
        shares = ratio(by_group, variance[:, :, None], 0.0)
        spread += (np.square(shares) / group_dof).sum(axis=2)
        least = np.minimum(
            least, np.where(_is_more_than_residue(shares), group_dof, np.inf).min(axis=2)
        )
    return _inverse_at_least(spread, least)


def dof_of_pairs(terms: FiniteDofTerms, variance: Floats) -> Floats:
    """The effective degrees of freedom of each difference of two quantities.

    For each group of errors, only the rows that depend on it are visited.
    """
    half, least = np.zeros(variance.shape), np.full(variance.shape, np.inf)
    for source, sensitivity, dof in terms:
        weighted = cov.times(sensitivity, source.grouped_covariance)
        bounds = [*source.group_starts.tolist(), source.count]
        for columns in map(slice, bounds, bounds[1:]):
            if np.isinf(dof[:, columns]).all():
                continue
            of_group, weighted_of_group = sensitivity[:, :, columns], weighted[:, :, columns]
            depends = np.any(of_group, axis=(0, 2))
            alone = np.vecdot(weighted_of_group, of_group)
            part = (
                alone[:, depends, None]
                + alone[:, None]
                - 2 * weighted_of_group[:, depends] @ of_group.mT
            )
            shares = ratio(part, variance[:, depends], 0.0)
            group_dof = _least_dof_in_pairs(of_group, depends, dof[:, columns])
            # A pair with both ends in these rows is met twice.
            half[:, depends] += np.square(shares) * np.where(depends, 0.5, 1.0) / group_dof
            felt = np.where(_is_more_than_residue(shares), group_dof, np.inf)
            least[:, depends] = np.minimum(least[:, depends], felt)
    return _inverse_at_least(half + half.mT, np.minimum(least, least.mT))


def dof_of_sum(variances: list[Floats], dofs: list[Floats]) -> Floats:
    """The degrees of freedom of a sum of variances that are, or count as, independent."""
    total = np.sum(variances, axis=0)
    shares = ratio(np.array(variances), total, 0.0)
    least = np.where(_is_more_than_residue(shares), dofs, np.inf).min(axis=0)
    return _inverse_at_least((np.square(shares) / np.array(dofs)).sum(axis=0), least)


def _least_dof_in_pairs(sensitivity: Floats, depends: Mask, dof: Floats) -> Floats:
    """The smallest ν among those of a group's errors that do not cancel in each pair."""
    if (dof == dof[:, :1]).all():
        return dof[:, :1, None]
    least = np.full((1, 1, 1), np.inf)
    for column in range(dof.shape[1]):
        gap = sensitivity[:, :, column][:, depends, None] - sensitivity[:, None, :, column]
        felt = np.where(np.abs(gap) > _RESIDUE, dof[:, column, None, None], np.inf)
        least = np.minimum(least, felt)
    return least


def _is_more_than_residue(shares: Floats) -> Mask:
    return np.abs(shares) > _RESIDUE


def _inverse_at_least(spread: Floats, least: Floats) -> Floats:
    return np.maximum(ratio(np.ones(1), np.where(spread < 1e-300, 0, spread), np.inf), least)
