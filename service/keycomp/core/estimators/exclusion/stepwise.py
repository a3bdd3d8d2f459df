"""Stepwise exclusion: the result whose removal lowers χ² most leaves first."""

from functools import partial

from keycomp.core.arrays import Indices, Mask
from keycomp.core.estimates import Estimates
from keycomp.core.estimators.exclusion import Selection, exclude_in_turn
from keycomp.core.estimators.least_squares import fall_in_chi_squared


def exclude_stepwise(
    results: Estimates, artefact_of: Indices, contributing: Mask, significance: float
) -> Selection:
    blame = partial(fall_in_chi_squared, results, artefact_of)
    return exclude_in_turn(results, artefact_of, contributing, significance, blame)
