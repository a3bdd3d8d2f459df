"""The value type of the core: linear functions of the sources of error.

Every step of an analysis is a matrix A, with x -> A x. Uncertainties, covariances and degrees of
freedom then all follow from the accumulated sensitivities, and no case needs its own formula.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from keycomp.core import covariance as cov
from keycomp.core.arrays import Floats, Indices, diagonal
from keycomp.core.coverage import CoverageRule, Summary
from keycomp.core.effective_dof import FiniteDofTerms, dof_of_pairs, effective_dof
from keycomp.core.error_sources import Owner, Source

# A variance this far below the sum of its terms is what rounding leaves of zero.
CANCELLED = 1e-14


@dataclass(frozen=True)
class Estimates:
    """Quantities as linear functions of the sources of error.

    `values` is (points, n). `parts` holds the sensitivity to each source, as (points or 1, n,
    its errors). None stands for the identity, which spares the commonest products.
    """

    values: Floats
    parts: dict[Source, Floats | None]

    @staticmethod
    def of(values: Floats, source: Source) -> "Estimates":
        """Quantities whose errors are those of the source, one each."""
        return Estimates(values, {source: None})

    @staticmethod
    def independent(
        values: Floats, variance: Floats, dof: Floats | None = None, owner: Owner = Owner.LABORATORY
    ) -> "Estimates":
        return Estimates.of(values, Source(owner, variance, dof))

    def with_source(self, source: Source, sensitivity: Floats | None = None) -> "Estimates":
        """The same values with one more source of error, by default one error each."""
        return Estimates(self.values, self.parts | {source: sensitivity})

    def with_variance_adjusted(self, change: Floats) -> "Estimates":
        """Add a variance that may be negative, and leave each covariance with the results as it is.

        A committee's formula for u_ref can be smaller than propagation gives, as well as larger.
        """
        return self.with_source(Source(Owner.ADJUSTMENT, change))

    def only(self, *owners: Owner) -> "Estimates":
        """The same values, with just the errors of these owners."""
        kept = {source: part for source, part in self.parts.items() if source.owner in owners}
        return self if len(kept) == len(self.parts) else Estimates(self.values, kept)

    def without(self, owner: Owner) -> "Estimates":
        """The same values, with all errors but those of this owner."""
        return self.only(*(each for each in Owner if each is not owner))

    def sensitivity(self, source: Source) -> Floats:
        if source not in self.parts:
            return np.zeros((1, self.values.shape[1], source.count))
        part = self.parts[source]
        return np.eye(source.count)[None] if part is None else part

    def sensitivities(self) -> Iterator[tuple[Source, Floats]]:
        return ((source, self.sensitivity(source)) for source in self.parts)

    def errors_of(self, owner: Owner) -> "Estimates":
        """Zeros that have just this owner's errors, to be added to other estimates."""
        return Estimates(np.zeros(self.values.shape), self.only(owner).parts)

    def shifted(self, shift: Floats) -> "Estimates":
        return Estimates(self.values + shift, self.parts)

    def map(self, matrix: Floats) -> "Estimates":
        """A x, for one matrix or one a point."""
        stacked = matrix if matrix.ndim == 3 else matrix[None]
        parts = self.parts.items()
        return Estimates(
            np.matvec(matrix, self.values),
            {source: stacked if part is None else stacked @ part for source, part in parts},
        )

    def take(self, rows: Indices) -> "Estimates":
        return self._changed(self.values.take(rows, 1), lambda part: part.take(rows, 1))

    def times(self, factors: Floats) -> "Estimates":
        return self._changed(self.values * factors, lambda part: part * factors[..., None])

    def _changed(self, values: Floats, change: Callable[[Floats], Floats]) -> "Estimates":
        return Estimates(values, {source: change(part) for source, part in self.sensitivities()})

    def __add__(self, other: "Estimates") -> "Estimates":
        return self._combine(np.add, other)

    def __sub__(self, other: "Estimates") -> "Estimates":
        return self._combine(np.subtract, other)

    def _combine(self, operation: np.ufunc, other: "Estimates") -> "Estimates":
        """Add or subtract. A side with one quantity counts for each of the other's."""
        values, parts = operation(self.values, other.values), dict(self.parts)
        for source, theirs in other.sensitivities():
            parts[source] = operation(self.sensitivity(source) if source in parts else 0.0, theirs)
        count = values.shape[1]
        for source, part in parts.items():
            if (source.count if part is None else part.shape[1]) != count:
                row = np.ones((1, 1, 1)) if part is None else part
                parts[source] = np.broadcast_to(row, (len(row), count, source.count))
        return Estimates(values, parts)

    @cached_property
    def _weighted(self) -> list[tuple[Floats, Floats | None]]:
        """S V and S, for each source."""
        return [
            (source.covariance if part is None else cov.times(part, source.covariance), part)
            for source, part in self.parts.items()
        ]

    @cached_property
    def variance(self) -> Floats:
        variance, terms = np.zeros(self.values.shape), None
        for source, (weighted, part) in zip(self.parts, self._weighted, strict=True):
            variance += cov.variances(weighted) if part is None else np.vecdot(weighted, part)
            if part is not None and not cov.is_diagonal(source.covariance):
                uncorrelated = np.matvec(np.square(part), diagonal(source.covariance))
                terms = uncorrelated if terms is None else terms + uncorrelated
        if terms is not None:
            variance[np.abs(variance) <= CANCELLED * terms] = 0.0
        return variance

    @cached_property
    def _summed(self) -> Floats:
        """Σ S V Sᵀ, as variances alone if no step has mixed the errors."""
        products = (w if part is None else w @ part.mT for w, part in self._weighted)
        return reduce(cov.add, products) if self.parts else np.zeros(self.values.shape)

    @cached_property
    def covariance(self) -> Floats:
        """The covariance, as full matrices."""
        summed = self._summed
        return cov.dense(summed) if cov.is_diagonal(summed) else (summed + summed.mT) / 2

    @cached_property
    def compact_covariance(self) -> Floats:
        """Just the variances if the estimates are independent, which spares a factorisation."""
        if cov.is_diagonal(self._summed):
            return self._summed
        compact = cov.compact(self.covariance)
        return self.variance if cov.is_diagonal(compact) else compact

    @cached_property
    def _finite_dof_terms(self) -> FiniteDofTerms:
        return [
            (source, self.sensitivity(source), source.finite_dof)
            for source in self.parts
            if source.finite_dof is not None
        ]

    @cached_property
    def dof(self) -> Floats:
        if not self._finite_dof_terms:
            return np.full(self.values.shape, np.inf)
        return effective_dof(self._finite_dof_terms, self.variance)

    def summary(self, coverage: CoverageRule) -> Summary:
        factor = coverage.coverage_factor(self.dof)
        return Summary(self.values, np.sqrt(self.variance), factor, self.dof)

    def pair_summary(self, coverage: CoverageRule) -> Summary:
        """[i, j] is estimate i minus estimate j. With a fixed factor, dof is not worked out."""
        independent = cov.is_diagonal(self._summed)
        variances = self._summed if independent else diagonal(self.covariance)
        variance = terms = variances[:, :, None] + variances[:, None, :]
        if independent:
            np.einsum("pii->pi", variance)[:] = 0.0
        else:
            variance = terms - 2 * self.covariance
            variance[variance <= CANCELLED * terms] = 0.0
        dof = np.broadcast_to(np.inf, variance.shape)
        if coverage.factor is None and self._finite_dof_terms:
            dof = dof_of_pairs(self._finite_dof_terms, variance)
        difference = self.values[:, :, None] - self.values[:, None, :]
        return Summary(difference, np.sqrt(variance), coverage.coverage_factor(dof), dof)
