"""The headings of spaced text. A line that cannot be aligned with the columns stays a title."""

import re
from functools import lru_cache
from typing import NamedTuple

from keycomp.readers.cells.amounts import is_measurement
from keycomp.readers.cells.headings import read_heading
from keycomp.readers.cells.roles import MEASURED, NAMING, Role
from keycomp.readers.formats.spaced.lines import CAPTION, Kind, Line
from keycomp.readers.grid import Cell
from keycomp.text.units import is_unit

_MOST_LINES, _MOST_WORDS, _LONGEST_HEADING = 4, 120, 9
# A split must be this much better than one that gives other roles.
_CLEARLY_BETTER = 0.4
# A bracket, a unit after a stroke, and the unit of a number go with the word before.
_WORD = re.compile(r"(?:[Tt]ype [AB]\b|\S+)(?: [(\[][^()\[\]]{0,40}[)\]]| / ?\S+| = \S+)*")


class _Split(NamedTuple):
    score: float
    headings: tuple[str, ...]


def header_rows(lines: list[str], model: Line) -> dict[str, list[Cell]]:
    """The cells of each line of headings, by its text. `model` is a full row of the body."""
    header: dict[str, list[Cell]] = {}
    below: list[Cell] = []
    for line in [line for line in reversed(lines) if line][:_MOST_LINES]:
        words = _words(line)
        cells = _over_blocks(words, below, model) or _over_columns(words, model)
        if not cells or CAPTION.match(line):
            break
        header[line] = below = cells
    return header


def _words(line: str) -> list[str]:
    words: list[str] = []
    for word in _WORD.findall(line[:5000]):
        if words and is_unit(word) and is_measurement(f"{words[-1]} {word}"):
            words[-1] += f" {word}"
        else:
            words.append(word)
    return words


def _over_blocks(words: list[str], below: list[Cell], model: Line) -> list[Cell]:
    """A point or a laboratory over each repeat of the headings below."""
    first = model.name_count
    starts = [index for index in range(first, len(below)) if below[index] == below[first]]
    corner, names = words[: -len(starts)], words[-len(starts) :]
    if len(set(below[first:])) < 2 or len(starts) < 2 or len(names) < len(starts):
        return []
    is_a_corner = not corner or read_heading(" ".join(corner)).role is not None
    if not is_a_corner or any(map(is_measurement, corner)) or not first:
        return []
    cells: dict[int, Cell] = {0: " ".join(corner) or None, **dict(zip(starts, names, strict=True))}
    return [cells.get(index) for index in range(len(below))]


def _over_columns(words: list[str], model: Line) -> list[Cell]:
    """One heading for each column, or for each but those of the names."""
    if len(words) > _MOST_WORDS:
        return []
    width = len(model.kinds)
    found = [
        _Split(split.score, ("",) * skipped + split.headings)
        for skipped in {0, model.name_count}
        for split in _best_splits(words, model.kinds[skipped:])
        # The heading of the names cannot stand over the numbers after them.
        if not skipped or read_heading(split.headings[0]).role not in NAMING
    ]
    found.sort(reverse=True)
    if not found or found[0].score < width / 4:
        return []
    close = (each for each in found if each.score > found[0].score - _CLEARLY_BETTER)
    if len({_meaning(each) for each in close}) > 1:
        return []
    return [heading or None for heading in found[0].headings]


def _meaning(split: _Split) -> tuple[object, ...]:
    headings = map(read_heading, split.headings)
    return tuple((each.role, each.factor, each.unit, each.power) for each in headings)


def _best_splits(words: list[str], kinds: list[Kind]) -> list[_Split]:
    """The best few ways to deal the words out to columns of these kinds, in order."""
    by_words_used = {0: [_Split(0.0, ())]}
    for index, kind in enumerate(kinds):
        longer: dict[int, list[_Split]] = {}
        last_end = len(words) - (len(kinds) - 1 - index)
        for start, splits in by_words_used.items():
            for end in range(start + 1, min(start + _LONGEST_HEADING, last_end) + 1):
                text = " ".join(words[start:end])
                score = _score(text, kind)
                extended = (_Split(each.score + score, (*each.headings, text)) for each in splits)
                longer.setdefault(end, []).extend(extended)
        by_words_used = {end: sorted(splits, reverse=True)[:3] for end, splits in longer.items()}
    return by_words_used.get(len(words), [])


@lru_cache(maxsize=2048)
def _score(text: str, kind: Kind) -> float:
    """How much a text is like the heading of such a column. A known word counts 1."""
    heading, words = read_heading(text), text.split()
    if is_measurement(text) or is_unit(text):
        return 1.0 if kind is Kind.NUMBER else -1.0
    # A capital after a bracket or a word in lower case most often starts the next heading.
    score = -0.5 * len(re.findall(r"(?:\b[a-z]{2,}|[)\]]) [A-Z]", text))
    if heading.role is None:
        # However many words it has, so that unknown ones favour no split.
        return 0.3
    is_of_numbers = heading.role in (*MEASURED, Role.FACTOR, Role.DOF)
    is_of_words = heading.role in (Role.LAB, Role.DATE, Role.TYPE, Role.DISTRIBUTION, Role.SOURCE)
    if is_of_words if kind is Kind.NUMBER else is_of_numbers:
        return score - 2
    if heading.loose:
        return score + 0.5 - 0.1 * len(words)
    return score + (1 if heading.role is Role.DATE else len(words))
