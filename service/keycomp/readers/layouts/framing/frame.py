"""Finding a table in a grid: its titles, its headings and its body."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from keycomp.errors import InputError
from keycomp.readers.cells.amounts import (
    has_bare_number,
    is_bare_number,
    is_blank,
    is_measurement,
    looks_like_point,
)
from keycomp.readers.cells.headings import Heading
from keycomp.readers.cells.roles import MEASURED, NAMING, OVER_NAMES, Role
from keycomp.readers.cells.series import reading_series
from keycomp.readers.grid import Grid
from keycomp.readers.tables.layout import Layout
from keycomp.text.units import is_unit

SEARCHED_ROWS = 100
_MOST_HEADER_ROWS, _WIDEST = 8, 5000
_MOST_ROWS_OF_A_SERIES = 20
_OPENING = (*OVER_NAMES, Role.POINT)


class _Score(NamedTuple):
    likeness: int
    width: int


class NoTableError(InputError):
    def __init__(self) -> None:
        super().__init__(
            "No table was found. It needs rows of numbers, best under headings such as Laboratory, "
            "Value and u, or Source of uncertainty and u."
        )


@dataclass(frozen=True)
class Sheet:
    """A grid's `rows` that are not empty, and what their cells would mean as headings."""

    grid: Grid
    rows: list[int]
    read: Callable[[str], Heading]

    @staticmethod
    def of(grid: Grid, read: Callable[[str], Heading]) -> "Sheet":
        rows = [row for row, cells in enumerate(grid.rows) if cells.count(None) < len(cells)]
        for row in (row for row in rows if len(grid.rows[row]) > _WIDEST):
            if (last := grid.filled(row)[-1]) >= _WIDEST:
                raise grid.error(row, last, f"A table may have {_WIDEST} columns. Split it.")
        first_rows = [grid.rows[row] for row in rows[:_MOST_ROWS_OF_A_SERIES]]
        return Sheet(grid, rows, reading_series(read, first_rows))

    def without(self, rows: Collection[int]) -> "Sheet":
        return replace(self, rows=[row for row in self.rows if row not in rows]) if rows else self

    def headings(self, row: int) -> dict[int, Heading]:
        return {column: self.read(self.grid.text(row, column)) for column in self.grid.filled(row)}

    def role_at(self, row: int, column: int) -> Role | None:
        return self.read(self.grid.text(row, column)).role

    def width(self, row: int) -> int:
        return len(self.grid.filled(row))

    def left_edge(self, rows: Sequence[int]) -> int:
        return min((self.grid.filled(row)[0] for row in rows), default=0)

    def has_numbers(self, row: int) -> bool:
        return has_bare_number(self.grid.rows[row])

    def holds_only_units(self, row: int) -> bool:
        """One cell alone may be a name, and n/a is no unit."""
        texts = [self.grid.text(row, column).strip("/ []") for column in self.grid.filled(row)]
        are_units = (
            is_unit(text) and (text in ("nm", "nA") or not is_blank(text)) for text in texts
        )
        return len(texts) > 1 and all(are_units)

    def known_share(self, row: int) -> float:
        """The part of a row's cells that are known headings or units."""
        headings = self.headings(row).values()
        known = sum(bool(each.role or (each.unit and not each.label)) for each in headings)
        return known / len(headings)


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
        return _header_round(sheet, anchor, end)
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
        if (width := sheet.width(row)) == 1:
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
    if sheet.grid.get(row, left) is None or sheet.role_at(row, left) in _OPENING:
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


def _header_round(sheet: Sheet, anchor: int, end: int) -> tuple[int, int]:
    """The indexes of the first row of headings, and of the first after them."""
    rows, first, after = sheet.rows, anchor, anchor + 1
    left = sheet.left_edge(rows[anchor : anchor + 5])
    while max(0, anchor - _MOST_HEADER_ROWS) < first and _heads_from_above(
        sheet, rows[first - 1], rows[first], left
    ):
        first -= 1
    while after < min(end, anchor + 1 + _MOST_HEADER_ROWS) and _heads_from_below(
        sheet, rows[after], rows[first:after], left
    ):
        after += 1
    return first, after


def _heads_from_above(sheet: Sheet, row: int, below: int, left: int) -> bool:
    """Whether a row is one more of headings, and no title."""
    grid, corner = sheet.grid, sheet.grid.text(row, left)
    if row != below - 1 or grid.filled(row)[-1] <= left:
        return False
    names_points = sheet.role_at(row, left) in (Role.POINT, Role.SETTING) or looks_like_point(
        corner
    )
    if names_points or corner in ("", grid.text(below, left)):
        return True
    is_mostly_known = sheet.width(row) > 2 and sheet.known_share(row) > 0.6
    return (
        is_mostly_known
        or _names_blocks(sheet, row, below, left)
        or _tells_repeats_apart(sheet, row, below, left)
    )


def _tells_repeats_apart(sheet: Sheet, row: int, below: int, left: int) -> bool:
    """Whatever its corner says, as "p / MPa | PTB | | NIST" does over "| Value | u | Value | u"."""
    grid = sheet.grid
    under = [grid.text(below, column) for column in grid.filled(row) if column > left]
    starts_each = len(set(under)) == 1 and all(under)
    has_repeats = len(set(under)) < len(under) and all(under)
    return has_repeats and (starts_each or grid.get(below, left) is None)


