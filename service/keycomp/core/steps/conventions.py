"""Uncertainties that a committee lays down, in place of those that propagation gives."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from keycomp.core.arrays import Floats, Indices, Mask
from keycomp.core.effective_dof import dof_of_sum
from keycomp.core.error_sources import Owner, Source
from keycomp.core.estimates import Estimates


@dataclass(frozen=True)
class Scatter:
    """What the contributors' scatter says of a reference value. Both arrays are (points,)."""

    factor: Floats
    """The variance from the scatter, over the one that the results' own errors give."""
    dof: Floats


@dataclass(frozen=True)
class FromScatter(Estimates):
    """Reference values whose variance comes from the scatter, or differences from them.

    Welch-Satterthwaite then has one term for u_ref² together with τ², and one for the
    laboratory's own errors. Those of rates and coefficients have infinite degrees of freedom.
    """

    reference: Estimates
    """The reference value in each quantity."""
    own_errors: Estimates
    """The laboratory's own errors in each quantity, for their degrees of freedom."""
    scatter_dof: Floats
    applies: Mask
    """(points,): False where the propagated variance was kept, and its degrees of freedom too."""

    @staticmethod
    def of_reference(reference: Estimates, dof: Floats, applies: Mask) -> "FromScatter":
        no_errors = Estimates(reference.values, {})
        return FromScatter(reference.values, reference.parts, reference, no_errors, dof, applies)

    def for_differences(
        self, differences: Estimates, reference: Estimates, own_errors: Estimates
    ) -> "FromScatter":
        """Differences from these reference values, which `reference` gives row by row."""
        values, parts = differences.values, differences.parts
        return FromScatter(values, parts, reference, own_errors, self.scatter_dof, self.applies)

    @cached_property
    def dof(self) -> Floats:
        shared = self.only(Owner.CORRECTION).variance
        dark = self.only(Owner.DARK).variance - self.reference.only(Owner.DARK).variance
        scatter = self.reference.without(Owner.CORRECTION).variance + dark
        scatter_dof = np.broadcast_to(self.scatter_dof[:, None], shared.shape)
        stated = dof_of_sum(
            [self.variance - scatter - shared, scatter, shared],
            [self.own_errors.dof, scatter_dof, np.full(shared.shape, np.inf)],
        )
        return np.where(self.applies[:, None], stated, Estimates(self.values, self.parts).dof)

    def map(self, matrix: Floats) -> Estimates:
        return self._with_each(lambda estimates: estimates.map(matrix))

    def take(self, rows: Indices) -> Estimates:
        return self._with_each(lambda estimates: estimates.take(rows))

    def _with_each(self, step: Callable[[Estimates], Estimates]) -> "FromScatter":
        whole = step(Estimates(self.values, self.parts))
        return self.for_differences(whole, step(self.reference), step(self.own_errors))


def scatter_variance(values: Floats, weights: Floats, count: Indices) -> Floats:
    """Σ wᵢ (xᵢ − x_ref)² / (n − 1): s/√n and Knapp-Hartung in one, for independent results."""
    residual = values - np.vecdot(weights, values)[:, None]
    variance: Floats = np.vecdot(weights, np.square(residual)) / (count - 1)
    return variance


def detached(values: Floats, covariance: Floats, dof: Floats | None) -> Estimates:
    """Reference values with their own errors, but independent of every result."""
    return Estimates.of(values, Source(Owner.REFERENCE, covariance, dof, np.zeros(1, np.intp)))
