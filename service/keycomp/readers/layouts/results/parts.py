"""The rules on whether several columns are parts of one uncertainty."""

import math
from collections.abc import Iterator
from itertools import takewhile

from keycomp.readers.cells.numbers import Reading
from keycomp.readers.cells.roles import TYPES, Role
from keycomp.readers.cells.words import says_expanded
from keycomp.readers.layouts.evidence import Evidence, Finding, Proposal, Support, asking, settled
from keycomp.readers.tables.layout import Column, Layout, all_set_aside, all_taken_as
from keycomp.readers.tables.table import within_rounding
from keycomp.text.units import may_be_relative

# A further uncertainty that is worth a question is within this factor of the first.
_COMPARABLE = 10
_MOST_PARTS = 8
_POWERS_OF_RATIOS = (0, 2, 3, 6, 9)


def several_for_one_value(layout: Layout, evidence: Evidence) -> Finding | None:
    """Two uncertainties of one kind are alternatives, or parts."""
    role = next((each for each in (Role.STANDARD, Role.EXPANDED) if layout.count(each) > 1), None)
    if role is None or layout.count(Role.VALUE) != 1:
        return None
    columns = layout.with_role(role)
    if len(columns) == 2 and _is_relative_to(evidence, *layout.with_role(Role.VALUE), *columns):
        return settled(
            [columns[1].set_aside(f"it is {layout.describe(columns[0])} over the value")]
        )
    aside = all_set_aside(columns)
    proposals = [
        Proposal([*aside, kept], Support.LIKELY, f"take {layout.describe(kept)}")
        for kept in columns[:6]
    ]
    if role is Role.STANDARD or all(map(_states_its_coverage, columns)):
        parts = all_taken_as(columns, Role.PART)
        proposals.append(Proposal(parts, Support.LIKELY, "add them in quadrature"))
    return Finding(proposals, "Each value has several uncertainties.", columns[1])


def _is_relative_to(evidence: Evidence, value: Column, absolute: Column, other: Column) -> bool:
    """Whether the other is headed as relative, and is just that, on whatever scale."""
    if absolute.relative or not (other.relative or may_be_relative(other.unit)):
        return False
    rows = [row for row in evidence.rows_with(value, absolute, other) if row[0].value]
    return len(rows) > 1 and any(
        all(within_rounding(r, 10**power * u.value / x.value, x, u) for x, u, r in rows)
        for power in _POWERS_OF_RATIOS
    )


def _states_its_coverage(column: Column) -> bool:
    return bool(column.factor) or says_expanded(column.title)


def total_of_more_than_the_types(layout: Layout, evidence: Evidence) -> Finding | None:
    """Types A and B count before their total, unless that holds a further part."""
    types, totals = layout.with_role(*TYPES), layout.with_role(Role.STANDARD)
    if (len(types), len(totals)) != (2, 1) or any(each.scale != totals[0].scale for each in types):
        return None
    rows = evidence.rows_with(*totals, *types)
    if 2 * sum(u.value > math.hypot(a.value, b.value) for u, a, b in rows) <= len(rows):
        return None
    as_total = all_set_aside(types, f"{layout.describe(totals[0])} has the total of more parts")
    if further := _further_parts(layout, evidence, totals[0], types):
        return settled([*as_total, *all_set_aside(further, "it is a part of the total")])
    if 2 * sum(_is_their_total([row]) for row in rows) >= len(rows):
        return None
    return asking(
        f"Types A and B give less than {layout.describe(totals[0])}.",
        totals[0],
        Proposal(as_total, Support.LIKELY, "take that total"),
        Proposal(all_set_aside(totals), Support.POSSIBLE, "take the types"),
    )


def _further_parts(
    layout: Layout, evidence: Evidence, total: Column, types: list[Column]
) -> list[Column]:
    """The unknown columns before a total, if they give it together with the types."""
    between = range(types[0].index, total.index)
    further = layout.in_order(None, that=lambda c: c.index in between and c.contents.is_numeric)
    return further if _is_their_total(evidence.rows_with(total, *types, *further)) else []


