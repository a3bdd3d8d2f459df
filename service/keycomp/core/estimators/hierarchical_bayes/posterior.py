"""The posterior on its grid, and what is reported of it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from keycomp.core.arrays import Floats, bisect, bracketed_root
from keycomp.core.coverage import CoverageRule, Summary
from keycomp.core.estimators.hierarchical_bayes.grids import Grid, RunningIntegral
from keycomp.core.estimators.hierarchical_bayes.likelihood import HierarchicalModel


@dataclass(frozen=True)
class Posterior:
    """`mass` is (τ nodes, μ nodes)."""

    model: HierarchicalModel
    grid: Grid
    mass: Floats
    shared_variance: float = 0.0
    """Of a normal error beside the model's: what rates and coefficients add to μ."""

    @cached_property
    def mean(self) -> float:
        return float((self.mass * self.grid.mu).sum())

    @cached_property
    def variance(self) -> float:
        of_model = float((self.mass * np.square(self.grid.mu - self.mean)).sum())
        return of_model + self.shared_variance

    @property
    def covariance(self) -> Floats:
        return np.full((1, 1, 1), self.variance)

    @cached_property
    def dark_uncertainty(self) -> float:
        """The median of τ."""
        mass = self.mass.sum(axis=1)
        # The density is even in τ, so mirroring it keeps the interpolation right near zero.
        area = RunningIntegral(np.concatenate([mass[::-1], mass])[None])
        ends = np.full((1, 1), len(mass) - 0.5), np.full((1, 1), 2.0 * len(mass))
        position = bisect(lambda at: area.up_to(at) < 1.5, *ends, steps=24)[0, 0] - len(mass)
        return float(self.model.unit * np.sinh(self.model.step * (position + 0.5)))

    def summary(self, coverage: CoverageRule) -> Summary:
        u = np.sqrt([self.variance])
        low, high, half_width = interval_ends(self._below, u, coverage.probability)
        return Summary(
            np.full((1, 1), self.mean),
            u[None],
            np.full((1, 1), coverage.factor or half_width / u),
            np.full((1, 1), np.inf),
            self.mean + np.stack([low, high], axis=1)[None],
        )

    def _below(self, offsets: Floats) -> Floats:
        """The probability that μ is below its mean plus each offset."""
        mu, spread = self.mean + offsets.ravel(), np.sqrt(self.shared_variance)
        # Of the two distributions that are convolved, the narrower is the one to sum over.
        if self.shared_variance > self.variance / 5:
            nodes = np.broadcast_to(self.grid.mu, self.mass.shape).ravel()
            below = special.ndtr((mu[:, None] - nodes) / spread) @ self.mass.ravel()
        else:
            shifts, weights = special.roots_hermitenorm(15 if spread else 1)
            position = self.grid.position((mu[:, None] + spread * shifts).reshape(1, -1))
            each = self._area.up_to(position).sum(axis=0)
            below = each.reshape(len(mu), -1) @ weights / weights.sum()
        shaped: Floats = below.reshape(offsets.shape)
        return shaped

    @cached_property
    def _area(self) -> RunningIntegral:
        return RunningIntegral(self.mass)


def interval_ends(below: Callable[[Floats], Floats], u: Floats, probability: float) -> Floats:
    """For each quantity: both ends of the equal-tailed interval, and the centred half-width.

    `below` takes (4, quantities) offsets from the means, whose standard deviations are `u`.
    """
    tail = (1 - probability) / 2

    def excess(trial: Floats) -> Floats:
        mass_below = below(np.array([-trial[0], trial[1], -trial[2], trial[2]]))
        beyond = np.array(
            [mass_below[0], 1 - mass_below[1], (mass_below[2] + 1 - mass_below[3]) / 2]
        )
        # In normal quantiles, where it is nearly linear.
        return special.ndtri(beyond.clip(1e-18, 1 - 1e-15)) - special.ndtri(tail)

    # Chebyshev's inequality bounds all three.
    bound = np.tile(u / np.sqrt(tail), (3, 1))
    least = bound * np.array([[-1.0], [-1.0], [0.0]])
    ends = bracketed_root(excess, least, bound, 1e-8 * bound)
    return np.asarray(ends * np.array([[-1.0], [1.0], [1.0]]))
