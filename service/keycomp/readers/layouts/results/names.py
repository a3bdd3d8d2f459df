"""The rules that find a table's laboratories and points."""

import statistics
from collections.abc import Sequence
from itertools import pairwise

from keycomp.readers.cells.amounts import looks_like_point
from keycomp.readers.cells.roles import MEASURED, NAMING, UNCERTAINTIES, Role
from keycomp.readers.layouts.evidence import Evidence, Finding, Proposal, Support, settled
from keycomp.readers.layouts.preface import AMBIENT
from keycomp.readers.tables.layout import Column, Layout, all_set_aside

_TELLING = (Role.LAB, Role.POINT, Role.ARTEFACT, Role.DATE, Role.QUANTITY)
# A long table may list a whole point before the next, so rows repeat only far down.
_ROWS_FOR_REPEATS = 2000
_MOST_TRIED = 6
# Groups of results that are this many uncertainties apart are not of one measurand.
_FAR_APART = 10


def points_in_the_first_column(layout: Layout, evidence: Evidence) -> Finding | None:
    first = layout.columns[0]
    if first.role not in (*NAMING, None) or not first.contents.holds_points:
        return None
    return settled([first.taken_as(Role.POINT, "it holds quantities, such as points are named by")])


def tables_side_by_side(layout: Layout, evidence: Evidence) -> Finding | None:
    """A long table may go on beside itself, with its own column of laboratories."""
    starts = [column.index for column in layout.with_role(Role.LAB)][:_MOST_TRIED]
    parts = [range(*ends) for ends in pairwise([*starts, layout.grid.width])]
    values = [column.index for column in layout.with_role(Role.VALUE)]
    if len(parts) < 2 or not all(any(index in part for index in values) for part in parts):
        return None
    names = {tuple(layout.cells(start, layout.sample)) for start in starts}
    if len(names) == 1:
        return None
    proposals = [
        Proposal(
            all_set_aside(
                c for c in layout.columns if c.index >= starts[0] and c.index not in part
            ),
            Support.LIKELY,
            f"read only the one from {layout.grid.column_name(part.start)}",
        )
        for part in parts
    ]
    question = "Several tables stand side by side. To read all, put them one under the other."
    return Finding(proposals, question, layout.with_role(Role.LAB)[1])


def laboratories(layout: Layout, evidence: Evidence) -> Finding | None:
    labs, labels = layout.with_role(Role.LAB), layout.with_role(Role.SOURCE, Role.LABEL)
    if labs:
        return settled([each.taken_as(None, "") for each in (*labs[1:], *labels)])
    words = _columns_of_names(layout)
    named = labels + [column for column in words if not column.title]
    has_points = layout.first(Role.POINT, Role.SETTING) is not None
    if evidence.options.lab or (layout.lab and (has_points or not named)):
        return settled(
            [each.taken_as(Role.POINT, "it names one participant's rows") for each in labels]
        )
    if named:
        return settled(
            [
                named[0].taken_as(Role.LAB, "it names the rows"),
                *(each.taken_as(None, "") for each in named[1:]),
            ]
        )
    if not words or (has_points and _has_labs_across(layout)):
        return None
    as_lab = words[0].inferred_as(Role.LAB, "it is the first that holds names")
    if not has_points:
        return settled([as_lab])
    proposals = [
        Proposal([as_lab], Support.LIKELY, "it names the laboratories"),
        Proposal([words[0].taken_as(Role.POINT, "")], Support.POSSIBLE, "it is part of the point"),
    ]
    return Finding(proposals, f"What does {layout.describe(words[0])} name?", words[0])


def _columns_of_names(layout: Layout) -> list[Column]:
    """Columns of words before the values, or else any whose words all differ."""
    first_value = min(
        (each.index for each in layout.with_role(Role.VALUE, Role.READING)), default=0
    )
    words = [each for each in layout.with_role(None) if each.contents.has_only_words]
    if before := [column for column in words if column.index < first_value]:
        return before
    return [
        each
        for each in words
        if len(set(each.contents.texts)) == len(layout.sample) > 1
        and not layout.first(Role.POINT, Role.SETTING)
    ]


def _has_labs_across(layout: Layout) -> bool:
    labels = [text for column in layout.with_role(*MEASURED) for text in column.labels.values()]
    return layout.count(Role.VALUE) > 1 and bool(labels) and not any(map(looks_like_point, labels))


