"""Which lines of spaced text are the table's rows."""

import re
from dataclasses import replace
from itertools import pairwise, takewhile

from keycomp.readers.cells.amounts import is_blank
from keycomp.readers.cells.headings import read_heading
from keycomp.readers.cells.roles import OVER_NAMES, Role
from keycomp.readers.cells.words import named_total
from keycomp.readers.formats.spaced.headings.units import units_in
from keycomp.readers.formats.spaced.lines import CAPTION, NUMERIC, Kind, Line, ends_a_heading
from keycomp.readers.formats.spaced.names import (
    usual_count,
    with_lettered_names,
    with_numbered_names,
    with_whole_name,
)

_LONGEST_CORNER, _MOST_LINES_ABOVE = 4, 20
_ENDS_IN_A_REFERENCE = re.compile(
    r"\b(?:table|section|annex|appendix|figure|page|equation|note) [0-9]+\.?$", re.I
)
_BEFORE_A_CONDITION = (" at", " of", " in", " to", " from")
_ENDS_IN_A_YEAR = re.compile(r" (?:19|20)[0-9]{2}$")


def with_rows(lines: list[Line]) -> list[Line]:
    """The lines, with those marked that are rows by themselves or like their neighbours."""
    lines = _with_ends_of_headings_as_words(lines)
    plain = _plain_rows(lines)
    if not plain:
        return lines
    lines = with_numbered_names([replace(x, is_row=i in plain) for i, x in enumerate(lines)])
    lines = with_lettered_names(lines)
    count = usual_count(lines)
    lines = _with_neighbours(lines, min(plain), max(plain), count)
    usual = (line for line in lines if line.is_row and len(line.numeric) == count)
    like = next(usual, lines[min(plain)])
    return [_unless_a_short_total(_with_dashes_for_words(line, like), count) for line in lines]


def _with_ends_of_headings_as_words(lines: list[Line]) -> list[Line]:
    """Under the headings, "(k=2)" and "Ω 10^-7" would pass for rows."""
    first = [
        Line(line.text, [line.text], [Kind.WORDS]) if _is_under_a_heading(line, above) else line
        for above, line in pairwise(lines[:_MOST_LINES_ABOVE])
    ]
    return [*lines[:1], *first, *lines[_MOST_LINES_ABOVE:]]


def _is_under_a_heading(line: Line, above: Line) -> bool:
    """A laboratory A with a result of 10^-7 would spell two units too."""
    has_only_units = len(units_in(line.text)) > 1 and not above.numeric and len(line.numeric) == 1
    return ends_a_heading(line.text) or (has_only_units and not line.text.startswith("A "))


def above_the_rows(lines: list[Line]) -> list[str]:
    """The lines that may hold headings."""
    return [line.text for line in takewhile(lambda line: not line.is_row, lines) if line.text]


def _plain_rows(lines: list[Line]) -> set[int]:
    rows = {index for index, line in enumerate(lines) if _is_plainly_a_row(line)}
    with_units = {index for index, line in enumerate(lines) if _has_only_quantities(line)}
    # One line of quantities may be the headings.
    if len(with_units) > len(rows) + bool(rows):
        rows |= with_units
    if len(rows) > 1 and _is_above_the_table(lines, min(rows), rows):
        rows.remove(min(rows))
    return rows or _rows_that_go_on_in_words(lines)


def _rows_that_go_on_in_words(lines: list[Line]) -> set[int]:
    """Alone, "Noise 0.3 from the manual" is prose. But here each line with a number is like it."""
    numbered = {index for index, line in enumerate(lines) if line.numeric}
    are_alike = all(_goes_on_in_words(lines[index]) for index in numbered)
    is_one_run = len(numbered) > 1 and max(numbered) - min(numbered) < len(numbered)
    return numbered if are_alike and is_one_run else set()


def _goes_on_in_words(line: Line) -> bool:
    is_shaped_so = line.kinds == [Kind.WORDS, Kind.NUMBER, Kind.WORDS]
    return is_shaped_so and line.cells[2][0].isalpha()


def _is_above_the_table(lines: list[Line], index: int, rows: set[int]) -> bool:
    """Whether the first line with numbers holds headings, or is a title just over those."""
    is_a_title = index + 1 not in rows and _starts_as_a_corner(lines[index + 1].text)
    return is_a_title or _heads_points(lines[index]) or _heads_bare_points(lines[index : index + 2])


def _heads_bare_points(lines: list[Line]) -> bool:
    """As "Source 50 400" does, whose whole numbers rise over a row of fractions."""
    first, second = ([line.cells[index] for index in line.numeric] for line in lines)
    if len(first) < 2 or not all(map(str.isdecimal, first)) or any(map(str.isdecimal, second)):
        return False
    numbers = [int(text[:9]) for text in first]
    return numbers == sorted(set(numbers)) and _starts_as_a_corner(lines[0].cells[0])


