"""The rules on whether a table's uncertainties are standard or expanded."""

import itertools
import re

from keycomp.readers.cells.headings import coverage_factor_in
from keycomp.readers.cells.roles import TYPES, UNCERTAINTIES, Role
from keycomp.readers.cells.words import has_the_word_expanded
from keycomp.readers.layouts.common.unread_words import (
    ask_whether_expanded,
    has_a_note_on_coverage,
    small_us,
)
from keycomp.readers.layouts.evidence import Evidence, Finding, Proposal, Support, asking, settled
from keycomp.readers.tables.layout import Column, Layout, all_set_aside, all_taken_as

_NOTE_ON_COVERAGE = re.compile(
    r"[Uu]ncertainties are (?:\w+ ){0,3}expanded|(?:\bu\b|[Uu]ncertainties).{0,30}\bk ?= ?[23]"
    r"|9[059][.,0-9]* ?% (?:level of )?(?:confidence|coverage)|confidence level of 9[059]"
)
_BARE_U = re.compile(r"u(?:$| [(\[/])")
_IS_HALF = "it is half of another column, which is then U"


def half_of_the_expanded(layout: Layout, evidence: Evidence) -> Finding | None:
    """An unknown column just before U holds no values if it is half of U."""
    pairs = () if layout.first(Role.VALUE) else itertools.pairwise(layout.columns)
    for column, after in pairs:
        if (column.role, after.role) == (None, Role.EXPANDED) and _is_half(evidence, column, after):
            return settled([column.inferred_as(Role.STANDARD, _IS_HALF)])
    return None


def one_twice_another(layout: Layout, evidence: Evidence) -> Finding | None:
    """Of two unknown columns after the values, one that is twice the other is U, and that one u."""
    numeric = [each for each in layout.with_role(Role.VALUE, None) if each.contents.is_numeric]
    if layout.first(*UNCERTAINTIES) or len(numeric) != 3 or len(layout.body) < 3 or numeric[1].role:
        return None
    for small, large in itertools.permutations(numeric[1:]):
        if _is_half(evidence, small, large):
            twice = large.taken_as(Role.EXPANDED, "it is twice another column", factor=2)
            return settled([small.inferred_as(Role.STANDARD, _IS_HALF), twice])
    return None


def _is_half(evidence: Evidence, small: Column, large: Column) -> bool:
    rows = evidence.rows_with(small, large)
    fits = all(abs(twice.value - 2 * u.value) <= twice.step / 2 + u.step for u, twice in rows)
    # Rounding lets any two small whole numbers fit.
    return fits and sum(u.value > 4 * max(u.step, twice.step / 2) for u, twice in rows) > 1


def standard_above_expanded(layout: Layout, evidence: Evidence) -> Finding | None:
    """Under Standard may stand an artefact's number. No u is larger than its U."""
    small, large = layout.with_role(Role.STANDARD), layout.with_role(Role.EXPANDED)
    if (len(small), len(large)) != (1, 1) or small[0].scale != large[0].scale:
        return None
    rows = evidence.rows_with(*small, *large)
    if not rows or not all(
        u.value > wide.value + u.step / 2 and u.unit == wide.unit for u, wide in rows
    ):
        return None
    return asking(
        f"The numbers in {layout.describe(small[0])} are larger than the expanded uncertainties.",
        small[0],
        Proposal(all_taken_as(small, None), Support.LIKELY, f"take {layout.describe(large[0])}"),
        Proposal(all_set_aside(large), Support.POSSIBLE, f"take {layout.describe(small[0])}"),
    )


def standard_or_expanded(layout: Layout, evidence: Evidence) -> Finding | None:
    """An uncertainty of no stated kind needs its factor, and so does a u that is said to be U."""
    changed = [
        each.taken_as(Role.EXPANDED, each.reason) for each in layout.with_role(Role.UNCERTAINTY)
    ]
    for column in layout.with_role(Role.STANDARD):
        if column.headed and (reason := _why_expanded(column, layout, evidence)):
            changed.append(column.taken_as(Role.EXPANDED, reason))
    return settled(changed)


def _why_expanded(column: Column, layout: Layout, evidence: Evidence) -> str | None:
    if column.factor not in (None, 1):
        return "its heading gives a factor"
    if layout.first(Role.EXPANDED):
        return None
    if column.by_case and has_the_word_expanded(layout.title):
        return "the title says that the uncertainties are expanded"
    # "Combined" alone does not say standard, so the user's k holds.
    is_just_combined = re.match("combined unc", column.title, re.IGNORECASE)
    return (
        "coverage_factor says so"
        if is_just_combined and evidence.options.coverage_factor not in (None, 1)
        else None
    )


def types_under_a_factor(layout: Layout, evidence: Evidence) -> Finding | None:
    """Types A and B are standard, but a title's k has to be that of something."""
    types = layout.in_order(*TYPES, that=lambda each: not each.factor)
    if len(types) != 2 or layout.first(Role.EXPANDED, Role.STANDARD):
        return None
    if not evidence.table.is_titled_expanded or "standard" in types[0].title.casefold():
        return None
    return asking(
        f"Does the title's coverage hold for {layout.describe(types[0])}?",
        types[0],
        Proposal(all_taken_as(types, Role.PART), Support.LIKELY, "both types are expanded"),
        Proposal([], Support.LIKELY, "both are standard"),
    )


def _is_said_to_be_expanded(layout: Layout) -> bool:
    has_a_factor = coverage_factor_in(layout.title) not in (None, 1)
    is_noted = has_a_note_on_coverage(layout, of_a_factor_too=True)
    return has_a_factor or is_noted or bool(_NOTE_ON_COVERAGE.search(" ".join(layout.notes)))


def small_u_said_to_be_expanded(layout: Layout, evidence: Evidence) -> Finding | None:
    small = [each for each in small_us(layout) if each.headed]
    if not small or layout.first(Role.EXPANDED):
        return None
    if evidence.options.coverage_factor not in (None, 1):
        source = "coverage_factor"
    elif _is_said_to_be_expanded(layout) and not evidence.options.coverage_factor:
        source = "a title or a note"
    else:
        return None
    return ask_whether_expanded(small, f"{source} says otherwise")


def factors_beside_a_small_u(layout: Layout, evidence: Evidence) -> Finding | None:
    """A column of k has nothing to expand, unless the u before it is meant as U."""
    factors = layout.in_order(Role.FACTOR, that=lambda each: set(each.contents.numbers) - {1})
    if not factors or not _has_only_standard_uncertainties(layout):
        return None
    stated = layout.with_role(Role.STANDARD)
    if all(_BARE_U.match(each.title) for each in stated):
        return ask_whether_expanded(stated, f"{layout.describe(factors[0])} gives it a k")
    return settled(all_set_aside(factors, "the uncertainties are standard ones, which take no k"))


def _has_only_standard_uncertainties(layout: Layout) -> bool:
    has_pairs = any(each.contents.has_pairs for each in layout.with_role(Role.VALUE))
    roles = {each.role for each in layout.with_role(*UNCERTAINTIES, Role.QUANTITY)}
    return roles == {Role.STANDARD} and not has_pairs
