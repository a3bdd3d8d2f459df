"""Text whose columns are set apart by two or more spaces, as programs print tables."""

import re
from bisect import bisect_left, bisect_right
from itertools import chain, pairwise
from typing import NamedTuple

from keycomp.limits import Limits
from keycomp.readers.cells.amounts import is_measurement
from keycomp.readers.cells.words import named_total
from keycomp.readers.grid import Cell, Grid, tidy

_CELL = re.compile(r"[^ ]+(?: [^ ]+)*")
_TWO_NUMBERS = re.compile(r"[-+]?[0-9][0-9.,]* [-+]?[0-9][0-9.,]*")
_GAP = re.compile(" {2,}")
_RULE = re.compile(r"[-=+_ ]{5,}")
# The columns are found from so many full rows.
_ROWS_MEASURED = 200
_DEEPEST_INDENT = 4


class _Piece(NamedTuple):
    text: str
    start: int
    end: int


def read_aligned(text: str, limits: Limits) -> Grid | None:
    """None if the gaps do not show each cell's column."""
    cells = len(_GAP.findall(text)) + text.count("\n")
    limits.check("max_table_cells", cells, "cells", "", "Remove empty rows and columns.")
    lines = [[] if _RULE.fullmatch(line) else _pieces(line) for line in text.splitlines()]
    width = max(map(len, lines), default=0)
    limits.check("max_table_cells", len(lines) * width, "cells", "", "Split the table.")
    if any(map(_holds_two_numbers, chain.from_iterable(lines[:_ROWS_MEASURED]))):
        return None
    full = [line for line in lines if len(line) == width][:_ROWS_MEASURED]
    columns, most_numbers = _columns(full), max(map(_number_count, full), default=0)
    rows: list[list[Cell]] = []
    for line in lines:
        if 0 < len(line) < width and (placed := _by_position(line, columns)):
            rows.append(placed)
        elif len(line) == width or _starts_at_the_left(line, most_numbers):
            rows.append([tidy(piece.text) for piece in line])
        else:
            return None
    return Grid(rows, "\t")


def _pieces(line: str) -> list[_Piece]:
    return [_Piece(match[0], *match.span()) for match in _CELL.finditer(line)]


def _holds_two_numbers(piece: _Piece) -> bool:
    """Where the widest cells all but touch, one space parts the columns."""
    return bool(_TWO_NUMBERS.fullmatch(piece.text[:100])) and not is_measurement(piece.text)


def _number_count(line: list[_Piece]) -> int:
    return sum(is_measurement(piece.text) for piece in line)


def _columns(full: list[list[_Piece]]) -> list[range]:
    """The characters that each column takes up. There are none if the rows do not line up."""
    columns = [
        range(min(piece.start for piece in pieces), max(piece.end for piece in pieces))
        for pieces in zip(*full, strict=True)
    ]
    return [] if any(a.stop > b.start for a, b in pairwise(columns)) else columns


def _by_position(line: list[_Piece], columns: list[range]) -> list[Cell] | None:
    """Each cell in the one column that it stands in, if each has one to itself."""
    cells: list[Cell] = [None] * len(columns)
    for piece in line:
        first = bisect_right(columns, piece.start, key=lambda column: column.stop)
        after = bisect_left(columns, piece.end, key=lambda column: column.start)
        if after != first + 1 or cells[first] or not _lines_up(piece, columns[first]):
            return None
        cells[first] = tidy(piece.text)
    return cells


def _lines_up(piece: _Piece, column: range) -> bool:
    is_within = column.start <= piece.start and piece.end <= column.stop
    return is_within or piece.start == column.start or piece.end == column.stop


def _starts_at_the_left(line: list[_Piece], most_numbers: int) -> bool:
    """Whether that can do no harm: it has all its numbers, or is a heading, a note or a total."""
    if len(line) < 2:
        return True
    is_a_heading = not _number_count(line) and line[0].start < _DEEPEST_INDENT
    is_a_total = named_total(line[0].text) is not None
    return is_a_heading or is_a_total or _number_count(line) == most_numbers
