"""Finding a table in a grid: its titles, its rows of headings, and its body."""

from dataclasses import dataclass
from functools import cache

from keycomp.errors import InputError
from keycomp.readers.cells.headings import UNCERTAINTIES, Heading, read_heading
from keycomp.readers.cells.numbers import is_blank, is_measurement
from keycomp.readers.grid import Grid, cell_error

NAMING = ("lab", "source", "name")
_SEARCHED_ROWS = 100
_WIDEST = 5000


class NoTableError(InputError):
    def __init__(self) -> None:
        super().__init__(
            "No table was found. It needs a row of headings, such as Laboratory, Value and u, or "
            "Source of uncertainty and u, with rows of numbers below."
        )


@dataclass(frozen=True)
class Frame:
    """Row numbers, without the empty rows. `headings` holds each header row's, by column."""

    titles: list[int]
    header: list[int]
    body: list[int]
    headings: list[dict[int, Heading]]


def find_frame(grid: Grid) -> Frame:
    rows = [row for row, cells in enumerate(grid.rows) if cells.count(None) < len(cells)]
    read = cache(read_heading)

    def headings(row: int) -> dict[int, Heading]:
        if len(filled := grid.filled(row)) > _WIDEST:
            raise cell_error(row, filled[-1], f"A table may have {_WIDEST} columns. Split it.")
        return {column: read(grid.text(row, column)) for column in filled}

    def has_numbers(row: int) -> bool:
        return any(map(is_measurement, grid.rows[row]))

    def is_header(row: int) -> bool:
        if len(grid.filled(row)) < 2:
            return False
        if has_numbers(row):
            return read(grid.text(row, grid.filled(row)[0])).role in NAMING
        return any(h.role in (*NAMING, "value", *UNCERTAINTIES) for h in headings(row).values())

    candidates = [index for index, row in enumerate(rows[:_SEARCHED_ROWS]) if is_header(row)]
    # A row of numbers is a header only if there is no better one before it.
    candidates = [i for i in candidates if i == candidates[0] or not has_numbers(rows[i])]
    if not candidates:
        raise NoTableError
    first = last = max(candidates, key=lambda index: len(grid.filled(rows[index])))
    left = min(grid.filled(row)[0] for row in rows[first : first + 5])

    def opens_like_a_header(row: int) -> bool:
        corner = grid.text(row, left)
        return not corner or read(corner).role in (*NAMING, "point")

    while first and rows[first - 1] == rows[first] - 1:
        above = rows[first - 1]
        if grid.filled(above)[-1] <= left or not opens_like_a_header(above):
            break
        first -= 1
    while last + 1 < len(rows):
        below = rows[last + 1]
        if has_numbers(below) or all(map(is_blank, grid.rows[below])):
            break
        if not opens_like_a_header(below):
            break
        last += 1

    body = rows[last + 1 :]
    if not any(map(has_numbers, body)):
        raise NoTableError
    for row in body:
        if (
            not has_numbers(row)
            and is_header(row)
            and sum(bool(h.role) for h in headings(row).values()) > 1
        ):
            message = "A second table starts here. Send one at a time, or add a point column."
            raise cell_error(row, grid.filled(row)[0], message)
    header = rows[first : last + 1]
    return Frame(rows[:first], header, body, [headings(row) for row in header])
