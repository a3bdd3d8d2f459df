"""Words in an uncertainty's heading that are not understood, but may change what it holds."""

import re

from keycomp.readers.cells.roles import Role
from keycomp.readers.layouts.evidence import Evidence, Finding, Proposal, Support, asking
from keycomp.readers.tables.layout import Column, Layout, all_taken_as

_OF_COVERAGE = re.compile(
    r"(?<![\w.,])(?:[23] ?(?:s|s\.[de]\.?|std|k)|(?:k ?:|cov\w*\.?|[×x]) ?[23]|0[.,]9[59]"
    r"|[a-z]*=?9[59]|erw\.?|half.?width|max\w*|limit|fwhm|peak|rect\w*)(?!\w)",
    re.I,
)
_OF_A_SCALE = re.compile(
    r"(?<![0-9])(?<![0-9] )[%‰]|[/x×] ?10{2,}|\be-[0-9]|\bpp10"
    r"|\b(?:per ?mil\w*|frac(?:tional)?|\w+andths|milli|micro|digits?|lsd|counts|squared|log)\b",
    re.I,
)
_MOST_COLUMNS = 60


def _unread(pattern: re.Pattern[str], layout: Layout, column: Column) -> str | None:
    """What the values' headings have too, or its like have not, may name a point."""
    alike = layout.with_role(column.role)[:_MOST_COLUMNS]
    own, *others = (layout.grid.text(each.row, each.index)[:200] for each in (column, *alike))
    match = pattern.search(own)
    if not match or not all(match[0] in text for text in others):
        return None
    values = layout.with_role(Role.VALUE)[:_MOST_COLUMNS]
    return None if any(match[0] in each.title for each in values) else match[0]


def words_of_a_scale(layout: Layout, column: Column) -> str | None:
    return None if column.unit else _unread(_OF_A_SCALE, layout, column)


def words_of_coverage(layout: Layout, evidence: Evidence) -> Finding | None:
    """Under "u (max)" or "u (2 s.d.)", the small u does not make it a standard uncertainty."""
    small = layout.in_order(Role.STANDARD, that=lambda each: each.by_case and not each.factor)
    words = _unread(_OF_COVERAGE, layout, small[0]) if small else None
    if not words or layout.first(Role.EXPANDED, Role.CONTRIBUTION, Role.HALF_WIDTH):
        return None
    return asking(
        f'A small u is a standard uncertainty, but "{words}" may say otherwise.',
        small[0],
        Proposal(all_taken_as(small, Role.EXPANDED), Support.LIKELY, "it is to be divided"),
        Proposal([], Support.LIKELY, "it is standard"),
    )
