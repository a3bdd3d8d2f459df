"""The rules that find a table's points, measurands and artefacts."""

import statistics
from collections.abc import Sequence

from keycomp.readers.cells.roles import NAMING, UNCERTAINTIES, Role
from keycomp.readers.layouts.agreement import FAR_APART, are_apart, are_far_apart
from keycomp.readers.layouts.evidence import Evidence, Finding, Proposal, Support, asking, settled
from keycomp.readers.layouts.framing.preface import AMBIENT
from keycomp.readers.layouts.results.names import has_labs_across
from keycomp.readers.tables.layout import Column, Layout, all_set_aside

_TELLING = (Role.LAB, Role.POINT, Role.ARTEFACT, Role.DATE, Role.QUANTITY)
# A long table may list a whole point before the next, so rows repeat only far down.
_ROWS_FOR_REPEATS = 2000
_MOST_TRIED = 6
_NEXT_NOMINAL_VALUE = 1.5
# Methods may differ too, but seldom by so many of the largest uncertainty.
_WORTH_A_QUESTION = 5


def in_the_first_column(layout: Layout, evidence: Evidence) -> Finding | None:
    first = layout.columns[0]
    if first.role not in (*NAMING, Role.OTHER, None) or not first.contents.holds_points:
        return None
    return settled([first.taken_as(Role.POINT, "it holds quantities, such as points are named by")])


def further_artefacts(layout: Layout, evidence: Evidence) -> Finding | None:
    """A loop may have several artefacts. A serial number beside a name tells nothing more."""
    columns = layout.with_role(Role.ARTEFACT)
    if len(columns) < 2:
        return None
    is_needed = len(set(_keys(layout, columns[:2]))) > len(set(_keys(layout, columns[:1])))
    return settled(all_set_aside(columns[1 + is_needed :], "another column names the artefacts"))


def settings(layout: Layout, evidence: Evidence) -> Finding | None:
    """A participant's settings name its points. Among several, those do that tell results apart."""
    start = layout.start_of_numbers
    before = [each for each in layout.columns if each.index < start and _may_name_points(each)]
    is_participants = layout.lab is not None and not layout.first(Role.LAB)
    points: list[Column] = []
    for column in [each for each in before if _may_be_set(layout, each)][:_MOST_TRIED]:
        if point := _as_a_point(layout, column, points, is_participants=is_participants):
            points.append(point)
    return settled(points)


def _may_name_points(column: Column) -> bool:
    """A Weight of 1 kg is no statistical one."""
    is_open = column.role is Role.OTHER and column.headed and column.contents.holds_points
    return is_open or column.role in (Role.SETTING, None)


def _may_be_set(layout: Layout, column: Column) -> bool:
    """Beside a column of points, a temperature that never comes again was only observed."""
    is_observed = _is_ambient(column) and layout.first(Role.POINT) and not column.contents.repeats
    return bool(column.contents.cells) and not is_observed


def _as_a_point(
    layout: Layout, column: Column, points: list[Column], *, is_participants: bool
) -> Column | None:
    if is_participants and column.role and not AMBIENT.search(column.title):
        return column.taken_as(Role.POINT, "it is a setting")
    rows_are_points = is_participants or (not layout.first(Role.LAB) and has_labs_across(layout))
    may_be_one = rows_are_points or column.role or column.contents.holds_points
    if may_be_one and _tells_apart(layout, column, points):
        return column.inferred_as(Role.POINT, "it tells repeated rows apart")
    return None


def numbers_that_name_rows(layout: Layout, evidence: Evidence) -> Finding | None:
    """Rows with no names, whose values are far apart, are seldom results of one quantity."""
    first = layout.columns[0]
    open_roles = (Role.OTHER,) if has_labs_across(layout) else (None, Role.SETTING)
    telling = _telling(layout, by_dates=not (first.role or first.unit))
    if first.role not in open_roles or telling:
        return None
    value, u = layout.first(Role.VALUE), layout.first(*UNCERTAINTIES)
    if not (value and u and first.contents.is_numeric and are_far_apart(evidence, value, u)):
        return None
    return asking(
        f"The values are far apart. What does {layout.describe(first)} name?",
        first,
        Proposal([first.taken_as(Role.POINT, "")], Support.LIKELY, "points or measurands"),
        Proposal([first.taken_as(Role.LAB, "")], Support.POSSIBLE, "laboratories"),
        Proposal([first.set_aside("")], Support.POSSIBLE, "neither"),
    )


def measurands(layout: Layout, evidence: Evidence) -> Finding | None:
    """Any other column that parts the rows into groups may name what was measured."""
    if not (layout.first(Role.LAB) or layout.lab):
        return None
    columns = layout.in_order(None, Role.SETTING, Role.OTHER, that=lambda c: c.contents.repeats)
    columns = [*_first_if_carried_down(layout), *columns][:_MOST_TRIED]
    return next(filter(None, (_groups_by(layout, evidence, each) for each in columns)), None)


def repeats_that_disagree(layout: Layout, evidence: Evidence) -> Finding | None:
    """A laboratory's repeats agree. If not, a setting that each met only roughly may part them."""
    lab, value = layout.first(Role.LAB), layout.first(Role.VALUE)
    if not (lab and value and _disagree_with_themselves(layout, evidence, lab)):
        return None
    before = layout.in_order(None, Role.SETTING, that=lambda each: each.index < value.index)
    if column := next((each for each in before if len(set(each.contents.cells)) > 1), None):
        question = f"A laboratory's rows disagree, and differ in {layout.describe(column)}."
        return _ask_about_groups(layout, column, question, "the rows are repeats")
    question = "A laboratory's rows disagree. If they are of several points, part those by tabs."
    as_repeats = Proposal([], Support.UNUSUAL, "the rows are repeats")
    return asking(question, lab, as_repeats) if layout.grid.is_pasted else None


