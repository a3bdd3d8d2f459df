"""Columns that are not what their headings say, or that a person does not see."""

from itertools import takewhile

from keycomp.readers.cells.amounts import fraction
from keycomp.readers.cells.headings.naming import Heading, whole_heading
from keycomp.readers.cells.roles import NUMERIC, Role
from keycomp.readers.layouts.evidence import Evidence, Finding, settled
from keycomp.readers.tables.contents import Contents
from keycomp.readers.tables.layout import Column, Layout

NO_NUMBERS = "it holds no numbers"
# A column of factors may hold a level of confidence instead.
_LARGEST_LEVEL = 100


def hidden_columns(layout: Layout, evidence: Evidence) -> Finding | None:
    grid, unseen = layout.grid, []
    for column in layout.columns:
        struck = (column.row, column.index) in grid.struck
        if struck or column.index in grid.hidden_columns:
            reason = "it is struck out" if struck else "it is hidden"
            unseen.append(
                column.taken_as(Role.OTHER, reason, contents=Contents(), warning="hidden_column")
            )
    return settled(unseen)


def notes_below_a_turned_table(layout: Layout, evidence: Evidence) -> Finding | None:
    """Lines such as "Date: …" have become the headings of empty columns."""
    if not layout.grid.turned:
        return None
    ends = list(takewhile(lambda each: not each.contents.cells, reversed(layout.columns)))
    return settled([each.taken_as(Role.OTHER, "it holds no cells", headed=False) for each in ends])


def headings_that_the_cells_contradict(layout: Layout, evidence: Evidence) -> Finding | None:
    return settled([each for column in layout.columns if (each := _contradicted(column))])


def _contradicted(column: Column) -> Column | None:
    if column.role in (Role.DOF, Role.FACTOR, Role.COUNT) and (reason := _why_no_count(column)):
        return column.taken_as(None, reason, headed=False)
    if column.role in (Role.SOURCE, Role.LABEL) or (column.role is Role.LAB and column.loose):
        return _without_names(column)
    if column.role is None and not column.index and _heads_laboratories(column):
        return column.taken_as(Role.LAB, "its heading starts as that of laboratories does")
    return _with_another_role(column) or _with_words_for_numbers(column)


def _heads_laboratories(column: Column) -> bool:
    """In text from a PDF, words of the next heading may have come with it."""
    first_word = whole_heading(column.title.partition(" ")[0])
    return column.contents.has_only_words and first_word == Heading(Role.LAB)


def _why_no_count(column: Column) -> str | None:
    if column.unit:
        return f"a number in {column.unit} is no count or factor"
    if column.role is Role.FACTOR and min(column.contents.numbers, default=0) > _LARGEST_LEVEL:
        return "no coverage factor is that large"
    if column.role is Role.DOF and 0 < max(column.contents.numbers, default=1) < 1:
        return "degrees of freedom are not all below 1"
    return None


def _without_names(column: Column) -> Column | None:
    """Rows may be numbered, but not in fractions."""
    contents = column.contents
    if not contents.cells or contents.texts or contents.is_whole:
        return None
    role = Role.UNCERTAINTY if "unc" in column.title.lower() else None
    return column.taken_as(role, "it holds numbers, and no names")


def _with_another_role(column: Column) -> Column | None:
    if column.role is Role.CONTRIBUTION and column.contents.is_wordy and column.index < 2:
        return column.taken_as(Role.SOURCE, "it holds the names of the contributions")
    if column.role is Role.STANDARD and column.contents.states_own_factors:
        return column.taken_as(Role.EXPANDED, "its cells give their coverage factors")
    return None


def _with_words_for_numbers(column: Column) -> Column | None:
    contents = column.contents
    if not (_wants_numbers(column) and contents.has_only_words):
        return None
    if column.role in (Role.EXPANDED, Role.UNCERTAINTY) and contents.holds_intervals:
        return column.taken_as(Role.UPPER, "each cell holds both ends of an interval")
    is_coverage = column.role is Role.FACTOR and contents.holds_coverage_in_words
    has_fractions = column.role is Role.SENSITIVITY and any(map(fraction, contents.texts))
    return None if is_coverage or has_fractions else column.taken_as(None, NO_NUMBERS)


def _wants_numbers(column: Column) -> bool:
    return column.role in NUMERIC or (column.role is Role.DOF and column.loose)
