"""Whether a table runs sideways, with its headings in the first column."""

from collections.abc import Callable, Collection, Iterable
from itertools import pairwise
from typing import NamedTuple

from keycomp.readers.cells.amounts import is_bare_number, looks_like_point
from keycomp.readers.cells.headings import Heading
from keycomp.readers.cells.roles import MEASURED, TYPES, UNCERTAINTIES, Role
from keycomp.readers.cells.words import named_total
from keycomp.readers.layouts.framing.sheet import SEARCHED_ROWS, Sheet
from keycomp.readers.tables.layout import Layout

_MOST_ROWS_ACROSS = 12
# A laboratory's code may spell a symbol, such as X or U.
_LONGEST_CODE = 3
_SIZES = {Role.STANDARD, Role.EXPANDED, Role.HALF_WIDTH}
_OF_COMPONENT = {*_SIZES, Role.DIVISOR, Role.SENSITIVITY, Role.CONTRIBUTION, Role.DOF}
_DESCRIBING = {Role.SOURCE, Role.SENSITIVITY, Role.DISTRIBUTION, Role.DIVISOR, Role.TYPE}


class _Edges(NamedTuple):
    down: list[str]
    """The first column, with the corner."""
    across: list[str]
    """The first row, without it."""
    top: list[Heading]
    """What the first rows would say as headings."""


def runs_sideways(sheet: Sheet, *, is_participants: bool, is_budget: bool) -> bool:
    rows = [row for row in sheet.rows[:SEARCHED_ROWS] if sheet.width(row) > 1]
    if len(rows) < 2:
        return False
    down, across, top = _edges(sheet, rows)
    if _lists_points(sheet, down):
        return _is_budget_with_a_row_for_each_point(top, across, is_budget=is_budget)
    if _components_run_across(sheet, down[1:], across):
        return True
    if len(sheet.rows) > SEARCHED_ROWS or _sure_roles(top, MEASURED):
        return False
    headings = list(map(sheet.read, filter(None, down)))
    return _laboratories_run_across(sheet, down, across) or _head_the_rows(
        headings, across, is_participants=is_participants
    )


def _lists_points(sheet: Sheet, down: list[str]) -> bool:
    corner = sheet.read(down[0])
    are_points = (looks_like_point(x) or (corner.unit and is_bare_number(x)) for x in down[1:])
    return corner.role in (Role.POINT, Role.SETTING, Role.SOURCE) and all(are_points)


def _edges(sheet: Sheet, rows: list[int]) -> _Edges:
    grid, left = sheet.grid, sheet.left_edge(rows)
    down = [grid.text(row, left) if (row, left) not in grid.merged else "" for row in rows]
    across = [grid.text(rows[0], column) for column in grid.filled(rows[0]) if column != left]
    return _Edges(down, across, _headings_on_top(sheet, rows, left))


def _sure_roles(headings: Iterable[Heading], among: Collection[Role]) -> list[Role]:
    return [each.role for each in headings if each.role and each.role in among and not each.loose]


def _headings_on_top(sheet: Sheet, rows: list[int], left: int) -> list[Heading]:
    of_words = (sheet.headings(row) for row in rows[:3] if not sheet.has_numbers(row))
    return [heading for row in of_words for column, heading in row.items() if column != left]


def _is_budget_with_a_row_for_each_point(
    top: list[Heading], across: list[str], *, is_budget: bool
) -> bool:
    roles = [None if each.loose and each.label else each.role for each in top]
    names_with_a_size = sum(before is None and after in _SIZES for before, after in pairwise(roles))
    if names_with_a_size > 1 or Role.VALUE in roles:
        return False
    return roles.count(None) > 1 and (is_budget or _has_a_total(across))


def _has_a_total(across: list[str]) -> bool:
    """In "NRC | u | PTB | u(PTB)", each u is that of the column before it, and no total."""
    others = (text for before, text in pairwise(["", *across]) if f"({before})" not in text)
    return any(named_total(text) == ("standard", True) for text in others)


def _components_run_across(sheet: Sheet, down: list[str], across: list[str]) -> bool:
    """The rows are named as a budget's columns are, and the columns are not."""
    roles = _sure_roles(map(sheet.read, down), _OF_COMPONENT)
    if len(set(roles)) < len(roles) or len(roles) < max(2, len(down) / 2):
        return False
    # These three are also the totals under a budget.
    if set(roles) <= {Role.STANDARD, Role.EXPANDED, Role.DOF} or any(map(looks_like_point, across)):
        return False
    on_top = (sheet.read(text) for text in across if not named_total(text))
    return not _sure_roles(on_top, (*MEASURED, *_OF_COMPONENT))


def _laboratories_run_across(sheet: Sheet, down: list[str], across: list[str]) -> bool:
    """No laboratory is named Value or Uncertainty."""
    below = (sheet.read(text) for text in down[1:] if len(text) > _LONGEST_CODE)
    names_numbers = bool(_sure_roles(below, (Role.VALUE, *_SIZES)))
    are_names = not any(looks_like_point(text) or sheet.read(text).role for text in across)
    is_short = len(down) <= _MOST_ROWS_ACROSS
    return sheet.read(down[0]).role is Role.LAB and names_numbers and are_names and is_short


def may_run_sideways(layout: Layout, read: Callable[[str], Heading]) -> bool:
    """Whether a table that was taken as upright has no heading to show that, or some beside it."""
    if layout.grid.turned or len(layout.body) > _MOST_ROWS_ACROSS:
        return False
    names = (layout.grid.text(row, layout.columns[0].index) for row in layout.body)
    down = (read(name) for name in names if len(name) > _LONGEST_CODE)
    roles = set(_sure_roles(down, (Role.VALUE, Role.SENSITIVITY, Role.DIVISOR)))
    return bool(roles) or all(column.loose for column in layout.with_role(*MEASURED))


def _head_the_rows(down: list[Heading], across: list[str], *, is_participants: bool) -> bool:
    """Whether the first column reads as the headings of results, or of components."""
    loose_counts = is_participants and down[0].role is not Role.SOURCE
    roles = [heading.role for heading in down if loose_counts or not heading.loose]
    if set(roles).isdisjoint(UNCERTAINTIES) or _repeats_an_uncertainty(down):
        return False
    known = sum(map(bool, roles)) / len(down)
    if Role.VALUE in roles and roles[0] is not Role.SOURCE:
        return known >= 0.6
    return known >= 0.75 and _describe_components(set(roles), across)


def _repeats_an_uncertainty(headings: list[Heading]) -> bool:
    stated = [(h.role, h.label) for h in headings if h.role in UNCERTAINTIES and not h.loose]
    return len(set(stated)) < len(stated)


def _describe_components(roles: set[Role | None], across: list[str]) -> bool:
    by_point = any(map(looks_like_point, across)) or not roles.isdisjoint(TYPES)
    return not by_point and bool(_DESCRIBING & roles and _SIZES & roles)
