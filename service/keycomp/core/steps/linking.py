"""The offset between two comparisons: linked = regional + offset."""

from dataclasses import dataclass, replace

import numpy as np

from keycomp.core.arrays import Floats, Indices, ratio
from keycomp.core.coverage import Expansion, Summary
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


def link_independent(regional: Estimates, differences: Estimates) -> Linked:
    """As the reports do it: the differences count as independent of the regional results."""
    fit = _common_value(differences)
    offset = differences.map(fit.weights)
    return Linked(differences, fit.weights[:, 0], fit, offset, regional + offset)


def link_correlated(
    own: Estimates,
    neutral: Estimates,
    regional: Estimates,
    linking: Indices,
    key: Estimates,
    correlation: float,
) -> Linked:
    """A link that does not depend on who set the regional reference value.

    `own` is each laboratory's result before any reference is subtracted. `neutral` is the same
    less a reference that no choice of contributors affects, and `regional` less the chosen one.
    """
    errors = own.take(linking)
    inherited = errors.times(correlation * np.sqrt(ratio(key.variance, errors.variance, 0.0)))
    rest = regional.new_independent(key.values, (1 - correlation**2) * key.variance, key.inputs.dof)
    key = rest + replace(inherited, values=np.zeros_like(key.values))

    weights = _common_value(key - errors).weights
    against_neutral, differences = key - neutral.take(linking), key - regional.take(linking)
    return Linked(
        differences,
        weights[:, 0],
        _common_value(against_neutral),
        differences.map(weights),
        neutral + against_neutral.map(weights),
    )


def cross_differences(linked: Estimates, key: Estimates, expansion: Expansion) -> Summary:
    """Each linked value minus each key result, row by row, with their variances added."""
    first, second = np.indices((linked.values.shape[1], key.values.shape[1])).reshape(2, -1)
    variance = linked.variance[:, first] + key.variance[:, second]
    spread = sum(
        np.square(ratio(side.variance[:, rows], variance, 0.0)) / side.dof[:, rows]
        for side, rows in ((linked, first), (key, second))
    )
    dof = ratio(np.ones(1), np.asarray(spread), np.inf)
    difference = linked.values[:, first] - key.values[:, second]
    return Summary(difference, np.sqrt(variance), expansion.coverage_factor(dof), dof)


def _common_value(estimates: Estimates) -> LeastSquares:
    shape = estimates.values.shape
    return least_squares(estimates, np.zeros(shape[1], dtype=np.intp), np.ones(shape, dtype=bool))
