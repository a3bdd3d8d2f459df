"""The name or the symbol of what was measured may spell another role, as a voltage U does."""

import re
from collections.abc import Sequence
from itertools import pairwise

from keycomp.readers.cells.roles import UNCERTAINTIES, Role
from keycomp.readers.layouts.agreement import results_in
from keycomp.readers.layouts.evidence import Evidence, Finding, Proposal, Support, asking, settled
from keycomp.readers.layouts.results.values import may_hold_results
from keycomp.readers.tables.layout import Column, Layout
from keycomp.text.units import shift, unit_of

_LIKE_ELEMENTS = (
    *(Role.DOF, Role.FACTOR, Role.SENSITIVITY, Role.DEVIATION, Role.COUNT, Role.STANDARD),
)
_LIKE_QUANTITIES = (*_LIKE_ELEMENTS, Role.DIVISOR, Role.EXPANDED)
_VALUES = (Role.VALUE, Role.QUANTITY, Role.READING)
_ELEMENT = re.compile(r"[A-Z][a-z]?(?!\S)")
# No standard deviation, and no other kind of uncertainty, is so many times a standard one.
_WELL_ABOVE = 20


def voltages(layout: Layout, evidence: Evidence) -> Finding | None:
    """U in volts is no uncertainty, if no values stand before it and an uncertainty follows."""
    numbers = layout.in_order(Role.VALUE, *UNCERTAINTIES, that=may_hold_results)
    if not numbers or not _may_be_a_voltage(first := numbers[0]):
        return None
    before = layout.in_order(None, Role.SETTING, that=lambda each: each.index == first.index - 1)
    if any(map(_may_hold_volts, before)) or all(c.role is Role.VALUE for c in numbers[1:]):
        return None
    return settled([first.taken_as(Role.SETTING, "it is a voltage", by_case=False)])


def _may_be_a_voltage(column: Column) -> bool:
    is_a_bare_u = column.role is Role.EXPANDED and column.by_case and not column.factor
    return is_a_bare_u and bool(column.unit) and _may_hold_volts(column)


def _may_hold_volts(column: Column) -> bool:
    converts = shift(unit_of(column.unit or "V"), unit_of("V")) is not None
    return converts and column.contents.is_numeric


def before_an_uncertainty(layout: Layout, evidence: Evidence) -> Finding | None:
    """A column loses its heading's role, if the uncertainty after it can only be its own."""
    has_values = layout.first(*_VALUES) is not None
    return settled(
        [
            column.taken_as(None, "", headed=False, by_case=False)
            for column, after in pairwise(_before_any_values(layout))
            if after.role in UNCERTAINTIES
            if _is_measured(evidence, column, after)
            or (not has_values and _is_an_element(layout, column))
        ]
    )


def _before_any_values(layout: Layout) -> Sequence[Column]:
    """There are none if no uncertainty follows the values, since those may need an earlier one."""
    value = layout.first(*_VALUES)
    if value is None:
        return layout.columns
    has_its_own = any(each.index > value.index for each in layout.with_role(*UNCERTAINTIES))
    return layout.columns[: layout.columns.index(value)] if has_its_own else []


def _is_an_element(layout: Layout, column: Column) -> bool:
    """As Ni, K and Se are."""
    headings = layout.grid.text(column.row, column.index), column.title
    is_spelled_so = any(map(_ELEMENT.match, headings))
    return is_spelled_so and column.role in _LIKE_ELEMENTS and not column.by_case


def _is_measured(evidence: Evidence, column: Column, uncertainty: Column) -> bool:
    """Its numbers differ, lie well above the uncertainty, and have the digits to show it."""
    rows = results_in(evidence, column, uncertainty) if _is_open(column) else []
    if 2 * len({x.value for x, _ in rows}) <= max(len(rows), 2):
        return False
    is_fine = min(x.step for x, _ in rows) <= min(u for _, u in rows)
    return is_fine and all(abs(x.value) > _WELL_ABOVE * u for x, u in rows)


def _is_open(column: Column) -> bool:
    """Whether its heading may name a quantity, and its cells do not bear out the role."""
    if column.role is Role.FACTOR:
        return not column.contents.may_hold_coverage_factors
    if column.role in (Role.COUNT, Role.DOF):
        return not column.contents.is_whole
    is_a_loose_hint = column.role is Role.OTHER and column.loose
    return is_a_loose_hint or column.role in (*_LIKE_QUANTITIES, Role.SETTING, Role.POINT)


def with_no_other_for_the_values(layout: Layout, evidence: Evidence) -> Finding | None:
    """Where the cells do not show it, a sensitivity or a U may still be what was measured."""
    if layout.first(*_VALUES) or any(map(may_hold_results, layout.with_role(None, Role.SETTING))):
        return None
    for column, after in pairwise(layout.columns):
        if column.role in _LIKE_QUANTITIES and after.role in UNCERTAINTIES:
            as_values = column.taken_as(Role.VALUE, "an uncertainty follows it", factor=None)
            proposal = Proposal([as_values], Support.POSSIBLE, "it holds the values")
            return asking(f"Is {layout.describe(column)} what was measured?", column, proposal)
    return None
