"""How well a table's values agree. Results of one quantity do, and other numbers seldom."""

import math
import statistics

from keycomp.readers.layouts.evidence import Evidence
from keycomp.readers.tables.layout import Column

# Values that lie so many of their uncertainties apart are seldom of one measurand.
FAR_APART = 10


def distances(evidence: Evidence, values: Column, uncertainties: Column) -> list[float]:
    """How far each of the first values lies from their median, in its own uncertainties."""
    rows = evidence.rows_with(values, uncertainties)
    middle = statistics.median(x.value for x, _ in rows) if rows else 0.0
    return [abs((x.value - middle) / u.value) if u.value else math.inf for x, u in rows]


def are_far_apart(evidence: Evidence, values: Column, uncertainties: Column) -> bool:
    """Whether a third of them are, which is more than a few blunders explain."""
    found = distances(evidence, values, uncertainties)
    return bool(found) and 3 * sum(each > FAR_APART for each in found) >= len(found)


def are_apart(groups: list[list[float]], gap: float) -> bool:
    """Whether several groups each span less than this gap, and their middles more.

    One value alone is no group, since it may be a blunder.
    """
    close = [each for each in groups if len(each) > 1 and max(each) - min(each) < gap]
    middles = list(map(statistics.median, close))
    return bool(middles) and max(middles) - min(middles) > gap
