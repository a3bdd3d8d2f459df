"""Generalised least squares for stacked problems, up to and at a correlation of 1."""

import numpy as np

from keycomp.core import covariance as cov
from keycomp.core.arrays import Floats, Indices, diagonal, outer, ratio

# A weight that moves its estimate this much less than the largest does is the residue of zero.
_RESIDUE = 1e-10
# In standard uncertainties: how far fully correlated results may miss what they must equal.
_CONTRADICTION = 1e-6


def generalised_least_squares(
    covariance: Floats, design: Floats, values: Floats, group_of: Indices
) -> tuple[Floats, Floats]:
    """The weights (Xᵀ V⁻¹ X)⁻¹ Xᵀ V⁻¹ and χ². An unknown that X does not touch gets no weights.

    A singular V is the limit from below. It raises `CovarianceError` if it is singular within one
    group of `group_of`, or if the values contradict it.
    """
    # Through the correlations, so that very unequal uncertainties cost no digits.
    u = np.sqrt(diagonal(covariance))
    correlation, design = covariance / outer(u), design / u[:, :, None]
    size = np.linalg.norm(design, axis=1, keepdims=True)
    problem = correlation, ratio(design, size, 0.0), values / u
    if cov.is_above(correlation, cov.NEGLIGIBLE):
        weights, chi_squared = _regular(*problem)
    else:
        cov.require_eigenvalues(correlation * (group_of[:, None] == group_of), cov.NEGLIGIBLE)
        weights, chi_squared = _limit(*problem)
    effect = np.abs(weights)
    weights[effect < _RESIDUE * effect.max(axis=2, keepdims=True)] = 0.0
    return ratio(weights, size.mT * u[:, None, :], 0.0), np.maximum(chi_squared, 0.0)


def _regular(correlation: Floats, design: Floats, values: Floats) -> tuple[Floats, Floats]:
    solved = np.linalg.solve(correlation, np.concatenate([design, values[:, :, None]], axis=2))
    weighted = solved[:, :, :-1].mT
    weights = np.linalg.solve(
        cov.among(weighted @ design, np.square(design).sum(axis=1) > 0), weighted
    )
    estimate = np.matvec(weights, values)
    residual = values - np.matvec(design, estimate)
    return np.asarray(weights), np.vecdot(
        residual, solved[:, :, -1] - np.vecmat(estimate, weighted)
    )


def _limit(correlation: Floats, design: Floats, values: Floats) -> tuple[Floats, Floats]:
    """Combinations with no variance are constraints. The others fit what those leave free."""
    eigenvalues, vectors = np.linalg.eigh(correlation)
    is_exact = (eigenvalues <= cov.NEGLIGIBLE)[:, :, None]
    exact = np.where(is_exact, vectors.mT, 0.0)
    whitening = ratio(vectors.mT, np.where(is_exact, 0, np.sqrt(np.abs(eigenvalues))[..., None]), 0)
    constraints, whitened = exact @ design, whitening @ design
    inverse = _pseudo_inverse(constraints)
    fixed, free = inverse @ exact, np.eye(design.shape[2]) - inverse @ constraints
    weights = fixed + free @ _pseudo_inverse(whitened @ free) @ (whitening - whitened @ fixed)

    residual = values - np.matvec(design, np.matvec(weights, values))
    missed = np.abs(np.vecmat(np.matvec(exact, residual), exact))
    allowed = _CONTRADICTION * (1 + 1e-3 * np.abs(values).max(axis=1))
    if (contradicted := missed.max(axis=1) > allowed).any():
        point = int(contradicted.argmax())
        raise cov.CovarianceError(point, np.flatnonzero(missed[point] > 1e-3 * missed[point].max()))
    return weights, np.square(np.matvec(whitening, residual)).sum(axis=1)


def _pseudo_inverse(matrices: Floats) -> Floats:
    """numpy's own sets its threshold by the largest singular value, which here may be residue."""
    left, values, right = np.linalg.svd(matrices, full_matrices=False)
    inverse = ratio(np.ones(1), np.where(values > 1e-7, values, 0.0), 0.0)
    return np.asarray((right.mT * inverse[:, None, :]) @ left.mT)
