"""A document as it goes on paper: numbered, and with its tables cut to the width of a page."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from string import ascii_uppercase
from typing import Literal, NamedTuple

from keycomp.reports.document import (
    Block,
    Document,
    Figure,
    Formula,
    Items,
    Mention,
    Paragraph,
    Section,
    Subheading,
    Symbol,
    Table,
)
from keycomp.reports.graphs.drawing import draw
from keycomp.reports.graphs.frames import Drawing
from keycomp.reports.graphs.pictures import Chart
from keycomp.reports.paging.table_parts import TablePart, parts_of

_TILES_OF_A_SMALL_CHART = 12


@dataclass(frozen=True)
class Heading:
    number: str
    """Such as 2, A or A.1. Empty for the summary and its parts."""
    text: str
    level: int = 1
    appendix: bool = False

    @property
    def label(self) -> str:
        return f"Appendix {self.number}" if self.appendix and self.level == 1 else self.number


@dataclass(frozen=True)
class Contents:
    headings: Sequence[Heading]
    new_page: bool


class Target(NamedTuple):
    """A table or a figure that a sentence refers to."""

    kind: Literal["Table", "Figure"]
    number: int

    def __str__(self) -> str:
        return f"{self.kind} {self.number}"


@dataclass(frozen=True)
class Prose:
    parts: Sequence[str | Target | Symbol]
    leads_on: bool = False
    """It must stay on one page with what follows."""


@dataclass(frozen=True)
class NumberedFormula:
    number: int
    latex: str


@dataclass(frozen=True)
class NumberedFigure:
    number: int
    caption: str
    drawing: Drawing


Printed = Heading | Contents | Prose | Items | NumberedFormula | TablePart | NumberedFigure


def paged(document: Document) -> Iterator[Printed]:
    """The summary, the contents and the sections, in order."""
    summary = document.summary()
    sections = [section for section in document.sections() if section.blocks]
    headings = list(_headings(sections))
    numbering = _Numbering([*summary, *(block for each in sections for block in each.blocks)])
    yield (heading := Heading("", "Summary"))
    yield from numbering.printed(summary, heading)
    yield Contents(headings, new_page=any(map(_is_large_chart, summary)))
    for heading, section in zip(headings, sections, strict=True):
        yield heading
        yield from numbering.printed(section.blocks, heading)


def _is_large_chart(block: Block) -> bool:
    """A summary with a large chart has its page to itself."""
    if not isinstance(block, Figure) or not isinstance(block.picture, Chart):
        return False
    return len(block.picture.tiles) > _TILES_OF_A_SMALL_CHART


def _headings(sections: Sequence[Section]) -> Iterator[Heading]:
    chapters, appendices = map(str, count(1)), iter(ascii_uppercase)
    for section in sections:
        number = next(appendices if section.appendix else chapters)
        yield Heading(number, section.heading, appendix=section.appendix)


class _Numbering:
    """Counts the tables, figures and equations as they come."""

    def __init__(self, blocks: Sequence[Block]) -> None:
        self._tables, self._figures, self._formulas = count(1), count(1), count(1)
        self._by_key: dict[str, Target] = {}
        for number, table in enumerate((each for each in blocks if isinstance(each, Table)), 1):
            self._by_key.setdefault(table.key, Target("Table", number))

    def printed(self, blocks: Sequence[Block], under: Heading) -> Iterator[Printed]:
        subheadings = count(1)
        for block, after in zip(blocks, [*blocks[1:], None], strict=True):
            if isinstance(block, Subheading):
                number = under.number and f"{under.number}.{next(subheadings)}"
                yield Heading(number, block.text, 2, under.appendix)
            elif isinstance(block, Paragraph):
                parts = [self._by_key[p.key] if isinstance(p, Mention) else p for p in block.parts]
                yield Prose(parts, leads_on=isinstance(after, Formula))
            elif isinstance(block, Formula):
                yield NumberedFormula(next(self._formulas), block.latex)
            elif isinstance(block, Table):
                yield from self._table(block)
            elif isinstance(block, Figure):
                yield from self._figure(block)
            else:
                yield Prose([block]) if isinstance(block, str) else block

    def _table(self, table: Table) -> Iterator[Printed]:
        number = next(self._tables)
        yield Prose([Target("Table", number), f" {table.lead}"], leads_on=True)
        yield from parts_of(table, number)

    def _figure(self, figure: Figure) -> Iterator[Printed]:
        number = next(self._figures)
        if figure.lead:
            yield Prose([Target("Figure", number), f" {figure.lead}"], leads_on=True)
        yield NumberedFigure(number, figure.caption, draw(figure.picture))
