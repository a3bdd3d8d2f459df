"""The questions about a line within a table that speaks of the rows below it."""

import math
import re
from bisect import bisect
from itertools import chain, pairwise

from keycomp.readers.cells.headings import coverage_factor_in
from keycomp.readers.cells.roles import Role
from keycomp.readers.grid import CellError
from keycomp.readers.layouts.agreement import FAR_APART, are_apart
from keycomp.readers.layouts.choice import MOST_CHOICES
from keycomp.readers.layouts.evidence import Evidence
from keycomp.readers.layouts.rows.questions import ask_about_row, ask_whether_they_count
from keycomp.readers.layouts.rows.sections import have_the_same_names
from keycomp.readers.tables.layout import SAMPLE_ROWS, Column, Layout, RowRole
from keycomp.text.phrases import clipped
from keycomp.text.units import is_unit, unit_of
from keycomp_schemas.problem import Choice

_MOST_PARTS = MOST_CHOICES - 2
_FEWEST_IN_ROUNDS = 4
# Only at the start: "NPL (withdrawn)" speaks of itself.
_WITHDRAWN = re.compile(r"withdrawn|superseded|for information", re.I)
_NOT_ADDED = re.compile(r"not (?:included|counted|used)|excluded|neglected|for information", re.I)
_UNIT = re.compile(r"(?:\bin |Units?: |[(\[])([^\s()\[\]]+)[)\]:]?$")


def require_that_all_parts_count(layout: Layout) -> None:
    """A result that is only kept out of the reference is still one, unlike a component."""
    says_no = _NOT_ADDED if layout.kind == "budget" else _WITHDRAWN
    for text, rows in _parts(layout):
        if says_no.match(text):
            question = f'This row stands under "{clipped(text)}".'
            ask_whether_they_count(layout, rows, question, no="leave such out", yes="they count")


def require_no_budget_in_each_part(layout: Layout) -> None:
    """The same components again are several budgets, or two instruments in one."""
    name = layout.first(Role.NAME)
    parts = _open_parts(layout) or (_rounds(layout, name) if name else [])
    if name and parts and have_the_same_names(layout, name, parts):
        question = "The components come again from here on."
        raise _ask_which_part(layout, parts, question, "all rows are components of one budget")


def _rounds(layout: Layout, name: Column) -> list[list[int]]:
    """The rows in runs of one length, if no line parts them but their names come round again."""
    rows = list(layout.open_rows)
    if len(rows) < _FEWEST_IN_ROUNDS or layout.sections or layout.first(Role.POINT):
        return []
    names = layout.cells(name.index, rows)
    # The first row of each may have the name of its point in the same cell.
    length = names.index(names[1], 3) - 1 if names[1] and names[1] in names[3:] else 0
    return [rows[start : start + length] for start in range(0, len(rows), length)] if length else []


def require_one_measurand(layout: Layout, evidence: Evidence) -> None:
    """Parts whose results agree within, and lie far from each other's, are not of one quantity."""
    value, u = layout.first(Role.VALUE), layout.first(Role.STANDARD, Role.EXPANDED)
    if not (value and u and (parts := _open_parts(layout))) or layout.first(Role.POINT):
        return
    values = (filter(None, evidence.readings(value, rows[:SAMPLE_ROWS])) for rows in parts)
    groups = [[x.value for x in readings] for readings in values]
    if are_apart(groups, FAR_APART * max(u.contents.numbers, default=math.inf)):
        question = "The values are far from those above."
        raise _ask_which_part(layout, parts, question, "all are of one measurand")


def _open_parts(layout: Layout) -> list[list[int]]:
    """The rows under each of several lines, unless those are understood or answered for."""
    parts = [rows for _, rows in _parts(layout)]
    is_settled = layout.sections or layout.kept >= set(chain.from_iterable(parts))
    return [] if is_settled or len(parts) < 2 else parts


def _ask_which_part(
    layout: Layout, parts: list[list[int]], question: str, as_one: str
) -> CellError:
    choices = [_only(layout, rows) for rows in parts[:_MOST_PARTS]]
    choices.append(layout.choice_with(as_one, chain.from_iterable(parts)))
    question += " To read the parts apart, give them a column."
    return ask_about_row(layout, parts[1][0], question, choices)


def require_one_scale(layout: Layout) -> None:
    """A unit or a factor for some of the rows cannot be applied, so those are read apart."""
    parts = [(scale, rows) for text, rows in _parts(layout) if (scale := _scale_in(text))]
    below = set(chain.from_iterable(rows for _, rows in parts))
    if layout.sections or layout.kept >= below:
        return
    if (choices := _one_at_a_time(layout, parts, sorted(set(layout.rows) - below))) is not None:
        choices.append(layout.choice_with("all are on one scale as they stand", below))
        question = "A line above this row gives a unit or a k of its own. Give those a column."
        raise ask_about_row(layout, parts[-1][1][0], question, choices)


def _one_at_a_time(
    layout: Layout, parts: list[tuple[str | float, list[int]]], others: list[int]
) -> list[Choice] | None:
    """The parts that could be read alone. None if all rows have one scale, that of the headings."""
    fitting = [rows for scale, rows in parts if _fits_the_headings(layout, scale)]
    if not others and len(fitting) == len(parts) and len(dict(parts)) == 1:
        return None
    return [_only(layout, rows) for rows in filter(None, [others, *fitting[:_MOST_PARTS]])]


def _only(layout: Layout, rows: list[int]) -> Choice:
    label = f"read the rows from {layout.grid.row_name(rows[0]).lower()}"
    return layout.choice_without(label, set(layout.rows).difference(rows))


def _fits_the_headings(layout: Layout, scale: str | float) -> bool:
    if isinstance(scale, float):
        return all(each.factor in (None, scale) for each in layout.with_role(Role.EXPANDED))
    units = filter(None, (each.unit for each in layout.with_role(Role.VALUE)))
    return all(unit_of(unit) == unit_of(scale) for unit in units)


def _scale_in(text: str) -> str | float | None:
    unit = _UNIT.search(text)
    return unit[1] if unit and is_unit(unit[1]) and unit[1] != "A" else coverage_factor_in(text)


def _parts(layout: Layout) -> list[tuple[str, list[int]]]:
    """Each note that has a row to itself, with the rows that are read from there to the next."""
    notes = (row for row, skip in layout.skipped.items() if skip.role is RowRole.NOTE)
    alone = sorted(row for row in notes if len(layout.grid.filled(row)) == 1)
    starts = [bisect(layout.rows, row) for row in alone]
    spans = zip(alone, pairwise([*starts, len(layout.rows)]), strict=True)
    return [(layout.grid.row_text(row), list(layout.rows[a:b])) for row, (a, b) in spans if a < b]
