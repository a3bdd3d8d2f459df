"""The questions about numbers that stand where a result would, and may be none."""

import re
import statistics

from keycomp.readers.cells.roles import UNCERTAINTIES, Role
from keycomp.readers.cells.words import CENSORING
from keycomp.readers.grid import Cell
from keycomp.readers.layouts.evidence import Evidence
from keycomp.readers.layouts.rows.questions import ask_whether_they_count
from keycomp.readers.tables.layout import Layout, RowRole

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
# In ranges of the values above.
_FAR_OUTSIDE = 5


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


def require_no_rows_of_uncertainties(layout: Layout, evidence: Evidence) -> None:
    """In a table with no column for them, a row or a section named so holds no values."""
    if layout.first(*UNCERTAINTIES, Role.QUANTITY):
        return

    def is_named_so(text: str) -> bool:
        heading = evidence.read_heading(text)
        return len(text) > 1 and heading.role in UNCERTAINTIES and not heading.loose

    first, text = layout.columns[0].index, layout.grid.text
    names = {row: (text(row, first), layout.sections.get(row, "")) for row in layout.sample}
    ask_whether_they_count(
        layout,
        (row for row, texts in names.items() if any(map(is_named_so, texts))),
        "This row may hold uncertainties. To be read, each must stand beside its value.",
        no="leave out such rows",
        yes="they hold values",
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


def require_no_statistics_below(layout: Layout, evidence: Evidence) -> None:
    """Below a summary may stand further laboratories, but also a σ or a χ², far from the values."""
    summaries = [row for row, skip in layout.skipped.items() if skip.role is RowRole.TOTAL]
    if summaries and not layout.first(Role.POINT) and not layout.sections:
        ask_whether_they_count(
            layout,
            _far_from_those_above(layout, evidence, min(summaries)),
            "This row stands below a summary, and far from the results.",
            no="such rows are statistics",
            yes="they are laboratories",
        )


def _far_from_those_above(layout: Layout, evidence: Evidence, summary: int) -> list[int]:
    column = layout.first(Role.VALUE)
    readings = evidence.readings(column, layout.sample) if column else []
    values = {row: x.value for row, x in zip(layout.sample, readings, strict=False) if x}
    above = [x for row, x in values.items() if row < summary]
    return [row for row, x in values.items() if row > summary and _is_far_from(x, above)]


def _is_far_from(value: float, others: list[float]) -> bool:
    if len(others) < 2:
        return False
    spread = max(others) - min(others)
    return abs(value - statistics.median(others)) > _FAR_OUTSIDE * spread > 0
