"""The rules that take results out of a reference value."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from keycomp.core.arrays import Floats, Indices, Mask
from keycomp.core.estimates import Estimates
from keycomp.core.estimators.least_squares import LeastSquares, least_squares, membership


@dataclass(frozen=True)
class Selection:
    """Who is left, who went (in order), and where another choice was as good."""

    contributing: Mask
    excluded: list[list[int]]
    tied: Mask

    @staticmethod
    def of_all(contributing: Mask) -> "Selection":
        count = len(contributing)
        return Selection(contributing.copy(), [[] for _ in range(count)], np.zeros(count, bool))


def exclude_in_turn(
    results: Estimates,
    artefact_of: Indices,
    contributing: Mask,
    significance: float,
    blame: Callable[[Mask, LeastSquares], Floats],
) -> Selection:
    """While χ² fails, the contributor with the most `blame` leaves.

    Stops at one degree of freedom: of two results that disagree, neither is the outlier.
    """
    selection = Selection.of_all(contributing)
    contributing = selection.contributing
    while True:
        fit = least_squares(results, artefact_of, contributing)
        failing = np.flatnonzero((fit.p_value < significance) & (fit.dof > 1))
        if not len(failing):
            return selection
        has_company = membership(artefact_of, contributing).sum(axis=2)[:, artefact_of] > 1
        blamed = np.where(contributing & has_company, blame(contributing, fit), -1.0)
        most = blamed >= (1 - 1e-9) * blamed.max(axis=1, keepdims=True)
        # A tie goes by the data, so that the order of the request cannot matter.
        worst = np.lexsort((results.values, results.variance, most), axis=1)[:, -1]
        selection.tied[failing] |= most[failing].sum(axis=1) > 1
        contributing[failing, worst[failing]] = False
        for point in failing:
            selection.excluded[point].append(int(worst[point]))
