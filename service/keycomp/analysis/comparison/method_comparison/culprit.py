"""The one result that alone makes χ² fail, if there is one."""

import math

import numpy as np
from scipy import special

from keycomp.analysis.comparison.solution import Solution
from keycomp.core.estimators.least_squares import fall_in_chi_squared, least_squares
from keycomp.text.phrases import on


def culprit_in_words(solution: Solution, level: float, lenient_level: float) -> str | None:
    """A sentence on the result without which the others pass χ², at one point.

    The others must pass at `lenient_level`, and no other removal may make them pass at `level`.
    """
    results, test, labels = solution.results, solution.fit.test, solution.results.labels
    tested = solution.selection.contributing & results.has_uncertainty
    if test.dof[0] < 2:
        return None
    fall = fall_in_chi_squared(results.estimates, labels.artefact_of, tested, test)[0]
    remaining = np.maximum(test.chi_squared[0] - np.nan_to_num(fall), 0.0)
    p_values = np.where(tested[0], special.chdtrc(test.dof[0] - 1, remaining), 0.0)
    *_, runner_up, culprit = np.argsort(p_values).tolist()
    if p_values[culprit] < lenient_level or p_values[runner_up] >= level:
        return None

    others = tested & (np.arange(len(labels)) != culprit)
    weights = least_squares(results.estimates, labels.artefact_of, others).weights
    reference, artefact = results.estimates.map(weights), labels.artefact_of[culprit]
    value = results.centre[0, artefact] + results.scale[0] * reference.values[0, artefact]
    u = results.scale[0] * math.sqrt(reference.variance[0, artefact])
    digits = max(1, math.floor(math.log10(abs(value) or u)) - math.floor(math.log10(u)) + 3)
    return (
        f"{labels.lab(culprit)}{on(labels.artefact(culprit))} alone makes the test fail: without "
        f"it the others agree (p = {p_values[culprit]:.2g}), and their weighted mean is "
        f"{value:.{min(digits, 17)}g} with u = {u:.2g}. Look for a cause there first."
    )
