"""The linear steps between the reported results and the ones that are compared."""

import numpy as np

from keycomp.core.arrays import Floats, Indices, Mask
from keycomp.core.estimates import Estimates


def subtract_effects(
    results: Estimates, exposure: Floats, coefficient: Floats, uncertainty: Floats
) -> Estimates:
    """Subtract coefficient × exposure, for conditions and for drift alike.

    `exposure` is (points, results, effects). A coefficient's error is common to all that it
    touches, so two results gain the signed product of their exposures times its variance.
    """
    corrected = results.shifted(-np.matvec(exposure, coefficient))
    if not uncertainty.any():
        return corrected
    error = exposure * uncertainty[:, None, :]
    return corrected.with_errors(error @ error.mT)


def bridge_matrix(moved: Mask, on_old: Mask, on_new: Mask) -> Floats:
    """What each moved result gains: the bridging laboratory's old mean minus its new one."""
    return moved[:, None] * (on_old / np.count_nonzero(on_old) - on_new / np.count_nonzero(on_new))


def averaging_matrix(group_of: Indices) -> Floats:
    """The plain mean of each group's results."""
    counts = np.bincount(group_of)
    matrix = np.zeros((len(counts), len(group_of)))
    matrix[group_of, np.arange(len(group_of))] = 1 / counts[group_of]
    return matrix
