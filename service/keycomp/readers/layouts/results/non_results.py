"""The questions about numbers that stand where a result would, and may be none."""

import re

from keycomp.readers.cells.roles import Role
from keycomp.readers.cells.words import CENSORING
from keycomp.readers.grid import Cell
from keycomp.readers.layouts.rows import ask_whether_they_count
from keycomp.readers.tables.layout import Layout

_HEADS_MARKS = re.compile(r"qual|flag|detect|censor", re.I)
# Chemists mark a value U where the substance was undetected.
_NOT_DETECTED = re.compile(rf"{CENSORING.pattern}|(?-i:UJ?)|(?:<|below) ?[a-z ]+", re.I)
_STAND_INS: dict[Cell, float] = {
    spelling: number
    for number in (-999.0, -999.9, -999.99, -9999.0, -99999.0, -999999.0)
    for spelling in (number, f"{number:g}", f"{number:.1f}", f"{number:.2f}")
    if float(spelling) == number
}
# Among values that come within this factor of it, −999 is one too.
_FAR_LOWER = 2


def require_no_marked_limits(layout: Layout) -> None:
    """Among other marks in a column that is not read, one may say that a value is only a limit."""
    for column in layout.in_order(None, Role.REMARK, that=lambda c: not c.contents.number_count):
        cells = layout.cells(column.index, layout.rows)
        is_of_marks = None in cells or _HEADS_MARKS.search(column.title)
        marks = {cell for cell in set(cells) if is_of_marks and _NOT_DETECTED.fullmatch(str(cell))}
        ask_whether_they_count(
            layout,
            layout.rows_holding(column.index, marks),
            f"The mark in {layout.describe(column)} may say that this value is only a limit.",
            no="leave out such rows",
            yes="they are results",
        )


def require_no_stand_ins(layout: Layout) -> None:
    """Programs write a number such as −999 where a value is missing."""
    for column in layout.with_role(Role.VALUE):
        cells = layout.cells(column.index, layout.rows)
        others = (each for each in column.contents.numbers if each not in _STAND_INS)
        least = min(others, default=0.0)
        odd = {each for each in _STAND_INS.keys() & cells if _STAND_INS[each] < _FAR_LOWER * least}
        ask_whether_they_count(
            layout,
            layout.rows_holding(column.index, odd),
            f"The number in {layout.describe(column)} may stand for no result.",
            no="empty such cells in the file, or leave out their rows",
            yes="it is a result",
        )