def _with_neighbours(lines: list[Line], first: int, last: int, count: int) -> list[Line]:
    """`first` and `last` are the outermost of the plain rows."""
    has_units = any(Kind.QUANTITY in line.kinds[1:] for line in lines if line.is_row)
    found = list(lines)
    for index in range(max(first - 1, 0), min(last + 2, len(lines))):
        line, is_inside = with_whole_name(lines[index], count), first < index < last
        if line.is_row:
            is_dated = index == last and _may_be_a_note_with_a_year(line)
            found[index] = replace(line, is_in_doubt=is_dated or _refers_elsewhere(line))
        elif index < first and _heads_bare_points(lines[index : index + 2]):
            continue
        elif is_inside or _may_be_an_outer_row(lines[index], has_units=has_units):
            found[index] = _as_a_row(line, count, is_inside=is_inside)
    return found


def _may_be_a_note_with_a_year(line: Line) -> bool:
    return len(line.numeric) == 1 and bool(_ENDS_IN_A_YEAR.search(line.text))


def _refers_elsewhere(line: Line) -> bool:
    return len(line.numeric) == 1 and bool(_ENDS_IN_A_REFERENCE.search(line.text))


def _may_be_an_outer_row(line: Line, *, has_units: bool) -> bool:
    has_numbers = Kind.NUMBER in line.kinds or (has_units and Kind.QUANTITY in line.kinds)
    return has_numbers and not _heads_points(line)


def _with_dashes_for_words(line: Line, like: Line) -> Line:
    """A dash most often stands for a number, but it may for a type."""
    if len(line.cells) != len(like.cells) or len(line.numeric) <= len(like.numeric):
        return line
    cells = zip(line.cells, line.kinds, like.kinds, strict=True)
    return replace(line, kinds=[usual if is_blank(cell) else own for cell, own, usual in cells])


def _is_plainly_a_row(line: Line) -> bool:
    """A footnote may hold numbers too, but goes on in words, and has no two side by side."""
    start = line.name_count
    kinds = line.kinds[start:]
    later = zip(line.cells[start:], kinds, strict=True)
    words = sum(len(cell.split()) for cell, kind in later if kind is Kind.WORDS)
    has_a_run = kinds[:2] == [Kind.NUMBER, Kind.NUMBER] and start > 0
    return (line.is_row or has_a_run or words < kinds.count(Kind.NUMBER)) and not CAPTION.match(
        line.text
    )


def _has_only_quantities(line: Line) -> bool:
    """A number with a unit most often names a point. Where most rows have no others, it is data."""
    is_named = line.kinds[:1] == [Kind.WORDS] and not CAPTION.match(line.text)
    return is_named and line.kinds[-1] is Kind.QUANTITY


def _heads_points(line: Line) -> bool:
    """As "Laboratory 120 V 0.5 lead" and "Frequency (kHz) 1 10" do, though with bare numbers."""
    if _is_a_series(line):
        return True
    if line.kinds[1:2] != [Kind.QUANTITY]:
        corner, are_whole = read_heading(line.cells[0]), all(map(str.isdigit, line.cells[1:]))
        return corner.role is Role.POINT and bool(corner.unit) and are_whole and len(line.cells) > 2
    return _starts_as_a_corner(line.cells[0])


def _is_a_series(line: Line) -> bool:
    """As "PF 1 PF 0.5" is, with one word before each number."""
    takes_turns = line.kinds[:4] == [Kind.WORDS, Kind.NUMBER] * 2
    return takes_turns and line.cells[0].split()[-1] == line.cells[2].split()[-1]


def _starts_as_a_corner(text: str) -> bool:
    words = text.split()
    starts = (read_heading(" ".join(words[:count])) for count in range(1, _LONGEST_CORNER + 1))
    return any(each.role in OVER_NAMES and not each.loose for each in starts)


def _as_a_row(line: Line, count: int, *, is_inside: bool) -> Line:
    """A row may end in a long remark, or have a unit with each of its numbers."""
    if CAPTION.match(line.text) or not line.numeric:
        return line
    if len(line.numeric) == count and line.kinds[0] is Kind.WORDS:
        return replace(line, is_row=True, is_in_doubt=_reads_as_prose(line, is_inside=is_inside))
    is_unlike_the_others = is_inside and Kind.NUMBER in line.kinds
    return replace(line, is_row=True, is_in_doubt=True) if is_unlike_the_others else line


def _reads_as_prose(line: Line, *, is_inside: bool) -> bool:
    numeric = line.numeric
    if len(numeric) == 1:
        return line.kinds[-1] not in NUMERIC or line.cells[0].endswith(_BEFORE_A_CONDITION)
    return not is_inside and numeric[-1] - numeric[0] >= len(numeric)


def _unless_a_short_total(line: Line, count: int) -> Line:
    """No result rests on a total, so it need not be asked which of its cells are empty."""
    if not line.is_row or len(line.numeric) >= count:
        return line
    total = named_total(line.cells[0])
    return replace(line, is_row=False, is_in_doubt=False) if total and total.certain else line
