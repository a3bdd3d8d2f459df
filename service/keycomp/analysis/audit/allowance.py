"""How far the rounding of a request's inputs can move the numbers that follow from them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from keycomp.analysis.answers import Fields
from keycomp.analysis.audit.rounding import RoundedInput
from keycomp.analysis.audit.subject import Subject, Variant
from keycomp.core.arrays import Floats, Mask
from keycomp.text.warnings import Notices

# Derivatives are taken over this fraction of half a step: near enough for first order, and wide
# enough that a kink, such as the square root of zero, does not look infinitely steep. Draws and
# quadrature take the whole half step, since a narrow one would magnify their noise.
_NUDGE = 1 / 16


@dataclass(frozen=True)
class Measure:
    """The numbers that are of interest in an answer."""

    numbers_in: Callable[[list[Fields]], Floats]
    point_of: Sequence[int]
    """The index of each one's point."""


def effects_of_rounding(subject: Subject, measure: Measure, notices: Notices) -> Floats:
    """The first-order effects of half a step in each input, summed in magnitude.

    Where half a step changes a decision, such as who is excluded, the numbers jump. A jump is no
    slope, and several inputs may cause the same one, so the largest is added once.
    """
    probe = _Probe(subject, measure)
    slopes, jumps = np.zeros(len(measure.point_of)), np.zeros(len(measure.point_of))
    for batch in subject.batches:
        outcome = probe.slope(batch)
        if outcome is None:
            notices.warn(
                "allowance_incomplete",
                "Some inputs cannot be varied either way, so the allowances leave them out.",
            )
            continue
        slope, met_a_jump = outcome
        slopes += slope
        if met_a_jump or subject.chooses_results:
            jumps = np.maximum(jumps, probe.jump(batch))
    return slopes + jumps


class _Probe:
    """Moves a batch of inputs, and sees what that does to the numbers."""

    def __init__(self, subject: Subject, measure: Measure) -> None:
        self._subject, self._measure = subject, measure
        self._nudge = 1.0 if subject.is_noisy else _NUDGE
        self._unmoved = subject.unmoved()
        self._numbers = measure.numbers_in(self._unmoved.points)

    def slope(self, batch: list[RoundedInput]) -> tuple[Floats, bool] | None:
        """The first-order effect of half a step, and whether a jump was in the way.

        An input may sit on a bound or at a jump, and is then moved the other way.
        """
        slope, unknown = np.zeros(len(self._numbers)), np.ones(len(self._numbers), dtype=bool)
        answered = met_a_jump = False
        for direction in (1, -1):
            variant = self._subject.with_moved(batch, direction * self._nudge / 2)
            if variant is None:
                continue
            change, jumped = self._change(variant)
            slope = np.where(unknown & ~jumped, change / self._nudge, slope)
            unknown &= jumped
            answered, met_a_jump = True, met_a_jump or bool(jumped.any())
            if not unknown.any():
                break
        return (slope, met_a_jump) if answered else None

    def jump(self, batch: list[RoundedInput]) -> Floats:
        """What half a step either way does to the numbers whose decisions it changes."""
        largest = np.zeros(len(self._numbers))
        for steps in (0.5, -0.5):
            if variant := self._subject.with_moved(batch, steps):
                change, jumped = self._change(variant)
                largest = np.maximum(largest, change * jumped)
        return largest

    def _change(self, variant: Variant) -> tuple[Floats, Mask]:
        change = np.nan_to_num(np.abs(self._measure.numbers_in(variant.points) - self._numbers))
        before, after = self._unmoved.decisions, variant.decisions
        names = (point["point"] for point in variant.points)
        decided_otherwise = np.array([before.get(name) != after.get(name) for name in names])
        return change, decided_otherwise[self._measure.point_of]
