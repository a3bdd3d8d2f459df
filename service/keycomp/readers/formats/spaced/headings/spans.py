"""Two lines of headings, of which the lower heads only the last columns.

Those before, such as Type or dof, have one heading in the upper line, as high as both.
"""

from keycomp.readers.cells.amounts import looks_like_point
from keycomp.readers.cells.roles import MEASURED
from keycomp.readers.formats.spaced.headings.one_each import named_role, over_columns
from keycomp.readers.formats.spaced.headings.repeats import (
    MOST_LEADING_COLUMNS,
    Words,
    over_repeats,
)
from keycomp.readers.formats.spaced.lines import NUMERIC, Kind, Line
from keycomp.readers.grid import Cell

TwoRows = tuple[list[Cell], list[Cell]]


def over_last_columns(upper: Words, lower: Words, model: Line) -> TwoRows | None:
    """The cells of both lines, if just one count of leading columns fits them."""
    first = max(model.name_count, 1)
    counts = range(first, min(first + MOST_LEADING_COLUMNS, len(model.kinds) - 2) + 1)
    found = [rows for count in counts if (rows := _after(count, upper, lower, model.kinds))]
    return found[0] if len(found) == 1 else None


def _after(count: int, upper: Words, lower: Words, kinds: list[Kind]) -> TwoRows | None:
    leading, last = kinds[:count], kinds[count:]
    if not set(last).issubset(NUMERIC):
        return None
    below, period = _lower_cells(lower, last)
    block_count = len(last) // period
    above = _upper_cells(upper, leading, block_count) if below else []
    if not above:
        return None
    spread = [cell for name in above[count:] for cell in (name, *[None] * (period - 1))]
    return [*above[:count], *spread], [*[None] * count, *below]


def _lower_cells(words: Words, kinds: list[Kind]) -> tuple[list[Cell], int]:
    """They repeat, or each names a point. The number is of the columns in one block."""
    if len(words) == len(kinds) == len(set(words)) and not any(map(named_role, words)):
        return [*words], len(words)
    cells = over_repeats(words, Line("", [], [Kind.WORDS, *kinds]))
    if not cells or cells[0] or not cells[1] or cells.count(cells[1]) < 2:
        return [], 1
    return cells[1:], cells.index(cells[1], 2) - 1


def _upper_cells(words: Words, leading: list[Kind], block_count: int) -> list[Cell]:
    """The leading columns have known headings. One heading spans all the rest, or points do."""
    cells = over_columns(words, Line("", [], [*leading, *[Kind.NUMBER] * block_count]))
    texts = [str(cell) for cell in cells]
    if not cells or not all(map(named_role, texts[1 : len(leading)])):
        return []
    if block_count == 1:
        return cells if named_role(texts[-1]) in MEASURED else []
    are_points = (looks_like_point(x) or not named_role(x) for x in texts[len(leading) :])
    return cells if len(leading) > 1 and all(are_points) else []
