"""The posterior predictive difference xᵢ − ξᵢ, with ξᵢ = μ + λ + εᵢ (Koepke et al. 2017)."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from keycomp.core.arrays import Floats, Indices, Mask, blocks
from keycomp.core.coverage import CoverageRule, Summary
from keycomp.core.estimates import Estimates
from keycomp.core.estimators.hierarchical_bayes.likelihood import one_side
from keycomp.core.estimators.hierarchical_bayes.posterior import Posterior, interval_ends

# For each τ and σ, μ is cut into this many stretches, and each is taken as normal. They are
# convolved with τ and σ, which are wider, so their own shape hardly shows.
_STRETCHES = 12
# The mass that may be left out of the intervals, as a share of their tail.
_DROPPED = 2e-4

# In terms of the density: sharing the posterior among a result's σ, and the search for an interval.
_PASSES_PER_TERM = 2
_TERMS_PER_PART = 100


@dataclass(frozen=True)
class Mixture:
    """ξ about the posterior mean of μ: normal parts, each convolved with a Laplace one if any."""

    mass: Floats
    mean: Floats
    normal: Floats
    """Variances, as is the next."""
    laplace: Floats | None

    @property
    def variance(self) -> float:
        spread = self.normal if self.laplace is None else self.normal + self.laplace
        return float(self.mass @ (np.square(self.mean) + spread))

    def without_slight_parts(self, mass: float) -> "Mixture":
        order = np.argsort(self.mass)
        kept = order[self.mass[order].cumsum() > mass]
        laplace = None if self.laplace is None else self.laplace[kept]
        share = self.mass[kept] / self.mass[kept].sum()
        return Mixture(share, self.mean[kept], self.normal[kept], laplace)

    def below(self, offsets: Floats) -> Floats:
        sigma = np.sqrt(self.normal)
        z = (offsets - self.mean) / sigma
        each = special.ndtr(z)
        if self.laplace is not None:
            pull = sigma * np.sqrt(2 / self.laplace)
            each += (np.exp(one_side(-z, pull)) - np.exp(one_side(z, pull))) / 2
        mixed: Floats = np.vecdot(each, self.mass)[:, None]
        return mixed


@dataclass(frozen=True)
class Predictive:
    """The predictive differences at one point. Arrays have one entry for each result."""

    posterior: Posterior
    values: Floats
    u: Floats
    shared: Estimates
    """The errors that rates and coefficients give each result minus the reference value."""
    contributing: Mask
    with_dark: bool
    rows: Indices

    def take(self, rows: Indices) -> "Predictive":
        return replace(self, rows=self.rows[rows])

    @property
    def covariance(self) -> Floats:
        matrix = np.full((len(self.rows),) * 2, self.posterior.variance)
        matrix += self.shared.take(self.rows).covariance[0]
        np.fill_diagonal(matrix, [self._mixture(row).variance for row in self.rows])
        return matrix[None]

    def summary(self, coverage: CoverageRule) -> Summary:
        """The differences as they are reported. U is the half-width of the centred interval."""
        probability, numbers = coverage.probability, np.empty((4, len(self.rows)))
        for place, row in enumerate(self.rows):
            mixture = self._mixture(row)
            u = np.sqrt([mixture.variance])
            mixture = mixture.without_slight_parts(_DROPPED * (1 - probability) / 2)
            self.posterior.model.count_terms(_TERMS_PER_PART * len(mixture.mass))
            numbers[:, place] = u[0], *interval_ends(mixture.below, u, probability)[:, 0]
        (u, low, high, half_width), d = numbers, self.values[self.rows] - self.posterior.mean
        interval = np.stack([d - high, d - low], axis=1)[None]
        return Summary(
            d[None], u[None], (half_width / u)[None], np.full((1, len(d)), np.inf), interval
        )

    @cached_property
    def _offsets(self) -> Floats:
        posterior = self.posterior
        return np.broadcast_to(posterior.grid.mu - posterior.mean, posterior.mass.shape)

    def _stretches(self, mass: Floats, rows: slice | Indices) -> Floats:
        """The mass, and the first two moments of μ, in each stretch."""
        offsets, count = self._offsets[rows], mass.shape[-1]
        # Finer with the grid, which grows only where the posterior is irregular.
        starts = np.arange(0, count, min(14, max(1, count // _STRETCHES)))
        moments = (mass, mass * offsets, mass * np.square(offsets))
        return np.array([np.add.reduceat(each, starts, axis=-1) for each in moments])

    @cached_property
    def _with_known_sigma(self) -> Floats:
        return self._stretches(self.posterior.mass[None], slice(None))

    def _mixture(self, row: int) -> Mixture:
        posterior, model = self.posterior, self.posterior.model
        sigma, log_weight = self.u[row, None], np.zeros(1)
        if self.contributing[row]:
            sigma, log_weight = model.sigmas[np.count_nonzero(self.contributing[:row])]
        moments = self._with_known_sigma
        if len(sigma) > 1:
            model.count_terms(_PASSES_PER_TERM * posterior.mass.size * len(sigma))
            parts, deviation = [], self.values[row] - posterior.mean - self._offsets
            for rows in blocks(len(model.dark), deviation.shape[1] * len(sigma)):
                terms = model.log_terms(deviation[rows], model.dark[rows], sigma, log_weight)
                # Clipped, because exp is slow where it underflows.
                shares = np.exp(np.maximum(terms - terms.max(axis=0), -100.0))
                shares *= posterior.mass[rows] / shares.sum(axis=0)
                parts.append(self._stretches(shares, rows))
            moments = np.concatenate(parts, axis=2)
        of_sigma, of_dark, _ = felt = np.nonzero(moments[0] > 1e-60)
        mass, first, second = (each[felt] for each in moments)
        mean = first / mass
        dark = np.square(model.dark[of_dark]) if self.with_dark else np.zeros(len(mass))
        normal = np.maximum(second / mass - np.square(mean), 0) + np.square(sigma[of_sigma])
        normal += self.shared.variance[0, row]
        if model.laplace and self.with_dark:
            return Mixture(mass, mean, normal, dark)
        return Mixture(mass, mean, normal + dark, None)
