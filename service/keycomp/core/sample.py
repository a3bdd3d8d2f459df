"""Quantities at one point that are known through Monte Carlo draws."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from keycomp.core.arrays import Floats, Indices, blocks, outer, ratio
from keycomp.core.coverage import CoverageRule, Summary

# Deviations need few digits, and single precision halves the memory.
Deviations = NDArray[np.float32]


def empty_draws(quantities: int, draws: int) -> Deviations:
    return np.empty((quantities, draws), dtype=np.float32)


@dataclass(frozen=True)
class Sample:
    """`deviations` is (quantities, draws), about `values`.

    The expanded uncertainty is the half-width of the centred interval if a probability is asked
    for, or if the method defines it so. `exact_variance` replaces that of the draws.
    """

    values: Floats
    deviations: Deviations
    always_centred: bool = False
    exact_variance: Floats | None = None
    rows: Indices | slice = field(default_factory=lambda: slice(None))
    """The order to report in. Reordering the draws themselves would double the memory."""

    def take(self, rows: Indices) -> "Sample":
        return replace(self, rows=np.arange(len(self.values))[self.rows][rows])

    @property
    def covariance(self) -> Floats:
        count, draws = self.deviations.shape
        mean = self.deviations.mean(axis=1, dtype=float, keepdims=True)
        total = np.zeros((count, count))
        for block in blocks(draws, count):
            centred = self.deviations[:, block] - mean
            total += centred @ centred.T / (draws - 1)
        if self.exact_variance is not None:
            total *= outer(np.sqrt(ratio(self.exact_variance, total.diagonal(), 0.0)))
        return self._in_order(total)[None]

    def summary(self, coverage: CoverageRule) -> Summary:
        count, draws = self.deviations.shape
        u, half_width, ends = np.empty(count), np.empty(count), np.empty((count, 2))
        tail = int((1 - coverage.probability) / 2 * draws)
        for rows in blocks(count, draws):
            ends[rows] = np.sort(self.deviations[rows], axis=1)[:, [tail, -1 - tail]]
            u[rows], half_width[rows] = _spread(self.deviations[rows], coverage.probability)
        if self.exact_variance is not None:
            u = np.sqrt(self.exact_variance)
        summary = self._summary(self.values, u, half_width, coverage)
        return replace(summary, interval=(self.values[:, None] + ends)[None, self.rows])

    def pair_summary(self, coverage: CoverageRule) -> Summary:
        count, draws = self.deviations.shape
        first, second = np.triu_indices(count, 1)
        u, half_width = np.zeros((count, count)), np.zeros((count, count))
        for pairs in blocks(len(first), draws):
            i, j = first[pairs], second[pairs]
            difference = self.deviations[i] - self.deviations[j]
            u[i, j], half_width[i, j] = _spread(difference, coverage.probability)
        values = self.values[:, None] - self.values
        return self._summary(values, u + u.T, half_width + half_width.T, coverage)

    def _in_order(self, numbers: Floats) -> Floats:
        return numbers[self.rows] if numbers.ndim == 1 else numbers[self.rows][:, self.rows]

    def _summary(
        self, values: Floats, u: Floats, half_width: Floats, coverage: CoverageRule
    ) -> Summary:
        factor = coverage.coverage_factor(np.full(u.shape, np.inf))
        if self.always_centred or coverage.factor is None:
            factor = np.where(u > 0, ratio(half_width, u, 0.0), factor)
        values, u, factor = (self._in_order(numbers)[None] for numbers in (values, u, factor))
        return Summary(values, u, factor, np.full(u.shape, np.inf))


def _spread(deviations: Deviations, probability: float) -> tuple[Floats, Floats]:
    """Each row's standard deviation, and the half-width of its centred interval."""
    count, draws = deviations.shape
    mean = deviations.mean(axis=1, dtype=float, keepdims=True)
    squares = np.zeros(count)
    for block in blocks(draws, count):
        centred = deviations[:, block] - mean
        # Not a BLAS dot product, whose last digit depends on the number of threads.
        squares += np.einsum("ij,ij->i", centred, centred)
    rank = min(int(probability * draws), draws - 1)
    distance = np.abs(deviations)
    distance.partition(rank, axis=1)
    return np.sqrt(squares / (draws - 1)), distance[:, rank].astype(float)


@dataclass(frozen=True)
class SampledConsensus:
    reference: Sample
    equivalence: Sample
    dark_variance: Floats | None = None
