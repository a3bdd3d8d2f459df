"""What all the parts of one job share."""

from dataclasses import dataclass

from keycomp.analysis.cost.meter import WorkMeter
from keycomp.limits import Limits
from keycomp.text.warnings import Notices


@dataclass(frozen=True)
class JobContext:
    limits: Limits
    notices: Notices
    meter: WorkMeter
    smooth_draws: bool = False
    """Draw so that the answer moves smoothly with the inputs, as an audit's derivatives need."""

    @staticmethod
    def within(limits: Limits) -> "JobContext":
        """The context of a new job."""
        return JobContext(limits, Notices(), WorkMeter(limits))
