"""A matrix of pairs in spaced text, which does not show that its diagonal is empty."""

from dataclasses import replace
from itertools import combinations, product

from keycomp.readers.formats.spaced.lines import Kind, Line
from keycomp.readers.formats.spaced.rows import above_the_rows

_FEWEST_LABS, _MOST_LABS, _WIDEST_BLOCK = 3, 60, 3
# The matrix may be audited for its slips.
_FITTING_SHARE = 0.7


def with_empty_diagonal(lines: list[Line]) -> list[Line]:
    """If the rows' names head the columns too, each gets a dash where it would meet itself."""
    places = [index for index, line in enumerate(lines) if line.is_row]
    if not _FEWEST_LABS <= len(places) <= _MOST_LABS:
        return lines
    rows = [lines[index] for index in places]
    names = " ".join(row.cells[0] for row in rows)
    is_headed_so = any(line.endswith(names) for line in above_the_rows(lines))
    if not is_headed_so or not (width := _width_of_a_block(rows)):
        return lines
    start = len(rows[0].cells) - width * (len(rows) - 1)
    filled = list(lines)
    for position, index in enumerate(places):
        filled[index] = _with_dashes(lines[index], start + width * position, width)
    return filled


def _width_of_a_block(rows: list[Line]) -> int | None:
    """The one with which Dij and Dji have the same digits, if no row has a cell for itself."""
    lengths = {len(row.cells) for row in rows}
    if len(lengths) > 1:
        return None
    widths = (each for each in range(1, _WIDEST_BLOCK + 1) if each * (len(rows) - 1) < min(lengths))
    return next((each for each in widths if _is_symmetric(rows, each)), None)


def _is_symmetric(rows: list[Line], width: int) -> bool:
    start = len(rows[0].cells) - width * (len(rows) - 1)

    def digits(row: int, block: int, place: int) -> str:
        return rows[row].cells[start + width * block + place].lstrip("-−–+")

    pairs = product(combinations(range(len(rows)), 2), range(width))
    fits = [digits(i, j - 1, place) == digits(j, i, place) for (i, j), place in pairs]
    return sum(fits) >= _FITTING_SHARE * len(fits)


def _with_dashes(line: Line, start: int, count: int) -> Line:
    cells = [*line.cells[:start], *["-"] * count, *line.cells[start:]]
    kinds = [*line.kinds[:start], *[Kind.NUMBER] * count, *line.kinds[start:]]
    return replace(line, cells=cells, kinds=kinds)
