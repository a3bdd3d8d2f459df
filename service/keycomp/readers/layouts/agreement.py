"""How well a table's values agree. Results of one quantity do, and other numbers seldom."""

import math
import statistics

from keycomp.readers.cells.numbers import Reading
from keycomp.readers.layouts.evidence import Evidence
from keycomp.readers.tables.layout import Column
from keycomp.text.units import is_ratio, scaled, shift, unit_of

# Values that lie so many of their uncertainties apart are seldom of one measurand.
FAR_APART = 10


def results_in(
    evidence: Evidence, values: Column, uncertainties: Column
) -> list[tuple[Reading, float]]:
    """Each of the first values with its uncertainty, in one unit as far as the headings say."""
    rows, unit = evidence.rows_with(values, uncertainties), uncertainties.unit
    exponent = shift(unit_of(unit), unit_of(values.unit)) if unit and values.unit else None
    if uncertainties.of_value or (exponent is None and _is_relative(uncertainties, values)):
        part = scaled(1.0, unit_of(unit).exponent if unit else 0)
        return [(x, abs(u.value * x.value) * part) for x, u in rows]
    return [(x, scaled(abs(u.value), exponent or 0)) for x, u in rows]


def _is_relative(uncertainties: Column, values: Column) -> bool:
    is_a_part = bool(uncertainties.unit and is_ratio(uncertainties.unit))
    return is_a_part and (uncertainties.relative or values.unit is not None)


def distances(evidence: Evidence, values: Column, uncertainties: Column) -> list[float]:
    """How far each of the first values lies from their median, in its own uncertainties."""
    rows = results_in(evidence, values, uncertainties)
    middle = statistics.median(x.value for x, _ in rows) if rows else 0.0
    return [abs(x.value - middle) / u if u else math.inf for x, u in rows]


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
