"""The linear steps between the reported results and the ones that are compared."""

import numpy as np

from keycomp.core.arrays import Floats, Indices, Mask
from keycomp.core.error_sources import Owner, Source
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
    return corrected.with_source(Source(Owner.CORRECTION, np.square(uncertainty)), -exposure)


def with_artefact_errors(results: Estimates, variance: Floats) -> Estimates:
    """An independent error on each result: the artefact's instability, or its transfer."""
    return results.with_source(Source(Owner.ARTEFACT, variance)) if variance.any() else results


def bridge_matrix(moved: Mask, on_old: Mask, on_new: Mask) -> Floats:
    """What each moved result gains: the bridging laboratory's old mean minus its new one."""
    old, new = (on / on.sum(axis=1, keepdims=True) for on in (on_old, on_new))
    gain: Floats = moved[:, :, None] * (old - new)[:, None, :]
    return gain


def averaging_matrix(group_of: Indices, present: Mask) -> tuple[Floats, Mask]:
    """The plain mean of each group's results, and which groups have any.

    An empty group takes the mean of its stand-ins, so that it too has a variance.
    """
    members = group_of == np.arange(group_of.max() + 1)[:, None]
    filled = present @ members.T
    counted = members & (present[:, None, :] | ~filled[:, :, None])
    return counted / counted.sum(axis=2, keepdims=True), filled
