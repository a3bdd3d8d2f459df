"""What all the parts of one job share."""

from collections.abc import Hashable
from dataclasses import dataclass

from keycomp.analysis.cost.meter import WorkMeter
from keycomp.limits import Limits
from keycomp.text.warnings import Notices

# By point, the choices that make an answer jump, such as who is excluded.
Decisions = dict[str | None, list[Hashable]]


@dataclass(frozen=True)
class JobContext:
    limits: Limits
    notices: Notices
    meter: WorkMeter
    smooth_draws: bool = False
    """Draw so that the answer moves smoothly with the inputs, as an audit's derivatives need."""

    decisions: Decisions | None = None
    """Kept only for an audit, which must not take a jump for a slope."""

    def note_decision(self, point: str | None, decision: Hashable) -> None:
        if self.decisions is not None:
            self.decisions.setdefault(point, []).append(decision)

    @staticmethod
    def within(limits: Limits) -> "JobContext":
        """The context of a new job."""
        return JobContext(limits, Notices(), WorkMeter(limits))
