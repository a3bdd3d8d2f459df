"""Naming the slip behind each difference, and grouping differences by their cause."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from keycomp.analysis.answers import Fields
from keycomp.analysis.audit.printed import LAST_BITS
from keycomp.analysis.audit.slips import KnownSlip
from keycomp.core.arrays import Floats
from keycomp.text.phrases import at, counted
from keycomp_schemas.audit import PrintedNumber

# A slip that is proved at a point may leave this much of another difference there unexplained.
_LEFT_OVER = 0.2


class SlipFit(NamedTuple):
    """How far a slip misses the number that a row prints, and how far rounding lets it."""

    row: int
    slip: KnownSlip
    miss: float
    allowed: float

    @property
    def fits(self) -> bool:
        return self.miss <= self.allowed * LAST_BITS


def explain(
    rows: Sequence[PrintedNumber], candidates: Sequence[SlipFit], difference: Floats
) -> dict[int, KnownSlip]:
    """The slip behind each row that has one."""
    proved = {(rows[each.row].point, each.slip) for each in candidates if each.fits}
    support = Counter(each.slip for each in candidates if each.fits)
    explanations: dict[int, KnownSlip] = {}
    for each in candidates:
        row, slip = each.row, each.slip
        nearly = (rows[row].point, slip) in proved and each.miss <= _LEFT_OVER * difference[row]
        # Where two slips fit, the one that explains more of the report wins.
        better = row not in explanations or support[slip] > support[explanations[row]]
        if (each.fits or nearly) and better:
            explanations[row] = slip
    return explanations


def group_causes(findings: Sequence[Fields], explanations: Mapping[int, KnownSlip]) -> list[Fields]:
    """Group the numbers that differ, worst first: by their slip, or else by their point.

    One wrong input touches a whole point.
    """
    differing = [index for index, finding in enumerate(findings) if finding["verdict"] == "differs"]
    differing.sort(key=lambda index: -(findings[index]["severity"] or math.inf))
    groups: dict[KnownSlip | str | None, list[int]] = {}
    for index in differing:
        groups.setdefault(explanations.get(index) or findings[index]["point"], []).append(index)
    return [_cause(key, members) for key, members in groups.items()]


def _cause(slip_or_point: KnownSlip | str | None, members: list[int]) -> Fields:
    if isinstance(slip_or_point, KnownSlip):
        name, message = slip_or_point
        return {"explanation": name, "message": message, "findings": members}
    message = f"No known slip explains {counted(len(members), 'number')}{at(slip_or_point)}."
    return {"explanation": None, "message": message, "findings": members}
