"""Columns that are skipped: those that repeat a role, and those that have none."""

from collections.abc import Sequence

from keycomp.readers.cells.roles import ASIDE, MEASURED, Role
from keycomp.readers.layouts.evidence import Evidence, Finding, Proposal, Support, settled
from keycomp.readers.tables.blocks import Block, form_blocks
from keycomp.readers.tables.contents import Contents
from keycomp.readers.tables.layout import Column, Layout


def repeated_blocks(layout: Layout, evidence: Evidence) -> Finding | None:
    """Sets of columns with the same roles, which no heading tells apart."""
    blocks = form_blocks(layout)
    unnamed = [block for block in blocks if not block.is_named]
    if not unnamed:
        return None
    named = len(blocks) - len(unnamed)
    also = " and those with names" if named else ""
    proposals = [
        Proposal(
            _without(layout, unnamed, kept),
            Support.LIKELY,
            f"read {layout.describe(kept.first)}{also}",
        )
        for kept in unnamed[:6]
    ]
    if named:
        alone = f"read {layout.describe(unnamed[0].first)} alone"
        proposals += [
            Proposal(_without(layout, unnamed, None), Support.LIKELY, "skip what has no name"),
            Proposal(_without(layout, blocks, unnamed[0]), Support.LIKELY, alone),
        ]
    proposals.append(Proposal([], Support.POSSIBLE, "each set is a point of its own"))
    extra = next((block for block in unnamed if block is not blocks[0]), blocks[1]).first
    question = f"An earlier column has the role of {layout.describe(extra)}, and no point."
    return Finding(proposals, question, extra)


def _without(layout: Layout, blocks: Sequence[Block], kept: Block | None) -> list[Column]:
    """The columns of the blocks set aside, but for those of `kept` and what it alone lacks."""
    staying = {column.index for column in kept.columns.values()} if kept else set()
    return [
        column.set_aside("another column has its role")
        for block in blocks
        for column in block.columns.values()
        if column.index not in staying and layout.count(column.role) > 1
    ]


def skipping_the_rest(layout: Layout, used: Sequence[Role]) -> Finding | None:
    """Skip each column that has none of these roles, with what is known of it as the reason."""
    rest = [column for column in layout.columns if column.role not in used]
    return settled([column.taken_as(None, _why_unused(column)) for column in rest])


def _why_unused(column: Column) -> str:
    if column.reason and not column.reason.startswith("its heading"):
        return column.reason
    if column.contents.cells and column.role in (*ASIDE, *MEASURED, Role.SETTING):
        return "no result or uncertainty rests on what its heading names"
    return _what_it_holds(column.contents)


def _what_it_holds(contents: Contents) -> str:
    if not contents.cells:
        return "it is empty"
    if len(set(contents.cells)) == 1 < len(contents.cells):
        return "it is the same in every row"
    if contents.holds_years or contents.counts_rows:
        return "it holds years" if contents.holds_years else "it counts the rows"
    if contents.is_numeric:
        return "its numbers are no flag, factor or further uncertainty, as far as the table shows"
    return "its words are no units or flags, and tell no rows apart"
