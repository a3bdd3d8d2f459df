"""The rules that find a budget's columns from their headings and what they hold."""

import re

from keycomp.readers.cells.amounts import is_bare_number, looks_like_point
from keycomp.readers.cells.roles import ASIDE, MEASURED, TYPES, UNCERTAINTIES, Role
from keycomp.readers.cells.words import distribution, evaluation_type, has_the_word_expanded
from keycomp.readers.layouts.common.skipping import skipping_the_rest
from keycomp.readers.layouts.evidence import Evidence, Finding, Proposal, Support, asking, settled
from keycomp.readers.layouts.rows.sections import have_the_same_names
from keycomp.readers.tables.layout import Column, Layout, all_taken_as
from keycomp.readers.tables.table import LEAST_LEVEL

# A component's uncertainty is in a column of one of these.
STATED = (Role.CONTRIBUTION, Role.UPPER, *UNCERTAINTIES)
UNDER_A_POINT = "it stands under a point, and no column is headed as an uncertainty"
_USED = (
    *(role for role in MEASURED if role is not Role.UNCERTAINTY),
    *(Role.NAME, Role.POINT, Role.TYPE, Role.DISTRIBUTION, Role.FACTOR, Role.DIVISOR),
    *(Role.SENSITIVITY, Role.PRODUCT, Role.DOF, Role.UNIT),
)


def names(layout: Layout, evidence: Evidence) -> Finding | None:
    if named := layout.first(Role.SOURCE, Role.LABEL) or layout.first(Role.LAB):
        return settled([named.taken_as(Role.NAME, named.reason)])
    if longest := max(_columns_of_words(layout), key=_length_of_words, default=None):
        return settled([longest.taken_as(Role.NAME, "it has the longest words before the numbers")])
    first = layout.columns[0]
    proposals = [Proposal([], Support.LIKELY, "name each by its row")]
    if first.role in (None, *ASIDE):
        label = f"{layout.describe(first)} names them"
        proposals.append(Proposal([first.taken_as(Role.NAME, "")], Support.LIKELY, label))
    question = "No column names the components. Head one Source of uncertainty."
    return Finding(proposals, question, first)


def _columns_of_words(layout: Layout) -> list[Column]:
    """Those that may hold names: before the numbers, if there are any such."""
    first = _first_after_any_counter(layout)
    words = [each for each in layout.columns if _may_hold_names(each, is_first=each is first)]
    start = min((each.index for each in layout.columns[1:] if each.contents.is_numeric), default=0)
    return [column for column in words if column.index < start] or words


def _first_after_any_counter(layout: Layout) -> Column | None:
    return next((each for each in layout.columns if not each.contents.counts_rows), None)


def _length_of_words(column: Column) -> int:
    return sum(map(len, set(column.contents.texts)))


def _may_hold_names(column: Column, *, is_first: bool) -> bool:
    is_open = column.role is None or (
        is_first and column.role in (Role.POINT, Role.SETTING, *ASIDE)
    )
    texts = column.contents.texts
    return (
        is_open
        and column.contents.is_wordy
        and sum(map(looks_like_point, texts)) < 0.8 * len(texts)
    )


def column_of_points(layout: Layout, evidence: Evidence) -> Finding | None:
    """Where the same components come again under each of its entries, each may be a budget."""
    name, first = layout.first(Role.NAME), _first_after_any_counter(layout) or layout.columns[0]
    is_open = first.role in (None, Role.SETTING, Role.OTHER, Role.ARTEFACT, Role.LAB)
    if name is None or not is_open or layout.first(Role.POINT):
        return None
    parts = _rows_by_entry(layout, first)
    if len(parts) < 2 or min(map(len, parts)) < 2 or not have_the_same_names(layout, name, parts):
        return None
    as_points = [first.inferred_as(Role.POINT, "the components come again under each entry")]
    if first.role is Role.SETTING or first.contents.holds_points:
        return settled(as_points)
    return asking(
        f"The components come again under each entry of {layout.describe(first)}.",
        first,
        Proposal(as_points, Support.LIKELY, "each is a point, with a budget of its own"),
        Proposal([first.set_aside("")], Support.POSSIBLE, "all rows are one budget"),
    )


