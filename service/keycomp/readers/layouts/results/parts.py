"""The rules on whether several columns are parts of one uncertainty."""

from itertools import takewhile

from keycomp.readers.cells.numbers import Reading
from keycomp.readers.cells.roles import TYPES, Role
from keycomp.readers.cells.words import says_expanded
from keycomp.readers.layouts.evidence import Evidence, Finding, Proposal, Support
from keycomp.readers.tables.layout import Column, Layout, all_set_aside, all_taken_as

# A further uncertainty that is worth a question is within this factor of the first.
_COMPARABLE = 10
_MOST_PARTS = 8


def several_for_one_value(layout: Layout, evidence: Evidence) -> Finding | None:
    """Two uncertainties of one kind are alternatives, or parts."""
    role = next((each for each in (Role.STANDARD, Role.EXPANDED) if layout.count(each) > 1), None)
    if role is None or layout.count(Role.VALUE) != 1:
        return None
    columns = layout.with_role(role)
    aside = all_set_aside(columns)
    proposals = [
        Proposal([*aside, kept], Support.LIKELY, f"take {layout.describe(kept)}")
        for kept in columns[:6]
    ]
    if role is Role.STANDARD or all(map(_states_its_coverage, columns)):
        parts = all_taken_as(columns, Role.PART)
        proposals.append(Proposal(parts, Support.LIKELY, "add them in quadrature"))
    return Finding(proposals, "Each value has several uncertainties.", columns[1])


def _states_its_coverage(column: Column) -> bool:
    return bool(column.factor) or says_expanded(column.title)


def further_uncertainty(layout: Layout, evidence: Evidence) -> Finding | None:
    """Positive numbers of the uncertainty's size, just beside it, may be further parts of it."""
    totals = layout.with_role(Role.STANDARD, Role.EXPANDED)
    stated = totals or layout.with_role(Role.DEVIATION, Role.COUNT, *TYPES)
    if not stated or len(totals) > 1 or layout.count(Role.VALUE) != 1:
        return None
    further = _parts_beside(layout, stated, evidence)
    if not further:
        return None
    skipped = all_set_aside(further)
    proposals = [Proposal(skipped, Support.LIKELY, "skip it" if len(further) == 1 else "skip them")]
    if stated[0].role is Role.DEVIATION:
        as_type_b = [*skipped, further[-1].taken_as(Role.TYPE_B, "")]
        proposals.append(Proposal(as_type_b, Support.POSSIBLE, "it is type B"))
    elif stated[0].role is not Role.EXPANDED or stated[0].factor:
        parts = all_taken_as((*stated, *further), Role.PART)
        proposals.append(Proposal(parts, Support.POSSIBLE, "add all in quadrature"))
    return Finding(
        proposals, f"Is {layout.describe(further[0])} a further uncertainty?", further[0]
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
    rows = evidence.rows_with(uncertainty, column)
    if not rows or column.unit not in (None, uncertainty.unit) or _counts(column, uncertainty):
        return False
    is_comparable = all(u.value / _COMPARABLE < x.value < u.value * _COMPARABLE for u, x in rows)
    return is_comparable and column.contents.is_positive and not _is_a_multiple(rows)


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
