"""The rules that find a table's laboratories."""

import re
from itertools import pairwise, starmap

from keycomp.readers.cells.amounts import looks_like_point
from keycomp.readers.cells.roles import MEASURED, Role
from keycomp.readers.cells.words import is_a_summary
from keycomp.readers.layouts.evidence import Evidence, Finding, Proposal, Support, asking, settled
from keycomp.readers.tables.blocks import Block, form_blocks
from keycomp.readers.tables.layout import Column, Layout, all_set_aside, all_taken_as

_MOST_TRIED = 6
_OF_MEASURANDS = re.compile("parameter|quantity|component", re.I)
_REFERENCE = re.compile(r"ref(?:erence)?\.?|[ks]?crv|pilot|assigned|certified|prep\w*", re.I)


def tables_side_by_side(layout: Layout, evidence: Evidence) -> Finding | None:
    """A long table may go on beside itself, with its own column of laboratories."""
    labs = layout.with_role(Role.LAB)[:_MOST_TRIED]
    if len({tuple(layout.cells(each.index, layout.sample)) for each in labs}) < 2:
        return None
    parts = list(starmap(range, pairwise([*(each.index for each in labs), layout.grid.width])))
    values = {column.index for column in layout.with_role(Role.VALUE)}
    if any(map(values.isdisjoint, parts)):
        return None
    question = "Several tables stand side by side. To read all, put them one under the other."
    return asking(question, labs[1], *(_only(layout, part, labs[0].index) for part in parts))


def _only(layout: Layout, part: range, start: int) -> Proposal:
    """What stands before the `start` of the first table is common to all."""
    others = (each for each in layout.columns if each.index >= start and each.index not in part)
    label = f"read only the one from {layout.grid.column_name(part.start)}"
    return Proposal(all_set_aside(others), Support.LIKELY, label)


def citations(layout: Layout, evidence: Evidence) -> Finding | None:
    """Source after the numbers says where they are from, if the first column names each row."""
    value, first = layout.first(Role.VALUE), layout.columns[0]
    if not value or layout.lab or first not in _columns_of_names(layout) or first.contents.repeats:
        return None
    later = (each for each in layout.with_role(Role.SOURCE) if each.index > value.index)
    return settled(all_set_aside(later, "it says where each result is from"))


def laboratories(layout: Layout, evidence: Evidence) -> Finding | None:
    labs, labels = layout.with_role(Role.LAB), layout.with_role(Role.SOURCE, Role.LABEL)
    if labs:
        return settled(all_taken_as([*labs[1:], *labels], None))
    return _with_no_heading_for_them(layout, labels, evidence)


def _with_no_heading_for_them(
    layout: Layout, labels: list[Column], evidence: Evidence
) -> Finding | None:
    words = _columns_of_names(layout) or _other_words(layout)
    named = labels + [column for column in words if not column.title]
    has_points = layout.first(Role.POINT, Role.SETTING) is not None
    if evidence.options.lab or (layout.lab and (has_points or _name_measurands(named))):
        return settled(all_taken_as(labels, Role.POINT, "it names one participant's rows"))
    if named:
        first, *others = named
        return settled([first.taken_as(Role.LAB, "it names the rows"), *all_taken_as(others, None)])
    return _under_an_unknown_heading(layout, words[0], has_points=has_points) if words else None


def _name_measurands(columns: list[Column]) -> bool:
    return all(_OF_MEASURANDS.match(each.title) for each in columns)


def _under_an_unknown_heading(layout: Layout, words: Column, *, has_points: bool) -> Finding | None:
    as_labs = [words.inferred_as(Role.LAB, "it is the first that holds names")]
    if not has_points:
        return settled(as_labs)
    if has_labs_across(layout):
        return None
    return asking(
        f"What does {layout.describe(words)} name?",
        words,
        Proposal(as_labs, Support.LIKELY, "it names the laboratories"),
        Proposal([words.taken_as(Role.POINT, "")], Support.POSSIBLE, "it is part of the point"),
    )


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


def _other_words(layout: Layout) -> list[Column]:
    """Country or Item names the rows, if nothing else does."""
    start = layout.start_of_numbers
    before = layout.in_order(Role.OTHER, that=lambda each: each.headed and each.index < start)
    return [column for column in before if column.contents.has_only_words]


def has_labs_across(layout: Layout) -> bool:
    labels = [text for column in layout.with_role(*MEASURED) for text in column.labels.values()]
    return layout.count(Role.VALUE) > 1 and bool(labels) and not any(map(looks_like_point, labels))


def _is_a_summary(block: Block) -> bool:
    """Of "Weighted mean", only the first word is left as a label."""
    return is_a_summary(block.label or "") or is_a_summary(block.first.title)


def summaries_across(layout: Layout, evidence: Evidence) -> Finding | None:
    """Where the laboratories run across, the reference value may have its columns too."""
    blocks = [] if layout.first(Role.LAB) or layout.lab else form_blocks(layout)
    summaries = [block for block in blocks if block.label and _is_a_summary(block)]
    columns = (each for block in summaries for each in block.columns.values())
    own = [each for each in columns if layout.count(each.role) > 1]
    return settled(all_set_aside(own, "it is a summary, not a laboratory"))


def reference_beside_each_result(layout: Layout, evidence: Evidence) -> Finding | None:
    """Beside "lab value" and "lab u", "ref value" and "ref u" are seldom a further point."""
    blocks = form_blocks(layout) if layout.first(Role.LAB) or layout.lab else []
    references = [block for block in blocks if _REFERENCE.fullmatch(block.label or "")]
    if len(blocks) != 2 or len(references) != 1:
        return None
    own = (each for each in references[0].columns.values() if layout.count(each.role) > 1)
    return asking(
        f"Is {layout.describe(references[0].first)} the reference value?",
        references[0].first,
        Proposal(all_set_aside(own), Support.LIKELY, "it is, so skip it"),
        Proposal([], Support.POSSIBLE, "it is a point"),
    )
