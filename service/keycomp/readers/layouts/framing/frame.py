"""Finding a table in a grid: its titles, its headings and its body."""

from dataclasses import replace
from typing import NamedTuple

from keycomp.readers.cells.amounts import (
    is_measurement,
    looks_like_point,
)
from keycomp.readers.cells.roles import MEASURED, NAMING, OVER_NAMES, Role
from keycomp.readers.layouts.framing.header_rows import OPENING, header_round
from keycomp.readers.layouts.framing.sheet import SEARCHED_ROWS, NoTableError, Sheet
from keycomp.readers.tables.layout import Layout


class _Score(NamedTuple):
    likeness: int
    width: int


def frame(sheet: Sheet, first_chosen: int | None) -> Layout:
    """Split the rows. `first_chosen` is the first row that the user says holds data."""
    rows, (first, after) = sheet.rows, _header(sheet, first_chosen)
    if not any(any(map(is_measurement, sheet.grid.rows[row])) for row in rows[after:]):
        raise NoTableError
    layout = Layout(sheet.grid, rows[:first], rows[first:after], rows[after:])
    return _with_corner_for_row_names(layout, sheet)


def _header(sheet: Sheet, first_chosen: int | None) -> tuple[int, int]:
    """The indexes of the first row of headings, and of the first after them."""
    above = sheet.rows[:SEARCHED_ROWS]
    if first_chosen is not None:
        above = [row for row in above if row < first_chosen]
    end = len(sheet.rows if first_chosen is None else above)
    anchor = _best_heading_row(sheet, above, is_bounded=first_chosen is not None)
    if anchor is None:
        anchor = _widest_row_of_words(sheet, above)
    if anchor is not None:
        return header_round(sheet, anchor, end)
    start = end if first_chosen is not None else _first_with_numbers(sheet)
    return start, start


def _first_with_numbers(sheet: Sheet) -> int:
    numbered = (index for index, row in enumerate(sheet.rows) if sheet.has_numbers(row))
    return next(numbered, len(sheet.rows))


def _best_heading_row(sheet: Sheet, rows: list[int], *, is_bounded: bool) -> int | None:
    """The index of the row that is most like headings. Of equals, the nearest to chosen data."""
    scores = _heading_scores(sheet, rows, is_bounded=is_bounded)
    return max(reversed(scores) if is_bounded else scores, key=scores.__getitem__, default=None)


def _heading_scores(sheet: Sheet, rows: list[int], *, is_bounded: bool) -> dict[int, _Score]:
    """By index. Unless the user has said where the data start, it stops soon after they do."""
    scores: dict[int, _Score] = {}
    left, rows_of_data = sheet.left_edge(rows), 0
    for index, row in enumerate(rows):
        if (width := sheet.width(row)) == 1 or sheet.labelled_entries(row):
            continue
        if sheet.has_numbers(row):
            is_first = not any((scores, rows_of_data))
            if _may_head_though_it_has_numbers(sheet, row, is_first=is_first):
                scores[index] = _Score(1, width)
            rows_of_data += width >= _widest(scores)
        elif rows_of_data > 1 and scores and not is_bounded:
            break
        elif likeness := _likeness_to_headings(sheet, row, left):
            scores[index] = _Score(likeness, width)
    return scores


def _may_head_though_it_has_numbers(sheet: Sheet, row: int, *, is_first: bool) -> bool:
    """As "Laboratory | 10 | 100" and "Frequency (Hz) | 10 | 100" do, with no better row before."""
    corner = sheet.read(sheet.grid.text(row, sheet.left_edge([row])))
    return is_first and (
        corner.role in OVER_NAMES or (corner.role is Role.POINT and bool(corner.unit))
    )


def _widest(scores: dict[int, _Score]) -> int:
    return max((each.width for each in scores.values()), default=3)


def _likeness_to_headings(sheet: Sheet, row: int, left: int) -> int:
    roles = [heading.role for heading in sheet.headings(row).values() if heading.role]
    points = 0
    if sheet.grid.get(row, left) is None or sheet.role_at(row, left) in OPENING:
        points = sum(looks_like_point(sheet.grid.text(row, c)) for c in sheet.grid.filled(row))
    telling = points > 1 or any(role in (*NAMING, *MEASURED) for role in roles)
    return len(roles) + points if telling else 0


def _widest_row_of_words(sheet: Sheet, rows: list[int]) -> int | None:
    """Unknown headings are the first row that is as wide as any."""
    widths = [0 if sheet.has_numbers(row) else sheet.width(row) for row in rows]
    if max(widths, default=0) < 2:
        return None
    index = widths.index(max(widths))
    return None if any(sheet.width(row) >= widths[index] for row in rows[:index]) else index


def may_be_shifted(layout: Layout) -> bool:
    """Whether each row of a text file has one cell more than there are headings."""
    grid, header = layout.grid, layout.header
    if len(header) != 1 or grid.separator is None or grid.get(header[0], 0) is None:
        return False
    ends = {grid.filled(row)[-1] for row in _rows_with_numbers(layout)}
    return ends == {len(grid.rows[header[0]])}


def _rows_with_numbers(layout: Layout) -> list[int]:
    return [row for row in layout.body[:200] if any(map(is_measurement, layout.grid.rows[row][1:]))]


def with_headings_shifted(layout: Layout) -> Layout:
    rows = list(layout.grid.rows)
    rows[layout.header[0]] = [None, *rows[layout.header[0]]]
    return replace(layout, grid=replace(layout.grid, rows=rows))


def _with_corner_for_row_names(layout: Layout, sheet: Sheet) -> Layout:
    """R writes a name before each row, and no heading over those."""
    if not may_be_shifted(layout):
        return layout
    firsts = [layout.grid.text(row, 0) for row in _rows_with_numbers(layout)]
    counted = firsts == [str(number + 1) for number in range(len(firsts))]
    under_numbers = sheet.role_at(layout.header[0], 0) in MEASURED
    misplaced = under_numbers and not any(map(is_measurement, firsts))
    return with_headings_shifted(layout) if counted or misplaced else layout
