"""Symbols in the rows of spaced text that are cells of their own."""

import re
from dataclasses import replace

from keycomp.readers.cells.amounts import is_bare_number
from keycomp.readers.cells.headings import read_heading
from keycomp.readers.cells.roles import UNCERTAINTIES, Role
from keycomp.readers.formats.spaced.lines import Kind, Line

_LINES_LOOKED_AT = 200
_INITIALS = ("N", "R", "T", "U")
_INITIAL = re.compile(r" ([NRTU]) [0-9√]")


def with_symbols_apart(lines: list[Line]) -> list[Line]:
    """Where rows such as "PTB x" and "U" take turns, the symbols are a column of their own."""
    if not any(map(_holds_uncertainties, lines[1:_LINES_LOOKED_AT])):
        return lines
    lower = [row for row, line in enumerate(lines) if row and _holds_uncertainties(line)]
    if lower != list(range(lower[0], lower[-1] + 1, 2)):
        return lines
    apart = list(lines)
    for row in lower:
        apart[row - 1] = _with_last_word_apart(lines[row - 1], lines[row])
        apart[row] = _with_symbol(lines[row], "", lines[row].cells[0], 1)
    return apart if _have_one_symbol([apart[row - 1] for row in lower]) else lines


def _have_one_symbol(lines: list[Line]) -> bool:
    """One that is not known must come again."""
    if any(Kind.SYMBOL not in line.kinds for line in lines):
        return False
    is_known = read_heading(lines[0].cells[1]).role is Role.VALUE
    return len({line.cells[1] for line in lines}) == 1 and (is_known or len(lines) > 1)


def _holds_uncertainties(line: Line) -> bool:
    if line.kinds[:2] != [Kind.WORDS, Kind.NUMBER]:
        return False
    heading = read_heading(line.cells[0])
    return heading.role in UNCERTAINTIES and (line.cells[0][0] in "uU" or not heading.loose)


def _with_last_word_apart(line: Line, below: Line) -> Line:
    """Its name is all that stands before as many cells as the line below has numbers."""
    length = len(line.cells) - len(below.cells) + 1
    if length < 1 or line.kinds[length - 1 : length + 1] != [Kind.WORDS, Kind.NUMBER]:
        return line
    name, _, symbol = " ".join(line.cells[:length]).rpartition(" ")
    return _with_symbol(line, name, symbol, length)


def _with_symbol(line: Line, name: str, symbol: str, length: int) -> Line:
    named = line.with_two_names(name, symbol, length)
    return replace(named, kinds=[Kind.WORDS, Kind.SYMBOL, *named.kinds[2:]])


def with_initials_apart(lines: list[Line]) -> list[Line]:
    """Beside R and U, the N and T of a distribution are no newtons and teslas."""
    initials = [match[1] for line in lines if (match := _INITIAL.search(line.text))]
    rows = sum(bool(line.numeric) for line in lines)
    if "R" not in initials or 2 * len(initials) < rows:
        return lines
    return [_with_its_initial(line) if _INITIAL.search(line.text) else line for line in lines]


def _with_its_initial(line: Line) -> Line:
    cells, kinds = line.cells[:1], line.kinds[:1]
    for cell, kind in zip(line.cells[1:], line.kinds[1:], strict=True):
        number, _, last = cell.rpartition(" ")
        if last in _INITIALS and (not number or is_bare_number(number)):
            cells += [number, last] if number else [last]
            kinds += [Kind.NUMBER, Kind.KEYWORD] if number else [Kind.KEYWORD]
        else:
            cells.append(cell)
            kinds.append(kind)
    return replace(line, cells=cells, kinds=kinds)