def _names_blocks(sheet: Sheet, row: int, below: int, left: int) -> bool:
    """As "Laboratory | 1 kHz | | 1 MHz" does, where "Laboratory | NRC" is a title."""
    grid = sheet.grid
    others = [grid.text(row, column) for column in grid.filled(row) if column > left]
    is_a_corner = grid.get(below, left) is None or all(map(looks_like_point, others))
    heads_points = (
        sheet.role_at(below, left) is Role.POINT and sheet.read(others[0]).role in MEASURED
    )
    return sheet.role_at(row, left) in OVER_NAMES and (is_a_corner or heads_points)


def _heads_from_below(sheet: Sheet, row: int, above: list[int], left: int) -> bool:
    """Whether a row is one more of headings, and no data."""
    grid, corner, role = sheet.grid, sheet.grid.text(row, left), sheet.role_at(row, left)
    numbers = [column for column in grid.filled(row) if is_bare_number(grid.get(row, column))]
    if _says_nothing_of_numbers(sheet, row, above):
        return sheet.holds_only_units(row)
    if role is Role.UNIT or sheet.holds_only_units(row):
        return 2 * len(numbers) < sheet.width(row)
    if numbers:
        if role in OVER_NAMES and _are_whole_under_one_heading(sheet, row, above[-1], numbers):
            return not sheet.read(corner).loose and grid.get(above[-1], left) is None
        may_name_points = not corner or role is Role.POINT
        return may_name_points and _names_points(sheet, row, above, numbers, left)
    return corner in ("", grid.text(above[-1], left)) or _holds_headings(sheet, row, above, left)


def _are_whole_under_one_heading(sheet: Sheet, row: int, above: int, numbers: list[int]) -> bool:
    """As in "Source | 50 | 400" under "| u | u"."""
    text = sheet.grid.text
    headings = {text(above, column) for column in numbers} - {""}
    are_whole = all(text(row, column).isdigit() for column in numbers)
    return are_whole and len(headings) == 1 < len(numbers)


def _says_nothing_of_numbers(sheet: Sheet, row: int, above: list[int]) -> bool:
    """Whether it is blank but for the column of laboratories, as the name of a section is."""
    roles, cells = _roles_above(sheet, above), enumerate(sheet.grid.rows[row])
    return all(is_blank(cell) or roles.get(column) is Role.LAB for column, cell in cells)


def _holds_headings(sheet: Sheet, row: int, above: list[int], left: int) -> bool:
    """For a row with words in its corner, and no bare number."""
    grid = sheet.grid
    quantities = [c for c in grid.filled(row) if c != left and is_measurement(grid.get(row, c))]
    if sheet.role_at(row, left) not in _OPENING:
        return sheet.width(row) > 2 and not quantities and sheet.known_share(row) > 0.7
    roles = _roles_above(sheet, above)
    if (roles.get(left), sheet.role_at(row, left)) == (Role.LAB, Role.POINT):
        return True
    # Its quantities name points, unless they stand under the headings of results.
    return set(map(roles.get, quantities)).isdisjoint(MEASURED)


def _roles_above(sheet: Sheet, rows: list[int]) -> dict[int, Role]:
    return {c: each.role for row in rows for c, each in sheet.headings(row).items() if each.role}


def _names_points(sheet: Sheet, row: int, above: list[int], numbers: list[int], left: int) -> bool:
    """Bare numbers are points if one heading spans them, or one stands over a column of words."""
    grid, roles = sheet.grid, _roles_above(sheet, above)
    unheaded = sum(all(grid.get(each, column) is None for each in above) for column in numbers)
    distinct = len(numbers) >= sheet.width(row) - 1 and len(set(grid.rows[row])) > len(numbers)
    over_words = any(roles.get(column) in (Role.TYPE, Role.DISTRIBUTION) for column in numbers)
    spanned = distinct and unheaded >= max(1, len(numbers) - 1)
    is_given_twice = _runs_twice([grid.text(row, column) for column in numbers])
    return spanned or is_given_twice or (over_words and sheet.role_at(row, left) is Role.POINT)


def _runs_twice(texts: list[str]) -> bool:
    """As points do that stand over all the values, and again over all the uncertainties."""
    half = len(texts) // 2
    return len(set(texts)) == half > 1 and texts[:half] == texts[half:]


def may_be_shifted(layout: Layout) -> bool:
    """Whether each row of a text file has one cell more than there are headings."""
    grid, header = layout.grid, layout.header
    if len(header) != 1 or grid.separator is None or grid.get(header[0], 0) is None:
        return False
    return all(grid.filled(row)[-1] == len(grid.rows[header[0]]) for row in layout.body[:200])


def with_headings_shifted(layout: Layout) -> Layout:
    rows = list(layout.grid.rows)
    rows[layout.header[0]] = [None, *rows[layout.header[0]]]
    return replace(layout, grid=replace(layout.grid, rows=rows))


def _with_corner_for_row_names(layout: Layout, sheet: Sheet) -> Layout:
    """R writes a name before each row, and no heading over those."""
    if not may_be_shifted(layout):
        return layout
    firsts = [layout.grid.text(row, 0) for row in layout.body[:200]]
    counted = firsts == [str(number + 1) for number in range(len(firsts))]
    under_numbers = sheet.role_at(layout.header[0], 0) in MEASURED
    misplaced = under_numbers and not any(map(is_measurement, firsts))
    return with_headings_shifted(layout) if counted or misplaced else layout
