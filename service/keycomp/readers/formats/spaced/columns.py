"""The columns of spaced text. Each row's numbers are lined up, and its words go between them."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from keycomp.readers.formats.spaced.lines import Kind, Line
from keycomp.readers.formats.spaced.names import is_total
from keycomp.readers.grid import Cell
from keycomp_schemas.choices import ShortRows

_MOST_JOINED = 20


def model_of(lines: list[Line]) -> Line:
    """A line with a cell of the right kind in each column."""
    full = _fullest([line for line in lines if line.is_row])
    numbers = zip(*([row.kinds[index] for index in row.numeric] for row in full), strict=True)
    gaps = zip(*([tuple(row.kinds[gap]) for gap in _gaps(row)] for row in full), strict=True)
    kinds = list(_usual(next(gaps)))
    for column, gap in zip(numbers, gaps, strict=True):
        words = _usual(gap)
        kinds.append(Kind.QUANTITY if Kind.QUANTITY in column else Kind.NUMBER)
        # Words between a type and a distribution, as in "Type A pdf: normal", make them one phrase.
        kinds += [Kind.KEYWORD] if Kind.WORDS in words[1:-1] else words
    return Line("", [""] * len(kinds), kinds, is_row=True)


def _fullest(rows: list[Line]) -> list[Line]:
    count = max(len(row.numeric) for row in rows)
    full = [row for row in rows if len(row.numeric) == count]
    return [row for row in full if not is_total(row)] or full


def _gaps(line: Line) -> list[slice]:
    """The stretches of words before, between and after its numbers. Most are empty."""
    bounds = pairwise([-1, *line.numeric, len(line.cells)])
    return [slice(before + 1, after) for before, after in bounds]


def _usual(gap: Sequence[tuple[Kind, ...]]) -> tuple[Kind, ...]:
    """The fullest that comes again, since some rows leave a type or a distribution out."""
    counts = Counter(gap)
    return max(counts, key=lambda kinds: (counts[kinds] > 1 and bool(kinds), len(kinds)))


def cells_of(row: Line, model: Line, short_rows: ShortRows | None) -> list[Cell]:
    """A row's cells in the model's columns."""
    cells: list[Cell] = [None] * len(model.kinds)
    columns, gaps = model.numeric, _gaps(model)
    places = list(range(len(columns)))
    if missing := len(places) - len(row.numeric):
        names = sum(index < row.name_count for index in row.numeric)
        del places[
            slice(names, names + missing) if short_rows == "right" else slice(-missing, None)
        ]
    for place, index in zip(places, row.numeric, strict=True):
        cells[columns[place]] = row.cells[index]
    own_gaps = [gaps[0], *(gaps[place + 1] for place in places[:-1]), gaps[-1]]
    left_over = []
    for gap, own in zip(own_gaps, _gaps(row), strict=False):
        if gap.start < gap.stop:
            cells[gap] = _fitted(row.cells[own], row.kinds[own], model.kinds[gap])
        else:
            left_over += row.cells[own]
    return [*cells, " ".join(left_over)] if left_over else cells


def _fitted(words: list[str], kinds: list[Kind], columns: list[Kind]) -> list[Cell]:
    """Each in the next column of its kind. The first few become one, until the rest fit."""
    for count in range(1, min(len(words), _MOST_JOINED) + 1):
        own = [kinds[0] if count == 1 else Kind.WORDS, *kinds[count:]]
        if places := _places(own, columns):
            texts = dict(zip(places, [" ".join(words[:count]), *words[count:]], strict=True))
            return [texts.get(place) or None for place in range(len(columns))]
    return [" ".join(words) or None, *[None] * (len(columns) - 1)]


def _places(kinds: list[Kind], columns: list[Kind]) -> list[int] | None:
    if len(kinds) == len(columns):
        return list(range(len(columns)))
    later = iter(enumerate(columns))
    places = [next((place for place, each in later if each is kind), -1) for kind in kinds]
    return None if -1 in places else places
