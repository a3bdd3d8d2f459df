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
from keycomp.readers.layouts.evidence import Evidence, Finding, Proposal, Support, asking
from keycomp.readers.tables.layout import Column, Layout, all_set_aside


def unknown_factor(layout: Layout, evidence: Evidence) -> Finding | None:
    """Where no total or product vouches for a reading, a column of factors is not dropped."""
    if layout.first(Role.CONTRIBUTION) or not layout.first(*STATED):
        return None
    unknown = unknown_numbers(layout)[:MOST_COLUMNS_TRIED]
    divisors, sensitivities = _possible_factors(layout, evidence, unknown)
    about = next(iter(sensitivities + divisors), None)
    if about is None or ((tried := trial(layout, evidence)) and tried.reproduced):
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
    if _are_ones_and_the_like(contents.numbers):
        return True
    are_counts = bool(contents.texts) or (contents.is_whole and max(contents.numbers) >= 5)
    follows = column.index > min(each.index for each in layout.with_role(*STATED))
    return not are_counts and (follows or layout.first(Role.VALUE) is not None)


def _are_ones_and_the_like(numbers: list[float]) -> bool:
    others = (each for each in numbers if each != 1)
    return 1 in map(abs, numbers) and any(each % 1 or each < 5 for each in others)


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
