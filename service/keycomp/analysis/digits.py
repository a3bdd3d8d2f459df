"""Values whose digits do not fit a floating-point number."""

import math

import numpy as np

from keycomp.core.arrays import Floats, Mask
from keycomp.errors import InputError
from keycomp.text.phrases import at
from keycomp.text.warnings import Notices

# The spacing of floating-point numbers is noticeable above this part of the uncertainty.
_NOTICEABLE = 0.01
_REMEDY = "Subtract a nominal value from all results before you write them as numbers."


def coarsely_held(values: Floats, u: Floats) -> Mask:
    """Where `check_digits` has something to say."""
    return np.spacing(np.abs(values)) > _NOTICEABLE * u


def check_digits(
    lab: str, point: str | None, value: float, u: float, pointer: str, notices: Notices
) -> None:
    """Warn of a value that is held too coarsely for its uncertainty, or refuse it."""
    spacing = math.ulp(value)
    if not u or spacing <= _NOTICEABLE * u:
        return
    finding = f"Floating-point numbers near the value of {lab}{at(point)} are {spacing:.2g} apart"
    if spacing > u:
        raise InputError(
            f"{finding}, more than its uncertainty of {u:.2g}. The digits that matter are lost. "
            f"{_REMEDY}",
            f"{pointer}/value",
        )
    message = f"{finding}, which is {spacing / u:.0%} of its uncertainty. {_REMEDY}"
    notices.warn("digits_lost", message, point, lab)
