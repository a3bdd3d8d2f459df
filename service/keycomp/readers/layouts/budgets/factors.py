"""The questions about what a budget's uncertainties are multiplied or divided by."""

import re
from collections.abc import Iterator

from keycomp.readers.cells.roles import Role
from keycomp.readers.layouts.budgets.by_totals import (
    BY_TOTAL,
    MOST_COLUMNS_TRIED,
    in_role,
    trial,
    unknown_numbers,
)
from keycomp.readers.layouts.budgets.columns import STATED
from keycomp.readers.layouts.budgets.products import looks_like_divisors
from keycomp.readers.layouts.common.contradictions import NO_NUMBERS
from keycomp.readers.layouts.common.unread_words import (
    ask_whether_expanded,
    has_a_note_on_coverage,
    small_us,
)
from keycomp.readers.layouts.evidence import Evidence, Finding, Proposal, Support, asking, settled
from keycomp.readers.tables.layout import Column, Layout, all_set_aside

_SIZES = (*STATED, Role.VARIANCE)
_LIMITS = (Role.HALF_WIDTH, Role.EXPANDED, Role.UNCERTAINTY)
# 1 and √12, with room for rounding.
_LEAST_DIVISOR, _LARGEST_DIVISOR = 0.9, 3.8


def weights(layout: Layout, evidence: Evidence) -> Finding | None:
    """Among results, a weight follows from u. In a budget, it may be a sensitivity."""
    weighty = layout.in_order(Role.OTHER, that=lambda each: each.title.casefold() == "weight")
    return settled([each.taken_as(None, "") for each in weighty if each.headed])


def unknown_factor(layout: Layout, evidence: Evidence) -> Finding | None:
    """Where no total or product vouches for a reading, a column of factors is not dropped."""
    if layout.first(Role.CONTRIBUTION) or not layout.first(*_SIZES):
        return None
    unknown = unknown_numbers(layout)[:MOST_COLUMNS_TRIED]
    divisors, sensitivities = _possible_factors(layout, evidence, unknown)
    about = next(iter(sensitivities + divisors), None)
    if about is None or _gives_its_total(layout, evidence):
        return None
    return asking(
        f"The numbers in {layout.describe(about)} may be factors of the uncertainties.",
        about,
        *_with_factors(layout, divisors, sensitivities),
        Proposal(all_set_aside(unknown), Support.POSSIBLE, "skip what is not known"),
    )


def _possible_factors(
    layout: Layout, evidence: Evidence, unknown: list[Column]
) -> tuple[list[Column], list[Column]]:
    """At most one column of divisors, and those that may hold sensitivities."""
    divisors = [each for each in unknown if _may_hold_divisors(layout, evidence, each)][:1]
    others = (each for each in unknown if each not in divisors)
    return divisors, [each for each in others if _may_hold_sensitivities(layout, each)]


def _with_factors(
    layout: Layout, divisors: list[Column], sensitivities: list[Column]
) -> Iterator[Proposal]:
    divided = in_role(divisors, Role.DIVISOR)
    labels = [f"{layout.describe(each)} holds the divisors" for each in divisors]
    for column in sensitivities:
        label = " and ".join([*labels, f"{layout.describe(column)} holds the sensitivities"])
        yield Proposal([*divided, *in_role([column], Role.SENSITIVITY)], Support.LIKELY, label)
    for column in sensitivities[-1:] if not divisors else ():
        label = f"{layout.describe(column)} holds the contributions"
        yield Proposal(in_role([column], Role.CONTRIBUTION), Support.LIKELY, label)
    if divisors:
        yield Proposal(divided, Support.LIKELY, labels[0])


def _may_hold_divisors(layout: Layout, evidence: Evidence, column: Column) -> bool:
    is_divided = layout.first(Role.DIVISOR, Role.FACTOR, Role.STANDARD) is not None
    return not is_divided and looks_like_divisors(evidence.readings(column))


def _may_hold_sensitivities(layout: Layout, column: Column) -> bool:
    """Those before the uncertainties are the estimates, and large whole ones are counts."""
    contents = column.contents
    if layout.first(Role.SENSITIVITY) or set(contents.numbers) <= {1} or column.reason:
        return False
    if _look_like_sensitivities(column):
        return True
    are_counts = bool(contents.texts) or (contents.is_whole and max(contents.numbers) >= 5)
    follows = column.index > min(each.index for each in layout.with_role(*_SIZES))
    return not are_counts and (follows or layout.first(Role.VALUE) is not None)


def _look_like_sensitivities(column: Column) -> bool:
    """Ones among small numbers do, and so does what is per some unit."""
    numbers = column.contents.numbers
    others = (each for each in numbers if each != 1)
    has_ones = 1 in map(abs, numbers) and any(each % 1 or each < 5 for each in others)
    return has_ones or "/" in (column.unit or "")


