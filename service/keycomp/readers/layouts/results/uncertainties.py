"""The rules that find the uncertainties of a table's results."""

import re
from collections.abc import Iterator, Sequence

from keycomp.readers.cells.amounts import looks_like_point
from keycomp.readers.cells.roles import UNCERTAINTIES, Role
from keycomp.readers.layouts.choice import MOST_CHOICES
from keycomp.readers.layouts.evidence import Evidence, Finding, Proposal, Support, asking, settled
from keycomp.readers.layouts.results.values import may_hold_results
from keycomp.readers.tables.layout import Column, Layout, all_set_aside, all_taken_as

# Geochemists write this for two standard deviations, and not for two seconds.
_SIGMAS = re.compile("[123]s")
_OF_BUDGETS = (Role.SENSITIVITY, Role.CONTRIBUTION)
_INDIRECT = (
    Role.VARIANCE,
    Role.DEVIATION,
    Role.COUNT,
    Role.READING,
    Role.ONE_SIDED,
    Role.LOWER,
    Role.UPPER,
)


def sides_that_are_points(layout: Layout, evidence: Evidence) -> Finding | None:
    """Beside "low value" and "high value", "low u" is no side of an asymmetric uncertainty."""
    sides, values = layout.with_role(Role.ONE_SIDED), layout.with_role(Role.VALUE)
    if len(sides) != len(values):
        return None
    changed = []
    for column, value in zip(sides, values, strict=True):
        point = value.labels.get(value.row, "")
        rest = evidence.read_heading(column.title.replace(point, "").strip(" _"))
        if point and point in column.title and rest.role in UNCERTAINTIES:
            changed.append(column.taken_as(rest.role, column.reason, by_case=rest.by_case))
    return settled(changed)


def from_other_columns(layout: Layout, evidence: Evidence) -> Finding | None:
    """With no column headed as one, the uncertainty follows from others, or is asked for."""
    indirect = layout.with_role(*_INDIRECT)
    if layout.first(*UNCERTAINTIES, Role.QUANTITY) or _has_only_symmetric_pairs(layout):
        aside = all_set_aside(indirect, "the table states the uncertainty itself")
        return settled([*aside, *_for_type_a(layout)])
    # Of two changes to one column the later holds, so what is used is not set aside.
    aside = all_set_aside(indirect)
    if sides := _sides(layout) or _ends_that_are_sides(layout, evidence):
        return _asymmetric(layout, sides, aside)
    return _from_scatter(layout, aside) or _ask_where(layout, evidence, aside)


def _has_only_symmetric_pairs(layout: Layout) -> bool:
    values = [column.contents for column in layout.with_role(Role.VALUE)]
    return any(each.has_pairs for each in values) and not any(each.has_sides for each in values)


def _sides(layout: Layout) -> list[Column]:
    in_one_cell = [each for each in layout.columns if each.contents.has_sides]
    return layout.with_role(Role.ONE_SIDED) or in_one_cell


def _ends_that_are_sides(layout: Layout, evidence: Evidence) -> list[Column]:
    """Lower and Upper are no ends of an interval, if the value does not lie between them."""
    columns = layout.with_role(Role.LOWER, Role.VALUE, Role.UPPER)
    if [each.role for each in columns] != [Role.LOWER, Role.VALUE, Role.UPPER]:
        return []
    rows = evidence.rows_with(*columns)
    outside = sum(not lower.value <= x.value <= upper.value for lower, x, upper in rows)
    return columns[::2] if 2 * outside > len(rows) else []


def _for_type_a(layout: Layout) -> list[Column]:
    """The columns of SD and n, if type B is all that the table states."""
    stated = {column.role for column in layout.with_role(*UNCERTAINTIES)}
    has_both = layout.first(Role.DEVIATION) and layout.first(Role.COUNT)
    return (
        layout.with_role(Role.DEVIATION, Role.COUNT) if has_both and stated == {Role.TYPE_B} else []
    )


