"""A document as it goes on paper: numbered, and with its tables cut to the width of a page."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count
from string import ascii_uppercase

from keycomp.reports.document import Block, Document, Figure, Items, Table, text_of
from keycomp.reports.graphs.drawing import draw
from keycomp.reports.graphs.frames import Drawing
from keycomp.reports.graphs.pictures import Chart
from keycomp.reports.graphs.text_metrics import TEXT_WIDTH, width_of
from keycomp.reports.rounding import Number
from keycomp.text.phrases import clipped

TABLE_SIZE, PADDING = 8, 8
# A table of more rows may break across pages.
SHORT = 24
_WIDEST_WORD, _WIDEST_TEXT, _WIDEST_STUBS = 90, 210, 180

_MOST_STRETCH = 1.4


@dataclass(frozen=True)
class SectionHeading:
    label: str
    text: str
    new_page: bool
    appendix: bool = False


@dataclass(frozen=True)
class TablePart:
    number: int
    continued: bool
    table: Table
    widths: list[float]
    """In points, with the padding."""

    @property
    def span(self) -> int:
        """The columns under each of the table's groups."""
        return (len(self.widths) - self.table.stubs) // max(1, len(self.table.groups))

    @property
    def caption(self) -> str:
        return "Continued." if self.continued else self.table.title


@dataclass(frozen=True)
class NumberedFigure:
    number: int
    caption: str
    drawing: Drawing


Printed = SectionHeading | str | Items | TablePart | NumberedFigure


def paged(document: Document) -> Iterator[Printed]:
    """The document's blocks in order, numbered, and with wide tables in parts."""
    table_numbers, figure_numbers = count(1), count(1)
    for heading, blocks in _headed_sections(document):
        yield heading
        for block in blocks:
            if isinstance(block, Table):
                yield from _parts(block, next(table_numbers))
            elif isinstance(block, Figure):
                yield NumberedFigure(next(figure_numbers), block.caption, draw(block.picture))
            else:
                yield block


def _headed_sections(document: Document) -> Iterator[tuple[SectionHeading, list[Block]]]:
    sections = [section for section in document.sections() if section.blocks]
    summary = document.summary()
    yield SectionHeading("1", "Summary", new_page=False), summary
    # A summary with the chart of all results has its page to itself.
    new_page = any(isinstance(b, Figure) and isinstance(b.picture, Chart) for b in summary)
    chapters, appendices = count(2), iter(ascii_uppercase)
    for section in sections:
        label = f"Appendix {next(appendices)}" if section.appendix else str(next(chapters))
        yield SectionHeading(label, section.heading, new_page, section.appendix), section.blocks
        new_page = False


def _parts(table: Table, number: int) -> Iterator[TablePart]:
    widths = [_column_width(table, column) for column in range(len(table.headings))]
    stubs, others = widths[: table.stubs], widths[table.stubs :]
    stubs = _narrowed(stubs, max(_WIDEST_STUBS, TEXT_WIDTH - sum(others)))
    span = len(others) // len(table.groups) if table.groups else 1
    runs = [others[start : start + span] for start in range(0, len(others), span)]
    for run, heading in zip(runs, table.groups, strict=False):
        extra = max(0, _least_width(heading, 3) + PADDING - sum(run)) / span
        run[:] = [width + extra for width in run]
    cuts = _cuts([sum(run) for run in runs], TEXT_WIDTH - sum(stubs)) if runs else [range(0)]
    for cut in cuts:
        columns = range(table.stubs + span * cut.start, table.stubs + span * cut.stop)
        part = table.only([*range(table.stubs), *columns])
        filled = [row for row in part.rows if any(cell != "" for cell in row[table.stubs :])]
        part = replace(
            part,
            groups=table.groups[cut.start : cut.stop],
            rows=filled if table.groups and filled else part.rows,
            note=table.note if cut is cuts[-1] else "",
        )
        others = [width for index in cut for width in runs[index]]
        yield TablePart(number, cut.start > 0, part, _fitted_to_the_page(stubs, others))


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


def _column_width(table: Table, column: int) -> float:
    cells = {row[column] for row in table.rows}
    numbers = (_number_width(cell) for cell in cells if isinstance(cell, Number))
    texts = (_text_width(clipped(text_of(c), 80)) for c in cells if isinstance(c, str))
    text = min(max(texts, default=0), _WIDEST_TEXT)
    return PADDING + 1 + max(text, _least_width(table.headings[column], 2), *numbers)


def _text_width(text: str) -> float:
    """The width of a cell's text, with room for TeX's wider capitals."""
    return width_of(text, TABLE_SIZE) + 0.13 * TABLE_SIZE * sum(map(str.isupper, text))


def _number_width(number: Number) -> float:
    """The width of a number, with room for TeX's wider minus and its spelled-out exponent."""
    text = text_of(number).replace("-", "0").replace("e", "×10")
    return width_of(text, TABLE_SIZE) * (1.12 if number.strong else 1)


def _least_width(heading: str, lines: int) -> float:
    heading = text_of(heading)
    longest = max(map(_text_width, heading.split()), default=0)
    return min(_WIDEST_WORD, max(1.05 * longest, 1.2 * width_of(heading, TABLE_SIZE) / lines))
