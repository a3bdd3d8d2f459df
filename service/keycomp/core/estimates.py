"""The value type of the core: linear functions of the reported results.

Every step of an analysis is a matrix A, with x -> A x. Uncertainties, covariances and degrees of
freedom then all follow from the accumulated sensitivities, and no case needs its own formula.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from keycomp.core import covariance as cov
from keycomp.core.arrays import Floats, Indices, diagonal, ratio
from keycomp.core.coverage import Expansion, Summary

# A variance this far below the sum of its terms is what rounding leaves of zero.
_CANCELLED = 1e-14


@dataclass(frozen=True)
class Inputs:
    """The errors that estimates depend on.

    For Welch-Satterthwaite they fall into consecutive groups that begin at `starts`: the results
    of one laboratory, say. `stated` is the covariance within those groups that `dof` refers to.
    """

    covariance: Floats
    stated: Floats
    starts: Indices
    dof: Floats

    @property
    def count(self) -> int:
        return int(self.covariance.shape[1])

    @cached_property
    def finite_dof(self) -> bool:
        return bool(np.isfinite(self.dof).any())

    def extended(self, variance: Floats, dof: Floats) -> "Inputs":
        return Inputs(
            cov.extend(self.covariance, variance),
            cov.extend(self.stated, variance),
            np.concatenate([self.starts, self.count + np.arange(variance.shape[1])]),
            np.concatenate([self.dof, dof], axis=1),
        )


@dataclass(frozen=True)
class Estimates:
    """`values` is (points, n); `sensitivity` is (points or 1, n, inputs)."""

    values: Floats
    sensitivity: Floats
    inputs: Inputs

    @staticmethod
    def of_inputs(values: Floats, inputs: Inputs) -> "Estimates":
        return Estimates(values, np.eye(inputs.count)[None], inputs)

    @staticmethod
    def independent(values: Floats, variance: Floats, dof: Floats) -> "Estimates":
        inputs = Inputs(variance, variance, np.arange(values.shape[1]), dof)
        return Estimates.of_inputs(values, inputs)

    def new_independent(self, values: Floats, variance: Floats, dof: Floats) -> "Estimates":
        """Further quantities, independent of these, that can be combined with them."""
        count, known = values.shape[1], self.inputs.count
        sensitivity = np.eye(count, known + count, known)[None]
        return Estimates(values, sensitivity, self.inputs.extended(variance, dof))

    def with_errors(self, covariance: Floats) -> "Estimates":
        """The same, after the inputs gain errors with infinite degrees of freedom."""
        total = cov.add(self.inputs.covariance, covariance)
        return replace(self, inputs=replace(self.inputs, covariance=total))

    def shifted(self, shift: Floats) -> "Estimates":
        return replace(self, values=self.values + shift)

    def map(self, matrix: Floats) -> "Estimates":
        """A x, for one matrix or one a point."""
        return Estimates(np.matvec(matrix, self.values), matrix @ self.sensitivity, self.inputs)

    def take(self, rows: Indices) -> "Estimates":
        return Estimates(self.values.take(rows, 1), self.sensitivity.take(rows, 1), self.inputs)

    def at(self, points: Indices) -> "Estimates":
        inputs = self.inputs
        return Estimates(
            self.values[points],
            self.sensitivity[points] if len(self.sensitivity) > 1 else self.sensitivity,
            Inputs(
                inputs.covariance[points], inputs.stated[points], inputs.starts, inputs.dof[points]
            ),
        )

    def times(self, factors: Floats) -> "Estimates":
        return Estimates(self.values * factors, self.sensitivity * factors[..., None], self.inputs)

    def __add__(self, other: "Estimates") -> "Estimates":
        return self._combine(np.add, other)

    def __sub__(self, other: "Estimates") -> "Estimates":
        return self._combine(np.subtract, other)

    def _combine(self, operation: np.ufunc, other: "Estimates") -> "Estimates":
        # One side's inputs may extend the other's, through `new_independent`.
        inputs = other.inputs if other.inputs.count > self.inputs.count else self.inputs
        sensitivity = operation(self._padded(inputs.count), other._padded(inputs.count))
        return Estimates(operation(self.values, other.values), sensitivity, inputs)

    def _padded(self, count: int) -> Floats:
        missing = count - self.inputs.count
        return (
            np.pad(self.sensitivity, [(0, 0), (0, 0), (0, missing)])
            if missing
            else self.sensitivity
        )

    @cached_property
    def _weighted(self) -> Floats:
        return cov.times(self.sensitivity, self.inputs.covariance)

    @cached_property
    def variance(self) -> Floats:
        variance: Floats = np.vecdot(self._weighted, self.sensitivity)
        if cov.is_diagonal(self.inputs.covariance):
            return variance
        terms = np.matvec(np.square(self.sensitivity), diagonal(self.inputs.covariance))
        variance[variance <= _CANCELLED * terms] = 0.0
        return variance

    @cached_property
    def covariance(self) -> Floats:
        """S V Sᵀ, as full matrices."""
        product = self._weighted @ self.sensitivity.mT
        return (product + product.mT) / 2

    @cached_property
    def compact_covariance(self) -> Floats:
        """Just the variances if the estimates are independent, which spares a factorisation."""
        if (
            cov.is_diagonal(self.inputs.covariance)
            and (self.sensitivity != 0).sum(axis=1).max() <= 1
        ):
            return self.variance
        return cov.compact(self.covariance)

    @cached_property
    def dof(self) -> Floats:
        if not self.inputs.finite_dof:
            return np.full(self.variance.shape, np.inf)
        terms = cov.times(self.sensitivity, self.inputs.stated) * self.sensitivity
        by_group = np.add.reduceat(terms, self.inputs.starts, axis=2)
        shares = ratio(by_group, self.variance[:, :, None], 0.0)
        return self._welch_satterthwaite(np.matvec(np.square(shares), 1 / self.inputs.dof))

    def summary(self, expansion: Expansion) -> Summary:
        factor = expansion.coverage_factor(self.dof)
        return Summary(self.values, np.sqrt(self.variance), factor, self.dof)

    def pair_summary(self, expansion: Expansion) -> Summary:
        """[i, j] is estimate i minus estimate j. With a fixed factor, dof is not worked out."""
        own = diagonal(self.covariance)
        terms = own[:, :, None] + own[:, None, :]
        variance = terms - 2 * self.covariance
        variance[variance <= _CANCELLED * terms] = 0.0
        dof = np.full(variance.shape, np.inf)
        if expansion.factor is None and self.inputs.finite_dof:
            dof = self._welch_satterthwaite(self._pair_spread(variance))
        difference = self.values[:, :, None] - self.values[:, None, :]
        return Summary(difference, np.sqrt(variance), expansion.coverage_factor(dof), dof)

    def _welch_satterthwaite(self, spread: Floats) -> Floats:
        """ν from Σ share²/ν. Only correlation can push it below the least ν, so it stops there."""
        least = self.inputs.dof.min(axis=1).reshape(-1, *[1] * (spread.ndim - 1))
        dof: Floats = np.maximum(
            ratio(np.ones(1), np.where(spread < 1e-300, 0, spread), np.inf), least
        )
        return dof

    def _pair_spread(self, variance: Floats) -> Floats:
        """Σ share²/ν of each pair, visiting for each group only the rows that depend on it."""
        inputs = self.inputs
        weighted = cov.times(self.sensitivity, inputs.stated)
        ends = [*inputs.starts[1:], inputs.count]
        half = np.zeros(variance.shape)
        for group in np.flatnonzero(np.isfinite(inputs.dof).any(axis=0)):
            columns = slice(inputs.starts[group], ends[group])
            own, own_weighted = self.sensitivity[:, :, columns], weighted[:, :, columns]
            depends = np.any(own, axis=(0, 2))
            alone = np.vecdot(own_weighted, own)
            part = alone[:, depends, None] + alone[:, None] - 2 * own_weighted[:, depends] @ own.mT
            term = np.square(ratio(part, variance[:, depends], 0.0))
            # A pair with both ends in these rows is met twice.
            half[:, depends] += (
                term * np.where(depends, 0.5, 1.0) / inputs.dof[:, group, None, None]
            )
        return half + half.mT
