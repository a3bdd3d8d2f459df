"""The offset between two comparisons: linked = regional + offset.

`columns` are the laboratories that link at some point, and `linking` says at which.
"""

from dataclasses import dataclass

import numpy as np

from keycomp.core.arrays import Floats, Indices, Mask, ratio
from keycomp.core.estimates import Estimates
from keycomp.core.estimators.least_squares import LeastSquares, least_squares


@dataclass(frozen=True)
class Linked:
    differences: Estimates
    """Key minus regional, for each linking laboratory."""
    weights: Floats
    consistency: LeastSquares
    offset: Estimates
    equivalence: Estimates


@dataclass(frozen=True)
class Regional:
    """A regional comparison's results, one a laboratory, in three forms."""

    own_errors: Estimates
    """With just each laboratory's own error, and no reference subtracted."""
    neutral: Estimates
    """With every error, less a reference that no choice of contributors affects."""
    equivalence: Estimates
    """Less the chosen reference."""


def link_independent(regional: Estimates, differences: Estimates, linking: Mask) -> Linked:
    """Link as the reports do, with the differences taken as independent of the regional results."""
    fit = _common_value(differences, linking)
    offset = differences.map(fit.weights)
    return Linked(differences, fit.weights[:, 0], fit, offset, regional + offset)


def link_correlated(
    regional: Regional, key: Estimates, correlation: float, columns: Indices, linking: Mask
) -> Linked:
    """A link that does not depend on who set the regional reference value."""
    errors = regional.own_errors.take(columns)
    kept = errors.times(correlation * np.sqrt(ratio(key.variance, errors.variance, 0.0)))
    rest = Estimates.independent(key.values, (1 - correlation**2) * key.variance, key.dof)
    key = rest + kept.shifted(-kept.values)

    weights = _common_value(key - errors, linking).weights
    against_neutral = key - regional.neutral.take(columns)
    differences = key - regional.equivalence.take(columns)
    return Linked(
        differences,
        weights[:, 0],
        _common_value(against_neutral, linking),
        differences.map(weights),
        regional.neutral + against_neutral.map(weights),
    )


def _common_value(estimates: Estimates, linking: Mask) -> LeastSquares:
    return least_squares(estimates, np.zeros(linking.shape[1], dtype=np.intp), linking)
