"""The questions about which of a budget's columns hold its uncertainties, and of what kind."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from keycomp.readers.cells.roles import TYPES, Role
from keycomp.readers.cells.words import flag
from keycomp.readers.grid import as_text
from keycomp.readers.layouts.budgets.by_totals import (
    in_role,
    is_given_a_factor,
    trial,
    unknown_numbers,
)
from keycomp.readers.layouts.budgets.columns import STATED, UNDER_A_POINT
from keycomp.readers.layouts.budgets.products import (
    looks_like_divisors,
    may_be_divisors,
    rows_of_components,
)
from keycomp.readers.layouts.budgets.shares import adds_up_to_100
from keycomp.readers.layouts.choice import MOST_CHOICES
from keycomp.readers.layouts.evidence import Evidence, Finding, Proposal, Support, asking, settled
from keycomp.readers.tables.layout import Column, Layout, all_set_aside

# A further point's uncertainties are within this factor of the others.
_COMPARABLE = 30
_SQUARES = re.compile(r"varian|squared|²|\^2", re.I)
_NO_CORRELATION = ("", "uncorrelated", "independent")


def unread_points(layout: Layout, evidence: Evidence) -> Finding | None:
    """Beside "1 kHz" and "1 MHz", a column "DC" is a point too, though it has no number."""
    points = [each for each in layout.with_role(*STATED) if each.reason == UNDER_A_POINT]
    unread = [each for each in unknown_numbers(layout) if points and _is_like(each, points)]
    if not unread:
        return None
    further = [each.taken_as(points[0].role, UNDER_A_POINT) for each in unread]
    return asking(
        f"Is {layout.describe(unread[0])} a further point?",
        unread[0],
        Proposal(further, Support.LIKELY, "it is a point"),
        Proposal(all_set_aside(unread), Support.POSSIBLE, "skip it"),
    )


def _is_like(column: Column, points: list[Column]) -> bool:
    """Whether it stands beside the points, and has fractions of their size."""
    numbers = column.contents.numbers
    others = points[0].contents.numbers + points[-1].contents.numbers
    if not (numbers and others) or min(numbers) < 0 or not any(each % 1 for each in numbers):
        return False
    is_beside = points[0].index - 1 <= column.index <= points[-1].index + 1
    is_comparable = max(numbers) <= _COMPARABLE * max(others)
    return is_beside and is_comparable and column.unit in (None, points[0].unit)


def where_the_others_have_gaps(layout: Layout, evidence: Evidence) -> Finding | None:
    """An unknown column holds uncertainties too, if it takes turns with the known one."""
    stated = layout.with_role(*STATED)
    if len(stated) != 1 or stated[0].role not in (Role.STANDARD, *TYPES):
        return None
    known, unknown = stated[0], unknown_numbers(layout)[:MOST_CHOICES]
    column = next((each for each in unknown if _take_turns(layout, evidence, known, each)), None)
    if column is None:
        return None
    other_type = Role.TYPE_A if known.role is Role.TYPE_B else Role.TYPE_B
    own_type = known.role if known.role in TYPES else Role.TYPE_A
    parts = [known.taken_as(own_type, ""), column.taken_as(other_type, "")]
    return asking(
        f"Some components have a number only in {layout.describe(column)}.",
        column,
        Proposal(parts, Support.LIKELY, "it is a further part of u, taken as the other type"),
        Proposal([column.set_aside("")], Support.POSSIBLE, "skip it, and those components"),
    )


def _take_turns(layout: Layout, evidence: Evidence, known: Column, column: Column) -> bool:
    """Whether each has numbers where the other has none, and no total is all that shows it."""
    rows = rows_of_components(layout)
    both = zip(evidence.readings(known, rows), evidence.readings(column, rows), strict=True)
    filled = {(bool(u), bool(other)) for u, other in both}
    return {(True, False), (False, True)} <= filled and min(column.contents.numbers) >= 0


def no_uncertainty(layout: Layout, evidence: Evidence) -> Finding | None:
    if layout.first(*STATED):
        return None
    if variance := layout.first(Role.VARIANCE):
        return _from_variances(layout, variance)
    numeric = [
        *unknown_numbers(layout),
        *layout.with_role(Role.DEVIATION, Role.VALUE, Role.SETTING),
    ]
    columns = [each for each in reversed(numeric) if min(each.contents.numbers, default=-1) >= 0]
    # Divisors are seldom uncertainties, and neither are numbers of which one is exactly 1.
    columns.sort(
        key=lambda each: (
            looks_like_divisors(evidence.readings(each)),
            1 in each.contents.numbers,
            each.role is Role.VALUE,
        )
    )
    kinds = list(_kinds_of_uncertainty(layout, evidence, numeric))
    proposals = [
        Proposal(
            in_role([column], role),
            Support.LIKELY if column is columns[0] else Support.POSSIBLE,
            f"{layout.describe(column)} holds {words}",
        )
        for column in columns[:MOST_CHOICES]
        for role, words in kinds
    ]
    proposals = [
        *_from_readings(layout),
        *_with_their_factors(layout, evidence),
        *_each_as_a_point(layout),
        *proposals,
        *_from_two_or_from_squares(layout),
    ]
    best = max(proposals, key=lambda each: each.support, default=None)
    question = "No column is headed as an uncertainty. Where is it?"
    return Finding(proposals, question, best.columns[0]) if best else None


def _from_variances(layout: Layout, variance: Column) -> Finding | None:
    as_u = [variance.inferred_as(Role.VARIANCE, "u is its square root")]
    sensitivities = layout.with_role(Role.SENSITIVITY)
    if not sensitivities or re.search(r"\( ?[xq]", variance.title, re.I):
        return settled(as_u)
    return asking(
        f"Does {layout.describe(variance)} already hold the sensitivities?",
        variance,
        Proposal([*as_u, *all_set_aside(sensitivities)], Support.LIKELY, "it does, as (c·u)²"),
        Proposal(as_u, Support.LIKELY, "it does not, and is u²"),
    )


def _from_readings(layout: Layout) -> Iterator[Proposal]:
    if layout.first(Role.DEVIATION) and layout.first(Role.COUNT):
        yield Proposal(layout.with_role(Role.DEVIATION, Role.COUNT), Support.LIKELY, "it is SD/√n")


def _with_their_factors(layout: Layout, evidence: Evidence) -> Iterator[Proposal]:
    """Two unknown columns in turn may be limits and divisors, or u and sensitivities."""
    for first, second in pairwise(unknown_numbers(layout)[:MOST_CHOICES]):
        if not first.contents.is_positive:
            continue
        if may_be_divisors(evidence.readings(second)) and not layout.first(
            Role.DIVISOR, Role.FACTOR
        ):
            columns = [first.taken_as(Role.HALF_WIDTH, ""), second.taken_as(Role.DIVISOR, "")]
            yield Proposal(columns, Support.LIKELY, _label(layout, columns, "limits", "divisors"))
        if 1 in map(abs, second.contents.numbers) and not layout.first(Role.SENSITIVITY):
            columns = [first.taken_as(Role.STANDARD, ""), second.taken_as(Role.SENSITIVITY, "")]
            yield Proposal(columns, Support.POSSIBLE, _label(layout, columns, "u", "sensitivities"))


def _label(layout: Layout, columns: list[Column], first: str, second: str) -> str:
    return (
        f"{layout.describe(columns[0])} holds {first}, and {layout.describe(columns[1])} {second}"
    )


def _each_as_a_point(layout: Layout) -> Iterator[Proposal]:
    columns = [each for each in unknown_numbers(layout) if each.title and each.contents.is_positive]
    if len(columns) > 1 and not layout.first(Role.DIVISOR, Role.SENSITIVITY):
        label = "each unknown column holds the standard uncertainties of a point"
        yield Proposal(in_role(columns, Role.STANDARD), Support.POSSIBLE, label)


def _from_two_or_from_squares(layout: Layout) -> Iterator[Proposal]:
    if len(two := [each for each in unknown_numbers(layout) if each.contents.is_positive]) == 2:
        parts = [*in_role(two[:1], Role.TYPE_A), *in_role(two[1:], Role.TYPE_B)]
        yield Proposal(
            parts, Support.POSSIBLE, "two columns hold its parts, taken as types A and B"
        )
    # With sensitivities, a square may already hold them.
    others = [] if layout.first(Role.SENSITIVITY) else layout.with_role(Role.OTHER)
    for column in others:
        if column.contents.is_numeric and _SQUARES.search(column.title):
            label = f"{layout.describe(column)} holds variances"
            yield Proposal(in_role([column], Role.VARIANCE), Support.LIKELY, label)


def _kinds_of_uncertainty(
    layout: Layout, evidence: Evidence, numeric: Sequence[Column]
) -> Iterator[tuple[Role, str]]:
    if layout.first(Role.DIVISOR, Role.DISTRIBUTION) or any(
        looks_like_divisors(evidence.readings(each)) for each in numeric
    ):
        yield Role.HALF_WIDTH, "half-widths"
    yield Role.STANDARD, "standard uncertainties"
    if len(numeric) == 1 or is_given_a_factor(layout, evidence, numeric):
        yield Role.EXPANDED, "expanded uncertainties"
    if layout.first(Role.SENSITIVITY):
        yield Role.CONTRIBUTION, "contributions"


def uncertainty_of_no_kind(layout: Layout, evidence: Evidence) -> Finding | None:
    """A column that is only headed Uncertainty needs a factor, or its distributions."""
    vague = layout.with_role(Role.UNCERTAINTY)
    expanded = in_role(vague, Role.EXPANDED)
    if (
        not vague
        or is_given_a_factor(layout, evidence, vague)
        or not layout.first(Role.DISTRIBUTION)
    ):
        return settled(expanded)
    tried = trial(layout, evidence)
    if tried is None or not tried.has_problems:
        return settled(expanded)
    proposals = [
        Proposal(in_role(vague, Role.STANDARD), Support.LIKELY, "standard uncertainties"),
        Proposal(
            in_role(vague, Role.HALF_WIDTH), Support.LIKELY, "half-widths of the distributions"
        ),
        Proposal(expanded, Support.POSSIBLE, "expanded uncertainties"),
    ]
    return Finding(proposals, f"What does {layout.describe(vague[0])} hold?", vague[0])


def signed_uncertainties(layout: Layout, evidence: Evidence) -> Finding | None:
    """No uncertainty is negative, but the shift of the result that it causes may be."""
    signed = layout.in_order(Role.STANDARD, that=lambda c: min(c.contents.numbers, default=0) < 0)
    if not signed or layout.first(Role.CONTRIBUTION, Role.SENSITIVITY):
        return None
    as_shifts = in_role(layout.with_role(Role.STANDARD), Role.CONTRIBUTION)
    return asking(
        f"There are negative numbers in {layout.describe(signed[0])}. Correct any slip.",
        signed[0],
        Proposal(as_shifts, Support.LIKELY, "they are contributions, with their signs"),
    )


def only_shares(layout: Layout, evidence: Evidence) -> Finding | None:
    stated = layout.with_role(*STATED)
    if len(stated) != 1 or not adds_up_to_100(layout, evidence, stated[0]):
        return None
    return asking(
        f"The numbers in {layout.describe(stated[0])} add up to 100 %. Shares give no uncertainty.",
        stated[0],
        Proposal([], Support.UNUSUAL, "they are relative uncertainties all the same"),
    )


def correlations(layout: Layout, evidence: Evidence) -> Finding | None:
    """A table gives independent components. That is not assumed against what a column says."""
    column = next(iter(layout.in_order(None, Role.TYPE, that=_states_correlations)), None)
    if column is None:
        return None
    return asking(
        f"The correlations in {layout.describe(column)} are not read. Add them to the request.",
        column,
        Proposal([column.set_aside("")], Support.POSSIBLE, "read the components without them"),
    )


def _states_correlations(column: Column) -> bool:
    texts = (as_text(cell).casefold() for cell in column.contents.cells)
    says_some = any(
        flag(text) is not False and text.strip("0.") not in _NO_CORRELATION for text in texts
    )
    return says_some and bool(
        re.search(r"\bcorrelat|covarian|\bcorr\.? ?(group|coef)", column.title, re.I)
    )
