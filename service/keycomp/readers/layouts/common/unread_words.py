"""Words in a heading or a note that are not understood, but may change the uncertainties."""

import re

from keycomp.readers.cells.headings import coverage_factor_in
from keycomp.readers.cells.roles import Role
from keycomp.readers.cells.vocabulary import UNCERTAINTY
from keycomp.readers.cells.words import says_expanded
from keycomp.readers.layouts.evidence import Evidence, Finding, Proposal, Support, asking
from keycomp.readers.tables.layout import Column, Layout, all_taken_as

_OF_COVERAGE = re.compile(
    r"(?<![\w.,])(?:[23] ?(?:s|s\.[de]\.?|std|k)|(?:k ?:|cov\w*\.?|[×x]) ?[23]|0[.,]9[59]"
    r"|[a-z]*=?9[59]|twice|(?:two|three) (?:standard|sigma)|factor of two"
    r"|erw\.?|half.?widths?|max\w*|limit|fwhm|peak|rect\w*)(?!\w)",
    re.I,
)
_OF_A_SCALE = re.compile(
    r"(?<![0-9])(?<![0-9] )[%‰]|[/x×] ?10{2,}|10[⁻^]|\be-[0-9]|\bpp10|\brelativ"
    r"|\b(?:per ?(?:cent|mil\w*)|ppm|frac(?:tional)?|\w+andths|milli|million|micro"
    r"|digits?|lsd|counts|squared|log)\b",
    re.I,
)
# "Errors and their uncertainties in %" and "Uncertainty of the KCRV" are not of these alone.
_OF_UNCERTAINTIES = re.compile(
    rf"(?:(?:all|the|reported|quoted|standard|relative|erweiterte|扩展) ?)*"
    rf"(?:{UNCERTAINTY}|incertidumbres|errors(?= are| [0-9])|(?-i:u)\b)(?! and| of| budget|\w)",
    re.I,
)
_OF_A_FACTOR = re.compile(r"k ?=|coverage|confidence|level of conf", re.I)
_END_OF_A_CLAUSE = re.compile(r"[.;,:] (?![0-9])")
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


def _clauses(layout: Layout, start: re.Pattern[str]) -> list[str]:
    """Those of the titles and the footnotes that start so."""
    clauses = (clause for note in layout.notes for clause in _END_OF_A_CLAUSE.split(note))
    return [clause for clause in clauses if start.match(clause)]


def has_a_note_on_coverage(layout: Layout, *, of_a_factor_too: bool) -> bool:
    """A line with only a factor is, in a budget, that of the total."""
    clauses = _clauses(layout, _OF_UNCERTAINTIES)
    clauses += _clauses(layout, _OF_A_FACTOR) if of_a_factor_too else []
    return any(map(_speaks_of_coverage, clauses))


def _speaks_of_coverage(clause: str) -> bool:
    has_a_factor = coverage_factor_in(clause) not in (None, 1)
    return has_a_factor or says_expanded(clause) or bool(_OF_COVERAGE.search(clause))


def has_a_note_on_a_scale(layout: Layout) -> bool:
    return any(map(_OF_A_SCALE.search, _clauses(layout, _OF_UNCERTAINTIES)))


def words_of_a_scale(layout: Layout, column: Column) -> str | None:
    return None if column.unit else _unread(_OF_A_SCALE, layout, column)


def small_us(layout: Layout) -> list[Column]:
    """The columns that only the case of their u makes standard ones."""
    return layout.in_order(Role.STANDARD, that=lambda each: each.by_case and not each.factor)


def words_of_coverage(layout: Layout, evidence: Evidence) -> Finding | None:
    """Under "u (max)" or "u (2 s.d.)", the small u does not make it a standard uncertainty."""
    small = small_us(layout)
    words = _unread(_OF_COVERAGE, layout, small[0]) if small else None
    if not words or layout.first(Role.EXPANDED, Role.CONTRIBUTION, Role.HALF_WIDTH):
        return None
    return ask_whether_expanded(small, f'"{words}" may say otherwise')


def ask_whether_expanded(small: list[Column], doubt: str) -> Finding:
    return asking(
        f"A small u is a standard uncertainty, but {doubt}.",
        small[0],
        Proposal(all_taken_as(small, Role.EXPANDED), Support.LIKELY, "it is expanded"),
        Proposal([], Support.LIKELY, "it is standard"),
    )
