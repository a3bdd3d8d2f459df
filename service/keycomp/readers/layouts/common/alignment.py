"""Headings that may not stand over their own columns."""

from keycomp.readers.cells.amounts import is_bare_number
from keycomp.readers.cells.roles import UNCERTAINTIES, Role
from keycomp.readers.layouts.evidence import Evidence, Finding, Proposal, Support, asking
from keycomp.readers.layouts.framing.frame import may_be_shifted
from keycomp.readers.tables.layout import Layout, all_set_aside


def shifted_headings(layout: Layout, evidence: Evidence) -> Finding | None:
    """With one heading too few over rows of numbers, either end may lack it."""
    first, *others = columns = layout.columns
    if layout.grid.separator == "," or not may_be_shifted(layout):
        return None
    if not all(map(is_bare_number, first.contents.cells)):
        return None
    moved = [
        after.taken_as(before.role, "") for before, after in zip(columns, others, strict=False)
    ]
    proposals = [
        Proposal([first.set_aside(""), *moved], Support.LIKELY, "the first column has none"),
        Proposal([others[-1].set_aside("")], Support.POSSIBLE, "the last column has none"),
    ]
    question = "Each row has more cells than there are headings, so those may be shifted."
    return Finding(proposals, question, others[-1])


def unknown_in_pasted_text(layout: Layout, evidence: Evidence) -> Finding | None:
    """Spaces do not show how far a heading reaches, so a known one may head more numbers."""
    stated = layout.first(*UNCERTAINTIES, Role.CONTRIBUTION)
    if not layout.grid.is_pasted or not stated:
        return None
    later = layout.in_order(None, that=lambda each: each is not layout.columns[0])
    unknown = [each for each in later if each.contents.is_numeric and not each.contents.is_whole]
    if not unknown:
        return None
    alike = [each.taken_as(stated.role, "") for each in unknown]
    return asking(
        f"Spaces do not show what {layout.describe(unknown[0])} holds.",
        unknown[0],
        Proposal(all_set_aside(unknown), Support.LIKELY, "skip the unknown numbers"),
        Proposal(alike, Support.POSSIBLE, f"they are as those of {layout.describe(stated)}"),
    )
