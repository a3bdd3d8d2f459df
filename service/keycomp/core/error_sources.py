"""Sources of error. Each is independent of every other, and no step ever changes one."""

from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

import numpy as np

from keycomp.core.arrays import Floats, Indices


class Owner(Enum):
    """Whose errors a source holds."""

    LABORATORY = auto()
    """Those of the reported results, own and inherited."""
    ARTEFACT = auto()
    """Its instability and its transfer, which strike each result anew."""
    CORRECTION = auto()
    """Those of a rate or a coefficient, which all the results that it touches share."""
    DARK = auto()
    """The laboratory effects of a random-effects method."""
    REFERENCE = auto()
    """Those of a reference value that do not come from the results."""
    ADJUSTMENT = auto()
    """No error at all, but the difference between the variance that a method lays down for a
    reference value and the one that propagation gives. It alone may be negative."""


@dataclass(frozen=True, eq=False)
class Source:
    """Errors of one kind. `covariance` is (points, n, n), or (points, n) if they are independent.

    For Welch-Satterthwaite they fall into consecutive groups that begin at `starts`: the results
    of one laboratory, say. By default each is a group. `dof` is (points, n), and None is infinite.

    The variances of an `Owner.ADJUSTMENT` may be negative, so never take a source's square root
    or draw from it without choosing the owners first.
    """

    owner: Owner
    covariance: Floats
    dof: Floats | None = None
    starts: Indices | None = None
    within_groups: Floats | None = None
    """The covariance without what ties one group to another, if anything does."""

    @property
    def count(self) -> int:
        return int(self.covariance.shape[1])

    @property
    def grouped_covariance(self) -> Floats:
        return self.covariance if self.within_groups is None else self.within_groups

    @property
    def group_starts(self) -> Indices:
        return np.arange(self.count) if self.starts is None else self.starts

    @cached_property
    def finite_dof(self) -> Floats | None:
        """`dof`, if any is finite."""
        return self.dof if self.dof is not None and np.isfinite(self.dof).any() else None
