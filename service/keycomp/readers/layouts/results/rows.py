"""The rows of a table of results that hold none."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from keycomp.readers.cells.amounts import damage, is_blank, is_measurement, looks_like_point
from keycomp.readers.cells.numbers import Reading
from keycomp.readers.cells.roles import INDIRECT, MEASURED, Role
from keycomp.readers.cells.words import STATISTIC, WITHDRAWN, is_a_summary
from keycomp.readers.grid import Cell, as_text
from keycomp.readers.layouts.evidence import Evidence
from keycomp.readers.layouts.results.non_results import (
    require_no_marked_limits,
    require_no_rows_of_uncertainties,
    require_no_stand_ins,
    require_no_statistics_below,
)
from keycomp.readers.layouts.rows.questions import (
    ask_about_row,
    ask_whether_they_count,
    ask_which_section,
)
from keycomp.readers.layouts.rows.sections import with_sections
from keycomp.readers.layouts.rows.subheadings import (
    require_one_measurand,
    require_one_scale,
    require_that_all_parts_count,
)
from keycomp.readers.tables.layout import SAMPLE_ROWS, Column, Layout, RowRole, Skip
from keycomp.text.phrases import clipped

_SUMMARY = Skip(RowRole.TOTAL, "it is a summary, not a laboratory")
_COMBINED = re.compile(r"\bcombin(?:ed|ation)\b", re.I)
_FEWEST_WITH_A_SUMMARY = 4


class _Result(NamedTuple):
    row: int
    name: str
    x: Reading
    u: Reading


def without_other_rows(layout: Layout, evidence: Evidence) -> Layout:
    """Skip the notes, the summaries and what is withdrawn. Raises a question where in doubt."""
    skips = _withdrawn(layout) | _summaries(layout) | _notes(layout)
    layout = with_sections(layout.skipping(skips))
    if not layout.sections and (names := [row for row in skips if _names_a_point(layout, row)]):
        raise ask_which_section(layout, sorted(names))
    require_that_all_parts_count(layout)
    require_one_scale(layout)
    require_one_measurand(layout, evidence)
    require_no_rows_of_uncertainties(layout, evidence)
    _require_no_means_among_runs(layout)
    require_no_marked_limits(layout)
    require_no_stand_ins(layout)
    require_no_statistics_below(layout, evidence)
    ask_whether_they_count(
        layout,
        _possible_reference_values(layout, evidence),
        "This row may be a summary of the others.",
        no="it is a summary, such as the reference value",
        yes="it is a laboratory",
    )
    return layout


def _require_no_means_among_runs(layout: Layout) -> None:
    """Where runs are numbered or dated, a row such as Mean is no further one."""
    for column in layout.in_order(None, Role.DATE, that=_has_summaries_among_numbers)[:1]:
        means = [r for r in layout.open_rows if is_a_summary(layout.grid.text(r, column.index))]
        runs = set(layout.rows).difference(means)
        if means and runs:
            without_dates = layout.with_columns([column.taken_as(None, "")]).columns_value()
            choices = [
                layout.choice_without("read only such rows", runs, columns=without_dates),
                layout.choice_without("read only the others", means),
            ]
            raise ask_about_row(layout, means[0], "This row sums up those beside it.", choices)


def _has_summaries_among_numbers(column: Column) -> bool:
    words = [text for text in map(as_text, column.contents.cells) if not text[:1].isdigit()]
    return 0 < len(words) < len(column.contents.cells) and all(map(is_a_summary, words))


def _notes(layout: Layout) -> dict[int, Skip]:
    indexes = {column.index for column in layout.with_role(*MEASURED, *INDIRECT)}
    first, rows = min(indexes, default=0), layout.grid.rows
    doubtful = layout.rows_without_a_number(first, layout.open_rows)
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
    names = _names_of_summaries(set(layout.cells(lab.index, layout.rows)))
    return dict.fromkeys(layout.rows_holding(lab.index, names), _SUMMARY)


def _names_of_summaries(names: set[Cell]) -> set[Cell]:
    sure = {name for name in names if is_a_summary(str(name))}
    statistics = {name for name in names if STATISTIC.fullmatch(str(name))}
    # N alone may be the code of a laboratory.
    has_several = len(sure | statistics) > 1 and not statistics <= {"N", "n"}
    return sure | statistics if has_several else sure


def _withdrawn(layout: Layout) -> dict[int, Skip]:
    return {
        row: Skip(RowRole.SKIPPED, f'its remark says "{clipped(remark)}"')
        for column in layout.with_role(Role.REMARK)
        for row in layout.rows
        if WITHDRAWN.search(remark := layout.grid.text(row, column.index)[:500])
    }


def _names_a_point(layout: Layout, row: int) -> bool:
    lab, filled = layout.first(Role.LAB), layout.grid.filled(row)
    return lab is not None and filled == [lab.index] and looks_like_point(layout.grid.row_text(row))


def _possible_reference_values(layout: Layout, evidence: Evidence) -> list[int]:
    """At most one row: the weighted mean of the others, or one that is named like it."""
    results = _results_at_one_point(layout, evidence)
    if len(results) < _FEWEST_WITH_A_SUMMARY:
        return []
    doubted = list(_combinations_of_some(results))
    if _sums_up(results[-1], results[:-1], by_name=True):
        doubted.append(results[-1])
    if _sums_up(results[0], results[1:], by_name=False):
        doubted.append(results[0])
    return [each.row for each in doubted if each.row not in layout.kept][:1]


def _combinations_of_some(results: list[_Result]) -> Iterator[_Result]:
    """Such as "LEP combined", whose uncertainty is less than that of the two rows above it."""
    for *above, result in zip(results, results[1:], results[2:], strict=False):
        if _COMBINED.search(result.name) and all(result.u.value < each.u.value for each in above):
            yield result


def _results_at_one_point(layout: Layout, evidence: Evidence) -> list[_Result]:
    """All the table's results, or none if it is no plain and short list."""
    lab, value = layout.first(Role.LAB), layout.first(Role.VALUE)
    stated = layout.first(Role.STANDARD, Role.EXPANDED)
    if not (lab and value and stated) or len(layout.rows) > SAMPLE_ROWS or layout.first(Role.POINT):
        return []
    results = []
    for row in layout.rows:
        x, u = evidence.table.peek(row, value), evidence.table.peek(row, stated)
        if not (x and u and 1e-100 < u.value < 1e100):
            return []
        results.append(_Result(row, layout.grid.text(row, lab.index), x, u))
    return results


def _sums_up(result: _Result, others: list[_Result], *, by_name: bool) -> bool:
    values = [each.x.value for each in others]
    is_amid = min(values) <= result.x.value <= max(values)
    if not is_amid or result.u.value >= min(each.u.value for each in others):
        return False
    if not _is_in_words(result.name):
        # With one digit of u, a good laboratory fits by chance too often.
        return result.u.value >= 10 * result.u.step and _is_weighted_mean(result, others)
    stands_out = by_name and not any(_is_in_words(each.name) for each in others)
    return stands_out or _is_weighted_mean(result, others)


def _is_in_words(name: str) -> bool:
    """Whether a name is spelled as words are, where a laboratory's is an acronym or a code."""
    return len(name) > 3 and not re.search(r"[A-Z]{2}|[0-9]", name)


def _is_weighted_mean(result: _Result, others: list[_Result]) -> bool:
    total = sum(each.u.value**-2 for each in others)
    mean = sum(each.x.value / each.u.value**2 for each in others) / total
    x, u = result.x, result.u
    return abs(mean - x.value) <= x.step and abs(1 / math.sqrt(total) - u.value) <= u.step
