"""The rows of a table of results that hold none."""

import math
import re

from keycomp.readers.cells.amounts import damage, is_blank, is_measurement, looks_like_point
from keycomp.readers.cells.headings import fold
from keycomp.readers.cells.numbers import Reading
from keycomp.readers.cells.roles import INDIRECT, MEASURED, Role
from keycomp.readers.cells.words import SUMMARY, WITHDRAWN
from keycomp.readers.grid import Cell
from keycomp.readers.layouts.evidence import Evidence
from keycomp.readers.layouts.rows import ask_about_row, ask_which_section
from keycomp.readers.tables.layout import SAMPLE_ROWS, Layout, RowRole, Skip
from keycomp.text.phrases import clipped

_SUMMARY = Skip(RowRole.TOTAL, "it is a summary, not a laboratory")


def without_other_rows(layout: Layout, evidence: Evidence) -> Layout:
    """Skip the notes, the summaries and what is withdrawn. Raises a question where in doubt."""
    skips = _withdrawn(layout) | _summaries(layout) | _notes(layout)
    sections = [row for row in skips if _names_a_section(layout, row)]
    if sections:
        raise ask_which_section(layout, sorted(sections), layout.rows)
    layout = layout.skipping(skips)
    if _may_end_in_a_reference_value(layout, evidence):
        row = layout.rows[-1]
        choices = [
            layout.choice_without("it is a summary, such as the reference value", row),
            layout.choice_of_rows("it is a laboratory", layout.rows),
        ]
        raise ask_about_row(layout, row, "The last row may be a summary of the others.", choices)
    return layout


def _notes(layout: Layout) -> dict[int, Skip]:
    indexes = {column.index for column in layout.with_role(*MEASURED, *INDIRECT)}
    first, rows = min(indexes, default=0), layout.grid.rows
    doubtful = layout.rows_without_a_number(first, layout.rows)
    note = Skip(RowRole.NOTE, "it has no result")
    return {row: note for row in doubtful if _is_a_note(rows[row], indexes)}


def _is_a_note(cells: list[Cell], indexes: set[int]) -> bool:
    numbers = [cell for index, cell in enumerate(cells) if index in indexes and cell is not None]
    if any(map(is_measurement, numbers)) or any(map(damage, numbers)):
        return False
    return len(cells) - cells.count(None) == 1 or all(map(is_blank, numbers))


def _summaries(layout: Layout) -> dict[int, Skip]:
    lab = layout.first(Role.LAB)
    if lab is None:
        return {}
    cells = layout.cells(lab.index, layout.rows)
    names = {cell for cell in set(cells) if SUMMARY.fullmatch(fold(str(cell)).casefold())}
    return {row: _SUMMARY for row, cell in zip(layout.rows, cells, strict=True) if cell in names}


def _withdrawn(layout: Layout) -> dict[int, Skip]:
    return {
        row: Skip(RowRole.SKIPPED, f'its remark says "{clipped(remark)}"')
        for column in layout.with_role(Role.REMARK)
        for row in layout.rows
        if WITHDRAWN.search(remark := layout.grid.text(row, column.index)[:500])
    }


def _names_a_section(layout: Layout, row: int) -> bool:
    lab, filled = layout.first(Role.LAB), layout.grid.filled(row)
    return lab is not None and filled == [lab.index] and looks_like_point(layout.grid.row_text(row))


def _may_end_in_a_reference_value(layout: Layout, evidence: Evidence) -> bool:
    """Whether the last row is the weighted mean of the others, or is named and placed like one."""
    lab, value = layout.first(Role.LAB), layout.first(Role.VALUE)
    uncertainty = layout.first(Role.STANDARD, Role.EXPANDED)
    if not (lab and value and uncertainty and 3 < len(layout.rows) <= SAMPLE_ROWS) or layout.first(
        Role.POINT
    ):
        return False
    pairs = zip(
        evidence.readings(value, layout.rows),
        evidence.readings(uncertainty, layout.rows),
        strict=True,
    )
    results = [(x, u) for x, u in pairs if x and u and 1e-100 < u.value < 1e100]
    if len(results) < len(layout.rows):
        return False
    *others, (last, last_u) = results
    *names, name = (layout.grid.text(row, lab.index) for row in layout.rows)
    amid = min(x.value for x, _ in others) <= last.value <= max(x.value for x, _ in others)
    if not amid or last_u.value >= min(u.value for _, u in others) or not _is_in_words(name):
        return False
    return not any(map(_is_in_words, names)) or _is_weighted_mean(last, last_u, others)


def _is_in_words(name: str) -> bool:
    """Whether a name is spelled as words are, where a laboratory's is an acronym or a code."""
    return len(name) > 3 and not re.search(r"[A-Z]{2}|[0-9]", name)


def _is_weighted_mean(value: Reading, u: Reading, results: list[tuple[Reading, Reading]]) -> bool:
    total = sum(each.value**-2 for _, each in results)
    mean = sum(x.value / each.value**2 for x, each in results) / total
    return abs(mean - value.value) <= value.step and abs(1 / math.sqrt(total) - u.value) <= u.step
