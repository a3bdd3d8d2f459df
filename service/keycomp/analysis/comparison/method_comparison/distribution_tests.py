"""Whether the contributing results look normal, and symmetric."""

import numpy as np

from keycomp.analysis.answers import Fields
from keycomp.analysis.comparison.methods import METHODS
from keycomp.analysis.comparison.solution import Solution
from keycomp.core.estimators import distribution_tests
from keycomp.errors import InputError
from keycomp_schemas import Reference

_TESTS = {"normality": "Shapiro-Wilk", "symmetry": "Miao-Gel-Gastwirth"}


def distribution_tests_of(solution: Solution, reference: Reference, seed: int) -> dict[str, Fields]:
    results, contributing = solution.results, solution.selection.contributing
    values, u = (
        results.with_own_errors.values[contributing],
        np.sqrt(results.with_own_errors.variance[contributing]),
    )
    try:
        if METHODS[reference.method].takes_repeats:
            raise InputError("The test takes one result a laboratory, not a trend.")
        results.require_independent(contributing, "The test", "")
        if len(values) < 3 or not np.ptp(values):
            raise InputError("The test takes three or more results that are not all equal.")
    except InputError as error:
        untested = dict.fromkeys(("statistic", "p_value", "passed"))
        reason = str(error).partition(" Use ")[0]
        return {kind: {"name": name, "reason": reason} | untested for kind, name in _TESTS.items()}
    generator = np.random.default_rng(seed)
    outcomes = (
        distribution_tests.normality(values, u),
        distribution_tests.symmetry(values, generator),
    )
    level = reference.significance
    return {
        kind: {"name": name, "statistic": statistic, "p_value": p, "passed": p >= level}
        for (kind, name), (statistic, p) in zip(_TESTS.items(), outcomes, strict=True)
    }