def points_with_nothing_in_common(layout: Layout, evidence: Evidence) -> Finding | None:
    """The budgets of several points share components. "Nominal value" may be each input's own."""
    name, column = layout.first(Role.NAME), layout.first(Role.POINT)
    if not (name and column) or name.contents.repeats:
        return None
    as_one = [column.set_aside("no component comes again, so it names no points")]
    if column.index > name.index and "nominal" in column.title.casefold():
        return settled(as_one)
    entries = column.contents.cells
    if len(set(entries)) < 2 or len(entries) < len(name.contents.cells) / 2:
        return None
    return asking(
        f"No component comes again at another point of {layout.describe(column)}.",
        column,
        Proposal(as_one, Support.LIKELY, "all rows are one budget"),
        Proposal([], Support.POSSIBLE, "each is a point, with a budget of its own"),
    )


def _rows_by_entry(layout: Layout, column: Column) -> list[list[int]]:
    """An empty cell repeats the one above."""
    parts: dict[str, list[int]] = {}
    entry = ""
    for row in layout.sample:
        entry = layout.grid.text(row, column.index) or entry
        parts.setdefault(entry, []).append(row)
    return list(parts.values())


def types_and_distributions(layout: Layout, evidence: Evidence) -> Finding | None:
    changed = []
    for column in layout.in_order(None, *TYPES, that=lambda each: each.contents.has_only_words):
        if all(map(_is_a_type, column.contents.texts)):
            changed.append(column.taken_as(Role.TYPE, "it holds A and B"))
        elif all(map(_is_a_distribution, column.contents.texts)):
            changed.append(
                column.taken_as(Role.DISTRIBUTION, "it holds the names of distributions")
            )
    levels = layout.in_order(None, that=_holds_levels_of_confidence)
    reason = "it gives each distribution its level of confidence"
    return settled([*changed, *all_taken_as(levels, Role.DISTRIBUTION, reason)])


def _holds_levels_of_confidence(column: Column) -> bool:
    numbers = column.contents.numbers
    is_headed_so = re.search("confidence|probability", column.title, re.I)
    return bool(is_headed_so and numbers) and all(LEAST_LEVEL <= each <= 100 for each in numbers)


def _is_a_type(text: str) -> bool:
    return len(text) < 8 and evaluation_type(text.split("+")[0]) is not None


def _is_a_distribution(text: str) -> bool:
    """Its initial alone, such as R, may be a symbol."""
    return len(text) > 3 and text[:4].isalpha() and distribution(text) is not None


def names_a_point(column: Column) -> bool:
    return any(looks_like_point(text) or is_bare_number(text) for text in column.labels.values())


def has_several_points(layout: Layout) -> bool:
    stated = layout.with_role(*STATED)
    return _are_headed_alike(stated) or any(
        each.reason == UNDER_A_POINT or names_a_point(each) for each in stated
    )


def _are_headed_alike(columns: list[Column]) -> bool:
    """Whether some have one heading, or differ only by the words in an upper row."""
    named = [each for each in columns if any(row < each.row for row in each.labels)]
    titles = [each.title for each in columns if each.title]
    kinds = {(each.role, each.label) for each in named}
    return len(kinds) < len(named) or len(set(titles)) < len(titles)


def points_with_no_role(layout: Layout, evidence: Evidence) -> Finding | None:
    """With no heading for uncertainties, each column under a point holds them."""
    columns = layout.in_order(None, that=_has_numbers_under_a_number)
    has_factors = layout.first(Role.DIVISOR, Role.SENSITIVITY) is not None
    if layout.first(*STATED) or (has_factors and not any(map(names_a_point, columns))):
        return None
    title = layout.title.lower()
    said_standard = bool(re.search(r"\bstandard (\w+ )?unc", title)) and not has_the_word_expanded(
        title
    )
    are_expanded = has_a_factor(layout, evidence, in_title=not said_standard)
    warning = None if said_standard else "standard_assumed"

    def with_its_role(column: Column) -> Column:
        if are_expanded or column.factor:
            return column.taken_as(Role.EXPANDED, UNDER_A_POINT)
        return column.taken_as(Role.STANDARD, UNDER_A_POINT, warning=warning)

    return settled(list(map(with_its_role, columns)))


def _has_numbers_under_a_number(column: Column) -> bool:
    labels = " ".join(column.labels.values())
    return column.contents.number_count > 0 and bool(re.search("[0-9]", labels))


def has_a_factor(layout: Layout, evidence: Evidence, *, in_title: bool = True) -> bool:
    """Whether the user, a column or perhaps the title gives a coverage factor or a divisor."""
    stated = evidence.options.coverage_factor or layout.first(Role.FACTOR, Role.DIVISOR)
    return bool(stated or (in_title and evidence.table.factor_in_title))


