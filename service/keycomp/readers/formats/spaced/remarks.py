"""Rows of spaced text that end in a remark with a number, as "see 4.2" or "10 readings"."""

import re
from dataclasses import replace
from itertools import takewhile

from keycomp.readers.cells.roles import Role
from keycomp.readers.formats.spaced.headings.one_each import named_role
from keycomp.readers.formats.spaced.lines import Kind, Line
from keycomp.readers.formats.spaced.names import is_total

_WITH_A_NUMBER = re.compile(r"[0-9]+ [a-z]{3,}s\b.*|.*[^\W\d]{2}\.? [0-9][0-9.]*")


def with_whole_remarks(lines: list[Line]) -> list[Line]:
    """Under a heading for remarks, what follows the numbers that all rows have is one cell."""
    start = next((row + 1 for row, line in enumerate(lines) if _ends_in_remarks(line)), None)
    if start is None or not (count := _count_of_numbers(lines[start:])):
        return lines
    body = [_with_one_remark(line, count) for line in lines[start:]]
    # However long their remarks, the first lines with all the numbers are rows.
    rows = list(takewhile(lambda line: len(line.numeric) == count > 1, body))
    return [*lines[:start], *(replace(line, is_row=True) for line in rows), *body[len(rows) :]]


def _count_of_numbers(body: list[Line]) -> int:
    """That of a full row. If each ends in words and a number, those may be two more columns."""
    rows = [line for line in body if line.numeric and not is_total(line)]
    counts = list(map(_count_before_a_remark, rows))
    is_shown = any(len(row.numeric) == count for row, count in zip(rows, counts, strict=True))
    return max(counts) if is_shown else 0


def _ends_in_remarks(line: Line) -> bool:
    """Whether it is a line of headings, the last of which is such as Comment."""
    words = line.text.split()
    return len(words) > 2 and not line.numeric and named_role(words[-1]) is Role.REMARK


def _count_before_a_remark(line: Line) -> int:
    """Its numbers, less a last one that follows a word or is a count of something."""
    ending = " ".join(line.cells[-2:]) if Kind.WORDS in line.kinds[1:][-2:] else ""
    return len(line.numeric) - (len(line.numeric) > 1 and bool(_WITH_A_NUMBER.fullmatch(ending)))


def _with_one_remark(line: Line, count: int) -> Line:
    if not _count_before_a_remark(line) == count < len(line.numeric):
        return line
    start = line.numeric[count - 1] + 1
    while line.kinds[start] is Kind.KEYWORD:
        start += 1
    cells = [*line.cells[:start], " ".join(line.cells[start:])]
    return replace(line, cells=cells, kinds=[*line.kinds[:start], Kind.WORDS])
