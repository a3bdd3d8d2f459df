"""Stepwise exclusion of the results that make χ² fail."""

from dataclasses import dataclass

import numpy as np

from keycomp.core.arrays import Indices, Mask
from keycomp.core.estimates import Estimates
from keycomp.core.estimators.least_squares import fall_in_chi_squared, least_squares, membership


@dataclass(frozen=True)
class Selection:
    """Who is left, who went (in order), and where another choice was as good."""

    contributing: Mask
    excluded: list[list[int]]
    tied: Mask


def exclude_stepwise(
    results: Estimates, artefact_of: Indices, contributing: Mask, significance: float
) -> Selection:
    """Stops at one degree of freedom: of two results that disagree, neither is the outlier."""
    contributing = contributing.copy()
    excluded: list[list[int]] = [[] for _ in contributing]
    tied = np.zeros(len(contributing), dtype=bool)
    while True:
        fit = least_squares(results, artefact_of, contributing)
        failing = np.flatnonzero((fit.p_value < significance) & (fit.dof > 1))
        if not len(failing):
            return Selection(contributing, excluded, tied)
        has_company = membership(artefact_of, contributing).sum(axis=2)[:, artefact_of] > 1
        fall = fall_in_chi_squared(results, artefact_of, contributing, fit)
        fall = np.where(contributing & has_company, fall, -1.0)
        best = fall >= (1 - 1e-9) * fall.max(axis=1, keepdims=True)
        # A tie goes by the data, so that the order of the request cannot matter.
        worst = np.lexsort((results.values, results.variance, best), axis=1)[:, -1]
        tied[failing] |= best[failing].sum(axis=1) > 1
        contributing[failing, worst[failing]] = False
        for point in failing:
            excluded[point].append(int(worst[point]))
