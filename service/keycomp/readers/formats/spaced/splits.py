"""Cells of spaced text that may be two. One line cannot tell, but the whole table may."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import takewhile

from keycomp.readers.formats.spaced.lines import Kind, Line
from keycomp.readers.formats.spaced.names import is_total
from keycomp.text.units import is_unit

# What is in brackets goes with the word before.
_ONE_WORD = r"([^\s(]\S*(?: \([^()]*\))?)"
_AFTER_FIRST_WORD = re.compile(rf"{_ONE_WORD} (?P<longer>[^(].*)")
_AFTER_A_SERIES = re.compile(r"(\S+ [A-Z0-9]) (?P<longer>[^(].*)")
_BEFORE_LAST_WORD = re.compile(rf"(?P<longer>.+?) {_ONE_WORD}")


def ways_to_split(lines: list[Line]) -> Iterator[list[Line]]:
    """The lines with two columns of names, with their units in columns of their own, or both."""
    with_units = [_with_units_apart(line) if line.is_row else line for line in lines]
    for each in (lines, with_units) if with_units != lines else (lines,):
        for names in (_AFTER_FIRST_WORD, _BEFORE_LAST_WORD, _AFTER_A_SERIES):
            if _have_two_names(each, names):
                yield [_with_two_names(line, names) if line.is_row else line for line in each]
        if each is not lines:
            yield each


def with_first_names_carried_down(lines: list[Line]) -> list[Line] | None:
    """After "1 kHz PTB", a row "NPL" has left its point out, if "1 MHz PTB" and "NPL" follow."""
    names = [_name(line) for line in lines if line.is_row]
    counts = Counter(names)
    again = {name for name in names if counts[name] > 1}
    firsts = [name for name in names if name not in again]
    second = _common_ending(firsts)
    if not (again and second) or names[0] in again:
        return None

    def split(line: Line) -> Line:
        name = _name(line)
        first = "" if name in again else name.removesuffix(second).strip()
        return line.with_two_names(first, name if name in again else second, line.name_length)

    return [split(line) if line.is_row else line for line in lines]


def _name(line: Line) -> str:
    return " ".join(line.cells[: line.name_length])


def _common_ending(names: list[str]) -> str:
    """The last words that several names all have, each after some of its own or a quantity."""
    backwards = zip(*(name.split()[:0:-1] for name in names), strict=False)
    common = [words[0] for words in takewhile(lambda words: len(set(words)) == 1, backwards)]
    while common and is_unit(common[-1]) and names[0].lstrip("-−")[:1].isdigit():
        common.pop()
    return " ".join(reversed(common)) if len(names) > 1 else ""


def have_crossed_names(lines: list[Line]) -> bool:
    """Whether each first name and each second one comes again, as in a long table."""
    rows = [line for line in lines if line.is_row and not is_total(line)]
    if any(row.kinds[:2] != [Kind.WORDS, Kind.WORDS] for row in rows):
        return False
    return all(1 < len({row.cells[place] for row in rows}) <= len(rows) / 2 for place in (0, 1))


def _with_units_apart(line: Line) -> Line:
    cells, kinds = line.cells[:1], line.kinds[:1]
    for cell, kind in zip(line.cells[1:], line.kinds[1:], strict=True):
        if kind is Kind.QUANTITY and " " in cell:
            cells += cell.rsplit(" ", 1)
            kinds += [Kind.NUMBER, Kind.WORDS]
        else:
            cells.append(cell)
            kinds.append(kind)
    return replace(line, cells=cells, kinds=kinds)


def _have_two_names(lines: list[Line], pattern: re.Pattern[str]) -> bool:
    """A name of several words must come again, or it may hold a piece of the other."""
    rows = [line for line in lines if line.is_row and not is_total(line)]
    names = (pattern.fullmatch(row.cells[0]) for row in rows if row.kinds[0] is Kind.WORDS)
    longer = Counter(name["longer"] for name in filter(None, names))
    all_have_two = longer.total() == len(rows)
    return all_have_two and all(count > 1 or " " not in text for text, count in longer.items())


def _with_two_names(line: Line, pattern: re.Pattern[str]) -> Line:
    names = None if is_total(line) else pattern.fullmatch(line.cells[0])
    return line.with_two_names(names[1], names[2], 1) if names else line
