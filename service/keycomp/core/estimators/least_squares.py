"""Generalised least squares, with one unknown an artefact (Cox 2002; Sutton 2004)."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from keycomp.core import covariance as cov
from keycomp.core.arrays import Floats, Indices, Mask, diagonal, ratio
from keycomp.core.estimates import Estimates


@dataclass(frozen=True)
class LeastSquares:
    """`weights` is (points, artefacts, results), and zero for those that do not contribute."""

    weights: Floats
    chi_squared: Floats
    dof: Indices

    @property
    def p_value(self) -> Floats:
        """1 where there is nothing to test."""
        return np.where(self.dof, special.chdtrc(self.dof, self.chi_squared), 1.0)


def membership(artefact_of: Indices, contributing: Mask) -> Floats:
    """Xᵀ: a one where a result contributes to an artefact."""
    measured = artefact_of == np.arange(artefact_of.max() + 1)[:, None]
    members: Floats = (measured & contributing[:, None, :]).astype(float)
    return members


def equal_weights(artefact_of: Indices, contributing: Mask) -> Floats:
    members = membership(artefact_of, contributing)
    return ratio(members, members.sum(axis=2, keepdims=True), 0.0)


def least_squares(results: Estimates, artefact_of: Indices, contributing: Mask) -> LeastSquares:
    """Weights W of the minimum-variance estimate W x: (Xᵀ V⁻¹ X)⁻¹ Xᵀ V⁻¹.

    Raises `CovarianceError` if the contributing results are fully correlated.
    """
    covariance = results.compact_covariance
    members = membership(artefact_of, contributing)
    counts = members.sum(axis=2)
    dof = np.maximum(counts - 1, 0).sum(axis=1).astype(np.intp)
    exact = contributing & (cov.variances(covariance) <= 0)
    if np.count_nonzero(exact):
        point = int(exact.any(axis=1).argmax())
        raise cov.CovarianceError(point, np.flatnonzero(exact[point]))

    if cov.is_diagonal(covariance):
        weights = ratio(members, covariance[:, None, :], 0.0)
    else:
        covariance = cov.among(covariance, contributing)
        cov.require_eigenvalues(cov.correlation(covariance), cov.NEGLIGIBLE)
        weighted = _solve(covariance, members.mT).mT
        weights = _solve(cov.among(weighted @ members.mT, counts > 0), weighted)
        weights = np.where(dof[:, None, None] > 0, weights, members)
    # Also in the correlated case, so that a sole contributor's weight is exactly 1.
    weights = ratio(weights, np.vecdot(weights, members)[:, :, None], 0.0)

    residual = _residual(results, artefact_of, contributing, weights)
    chi_squared = np.vecdot(residual, _solve(covariance, residual[:, :, None])[:, :, 0])
    return LeastSquares(weights, np.maximum(chi_squared, 0.0), dof)


def fall_in_chi_squared(
    results: Estimates, artefact_of: Indices, contributing: Mask, fit: LeastSquares
) -> Floats:
    """How far χ² falls if each result is removed: (V⁻¹ r)ᵢ² / (V⁻¹ (I − X W))ᵢᵢ."""
    covariance = results.compact_covariance
    residual = _residual(results, artefact_of, contributing, fit.weights)
    if cov.is_diagonal(covariance):
        own_weight = fit.weights[:, artefact_of, np.arange(len(artefact_of))]
        return ratio(np.square(residual), covariance * (1 - own_weight), 0.0)
    projection = np.eye(len(artefact_of)) - fit.weights[:, artefact_of]
    precision = _solve(cov.among(covariance, contributing), projection * contributing[:, :, None])
    return ratio(np.square(np.matvec(precision, residual)), diagonal(precision), 0.0)


def _residual(
    results: Estimates, artefact_of: Indices, contributing: Mask, weights: Floats
) -> Floats:
    fitted = np.matvec(weights, results.values).take(artefact_of, axis=1)
    return np.where(contributing, results.values - fitted, 0.0)


def _solve(covariance: Floats, right: Floats) -> Floats:
    """V⁻¹ B, through the correlations, so that very unequal uncertainties cost no digits."""
    if cov.is_diagonal(covariance):
        return ratio(right, covariance[:, :, None], 0.0)
    u = np.sqrt(diagonal(covariance))[:, :, None]
    return np.linalg.solve(covariance / (u * u.mT), right / u) / u
