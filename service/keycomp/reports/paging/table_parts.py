"""A table as the parts that fit the width of a page, with the widths of their columns."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from keycomp.reports.document import Table
from keycomp.reports.graphs.text_metrics import TEXT_WIDTH, width_of
from keycomp.reports.paging.typography import Aligned, typeset, typeset_cell
from keycomp.text.phrases import clipped
from keycomp.text.points import in_phrases

TABLE_SIZE, PADDING = 8, 8
# A table of more rows may break across pages.
SHORT = 24
_WIDEST_WORD, _WIDEST_TEXT, _WIDEST_STUBS = 90, 210, 180
_MOST_STRETCH = 1.4
_BOLD_WIDTH = 1.12

PrintedCell = Aligned | str


@dataclass(frozen=True)
class Column:
    heading: str
    width: float
    """In points, with the padding."""
    tail: float | None
    """The room that its numbers need after their decimal marks, in ems. None for text."""

    def room_after(self, number: Aligned) -> float:
        """The points to leave after a number, so that its decimal mark is in line."""
        return TABLE_SIZE * ((self.tail or 0) - number.tail)


@dataclass(frozen=True)
class TablePart:
    number: int
    continued: bool
    caption: str
    columns: Sequence[Column]
    stubs: int
    groups: Sequence[str]
    rows: Sequence[Sequence[PrintedCell]]
    note: str

    @property
    def span(self) -> int:
        """The columns under each of the groups."""
        return (len(self.columns) - self.stubs) // max(1, len(self.groups))

    @property
    def is_short(self) -> bool:
        return len(self.rows) <= SHORT


def parts_of(table: Table, number: int) -> Iterator[TablePart]:
    """Each part repeats the stubs, and leaves out the rows that it has nothing for."""
    rows = [[typeset_cell(cell) for cell in row] for row in table.rows]
    headings, groups = (
        list(map(typeset, table.headings)),
        [in_phrases(typeset(each)) for each in table.groups],
    )
    cells = [{row[column] for row in rows} for column in range(len(headings))]
    widths, tails = list(map(_column_width, headings, cells)), _tails(cells, table.stubs)
    stubs = _narrowed(
        widths[: table.stubs], max(_WIDEST_STUBS, TEXT_WIDTH - sum(widths[table.stubs :]))
    )
    runs = _runs(widths[table.stubs :], groups)
    cuts = _cuts([sum(run) for run in runs], TEXT_WIDTH - sum(stubs)) if runs else [range(0)]
    span = len(runs[0]) if runs else 0
    for cut in cuts:
        others = range(table.stubs + span * cut.start, table.stubs + span * cut.stop)
        indexes = [*range(table.stubs), *others]
        fitted = _fitted_to_the_page(stubs, [width for index in cut for width in runs[index]])
        filled = [row for row in rows if not groups or any(row[i] != "" for i in others)]
        yield TablePart(
            number,
            continued=cut.start > 0,
            caption="Continued." if cut.start else typeset(table.title),
            columns=[
                Column(headings[i], width, tails[i])
                for i, width in zip(indexes, fitted, strict=True)
            ],
            stubs=table.stubs,
            groups=groups[cut.start : cut.stop],
            rows=[[row[i] for i in indexes] for row in filled or rows],
            note=typeset(table.note) if cut is cuts[-1] else "",
        )


def _runs(widths: list[float], groups: Sequence[str]) -> list[list[float]]:
    """The widths under each group, widened to hold its heading. Without groups, each alone."""
    span = len(widths) // len(groups) if groups else 1
    runs = [widths[start : start + span] for start in range(0, len(widths), span)]
    for run, heading in zip(runs, groups, strict=False):
        extra = max(0, _least_width(heading, 3) + PADDING - sum(run)) / span
        run[:] = [width + extra for width in run]
    return runs


def _fitted_to_the_page(stubs: list[float], others: list[float]) -> list[float]:
    """Give spare room to the columns of numbers, so that fewer headings wrap; or shrink all."""
    stretch = max(1, min(_MOST_STRETCH, (TEXT_WIDTH - sum(stubs)) / (sum(others) or 1)))
    widths = stubs + [stretch * width for width in others]
    return [width * min(1, TEXT_WIDTH / sum(widths)) for width in widths]


def _narrowed(widths: list[float], room: float) -> list[float]:
    """Fit the widths into the room. The widest columns give way, and their text wraps."""
    for index, width in enumerate(ordered := sorted(widths)):
        most = (room - sum(ordered[:index])) / (len(widths) - index)
        if width > most:
            return [min(each, most) for each in widths]
    return widths


def _cuts(widths: list[float], room: float) -> list[range]:
    """Cut the columns into as few parts as fit the room, and those about equally wide."""

    def filled(most: int) -> list[range]:
        starts, used = [0], 0.0
        for index, width in enumerate(widths):
            if index > starts[-1] and (used + width > room or index - starts[-1] == most):
                starts.append(index)
                used = 0.0
            used += width
        return list(map(range, starts, [*starts[1:], len(widths)]))

    fewest = filled(len(widths))
    even = filled(math.ceil(len(widths) / len(fewest)))
    return even if len(even) == len(fewest) else fewest


def _tails(columns: Sequence[set[PrintedCell]], stubs: int) -> list[float | None]:
    """Words that follow numbers are set flush right like them, or the two would run together."""
    tails: list[float | None] = [None] * stubs
    for cells in columns[stubs:]:
        for_words = None if not tails or tails[-1] is None else 0.0
        tails.append(max((c.tail for c in cells if isinstance(c, Aligned)), default=for_words))
    return tails


def _column_width(heading: str, cells: set[PrintedCell]) -> float:
    numbers = [cell for cell in cells if isinstance(cell, Aligned)]
    before = max((_number_width(each.whole, each) for each in numbers), default=0)
    after = max((_number_width(each.fraction + each.mark, each) for each in numbers), default=0)
    text = max((_text_width(clipped(c, 80)) for c in cells if isinstance(c, str)), default=0)
    return PADDING + 1 + max(min(text, _WIDEST_TEXT), _least_width(heading, 2), before + after)


def _text_width(text: str) -> float:
    """The width of a cell's text, with room for TeX's wider capitals."""
    return width_of(text, TABLE_SIZE) + 0.13 * TABLE_SIZE * sum(map(str.isupper, text))


def _number_width(digits: str, number: Aligned) -> float:
    """With room for TeX's spelled-out exponent."""
    width = width_of(digits.replace("e", "×10"), TABLE_SIZE)
    return width * _BOLD_WIDTH if number.strong else width


def _least_width(heading: str, lines: int) -> float:
    longest = max(map(_text_width, heading.split(" ")))
    return min(_WIDEST_WORD, max(1.05 * longest, 1.2 * width_of(heading, TABLE_SIZE) / lines))