def unused_divisors(layout: Layout, evidence: Evidence) -> Finding | None:
    """What stands just before the divisors is most often still to be divided."""
    stated, divisors = layout.with_role(*STATED), layout.first(Role.DIVISOR, Role.FACTOR)
    if not divisors or [each.role for each in stated] != [Role.STANDARD]:
        return None
    [column] = stated
    is_said_to_be_standard = column.headed and not column.by_case
    if is_said_to_be_standard or column.index > divisors.index or column.factor:
        return None
    if set(divisors.contents.numbers) <= {1} or _gives_its_total(layout, evidence):
        return None
    return asking(
        f"Is {layout.describe(column)} still to be divided by {layout.describe(divisors)}?",
        column,
        Proposal(in_role(stated, Role.EXPANDED), Support.LIKELY, "it is to be divided"),
        Proposal([], Support.LIKELY, "it holds standard uncertainties"),
    )


def sensitivities_in_words(layout: Layout, evidence: Evidence) -> Finding | None:
    """A formula in place of each number does not make it 1."""
    wordy = layout.in_order(None, that=lambda each: each.reason == NO_NUMBERS)
    headed = [c for c in wordy if evidence.read_heading(c.title).role is Role.SENSITIVITY]
    if not headed or layout.first(Role.CONTRIBUTION, Role.SENSITIVITY):
        return None
    if _gives_its_total(layout, evidence):
        return None
    return asking(
        f"The sensitivities in {layout.describe(headed[0])} are no numbers. Write them out.",
        headed[0],
        Proposal([], Support.POSSIBLE, "the uncertainties hold them already"),
    )


def _gives_its_total(layout: Layout, evidence: Evidence) -> bool:
    tried = trial(layout, evidence)
    return bool(tried and tried.reproduced and tried.closely)


def factors_below_one(layout: Layout, evidence: Evidence) -> Finding | None:
    """Some guides multiply a limit by 0.6, where others divide it by √3."""
    factor, limits = layout.first(Role.DIVISOR), layout.with_role(Role.HALF_WIDTH)
    if not (factor and limits) or layout.first(Role.STANDARD, Role.CONTRIBUTION):
        return None
    numbers = factor.contents.numbers or [1.0]
    if min(numbers) >= 1 or max(numbers) > 1:
        return None
    proposals = [Proposal([], Support.UNUSUAL, "they divide the limits all the same")]
    if not layout.first(Role.SENSITIVITY):
        columns = [*in_role(limits, Role.STANDARD), *in_role([factor], Role.SENSITIVITY)]
        proposals.append(Proposal(columns, Support.LIKELY, "they multiply the limits"))
    return Finding(proposals, f"The numbers in {layout.describe(factor)} are below 1.", factor)


def factor_with_nothing_to_expand(layout: Layout, evidence: Evidence) -> Finding | None:
    """Under "Error budget (3σ)", all may be expanded, unless a heading or a total says not."""
    stated, factor = layout.with_role(*STATED), evidence.table.factor_in_title
    if factor in (None, 1) or not stated or not all(map(_is_of_no_stated_kind, stated)):
        return None
    tried = trial(layout, evidence)
    if tried is None or tried.has_an_expanded_total or layout.first(Role.SENSITIVITY):
        return None
    return asking(
        f"Does the title's factor of {factor:g} hold for {layout.describe(stated[0])}?",
        stated[0],
        Proposal(in_role(stated, Role.EXPANDED), Support.LIKELY, "it is expanded"),
        Proposal([], Support.POSSIBLE, "it is standard"),
    )


def _is_of_no_stated_kind(column: Column) -> bool:
    is_open = column.role is Role.CONTRIBUTION or column.reason == BY_TOTAL
    return is_open and not column.factor and not re.search(r"(?i:standard|std)|\bu", column.title)


def note_on_coverage(layout: Layout, evidence: Evidence) -> Finding | None:
    """A note such as "All uncertainties are 2σ" may outweigh a small u."""
    stated = layout.with_role(*STATED)
    small = small_us(layout)
    if not small or small != stated or not has_a_note_on_coverage(layout, of_a_factor_too=False):
        return None
    tried = trial(layout, evidence)
    if tried is None or tried.has_an_expanded_total:
        return None
    return ask_whether_expanded(small, "a title or a note says otherwise")


def sensitivities_held_already(layout: Layout, evidence: Evidence) -> Finding | None:
    """After the sensitivities, u is a contribution if only they bring it near its limit."""
    columns = layout.in_order(Role.SENSITIVITY, *STATED, that=lambda c: c.contents.is_numeric)
    roles = [each.role for each in columns]
    if roles[1:] != [Role.SENSITIVITY, Role.STANDARD] or roles[0] not in _LIMITS:
        return None
    rows = [row for row in evidence.rows_with(*columns) if row[2].value]
    as_inputs = [_may_divide(limit.value / u.value) for limit, _, u in rows]
    as_products = [_may_divide(limit.value * c.value / u.value) for limit, c, u in rows]
    if all(as_inputs) or not all(as_products):
        return None
    reason = "only with its sensitivity is each limit near it"
    return settled([columns[2].inferred_as(Role.CONTRIBUTION, reason)])


def _may_divide(ratio: float) -> bool:
    return _LEAST_DIVISOR <= abs(ratio) <= _LARGEST_DIVISOR
