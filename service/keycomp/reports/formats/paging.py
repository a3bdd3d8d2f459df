"""A document as it goes on paper: numbered, and with its tables cut to the width of a page."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from string import ascii_uppercase

from keycomp.reports.document import Document, Figure, Items, Table, text_of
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
    sections = [section for section in document.sections() if section.blocks]
    chapters = appendices = tables = figures = 0
    parts = [(SectionHeading("1", "Summary", new_page=False), document.summary())]
    stands_alone = any(isinstance(b, Figure) and isinstance(b.picture, Chart) for b in parts[0][1])
    for section in sections:
        chapters, appendices = chapters + (not section.appendix), appendices + section.appendix
        label = f"Appendix {ascii_uppercase[appendices - 1]}" if section.appendix else chapters + 1
        heading = SectionHeading(
            str(label), section.heading, len(parts) == 1 and stands_alone, section.appendix
        )
        parts.append((heading, section.blocks))
    for heading, blocks in parts:
        yield heading
        for block in blocks:
            if isinstance(block, Table):
                yield from _parts(block, tables := tables + 1)
            elif isinstance(block, Figure):
                yield NumberedFigure(figures := figures + 1, block.caption, draw(block.picture))
            else:
                yield block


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
        own = [width for index in cut for width in runs[index]]
        # Spare room goes to the columns, so that fewer headings wrap.
        stretch = max(1, min(1.4, (TEXT_WIDTH - sum(stubs)) / (sum(own) or 1)))
        own = stubs + [stretch * width for width in own]
        own = [width * min(1, TEXT_WIDTH / sum(own)) for width in own]
        yield TablePart(number, cut.start > 0, part, own)


def _narrowed(widths: list[float], room: float) -> list[float]:
    """The widest columns give way, and their text wraps."""
    for index, width in enumerate(ordered := sorted(widths)):
        most = (room - sum(ordered[:index])) / (len(widths) - index)
        if width > most:
            return [min(each, most) for each in widths]
    return widths


def _cuts(widths: list[float], room: float) -> list[range]:
    """As few parts as fit, and those about equally wide."""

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
    """TeX's capitals are wider still."""
    return width_of(text, TABLE_SIZE) + 0.13 * TABLE_SIZE * sum(map(str.isupper, text))


def _number_width(number: Number) -> float:
    """It never wraps. TeX sets a wider minus, and spells out an exponent."""
    text = text_of(number).replace("-", "0").replace("e", "×10")
    return width_of(text, TABLE_SIZE) * (1.12 if number.strong else 1)


def _least_width(heading: str, lines: int) -> float:
    heading = text_of(heading)
    longest = max(map(_text_width, heading.split()), default=0)
    return min(_WIDEST_WORD, max(1.05 * longest, 1.2 * width_of(heading, TABLE_SIZE) / lines))