def loose_headings(layout: Layout, evidence: Evidence) -> Finding | None:
    """A heading that only mentions a role gives way to one that is just that."""
    if has_several_points(layout):
        return None
    changed = []
    for role in (*MEASURED, Role.DOF, Role.FACTOR, Role.SENSITIVITY):
        rivals = (
            layout.with_role(*UNCERTAINTIES) if role is Role.UNCERTAINTY else layout.with_role(role)
        )
        if not all(column.loose for column in rivals):
            changed += [each for each in layout.with_role(role) if each.loose]
    return settled(all_taken_as(changed, None, "another heading names its role more exactly"))


def values_with_their_uncertainties(layout: Layout, evidence: Evidence) -> Finding | None:
    """As in 10.0 ± 0.1, unless the uncertainties have a column too."""
    if layout.first(*STATED):
        return None
    pairs = layout.in_order(Role.VALUE, that=lambda each: each.contents.has_pairs)
    return settled(all_taken_as(pairs, Role.UNCERTAINTY, "it holds estimates with uncertainties"))


def values_with_divisors(layout: Layout, evidence: Evidence) -> Finding | None:
    """They divide the nearest numbers before them."""
    divisor = layout.first(Role.DIVISOR)
    if layout.first(*STATED) or not divisor:
        return None
    numeric = layout.in_order(None, Role.VALUE, that=lambda each: each.contents.is_numeric)
    before = [each for each in numeric if each.index < divisor.index]
    value = before[-1] if before else layout.first(Role.VALUE)
    if not value or value.role is None:
        return None
    return settled([value.inferred_as(Role.HALF_WIDTH, "the divisors have nothing else to divide")])


def standard_or_expanded(layout: Layout, evidence: Evidence) -> Finding | None:
    said_expanded = has_the_word_expanded(layout.title) and not layout.first(Role.EXPANDED)
    changed = [
        column.taken_as(Role.EXPANDED, "its heading or the title says that it is expanded")
        for column in layout.with_role(Role.STANDARD)
        if column.factor not in (None, 1) or (column.by_case and said_expanded)
    ]
    if not layout.first(Role.FACTOR, Role.DIVISOR):
        with_one = (
            each for each in layout.with_role(Role.EXPANDED, Role.UNCERTAINTY) if each.factor == 1
        )
        changed += [column.taken_as(Role.STANDARD, "its heading says k = 1") for column in with_one]
    return settled(changed)


def values_in_words(layout: Layout, evidence: Evidence) -> Finding | None:
    """No uncertainty rests on the estimates, so words among them need not stop the reading."""
    wordy = [
        column
        for column in layout.with_role(Role.VALUE)
        if _has_words_beside_numbers(layout, evidence, column)
    ]
    reason = "it holds words too, and no uncertainty rests on it"
    return settled([column.set_aside(reason) for column in wordy])


def further_values(layout: Layout, evidence: Evidence) -> Finding | None:
    """Only uncertainties part a budget into points."""
    later = [] if has_several_points(layout) else layout.with_role(Role.VALUE)[1:]
    return settled(all_taken_as(later, None, "another column holds the estimates"))


def _has_words_beside_numbers(layout: Layout, evidence: Evidence, column: Column) -> bool:
    stated = layout.with_role(*STATED)[:8]
    rows = [row for row in layout.sample if any(evidence.table.peek(row, each) for each in stated)]
    return any(evidence.table.text(row, column) in column.contents.texts for row in rows)


def the_rest(layout: Layout, evidence: Evidence) -> Finding | None:
    used = _USED if layout.first(*STATED) else (*_USED, Role.VARIANCE)
    if _has_rows_with_only_a_deviation(layout, evidence):
        used = (*used, Role.DEVIATION, Role.COUNT)
    return skipping_the_rest(layout, used)


def _has_rows_with_only_a_deviation(layout: Layout, evidence: Evidence) -> bool:
    """Repeatability may be given by SD and n, where the other components have limits."""
    deviation, stated = layout.first(Role.DEVIATION), layout.with_role(*STATED)[:8]
    if deviation is None or has_several_points(layout):
        return False
    has = evidence.table.has
    rows = (row for row in layout.sample if has(row, deviation))
    return any(not any(has(row, each) for each in stated) for row in rows)
