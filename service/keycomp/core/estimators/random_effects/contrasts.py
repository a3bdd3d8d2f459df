"""Correlated results, or those on several artefacts, as independent contrasts.

The covariance is V + τ² Z Zᵀ, where Z marks the laboratories. One decomposition makes it diagonal
for every τ at once, so the search for τ costs no more than it does for independent results.
"""

from dataclasses import dataclass

import numpy as np

from keycomp.core import covariance as cov
from keycomp.core.arrays import Floats, diagonal, outer

# A singular value this far below the largest is the residue of zero.
_RESIDUE = 1e-13


@dataclass(frozen=True)
class Contrasts:
    """Combinations of the results that are free of the reference values, as (points, contrasts).

    Each has the variance 1 + gain × τ².
    """

    squares: Floats
    gains: Floats
    within_labs: Floats
    """(points,): the part of χ² that no laboratory effect can explain."""

    def weights(self, dark_variance: Floats) -> Floats:
        return 1 / (1 + self.gains * dark_variance[:, None])

    def chi_squared(self, dark_variance: Floats) -> Floats:
        explained: Floats = np.vecdot(self.squares, self.weights(dark_variance))
        return self.within_labs + explained

    def fall_in_chi_squared(self, dark_variance: Floats) -> Floats:
        """−dχ²/dτ²."""
        fall: Floats = np.vecdot(self.squares * self.gains, np.square(self.weights(dark_variance)))
        return fall


def contrasts(values: Floats, covariance: Floats, on_artefact: Floats, of_lab: Floats) -> Contrasts:
    """`on_artefact` is X and `of_lab` is Z. They and the values are 0 for non-contributors."""
    u = np.sqrt(diagonal(covariance))
    correlation = covariance / outer(u)
    if not cov.is_above(correlation, cov.NEGLIGIBLE):
        # A correlation of 1 across artefacts is the limit from below.
        correlation = correlation + 2 * cov.NEGLIGIBLE * np.eye(u.shape[1])
    columns = np.concatenate([on_artefact, of_lab, values[:, :, None]], axis=2)
    whitened = np.linalg.solve(np.linalg.cholesky(correlation), columns / u[:, :, None])
    design, others = np.split(whitened, [on_artefact.shape[2]], axis=2)
    size = np.abs(others[:, :, :-1]).max(axis=(1, 2))[:, None]
    basis = np.linalg.qr(design).Q
    others = others - basis @ (basis.mT @ others)
    effects, residual = others[:, :, :-1], others[:, :, -1]

    directions, strengths, _ = np.linalg.svd(effects, full_matrices=False)
    real = strengths > _RESIDUE * size
    along = np.vecmat(residual, directions) * real
    left = residual - np.matvec(directions, along)
    return Contrasts(np.square(along), np.square(strengths) * real, np.vecdot(left, left))
