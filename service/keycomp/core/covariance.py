"""Stacked covariances: `(points, n, n)`, or just the variances `(points, n)` if independent."""

import numpy as np

from keycomp.core.arrays import Floats, Indices, Mask, diagonal, outer, ratio

# Below this, an eigenvalue of a correlation matrix is rounding error.
NEGLIGIBLE = 1e-11

# And below this, a correlation is.
ROUNDING_CORRELATION = 1e-13


class CovarianceError(ValueError):
    """A covariance matrix is impossible or singular at `point`, because of `members`."""

    def __init__(self, point: int, members: Indices) -> None:
        super().__init__(point, members)
        self.point = point
        self.members = members


def is_diagonal(covariance: Floats) -> bool:
    return covariance.ndim == 2


def variances(covariance: Floats) -> Floats:
    return covariance if is_diagonal(covariance) else diagonal(covariance)


def dense(covariance: Floats) -> Floats:
    if is_diagonal(covariance):
        return covariance[:, :, None] * np.eye(covariance.shape[1])
    return covariance


def compact(covariance: Floats) -> Floats:
    """Just the variances, if all else is rounding error."""
    variance = variances(covariance)
    beyond_rounding = np.count_nonzero(
        np.abs(covariance) > ROUNDING_CORRELATION * outer(np.sqrt(np.abs(variance)))
    )
    return variance if beyond_rounding == np.count_nonzero(variance) else covariance


def add(first: Floats, second: Floats) -> Floats:
    return first + second if first.ndim == second.ndim else dense(first) + dense(second)


def times(matrix: Floats, covariance: Floats) -> Floats:
    """A V."""
    return matrix * covariance[:, None, :] if is_diagonal(covariance) else matrix @ covariance


def correlation(covariance: Floats) -> Floats:
    return ratio(covariance, outer(np.sqrt(diagonal(covariance))), 0.0)


def among(matrices: Floats, chosen: Mask) -> Floats:
    """The chosen rows and columns, with the identity elsewhere, so that stacks keep one shape."""
    both = chosen[..., :, None] & chosen[..., None, :]
    return np.where(both, matrices, np.eye(chosen.shape[-1]))


def is_above(correlations: Floats, least: float) -> bool:
    """Whether every eigenvalue is above `least`."""
    try:
        np.linalg.cholesky(correlations - least * np.eye(correlations.shape[-1]))
    except np.linalg.LinAlgError:
        return False
    return True


def require_eigenvalues(correlations: Floats, least: float) -> None:
    """Raise, naming those to blame, unless every eigenvalue is above `least`."""
    if not is_above(correlations, least):
        eigenvalues, eigenvectors = np.linalg.eigh(correlations)
        point = int(eigenvalues[:, 0].argmin())
        blame = np.abs(eigenvectors[point, :, 0])
        raise CovarianceError(point, np.flatnonzero(blame > 0.1 * blame.max()))


def require_possible(covariance: Floats) -> None:
    """Raise unless the matrices are positive semi-definite."""
    require_eigenvalues(correlation(covariance), -NEGLIGIBLE)