def _from_scatter(layout: Layout, aside: list[Column]) -> Finding | None:
    columns, counts = _variances_or_deviations(layout), layout.with_role(Role.COUNT)
    variance, value = layout.first(Role.VARIANCE), layout.first(Role.VALUE)
    if not (variance and counts and value and re.search("mean|average", value.title, re.I)):
        return settled([*aside, *columns] if columns else [])
    return asking(
        f"What is {layout.describe(variance)} the variance of?",
        variance,
        Proposal([*aside, *columns, *counts], Support.LIKELY, "the readings, so u² is it over n"),
        Proposal([*aside, *columns], Support.LIKELY, "their mean"),
    )


def _ask_where(layout: Layout, evidence: Evidence, aside: list[Column]) -> Finding | None:
    ways = [*_from_several(layout), *_all_as_values(layout), *_from_any_column(layout, evidence)]
    if not ways:
        return settled(aside)
    return asking(
        "No column is headed as an uncertainty. Where is it?",
        max(ways, key=lambda each: each.support).columns[-1],
        *(Proposal([*aside, *each.columns], each.support, each.label) for each in ways),
        Proposal(aside, Support.UNUSUAL, "the results have none"),
    )


def _asymmetric(layout: Layout, sides: Sequence[Column], aside: Sequence[Column]) -> Finding:
    larger, mean = (all_taken_as(sides, role) for role in (Role.LARGER_SIDE, Role.MEAN_OF_SIDES))
    return asking(
        f"The uncertainty in {layout.describe(sides[0])} is asymmetric, and a result takes one.",
        sides[0],
        Proposal([*aside, *larger], Support.LIKELY, "take the larger side"),
        Proposal([*aside, *mean], Support.LIKELY, "take the mean of the two"),
    )


def _variances_or_deviations(layout: Layout) -> list[Column]:
    deviations, counts = layout.with_role(Role.DEVIATION), layout.with_role(Role.COUNT)
    if variances := layout.with_role(Role.VARIANCE):
        return [each.inferred_as(Role.VARIANCE, "u is its square root") for each in variances]
    if all(each.factor for each in deviations):
        reason = "its heading gives a factor"
        return [each.inferred_as(Role.EXPANDED, reason) for each in deviations]
    if counts and all(map(_holds_counts, counts)):
        reason = "u is that of the mean, SD/√n, with n − 1 degrees of freedom"
        return [*(each.inferred_as(Role.DEVIATION, reason) for each in deviations), *counts]
    return []


def _holds_counts(column: Column) -> bool:
    return all(number % 1 == 0 for number in column.contents.numbers)


def _from_several(layout: Layout) -> Iterator[Proposal]:
    """An uncertainty from an interval's two ends, or from the scatter of readings."""
    upper = layout.first(Role.UPPER)
    if upper and (layout.first(Role.LOWER) or upper.contents.holds_intervals):
        label = "it is half the interval from the lower to the upper limit"
        yield Proposal(layout.with_role(Role.LOWER, Role.UPPER), Support.LIKELY, label)
    yield from _from_deviations_and_counts(layout)
    values = layout.with_role(Role.VALUE)
    numbered = [each for each in values if each.labels.get(each.row, "").isdigit()]
    readings = layout.with_role(Role.READING) or numbered
    if len(readings) > 1:
        columns = [*all_set_aside(values), *all_taken_as(readings, Role.READING)]
        yield Proposal(columns, Support.LIKELY, "it is s/√n of the readings")


def _from_deviations_and_counts(layout: Layout) -> Iterator[Proposal]:
    """The heading of one of the two may not be known."""
    deviations, counts = layout.with_role(Role.DEVIATION), layout.with_role(Role.COUNT)
    for column in layout.in_order(None, that=_may_hold_counts)[:2] if deviations else ():
        label = f"it is SD/√n, with n in {layout.describe(column)}"
        yield Proposal([*deviations, column.taken_as(Role.COUNT, "")], Support.LIKELY, label)
    if len(counts) == 1 and not deviations and layout.first(Role.VALUE):
        for column in layout.in_order(None, that=_may_hold_uncertainties)[:2]:
            label = f"it is SD/√n, with SD in {layout.describe(column)}"
            yield Proposal([*counts, column.taken_as(Role.DEVIATION, "")], Support.LIKELY, label)


