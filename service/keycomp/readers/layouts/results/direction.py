"""Whether a wide table's laboratories run down or across, if words name its points too."""

import re
import statistics
from collections.abc import Iterable, Sequence

from keycomp.readers.cells.amounts import looks_like_point
from keycomp.readers.cells.roles import Role
from keycomp.readers.layouts.agreement import FAR_APART
from keycomp.readers.layouts.evidence import Evidence, Finding, Proposal, Support, asking
from keycomp.readers.tables.blocks import Block, form_blocks
from keycomp.readers.tables.layout import Column, Layout

_ACRONYM = re.compile("[A-Z]{2}")
_MOST_BLOCKS = 10


def laboratories_down_or_across(layout: Layout, evidence: Evidence) -> Finding | None:
    """Laboratories have acronyms, and agree with each other. A heading outweighs one of these."""
    names = layout.with_role(Role.LAB, Role.POINT)
    if len(names) != 1 or names[0].contents.holds_points or layout.lab:
        return None
    column, blocks = names[0], form_blocks(layout)[:_MOST_BLOCKS]
    if len(blocks) < 2 or not all(map(_is_named_in_words, blocks)):
        return None
    for_across = _by_names(column, blocks) + _by_agreement(layout, evidence, blocks)
    against = for_across if column.role is Role.LAB else -for_across
    if against <= _is_headed_so(column, evidence):
        return None
    down = [column.taken_as(Role.LAB, "")], f"down {layout.describe(column)}"
    across = [column.taken_as(Role.POINT, "")], "across, in the headings"
    likely, possible = (across, down) if for_across > 0 else (down, across)
    return asking(
        "Where are the laboratories named?",
        column,
        Proposal(likely[0], Support.LIKELY, likely[1]),
        Proposal(possible[0], Support.POSSIBLE, possible[1]),
    )


def _is_named_in_words(block: Block) -> bool:
    return block.is_named and not looks_like_point(block.label or "")


def _is_headed_so(column: Column, evidence: Evidence) -> bool:
    headed = (each.role for each in evidence.headed.columns if each.index == column.index)
    return next(headed) in (Role.LAB, Role.POINT, Role.SETTING)


def _by_names(column: Column, blocks: list[Block]) -> int:
    """1 if only the headings are mostly acronyms, and −1 if only the rows' names are."""
    labels = [block.label or "" for block in blocks]
    return _are_acronyms(labels) - _are_acronyms(column.contents.texts)


def _are_acronyms(names: list[str]) -> bool:
    return 2 * sum(map(bool, map(_ACRONYM.search, names))) > len(names)


def _by_agreement(layout: Layout, evidence: Evidence, blocks: list[Block]) -> int:
    """1 if the results agree only along the rows, and −1 if only down the columns."""
    values = [block.columns[Role.VALUE] for block in blocks if Role.VALUE in block.columns]
    stated = layout.first(Role.STANDARD, Role.EXPANDED)
    rows = [[x.value for x in row] for row in evidence.rows_with(*values)]
    if len(rows) < 2 or not (stated and stated.contents.numbers) or layout.first(Role.QUANTITY):
        return 0
    limit = FAR_APART * statistics.median(stated.contents.numbers)
    along, down = _usual_range(rows), _usual_range(zip(*rows, strict=True))
    return int(along < limit) - int(down < limit)


def _usual_range(sets: Iterable[Sequence[float]]) -> float:
    return statistics.median(max(each) - min(each) for each in sets)