def _disagree_with_themselves(layout: Layout, evidence: Evidence, lab: Column) -> bool:
    has_sections = any(len(layout.grid.filled(row)) == 1 for row in layout.sample[:1])
    if has_sections or layout.with_role(*_TELLING) != [lab]:
        return False
    spans = [max(each) - min(each) for each in _groups(layout, evidence, lab) if len(each) > 1]
    return bool(spans) and statistics.median(spans) > FAR_APART


def _first_if_carried_down(layout: Layout) -> list[Column]:
    """It may be filled in only where a group starts."""
    first = layout.columns[0]
    is_open = first.role in (None, Role.SETTING, Role.OTHER)
    return [first] if is_open and 1 < len(first.contents.cells) < len(layout.sample) else []


def _groups_by(layout: Layout, evidence: Evidence, column: Column) -> Finding | None:
    tells_apart, groups = _tells_apart(layout, column, []), _groups(layout, evidence, column)
    far_apart = _gap(groups) > FAR_APART
    if far_apart and _names_its_groups(layout, column, tells_apart=tells_apart):
        reason = "it parts the rows into groups, whose values differ widely"
        return settled([column.inferred_as(Role.POINT, reason)])
    if tells_apart and (far_apart or not _is_a_count_or_ambient(column)):
        question = f"Only {layout.describe(column)} tells a laboratory's rows apart."
        return _ask_about_groups(layout, column, question, "the rows are repeats")
    if column.contents.has_only_words and are_apart(groups, _WORTH_A_QUESTION):
        question = f"The values fall into groups by {layout.describe(column)}."
        return _ask_about_groups(layout, column, question, "all are of one measurand")
    return None


def _names_its_groups(layout: Layout, column: Column, *, tells_apart: bool) -> bool:
    if column.contents.has_only_words:
        return tells_apart or column.role is Role.SETTING
    return tells_apart and _is_like_points(layout, column)


def _ask_about_groups(layout: Layout, column: Column, question: str, if_none: str) -> Finding:
    proposals = [
        Proposal([column.taken_as(Role.POINT, "")], Support.LIKELY, "it names points or measurands")
    ]
    if not layout.first(Role.ARTEFACT):
        as_artefacts = [column.taken_as(Role.ARTEFACT, "")]
        proposals.append(Proposal(as_artefacts, Support.POSSIBLE, "it names artefacts"))
    proposals.append(Proposal([column.set_aside("")], Support.POSSIBLE, if_none))
    return Finding(proposals, question, column)


def _is_a_count_or_ambient(column: Column) -> bool:
    """The number of a run tells repeats apart, and so does the room's temperature."""
    return (column.is_aside and not column.contents.has_only_words) or _is_ambient(column)


def _is_ambient(column: Column) -> bool:
    return column.contents.is_numeric and bool(AMBIENT.search(column.title))


def _tells_apart(layout: Layout, column: Column, more: Sequence[Column]) -> bool:
    """Whether it separates rows that are otherwise alike, with entries that laboratories share."""
    is_like_points = _is_like_points(layout, column)
    telling = _telling(layout, by_dates=not is_like_points)
    if is_like_points and _holds_nominal_values(column):
        telling = [each for each in telling if each.role is not Role.ARTEFACT]
    keys = _keys(layout, [*telling, *more])
    entries = _keys(layout, [column])
    is_shared = not layout.first(Role.LAB) or 3 * len(set(entries)) <= 2 * len(entries)
    return is_shared and len(set(zip(keys, entries, strict=True))) > len(set(keys))


def _holds_nominal_values(column: Column) -> bool:
    """Gauge blocks of 1 mm and of 100 mm are two points, though each has its serial number."""
    numbers = column.contents.numbers
    return bool(numbers) and 0 < _NEXT_NOMINAL_VALUE * min(numbers) <= max(numbers)


def _is_like_points(layout: Layout, column: Column) -> bool:
    has_quantities = column.contents.holds_points or bool(column.unit)
    is_before = column.index < layout.start_of_numbers
    return has_quantities and is_before and not AMBIENT.search(column.title)


def _telling(layout: Layout, *, by_dates: bool) -> list[Column]:
    """The columns that tell rows apart. Points too are measured on different days."""
    return [each for each in layout.with_role(*_TELLING) if by_dates or each.role is not Role.DATE]


def _keys(layout: Layout, columns: Sequence[Column]) -> list[tuple[str, ...]]:
    """Each row's texts in these columns. An empty cell repeats the one above."""
    keys = [("",) * len(columns)]
    for row in layout.rows[:_ROWS_FOR_REPEATS]:
        texts = (layout.grid.text(row, column.index) for column in columns)
        keys.append(tuple(text or above for text, above in zip(texts, keys[-1], strict=True)))
    return keys[1:]


def _groups(layout: Layout, evidence: Evidence, column: Column) -> list[list[float]]:
    """The values of each of the column's entries, in units of the largest uncertainty."""
    value, uncertainty = layout.first(Role.VALUE), layout.first(*UNCERTAINTIES)
    u = max(uncertainty.contents.numbers, default=0) if uncertainty else 0
    if not value or u <= 0 or layout.first(Role.POINT):
        return []
    groups: dict[str, list[float]] = {}
    for (entry,), x in zip(
        _keys(layout, [column]), evidence.readings(value, layout.sample), strict=False
    ):
        if x:
            groups.setdefault(entry, []).append(x.value / u)
    return list(groups.values())


def _gap(groups: list[list[float]]) -> float:
    middles = list(map(statistics.median, groups))
    return max(middles) - min(middles) if middles else 0.0
