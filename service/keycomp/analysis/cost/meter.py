"""Counting the work that no size foretells, as it is done."""

from keycomp.limits import Limits


class WorkMeter:
    """Refuses a job once its counted work is past max_work.

    It counts operations and not time, so the same request always gets the same outcome.
    """

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._spent = 0.0

    def spend(self, units: float) -> None:
        """Count work that is about to be done. Raises `TooMuchWorkError` if it must not be."""
        self._spent += units
        self._limits.check_work(self._spent)
