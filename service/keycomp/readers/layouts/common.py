"""The rules that hold for results and budgets alike."""

import re
from collections.abc import Sequence
from dataclasses import replace

from keycomp.readers.cells.amounts import fraction, is_bare_number
from keycomp.readers.cells.roles import ASIDE, MEASURED, NUMERIC, UNCERTAINTIES, Role
from keycomp.readers.grid import as_text
from keycomp.readers.layouts.evidence import Evidence, Finding, Proposal, Support, asking, settled
from keycomp.readers.layouts.framing.frame import may_be_shifted
from keycomp.readers.tables.blocks import Block, form_blocks
from keycomp.readers.tables.contents import Contents
from keycomp.readers.tables.layout import Column, Layout, all_set_aside
from keycomp.text.units import is_unit, power_in

NO_NUMBERS = "it holds no numbers"
# A column of factors may hold a level of confidence instead.
_LARGEST_LEVEL = 100
_MULTIPLIER = re.compile(
    r"exponent|multipli|power of (?:10|ten)|scale|dilution|of times|confidence(?: level)?\W*$", re.I
)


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


def headings_that_the_cells_contradict(layout: Layout, evidence: Evidence) -> Finding | None:
    return settled([each for column in layout.columns if (each := _contradicted(column))])


def _contradicted(column: Column) -> Column | None:
    if column.role in (Role.DOF, Role.FACTOR, Role.COUNT) and (reason := _why_no_count(column)):
        return column.taken_as(None, reason, headed=False)
    if column.role in (Role.SOURCE, Role.LABEL) or (column.role is Role.LAB and column.loose):
        return _without_names(column)
    if column.role is Role.CONTRIBUTION and column.contents.is_wordy and column.index < 2:
        return column.taken_as(Role.SOURCE, "it holds the names of the contributions")
    if column.role is Role.STANDARD and column.contents.states_own_factors:
        return column.taken_as(Role.EXPANDED, "its cells give their coverage factors")
    wants_numbers = column.role in NUMERIC or (column.role is Role.DOF and column.loose)
    return _with_words_for_numbers(column) if wants_numbers else None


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


def _with_words_for_numbers(column: Column) -> Column | None:
    contents = column.contents
    if not contents.has_only_words:
        return None
    if column.role in (Role.EXPANDED, Role.UNCERTAINTY) and contents.holds_intervals:
        return column.taken_as(Role.UPPER, "each cell holds both ends of an interval")
    is_coverage = column.role is Role.FACTOR and contents.holds_coverage_in_words
    has_fractions = column.role is Role.SENSITIVITY and any(map(fraction, contents.texts))
    return None if is_coverage or has_fractions else column.taken_as(None, NO_NUMBERS)


def columns_of_units(layout: Layout, evidence: Evidence) -> Finding | None:
    later = layout.in_order(None, Role.REMARK, that=lambda each: each is not layout.columns[0])
    if units := [column for column in later if column.contents.holds_units]:
        return settled([column.inferred_as(Role.UNIT, "it holds units") for column in units])
    column = next(filter(_holds_powers_of_ten, later), None)
    if column is None:
        return None
    return asking(
        f"Do the powers of ten in {layout.describe(column)} scale the numbers?",
        column,
        Proposal([column.taken_as(Role.UNIT, "")], Support.LIKELY, "they are the unit"),
        Proposal([column.set_aside("")], Support.POSSIBLE, "skip the column"),
    )


def _holds_powers_of_ten(column: Column) -> bool:
    return column.contents.is_numeric and all(is_unit(as_text(c)) for c in column.contents.cells)


def coverage_in_words(layout: Layout, evidence: Evidence) -> Finding | None:
    """A column may say of each row whether its uncertainty is standard or expanded."""
    stated = layout.with_role(Role.STANDARD, Role.EXPANDED, Role.UNCERTAINTY)
    if len(stated) != 1 or layout.first(Role.FACTOR, Role.DIVISOR):
        return None
    for column in layout.with_role(None, Role.TYPE, Role.REMARK):
        varies = len(set(column.contents.cells)) > 1
        is_needed = varies or (stated[0].role is Role.UNCERTAINTY and not stated[0].factor)
        if is_needed and column.contents.holds_coverage_in_words:
            as_factors = column.inferred_as(Role.FACTOR, "it says how each uncertainty is expanded")
            return settled([as_factors, stated[0].taken_as(Role.EXPANDED, stated[0].reason)])
    return None


def multipliers(layout: Layout, evidence: Evidence) -> Finding | None:
    """A sign or a factor in a column of its own has no role, and is not dropped without a word."""
    for column in layout.with_role(None, Role.OTHER, Role.COUNT, Role.TYPE):
        cells = {layout.grid.text(row, column.index) for row in layout.sample} - {""}
        if len(cells) > 1 and _changes_single_rows(column, cells):
            return asking(
                f"If {layout.describe(column)} changes the numbers, apply it in the file.",
                column,
                Proposal([column.set_aside("")], Support.POSSIBLE, "if it does not, skip it"),
            )
    return None


def _changes_single_rows(column: Column, cells: set[str]) -> bool:
    holds_signs = "+" in cells and cells <= {"+", "-", "−", "–"}
    says_which_are_relative = {cell[:3].casefold() for cell in cells} in (
        {"abs", "rel"},
        {"abs", "%"},
    )
    is_named = column.contents.is_numeric and bool(_MULTIPLIER.search(column.title))
    return holds_signs or says_which_are_relative or is_named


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


def power_of_ten_either_way(layout: Layout, evidence: Evidence) -> Finding | None:
    """Under "u × 10⁶" stand millionths by the rules, and millions by a common habit."""
    of_values = {column.unit for column in layout.with_role(Role.VALUE)}
    doubtful = [
        (column, parts)
        for column in layout.with_role(*UNCERTAINTIES)
        if of_values
        and column.unit not in of_values
        and (parts := power_in(column.unit or ""))
        and parts[0] > 0
    ]
    if not doubtful:
        return None

    def scaled_by(sign: int) -> list[Column]:
        return [with_chosen_power(column, sign * exponent) for column, (exponent, _) in doubtful]

    column, (exponent, _) = doubtful[0]
    proposals = [
        Proposal(scaled_by(-1), Support.LIKELY, f"1 stands for 1e-{exponent}"),
        Proposal(scaled_by(1), Support.POSSIBLE, f"1 stands for 1e{exponent}"),
    ]
    return Finding(
        proposals, f"Which way does the power of ten scale {layout.describe(column)}?", column
    )


def with_chosen_power(column: Column, power: int) -> Column:
    """The column with this power of ten, in place of the scale that its heading gives."""
    parts = power_in(column.unit or "")
    unit = (parts[1] or None) if parts else None
    return replace(column, power=power, power_is_chosen=True, unit=unit)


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
