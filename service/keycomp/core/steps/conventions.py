"""Uncertainties that a committee lays down, in place of those that propagation gives."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from keycomp.core.arrays import Floats, Indices
from keycomp.core.error_sources import Owner, Source
from keycomp.core.estimates import Estimates


@dataclass(frozen=True)
class WithStatedDof(Estimates):
    """Estimates whose degrees of freedom a convention lays down."""

    stated_dof: Floats

    @staticmethod
    def like(estimates: Estimates, dof: Floats) -> "WithStatedDof":
        return WithStatedDof(estimates.values, estimates.parts, dof)

    @cached_property
    def dof(self) -> Floats:
        return self.stated_dof

    def take(self, rows: Indices) -> Estimates:
        return self.like(super().take(rows), self.stated_dof.take(rows, 1))


def scatter_variance(values: Floats, weights: Floats, count: Indices) -> Floats:
    """Σ wᵢ (xᵢ − x_ref)² / (n − 1): s/√n, the Birge ratio and Knapp-Hartung in one."""
    residual = values - np.vecdot(weights, values)[:, None]
    variance: Floats = np.vecdot(weights, np.square(residual)) / (count - 1)
    return variance


def detached(values: Floats, covariance: Floats, dof: Floats | None) -> Estimates:
    """Reference values with their own errors, but independent of every result."""
    return Estimates.of(values, Source(Owner.REFERENCE, covariance, dof, np.zeros(1, np.intp)))
