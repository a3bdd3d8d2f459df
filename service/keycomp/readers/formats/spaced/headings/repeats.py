"""Headings that repeat for each laboratory or point. Their rhythm shows where they part."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from keycomp.readers.cells.amounts import is_measurement, looks_like_point
from keycomp.readers.cells.headings import read_heading
from keycomp.readers.cells.roles import MEASURED, UNCERTAINTIES
from keycomp.readers.formats.spaced.headings.one_each import (
    cuts_an_uncertainty,
    is_an_acronym,
    named_role,
    over_columns,
)
from keycomp.readers.formats.spaced.lines import NUMERIC, Kind, Line
from keycomp.readers.grid import Cell

# Of numbers, such as dof, between the names and the blocks.
MOST_LEADING_COLUMNS = 3
_LONGEST_CORNER, _LONGEST_HEADING, _MOST_WORDS = 8, 5, 400
Words = list[str]


def over_repeats(words: Words, model: Line) -> list[Cell]:
    """As in "Frequency x Std. unc. x Std. unc." and "f x PTB u PTB x NPL u NPL"."""
    if len(words) > _MOST_WORDS:
        return []
    # With no words before them, the first numbers name the rows.
    first = max(model.name_count, 1)
    counts = range(first, first + MOST_LEADING_COLUMNS + 1)
    return next(filter(None, (_after(count, words, model) for count in counts)), [])


def _after(first: int, words: Words, model: Line) -> list[Cell]:
    """The headings, if they repeat from this column on."""
    kinds = model.kinds[first:]
    if not set(kinds).issubset(NUMERIC):
        return []
    for corner, blocks in _corners_and_blocks(words, len(kinds)):
        headings = _of_blocks(blocks, kinds[: len(kinds) // len(blocks)])
        if headings and (over_names := _over_names(corner, model.kinds[:first])):
            return [*over_names, *headings]
    return []


def _corners_and_blocks(words: Words, column_count: int) -> Iterator[tuple[Words, list[Words]]]:
    """Each way to cut the words into a corner and equal blocks, the most blocks first."""
    counts = (count for count in range(column_count, 1, -1) if column_count % count == 0)
    for count in counts:
        for start in range(min(_LONGEST_CORNER + 1, len(words))):
            length, left_over = divmod(len(words) - start, count)
            if not left_over:
                starts = range(start, len(words), length)
                yield words[:start], [words[each : each + length] for each in starts]


def _over_names(corner: Words, kinds: list[Kind]) -> list[Cell]:
    if not corner:
        return [] if Kind.NUMBER in kinds[1:] else [None] * len(kinds)
    if len(kinds) > 1:
        return over_columns(corner, Line("", [], kinds))
    heads_numbers = any(read_heading(word).role in MEASURED for word in corner[1:])
    return [] if heads_numbers and not named_role(" ".join(corner)) else [" ".join(corner)]


def _of_blocks(blocks: list[Words], kinds: list[Kind]) -> list[Cell]:
    """The blocks are the same, but for a name that stands first or in each of their headings."""
    places = enumerate(zip(*blocks, strict=True))
    varying = [place for place, words in places if len(set(words)) > 1]
    if len(kinds) == 1:
        return _each_as_one(blocks) if len(varying) < min(2, len(blocks[0])) else []
    if not varying:
        return _dealt(blocks[0], kinds) * len(blocks)
    if varying == [0] and all(_is_a_name(block[0]) for block in blocks):
        return _each_after_its_name(blocks, kinds)
    return _each_with_its_name(blocks, varying) if len(varying) == len(kinds) else []


def _each_as_one(blocks: list[Words]) -> list[Cell]:
    """As in "Std. unc. at 50 Hz Std. unc. at 400 Hz"."""
    texts = [" ".join(block) for block in blocks]
    are_of_numbers = (each.role in MEASURED and not each.loose for each in map(read_heading, texts))
    return [*texts] if all(are_of_numbers) else []


def _dealt(words: Words, kinds: list[Kind]) -> list[Cell]:
    if len(words) == len(kinds) and not cuts_an_uncertainty(words):
        return [*words]
    return over_columns(words, Line("", [], kinds))


def _each_after_its_name(blocks: list[Words], kinds: list[Kind]) -> list[Cell]:
    """As in "PTB u NPL u", where the name heads the values."""
    rest = _dealt(blocks[0][1:], kinds[1:])
    return [heading for block in blocks for heading in (block[0], *rest)] if rest else []


def _each_with_its_name(blocks: list[Words], places: list[int]) -> list[Cell]:
    if any(len({block[place] for place in places}) > 1 for block in blocks):
        return []
    bounds = _bounds(places, len(blocks[0]))
    return [" ".join(block[start:end]) for block in blocks for start, end in pairwise(bounds)]


def _bounds(places_of_name: list[int], length: int) -> list[int]:
    """The name starts each heading, or ends each."""
    if places_of_name[0] == 0:
        return [*places_of_name, length]
    return [0, *(place + 1 for place in places_of_name)] if places_of_name[-1] == length - 1 else []


def over_blocks(words: Words, below: list[Cell], model: Line) -> list[Cell]:
    """A point, a laboratory or a quantity over each repeat of the headings below."""
    starts = _starts_of_blocks(below, max(model.name_count, 1))
    if not starts:
        return []
    corner, names = _corner_and_names(words, len(starts))
    if len(names) < len(starts) or not _may_be_a_corner(corner, names):
        return []
    cells: dict[int, Cell] = {0: " ".join(corner) or None, **dict(zip(starts, names, strict=True))}
    return [cells.get(index) for index in range(len(below))]


def _starts_of_blocks(headings: list[Cell], first: int) -> list[int]:
    """Where the first heading that comes again stands, if others come between."""
    counts = Counter(headings[first:])
    repeated = next((heading for heading, count in counts.items() if count > 1), None)
    starts = [index for index in range(first, len(headings)) if headings[index] == repeated]
    return starts if len(starts) > 1 and len(set(headings[starts[0] :])) > 1 else []


def _corner_and_names(words: Words, count: int) -> tuple[Words, Words]:
    """From the right, each name is one word, or a heading such as "Expanded uncertainty"."""
    names: Words = []
    while words and len(names) < count:
        lengths = range(min(len(words), _LONGEST_HEADING), 1, -1)
        length = next((n for n in lengths if named_role(" ".join(words[-n:])) in MEASURED), 1)
        words, names = words[:-length], [" ".join(words[-length:]), *names]
    return words, names


def _may_be_a_corner(words: Words, names: Words) -> bool:
    if any(map(is_measurement, words)) or any(map(is_an_acronym, words[1:])):
        return False
    if not words or read_heading(" ".join(words)).role:
        return True
    are_telling = all(map(_is_a_name, names)) or named_role(names[-1]) in UNCERTAINTIES
    return are_telling and len(words) <= 2 and not is_an_acronym(words[0])


def _is_a_name(word: str) -> bool:
    return is_an_acronym(word) or looks_like_point(word)