def settings(layout: Layout, evidence: Evidence) -> Finding | None:
    """A participant's settings name its points. Among several, those do that tell results apart."""
    start = min((column.index for column in layout.with_role(*MEASURED)), default=0)
    before = [
        each
        for each in layout.with_role(Role.SETTING, None)
        if each.index < start and each.contents.cells
    ]
    is_participants = layout.lab is not None and not layout.first(Role.LAB)
    points: list[Column] = []
    for column in before[:_MOST_TRIED]:
        if is_participants and column.role and not AMBIENT.search(column.title):
            points.append(column.taken_as(Role.POINT, "it is a setting"))
        elif (is_participants or column.role or column.contents.holds_points) and _tells_apart(
            layout, column, points
        ):
            points.append(column.inferred_as(Role.POINT, "it tells repeated rows apart"))
    return settled(points)


def measurands(layout: Layout, evidence: Evidence) -> Finding | None:
    """Any other column that parts the rows into groups may name what was measured."""
    if not (layout.first(Role.LAB) or layout.lab):
        return None
    for column in layout.in_order(None, Role.SETTING, Role.OTHER, that=_repeats)[:_MOST_TRIED]:
        tells_apart = _tells_apart(layout, column, [])
        far_apart = _groups_are_far_apart(layout, evidence, column)
        is_named = column.contents.has_only_words and (tells_apart or column.role is Role.SETTING)
        if far_apart and is_named:
            reason = "it parts the rows into groups, whose values differ widely"
            return settled([column.inferred_as(Role.POINT, reason)])
        if tells_apart and (far_apart or not (column.is_aside or _is_ambient(column))):
            return _ask_about_groups(layout, column)
    return None


def _ask_about_groups(layout: Layout, column: Column) -> Finding:
    proposals = [
        Proposal([column.taken_as(Role.POINT, "")], Support.LIKELY, "it names points or measurands")
    ]
    if not layout.first(Role.ARTEFACT):
        as_artefacts = [column.taken_as(Role.ARTEFACT, "")]
        proposals.append(Proposal(as_artefacts, Support.POSSIBLE, "it names artefacts"))
    proposals.append(Proposal([column.set_aside("")], Support.POSSIBLE, "the rows are repeats"))
    question = f"Only {layout.describe(column)} tells a laboratory's rows apart."
    return Finding(proposals, question, column)


def _is_ambient(column: Column) -> bool:
    return column.contents.is_numeric and bool(AMBIENT.search(column.title))


def _repeats(column: Column) -> bool:
    return len(set(column.contents.cells)) < len(column.contents.cells)


def _tells_apart(layout: Layout, column: Column, more: Sequence[Column]) -> bool:
    """Whether it separates rows that are otherwise alike, with entries that laboratories share."""
    keys, entries = _keys(layout, [*layout.with_role(*_TELLING), *more]), _keys(layout, [column])
    is_shared = not layout.first(Role.LAB) or 3 * len(set(entries)) <= 2 * len(entries)
    return is_shared and len(set(zip(keys, entries, strict=True))) > len(set(keys))


def _keys(layout: Layout, columns: Sequence[Column]) -> list[tuple[str, ...]]:
    """Each row's texts in these columns. An empty cell repeats the one above."""
    keys = [("",) * len(columns)]
    for row in layout.rows[:_ROWS_FOR_REPEATS]:
        texts = (layout.grid.text(row, column.index) for column in columns)
        keys.append(tuple(text or above for text, above in zip(texts, keys[-1], strict=True)))
    return keys[1:]


def _groups_are_far_apart(layout: Layout, evidence: Evidence, column: Column) -> bool:
    value, uncertainty = layout.first(Role.VALUE), layout.first(*UNCERTAINTIES)
    if not (value and uncertainty) or layout.first(Role.POINT):
        return False
    groups: dict[str, list[float]] = {}
    for row, reading in zip(evidence.headed.sample, evidence.readings(value), strict=True):
        if reading:
            groups.setdefault(layout.grid.text(row, column.index), []).append(reading.value)
    middles = [statistics.median(values) for values in groups.values()]
    u = max(uncertainty.contents.numbers, default=0)
    return len(middles) > 1 and max(middles) - min(middles) > _FAR_APART * u > 0
