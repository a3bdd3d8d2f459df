"""From standard to expanded uncertainty."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from keycomp.core.arrays import Floats, ratio


@dataclass(frozen=True)
class CoverageRule:
    """How to expand: by a fixed `factor`, or else to `probability`, which intervals always hold."""

    factor: float | None
    probability: float = 0.95

    def coverage_factor(self, dof: Floats) -> Floats:
        if self.factor is None:
            return student_factor(self.probability, dof)
        return np.full(dof.shape, self.factor)


def student_factor(probability: float, dof: Floats) -> Floats:
    """Student's t for a two-sided probability, at degrees of freedom that need not be whole."""
    tail = (1 - probability) / 2
    factor = np.full(dof.shape, -special.ndtri(tail))
    finite = dof < 1e15
    factor[finite] = -special.stdtrit(dof[finite], tail)
    # For a sliver of a degree of freedom the quantile overflows, and scipy returns a bound.
    factor[factor > 1e90] = np.inf
    return factor


@dataclass(frozen=True)
class Summary:
    """Quantities as they are reported. All arrays have one shape; `interval` adds an axis of 2."""

    value: Floats
    standard_uncertainty: Floats
    coverage_factor: Floats
    dof: Floats
    interval: Floats | None = None

    @cached_property
    def expanded_uncertainty(self) -> Floats:
        return self.coverage_factor * self.standard_uncertainty

    @property
    def en(self) -> Floats:
        """The value over its expanded uncertainty. NaN where that is zero."""
        return ratio(self.value, self.expanded_uncertainty, np.nan)

    def unscaled(self, scale: Floats, centre: Floats | None = None) -> "Summary":
        """The same in the user's unit, given one `scale` for each point."""
        scale = scale.reshape(-1, *[1] * (self.value.ndim - 1))
        value, interval = self.value * scale, self.interval
        if centre is not None:
            value += centre
        if interval is not None:
            interval = value[..., None] + (interval - self.value[..., None]) * scale[..., None]
        u = self.standard_uncertainty * scale
        return Summary(value, u, self.coverage_factor, self.dof, interval)
