"""Results beside their degrees of equivalence, whose headings are often the better known."""

import re
from collections.abc import Callable, Iterator
from itertools import pairwise, takewhile
from string import digits

from keycomp.readers.cells.amounts import looks_like_point
from keycomp.readers.cells.numbers import Reading
from keycomp.readers.cells.roles import SPREADS, Role
from keycomp.readers.cells.words import is_a_summary
from keycomp.readers.layouts.evidence import Evidence, Finding, Proposal, Support, asking, settled
from keycomp.readers.layouts.results.values import may_hold_results
from keycomp.readers.tables.layout import Column, Layout, all_set_aside
from keycomp.text.units import is_ratio, scaled, shift, unit_of

# Such a value is no lesser one than that which is just headed Value.
FINAL = re.compile(r"\b(?:corrected|adjusted|final|normali[sz]ed)\b", re.I)
_MOST_COLUMNS = 40
_FEWEST_THAT_SHOW = 2


def from_a_reference(layout: Layout, evidence: Evidence) -> Finding | None:
    """A column that is an earlier one less a constant holds differences from the reference."""
    changed = []
    for values, later in _successive(layout):
        if not FINAL.search(later.title) and _are_differences(layout, evidence, values, later):
            reason = f"it goes with the differences of {layout.describe(values)} from a reference"
            changed += all_set_aside(with_its_uncertainties(layout, later), reason)
            if values.role is not Role.VALUE:
                changed.append(values.inferred_as(Role.VALUE, "later differences are taken of it"))
    return settled(changed)


def earlier_results(layout: Layout, evidence: Evidence) -> Finding | None:
    """The only column that is headed as values may follow others, which have an uncertainty too."""
    if sum(not each.loose for each in layout.with_role(Role.VALUE)) > 1:
        return None
    for earlier, named in _successive(layout):
        block = with_its_uncertainties(layout, named)
        if len(block) > 1 and not (named.loose and earlier.role) and not is_a_summary(named.title):
            as_values = [earlier.taken_as(Role.VALUE, ""), *all_set_aside(block)]
            without = all_set_aside(with_its_uncertainties(layout, earlier))
            return asking(
                "Which column holds the results?",
                earlier,
                Proposal(as_values, Support.LIKELY, layout.describe(earlier)),
                Proposal(without, Support.POSSIBLE, layout.describe(named)),
                *_as_two_measurands(earlier, named),
            )
    return None


def _as_two_measurands(first: Column, second: Column) -> list[Proposal]:
    """No difference from a reference is in a unit of another kind, unless that is a ratio."""
    if not (first.unit and second.unit) or is_ratio(second.unit):
        return []
    both = Proposal([first.taken_as(Role.VALUE, "")], Support.POSSIBLE, "both do")
    return [both] if shift(unit_of(first.unit), unit_of(second.unit)) is None else []


def _successive(layout: Layout) -> Iterator[tuple[Column, Column]]:
    """Each column of numbers that an uncertainty follows, with each later one up to the next."""
    columns = layout.columns[:_MOST_COLUMNS]
    followed = [each for each, after in pairwise(columns) if after.role in SPREADS]
    numbers = [
        each for each in columns if each.role in (None, Role.VALUE) and may_hold_results(each)
    ]
    first = None
    for column in numbers:
        if first and _may_be_derived(layout, first, column):
            yield first, column
        first = column if column in followed else first


def _may_be_derived(layout: Layout, values: Column, later: Column) -> bool:
    """It is headed as values are, and is not that of a further point or laboratory."""
    if later.role is not Role.VALUE or _is_a_reading(layout, values):
        return False
    has_points = any(looks_like_point(each.label) for each in (values, later))
    is_at_another = has_points and values.labels != later.labels
    headings = {layout.grid.text(each.row, each.index) for each in (values, later)}
    return len(headings) > 1 and not is_at_another


def _is_a_reading(layout: Layout, column: Column) -> bool:
    """As x2 is, after x1."""
    stems = [each.title.rstrip(digits) for each in layout.columns[:_MOST_COLUMNS]]
    return column.title[-1:].isdigit() and stems.count(column.title.rstrip(digits)) > 1


def with_its_uncertainties(layout: Layout, column: Column) -> list[Column]:
    later = (each for each in layout.columns if each.index > column.index)
    return [column, *takewhile(lambda each: each.role in (*SPREADS, Role.FACTOR, Role.DOF), later)]


def _are_differences(layout: Layout, evidence: Evidence, values: Column, later: Column) -> bool:
    """From one number at each point, in the values' unit, in another, or as parts of it."""
    exponent = shift(unit_of(later.unit), unit_of(values.unit)) if later.unit and values.unit else 0
    size = scaled(1.0, exponent or 0)
    if _follow(layout, evidence, values, later, lambda x, d: size):
        return True
    if not (later.unit and is_ratio(later.unit)):
        return False
    part = scaled(1.0, unit_of(later.unit).exponent)
    return _follow(layout, evidence, values, later, lambda x, d: part * x / (1 + part * d or 1))


def _follow(
    layout: Layout,
    evidence: Evidence,
    values: Column,
    later: Column,
    size_of_one: Callable[[float, float], float],
) -> bool:
    """Whether both change alike from a point's first row, in enough rows that differ from it."""
    firsts: dict[tuple[str, ...], tuple[Reading, Reading]] = {}
    shown = 0
    rows, points = layout.sample, layout.with_role(Role.POINT)
    xs, ds = evidence.readings(values, rows), evidence.readings(later, rows)
    for row, x, d in zip(rows, xs, ds, strict=True):
        if x and d:
            point = tuple(layout.grid.text(row, each.index) for each in points)
            x0, d0 = firsts.setdefault(point, (x, d))
            size = size_of_one(x0.value, d0.value)
            slack = (x.step + x0.step + abs(size) * (d.step + d0.step)) / 2
            if abs((x.value - x0.value) - size * (d.value - d0.value)) > slack:
                return False
            shown += abs(x.value - x0.value) > 2 * slack
    return shown >= _FEWEST_THAT_SHOW
