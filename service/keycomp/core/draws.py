"""Draws of the results' errors at one point, for the sampled reference methods."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from keycomp.core.arrays import Floats, Mask


@dataclass(frozen=True)
class ErrorDistribution:
    """The results' errors. The contributors' own are independent, but the others' need not be."""

    u: Floats
    dof: Floats
    contributing: Mask
    own_covariance: Floats | None = None
    """None if all are independent."""
    shared: Floats | None = None
    """(results, errors): what one standard uncertainty of each rate and coefficient does."""

    @property
    def independent(self) -> bool:
        return self.own_covariance is None and self.shared is None

    @property
    def covariance(self) -> Floats:
        of_own_errors = (
            np.diag(np.square(self.u)) if self.own_covariance is None else self.own_covariance
        )
        return of_own_errors if self.shared is None else of_own_errors + self.shared @ self.shared.T

    def draw(self, draws: int, generator: np.random.Generator) -> Floats:
        """(draws, results): normal, or t where dof is finite, with standard deviation u."""
        standard = generator.standard_normal((draws, len(self.u)))
        dof = self.dof[finite := np.isfinite(self.dof)]
        standard[:, finite] *= np.sqrt((dof - 2) / generator.chisquare(dof, (draws, len(dof))))
        errors = self.own_errors(standard)
        return errors if self.shared is None else errors + self.draw_shared(draws, generator)

    def own_errors(self, standard: Floats) -> Floats:
        """The laboratories' own errors, from independent draws of unit variance."""
        if self.own_covariance is None:
            return standard * self.u
        # Not a BLAS product, whose last digit depends on the number of threads.
        mixed: Floats = np.einsum("dj,ij->di", standard, self._factor)
        return mixed

    def draw_shared(self, draws: int, generator: np.random.Generator) -> Floats:
        shared = np.zeros((len(self.u), 0)) if self.shared is None else self.shared
        standard = generator.standard_normal((draws, shared.shape[1]))
        drawn: Floats = np.einsum("dj,ij->di", standard, shared)
        return drawn

    @cached_property
    def _factor(self) -> Floats:
        """F with F Fᵀ = V, which leaves each contributor its own draw."""
        assert self.own_covariance is not None
        factor = np.where(self.contributing, self.own_covariance / self.u, 0.0)
        others = np.ix_(~self.contributing, ~self.contributing)
        eigenvalues, vectors = np.linalg.eigh((self.own_covariance - factor @ factor.T)[others])
        factor[others] = (vectors * np.sqrt(np.maximum(eigenvalues, 0.0))) @ vectors.T
        return factor
