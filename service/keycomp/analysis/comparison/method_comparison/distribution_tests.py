"""Whether the contributing results look normal, and symmetric."""

import numpy as np

from keycomp.analysis.answers import Fields
from keycomp.analysis.comparison.methods import METHODS
from keycomp.analysis.comparison.solution import Solution
from keycomp.core.arrays import Floats
from keycomp.core.estimators.distribution_tests import normality, symmetry
from keycomp_schemas import Reference

_TESTS = {"normality": "Shapiro-Wilk", "symmetry": "Miao-Gel-Gastwirth"}


def distribution_tests_of(solution: Solution, reference: Reference, seed: int) -> dict[str, Fields]:
    """The outcome of each test at one point, or why it cannot be made."""
    estimates, contributing = solution.results.with_own_errors, solution.selection.contributing
    values, u = estimates.values[contributing], np.sqrt(estimates.variance[contributing])
    if needed := _what_is_lacking(solution, reference, values):
        untested = {"statistic": None, "p_value": None, "passed": None}
        reason = f"The test takes {needed}"
        return {kind: {"name": name, "reason": reason} | untested for kind, name in _TESTS.items()}
    if not solution.results.has_uncertainty[contributing].all():
        u = np.ones(len(values))
    outcomes = normality(values, u), symmetry(values, np.random.default_rng(seed))
    level = reference.significance
    return {
        kind: {"name": name, "statistic": statistic, "p_value": p, "passed": p >= level}
        for (kind, name), (statistic, p) in zip(_TESTS.items(), outcomes, strict=True)
    }


def _what_is_lacking(solution: Solution, reference: Reference, values: Floats) -> str | None:
    if METHODS[reference.method].takes_repeats:
        return "one result a laboratory, not a trend."
    if dependence := solution.results.dependence(solution.selection.contributing):
        return dependence.what_is_needed
    if len(values) < 3 or not np.ptp(values):
        return "three or more results that are not all equal."
    return None