def further_uncertainty(layout: Layout, evidence: Evidence) -> Finding | None:
    """Positive numbers of the uncertainty's size, just beside it, may be further parts of it."""
    totals = layout.with_role(Role.STANDARD, Role.EXPANDED)
    stated = totals or layout.with_role(Role.DEVIATION, Role.COUNT, *TYPES)
    if not stated or len(totals) > 1 or layout.count(Role.VALUE) != 1:
        return None
    further = _parts_beside(layout, stated, evidence)
    if not further:
        return None
    label = "skip it" if len(further) == 1 else "skip them"
    return asking(
        f"Is {layout.describe(further[0])} a further uncertainty?",
        further[0],
        Proposal(all_set_aside(further), Support.LIKELY, label),
        *_ways_to_add(layout, evidence, stated, further),
    )


def _ways_to_add(
    layout: Layout, evidence: Evidence, stated: list[Column], further: list[Column]
) -> Iterator[Proposal]:
    first, last, columns = stated[0], further[-1], [*stated, *further]
    if first.role is Role.DEVIATION:
        as_type_b = [*all_set_aside(further), last.taken_as(Role.TYPE_B, "")]
        yield Proposal(as_type_b, Support.POSSIBLE, "it is type B")
    elif len(columns) > 2 and _is_their_total(evidence.rows_with(last, *columns[:-1])):
        role = Role.EXPANDED if first.role is Role.EXPANDED else Role.STANDARD
        as_total = [*all_set_aside(columns), last.taken_as(role, "")]
        yield Proposal(as_total, Support.LIKELY, f"take their total, in {layout.describe(last)}")
    elif first.role is not Role.EXPANDED or first.factor:
        yield Proposal(all_taken_as(columns, Role.PART), Support.POSSIBLE, "add all in quadrature")


def _is_their_total(rows: list[tuple[Reading, ...]]) -> bool:
    return bool(rows) and all(
        within_rounding(
            total,
            math.hypot(*(each.value for each in parts)),
            max(parts, key=lambda each: each.value),
        )
        for total, *parts in rows
    )


def _parts_beside(layout: Layout, stated: list[Column], evidence: Evidence) -> list[Column]:
    """The unknown column just before the uncertainties, and the run of them just after."""
    unknown = {column.index: column for column in layout.with_role(None)}
    first, last = min(each.index for each in stated), max(each.index for each in stated)
    after = takewhile(unknown.__contains__, range(last + 1, last + 1 + _MOST_PARTS))
    beside = (unknown[index] for index in (first - 1, *after) if index in unknown)
    return [each for each in beside if _may_be_a_part(each, stated, evidence)]


def _may_be_a_part(column: Column, stated: list[Column], evidence: Evidence) -> bool:
    if len(stated) == 1 and stated[0].role in TYPES:
        # The other type must be somewhere, and may be of any size.
        return min(column.contents.numbers, default=-1) >= 0
    return any(_may_add_to(u, column, evidence) for u in stated[:2])


def _may_add_to(uncertainty: Column, column: Column, evidence: Evidence) -> bool:
    rows = [row for row in evidence.rows_with(uncertainty, column) if row[1].value]
    if not rows or column.unit not in (None, uncertainty.unit) or _counts(column, uncertainty):
        return False
    is_comparable = all(u.value / _COMPARABLE < x.value < u.value * _COMPARABLE for u, x in rows)
    return is_comparable and column.contents.is_numeric and not _is_a_multiple(rows)


def _counts(column: Column, uncertainty: Column) -> bool:
    """Whole numbers do, unless the parts that are known are whole too."""
    return column.contents.is_whole and not (
        uncertainty.role in TYPES and uncertainty.contents.is_whole
    )


def _is_a_multiple(rows: list[tuple[Reading, ...]]) -> bool:
    """Such a column only states the uncertainty again."""
    least = max((x.value - x.step / 2) / (u.value + u.step / 2) for u, x in rows)
    most = min((x.value + x.step / 2) / max(u.value - u.step / 2, u.value / 2) for u, x in rows)
    return any(least <= factor <= most for factor in (1 / 3, 1 / 2, 1 / 1.96, 1.96, 2, 3))
