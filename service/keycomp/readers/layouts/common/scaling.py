"""Columns and headings that scale the numbers: units, coverage factors and powers of ten."""

import re
from dataclasses import replace

from keycomp.readers.cells.roles import UNCERTAINTIES, Role
from keycomp.readers.grid import as_text
from keycomp.readers.layouts.evidence import Evidence, Finding, Proposal, Support, asking, settled
from keycomp.readers.tables.layout import Column, Layout
from keycomp.text.units import is_unit, power_in

_MULTIPLIER = re.compile(
    r"exponent|multipli|power of (?:10|ten)|scale|dilution|of times|confidence(?: level)?\W*$", re.I
)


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
