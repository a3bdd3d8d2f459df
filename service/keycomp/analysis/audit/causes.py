"""Naming the slip behind each difference, and grouping differences by their cause."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence

from keycomp.analysis.answers import Fields
from keycomp.analysis.audit.slips import KnownSlip
from keycomp.core.arrays import Floats
from keycomp.text.phrases import at, counted
from keycomp_schemas.audit import PrintedNumber

# A slip that is proved at a point may leave this much of another difference there unexplained.
_LEFT_OVER = 0.2


def explain(
    rows: Sequence[PrintedNumber],
    candidates: Mapping[tuple[int, KnownSlip], tuple[float, float]],
    difference: Floats,
) -> dict[int, KnownSlip]:
    """`candidates` holds, by row and slip, how far the slip misses and how far it may."""
    fitting = {key for key, (miss, allowed) in candidates.items() if miss <= allowed * (1 + 1e-9)}
    proved = {(rows[row].point, slip) for row, slip in fitting}
    support = Counter(slip for _, slip in fitting)
    explanations: dict[int, KnownSlip] = {}
    for (row, slip), (miss, _) in candidates.items():
        nearly = (rows[row].point, slip) in proved and miss <= _LEFT_OVER * difference[row]
        # Where two slips fit, the one that explains more of the report wins.
        better = row not in explanations or support[slip] > support[explanations[row]]
        if ((row, slip) in fitting or nearly) and better:
            explanations[row] = slip
    return explanations


def group_causes(findings: Sequence[Fields], explanations: Mapping[int, KnownSlip]) -> list[Fields]:
    """By slip; or, where none is known, by point: one wrong input touches a whole point."""
    differing = [index for index, finding in enumerate(findings) if finding["verdict"] == "differs"]
    differing.sort(key=lambda index: -(findings[index]["severity"] or math.inf))
    groups: dict[tuple[str | None, str], list[int]] = {}
    for index in differing:
        where = at(findings[index]["point"])
        groups.setdefault(explanations.get(index, (None, where)), []).append(index)
    return [
        {
            "explanation": slip,
            "message": words
            if slip
            else f"No known slip explains {counted(len(members), 'number')}{words}.",
            "findings": members,
        }
        for (slip, words), members in groups.items()
    ]
