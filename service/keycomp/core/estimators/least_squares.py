"""Least squares with one unknown an artefact (Cox 2002; Sutton 2004)."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from keycomp.core import covariance as cov
from keycomp.core.arrays import Floats, Indices, Mask, diagonal, outer, ratio
from keycomp.core.error_sources import Owner
from keycomp.core.estimates import Estimates
from keycomp.core.generalised_least_squares import generalised_least_squares

# A weight this near zero is zero but for rounding, whatever its sign.
ZERO_WEIGHT = 1e-12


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


def normalised(weights: Floats) -> Floats:
    return ratio(weights, weights.sum(axis=-1, keepdims=True), 0.0)


def variance_for_weights(results: Estimates, among: Mask) -> Floats:
    """Each result's variance, less any error that is the same in all the results `among`.

    Such an error cancels in every difference, so it must not level the weights.
    """
    variance = results.without(Owner.CORRECTION).variance
    for source, exposure in results.only(Owner.CORRECTION).sensitivities():
        lowest = np.where(among[:, :, None], exposure, np.inf).min(axis=1, keepdims=True)
        highest = np.where(among[:, :, None], exposure, -np.inf).max(axis=1, keepdims=True)
        common = np.where(np.isclose(lowest, highest, rtol=1e-12, atol=0), lowest, 0.0)
        variance = variance + np.matvec(np.square(exposure - common), source.covariance)
    return variance


def least_squares(results: Estimates, artefact_of: Indices, contributing: Mask) -> LeastSquares:
    """Weights W of the minimum-variance estimate W x: (Xᵀ V⁻¹ X)⁻¹ Xᵀ V⁻¹.

    Raises `CovarianceError` if results on one artefact are fully correlated, or if full
    correlations across artefacts contradict each other.
    """
    covariance = contributors_covariance(results, contributing)
    members = membership(artefact_of, contributing)
    dof = np.maximum(members.sum(axis=2) - 1, 0).sum(axis=1).astype(np.intp)
    if cov.is_diagonal(covariance):
        weights = normalised(members / covariance[:, None, :])
        residual = _residual(results, artefact_of, contributing, weights)
        return LeastSquares(weights, np.vecdot(residual, residual / covariance), dof)

    values = np.where(contributing, results.values, 0.0)
    weights, chi_squared = generalised_least_squares(covariance, members.mT, values, artefact_of)
    weights = np.where(dof[:, None, None] > 0, weights, members)
    # So that a sole contributor's weight is exactly 1.
    weights = ratio(weights, np.vecdot(weights, members)[:, :, None], 0.0)
    return LeastSquares(weights, chi_squared, dof)


def about_assigned(
    results: Estimates, assigned: Floats, errors: Floats, artefact_of: Indices, tested: Mask
) -> LeastSquares:
    """χ² = dᵀ V⁻¹ d, for differences d from `assigned` values whose own errors are in V too.

    `errors` is (points, results, entries): what one standard uncertainty of each entry does. Each
    is fitted as an unknown with one reading of 0, because a vague one would swamp V.
    """
    covariance, count = contributors_covariance(results, tested), errors.shape[2]
    values, errors = (results.values - assigned) * tested, errors * tested[:, :, None]
    readings = np.broadcast_to(np.eye(count), (len(values), count, count))
    if cov.is_diagonal(covariance):
        weighted = errors.mT / covariance[:, None, :]
        fitted = np.linalg.solve(weighted @ errors + readings, weighted @ values[..., None])[..., 0]
        residual = values - np.matvec(errors, fitted)
        chi_squared = np.vecdot(residual, residual / covariance) + np.vecdot(fitted, fitted)
    else:
        whole = np.pad(covariance, [(0, 0), (0, count), (0, count)])
        whole[:, -count:, -count:] = readings
        _, chi_squared = generalised_least_squares(
            whole,
            np.concatenate([errors, readings], axis=1),
            np.pad(values, [(0, 0), (0, count)]),
            np.concatenate([artefact_of, -1 - np.arange(count)]),
        )
    return LeastSquares(
        np.zeros((len(values), 0, tested.shape[1])), chi_squared, tested.sum(axis=1)
    )


def contributors_covariance(results: Estimates, contributing: Mask) -> Floats:
    """The contributors' covariance, with the identity in the rows of the others.

    Raises `CovarianceError` if a contributor has no uncertainty.
    """
    covariance = results.compact_covariance
    exact = contributing & (results.variance <= 0)
    if np.count_nonzero(exact):
        point = int(exact.any(axis=1).argmax())
        raise cov.CovarianceError(point, np.flatnonzero(exact[point]))
    if cov.is_diagonal(covariance):
        return np.where(contributing, covariance, 1.0)
    return cov.compact(cov.among(covariance, contributing))


def fall_in_chi_squared(
    results: Estimates, artefact_of: Indices, contributing: Mask, fit: LeastSquares
) -> Floats:
    """How far χ² falls if each result is removed: (V⁻¹ r)ᵢ² / (V⁻¹ (I − X W))ᵢᵢ."""
    covariance = contributors_covariance(results, contributing)
    residual = _residual(results, artefact_of, contributing, fit.weights)
    if cov.is_diagonal(covariance):
        weight = fit.weights[:, artefact_of, np.arange(len(artefact_of))]
        return ratio(np.square(residual), covariance * (1 - weight), 0.0)
    identity, u = np.eye(len(artefact_of)), np.sqrt(diagonal(covariance))
    # V + X Xᵀ gives the same, and stays regular at a correlation of 1 across artefacts.
    design = membership(artefact_of, contributing) / u[:, None, :]
    design = ratio(design, design.max(axis=2, keepdims=True), 0.0)
    regular = covariance / outer(u) + design.mT @ design + cov.NEGLIGIBLE * identity
    projection = (identity - fit.weights[:, artefact_of]) * (contributing / u)[:, :, None]
    precision = np.linalg.solve(regular, projection) / u[:, :, None]
    return ratio(np.square(np.matvec(precision, residual)), diagonal(precision), 0.0)


def _residual(
    results: Estimates, artefact_of: Indices, contributing: Mask, weights: Floats
) -> Floats:
    fitted = np.matvec(weights, results.values).take(artefact_of, axis=1)
    return np.where(contributing, results.values - fitted, 0.0)
