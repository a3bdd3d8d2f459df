"""The rows of a budget that hold no uncertainty."""

import re

from keycomp.readers.cells.amounts import damage, has_bare_number, is_measurement, looks_like_point
from keycomp.readers.cells.roles import NUMERIC, Role
from keycomp.readers.cells.words import (
    named_total,
)
from keycomp.readers.grid import Cell, Grid
from keycomp.readers.layouts.budgets.columns import STATED
from keycomp.readers.layouts.rows.questions import ask_which_section
from keycomp.readers.layouts.rows.sections import LONGEST_POINT, with_sections
from keycomp.readers.tables.layout import SAMPLE_ROWS, Column, Layout, RowRole, Skip

_FACTOR_ROW = re.compile(r"divisor|c_?i|[vν]_?i|sensitivity coefficient|dist(ribution|\.)?", re.I)
# What is in brackets, or follows "k =", only describes the rows below.
_NUMBER_AMONG_WORDS = re.compile(r"[^(\[=0-9]{0,30}(?<![a-zA-Z])[0-9]|\([0-9]+[.,][0-9]+\)$")


def notes(layout: Layout) -> dict[int, Skip]:
    numeric = _indexes_of_numbers(layout)
    stated = {each.index for each in layout.with_role(*STATED)}
    wordy = [row for row in layout.open_rows if _is_a_note(layout.grid.rows[row], numeric, stated)]
    unread = _unread_components(layout, wordy)
    note = Skip(RowRole.NOTE, "it has no uncertainty")
    return {row: note for row in wordy if row not in unread}


def _indexes_of_numbers(layout: Layout) -> set[int]:
    others = (each for each in layout.columns if each.role is not Role.NAME)
    return {each.index for each in others if each.role in NUMERIC or each.contents.is_numeric}


def _is_a_note(cells: list[Cell], numeric: set[int], stated: set[int]) -> bool:
    numbers = [cell for index, cell in enumerate(cells) if index in numeric]
    if has_bare_number(numbers) or any(map(is_measurement, numbers)) or any(map(damage, numbers)):
        return False
    return not any(str(cell)[:1].isdigit() for index, cell in enumerate(cells) if index in stated)


def _unread_components(layout: Layout, wordy: list[int]) -> set[int]:
    """Named rows with a number among words, as in "±3 % of the span", up to the last total."""
    name, text = layout.first(Role.NAME), layout.grid.text
    with_numbers = [row for row in wordy if _hides_a_number(layout, row)]
    if name is None or not with_numbers:
        return set()
    totals = [row for row in layout.rows if named_total(text(row, name.index))]
    end = max(totals, default=len(layout.grid.rows))
    return {row for row in with_numbers if row < end and text(row, name.index)}.difference(totals)


def _hides_a_number(layout: Layout, row: int) -> bool:
    texts = (layout.grid.text(row, column.index) for column in layout.with_role(*STATED))
    return any(map(_NUMBER_AMONG_WORDS.match, texts))


def without_notes(layout: Layout) -> Layout:
    """Skip the notes. Raises a question if some of them divide the table into points."""
    skips, name = notes(layout), layout.first(Role.NAME)
    layout = with_sections(layout.skipping(skips))
    if name:
        _require_no_factors_among_names(layout, name)
    sections = [row for row in skips if _names_a_point(layout.grid, row)]
    if layout.sections or len(sections) < 2:
        return layout
    raise ask_which_section(layout, sections)


def _names_a_point(grid: Grid, row: int) -> bool:
    text = grid.row_text(row) if len(grid.filled(row)) == 1 else ""
    return len(text) < LONGEST_POINT and looks_like_point(text)


def _require_no_factors_among_names(layout: Layout, name: Column) -> None:
    names = (layout.grid.text(row, name.index) for row in layout.open_rows[:SAMPLE_ROWS])
    if len(list(filter(_FACTOR_ROW.fullmatch, names))) > 1:
        raise layout.grid.error(
            name.row,
            name.index,
            "The rows hold divisors and sensitivities, so the components may run across. Give each "
            "a row, or name the rows by number, as in columns=1:name,2:half_width,3:divisor",
        )
