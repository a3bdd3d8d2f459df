"""Where the name of a row of spaced text ends, though it holds a number."""

import re
from collections import Counter
from dataclasses import replace

from keycomp.readers.cells.words import is_a_summary, named_total
from keycomp.readers.formats.spaced.lines import Kind, Line

_ROWS_COUNTED = 100


def with_whole_name(line: Line, count: int) -> Line:
    """The numbers in "Std of 12 readings" and "600 V standard" are those too many, before words."""
    surplus = line.numeric[: max(len(line.numeric) - count, 0)]
    ends_in_words = surplus and line.kinds[surplus[-1] + 1 :][:1] == [Kind.WORDS]
    return line.with_name(surplus[-1] + 2) if ends_in_words else line


def with_numbers_in_names(lines: list[Line]) -> list[Line]:
    """Take the whole number in "Drift since 2019 0.3" for the name's, if it is one too many."""
    count = usual_count(lines)
    return [
        line.with_name(2)
        if len(line.numeric) == count + 1 and line.numeric[0] == 1 and line.cells[1].isdigit()
        else line
        for line in lines
    ]


def with_row_numbers_apart(lines: list[Line]) -> list[Line]:
    """Between "3 δm" and "5 δB", the start of "4 t" is no mass of four tonnes."""
    numbers = {line.cells[0] for line in lines if line.is_numbered}
    counted = [start for line in lines if (start := line.text.partition(" ")[0]).isdigit()]
    in_turn = all(start == str(number) for number, start in enumerate(counted, 1))
    if 2 * len(numbers) <= len(counted) or not in_turn:
        return lines
    return [
        _with_number_apart(line) if line.kinds[:1] == [Kind.QUANTITY] else line for line in lines
    ]


def _with_number_apart(line: Line) -> Line:
    number, _, name = line.cells[0].partition(" ")
    length = line.name_length
    cells = [number, " ".join([name, *line.cells[1:length]]), *line.cells[length:]]
    return replace(line, cells=cells, kinds=[Kind.NUMBER, Kind.WORDS, *line.kinds[length:]])


def with_numbered_names(lines: list[Line]) -> list[Line]:
    """Join "Lab 1" and "Lab B", whose first word other lines start with too."""
    stems = _stems([line for line in lines if line.is_row])
    if len(stems) != 1:
        return lines
    return [line.with_name(2) if line.is_row and line.cells[0] in stems else line for line in lines]


def with_lettered_names(lines: list[Line]) -> list[Line]:
    """A and B are no types, if one word with a capital comes before each, as in "Sample A"."""
    lettered = [line for line in lines if line.is_row and _ends_in_a_letter(line)]
    stems = {line.cells[0].split()[-1] for line in lettered}
    letters = {line.cells[1] for line in lettered}
    if len(stems) != 1 or len(letters) < 2 or not stems.pop().istitle():
        return lines
    return [_with_its_letter(x) if x.is_row and _ends_in_a_letter(x) else x for x in lines]


def _with_its_letter(line: Line) -> Line:
    return line.with_name(3 if line.kinds[2:3] == [Kind.WORDS] else 2)


def _ends_in_a_letter(line: Line) -> bool:
    return line.kinds[:2] == [Kind.WORDS, Kind.KEYWORD] and len(line.cells[1]) == 1


def _stems(rows: list[Line]) -> list[str]:
    """The first words that another number follows in each of their rows."""
    endings: dict[str, set[str]] = {}
    for row in filter(_may_have_a_numbered_name, rows):
        endings.setdefault(row.cells[0], set()).add(row.cells[1])
    starts = Counter(row.cells[0] for row in rows)
    numbered = (name for name, each in endings.items() if len(each) == starts[name] > 1)
    return [name for name in numbered if _is_a_stem(name, starts)]


def _may_have_a_numbered_name(line: Line) -> bool:
    is_long_enough = len(line.cells) > 2 and line.kinds[0] is Kind.WORDS
    return is_long_enough and bool(re.fullmatch("[0-9]{1,3}|[AB]", line.cells[1]))


def _is_a_stem(name: str, starts: Counter[str]) -> bool:
    """A pilot's name comes again too, before values that may be whole."""
    return bool(re.match("(?i)lab|particip|nmi$|instit", name)) or starts[name] == starts.total()


def usual_count(lines: list[Line]) -> int:
    """How many numbers a row has: the count that most rows have, with or without their names."""
    rows = [line for line in lines if line.is_row][:_ROWS_COUNTED]
    rows = [row for row in rows if not is_total(row)] or rows
    counts = Counter(len(row.numeric) for row in rows)

    def support(count: int) -> tuple[int, int, int]:
        fitting = sum(len(with_whole_name(row, count).numeric) == count for row in rows)
        return fitting, counts[count], -count

    return max(counts, key=support)


def is_total(line: Line) -> bool:
    return named_total(line.cells[0]) is not None or is_a_summary(line.cells[0])