def _may_hold_counts(column: Column) -> bool:
    contents = column.contents
    are_counts = _holds_counts(column) and min(contents.numbers, default=0) >= 2
    return are_counts and not contents.holds_years


def _all_as_values(layout: Layout) -> Iterator[Proposal]:
    """A proficiency test may have a column for each measurand, and no uncertainties."""
    columns = layout.in_order(None, that=may_hold_results)
    if len(columns) > 1 and all(each.title for each in columns) and not layout.first(Role.VALUE):
        label = "there is none, and each column holds the values of a point"
        yield Proposal(all_taken_as(columns, Role.VALUE), Support.POSSIBLE, label)


def _from_any_column(layout: Layout, evidence: Evidence) -> Iterator[Proposal]:
    """Each set of columns that could hold one, as u and as U. The likeliest may be a variance."""
    groups = _possible_uncertainties(layout)
    roles = {Role.STANDARD: "a standard uncertainty", Role.EXPANDED: "an expanded one"}
    if evidence.options.coverage_factor:
        roles = {Role.EXPANDED: "the uncertainty"}
    for columns in groups[:MOST_CHOICES]:
        support = Support.LIKELY if columns is groups[0] else Support.POSSIBLE
        where = layout.describe(columns[0]) + (" and its like" if len(columns) > 1 else "")
        for role, words in roles.items():
            yield Proposal(all_taken_as(columns, role), support, f"{where} is {words}")
    if len(groups) == 1 and not groups[0][0].headed:
        label = f"{layout.describe(groups[0][0])} is a variance"
        yield Proposal(all_taken_as(groups[0], Role.VARIANCE), Support.POSSIBLE, label)


def _possible_uncertainties(layout: Layout) -> list[list[Column]]:
    """Sets of positive columns that leave the table its values. The smallest numbers come first."""
    numeric = layout.in_order(None, Role.VALUE, Role.DEVIATION, *_OF_BUDGETS, that=may_hold_results)
    # The first numbers are the values, if they are headed so.
    open_ones = numeric[1:] if numeric and numeric[0].role is Role.VALUE else numeric
    positive = list(filter(_may_hold_uncertainties, open_ones))
    # A voltage or a level may be what was measured.
    named = layout.in_order(Role.SETTING, Role.POINT, that=lambda each: each.contents.is_numeric)
    count = len(numeric) + (0 if layout.first(Role.VALUE) else len(named))
    groups = [group for group in _by_heading(layout, positive) if len(group) < count]
    groups.sort(key=lambda g: (g[0].role is not Role.DEVIATION, max(g[0].contents.numbers)))
    every_second = _every_second(layout, numeric)
    if not every_second:
        return groups
    return [every_second, *(each for each in groups if each != every_second)]


def _every_second(layout: Layout, numeric: list[Column]) -> list[Column]:
    """Values and uncertainties may take turns, over several points."""
    second = numeric[1::2]
    if len(numeric) < 4 or len(numeric) % 2 or layout.first(Role.VALUE) in second:
        return []
    # Whole numbers beside fractions are counts, and no values.
    if any(
        x.contents.is_whole and not u.contents.is_whole
        for x, u in zip(numeric[::2], second, strict=True)
    ):
        return []
    return second if all(map(_may_hold_uncertainties, second)) else []


def _by_heading(layout: Layout, columns: list[Column]) -> list[list[Column]]:
    groups: dict[object, list[Column]] = {}
    for column in columns:
        heading = layout.grid.text(column.row, column.index)
        groups.setdefault(heading or column.index, []).append(column)
    return list(groups.values())


def _may_hold_uncertainties(column: Column) -> bool:
    label = column.labels.get(column.row, "")
    is_a_reading = column.role is Role.VALUE and label.isdigit()
    is_a_point = looks_like_point(label) and not _SIGMAS.fullmatch(label)
    return column.contents.is_positive and not is_a_point and not is_a_reading
