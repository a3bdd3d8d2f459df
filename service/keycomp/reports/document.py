"""A report's content, before it takes a format."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

from keycomp.reports.graphs.pictures import Picture
from keycomp.reports.rounding import Number
from keycomp.text.phrases import printable

if TYPE_CHECKING:
    from keycomp.requests.workbook import SheetRequest

Cell = str | Number
INFINITY = "∞"


@dataclass(frozen=True)
class Table:
    """The first `stubs` columns name the rows. A matrix has a `long_form`, with a row a cell."""

    title: str
    headings: list[str]
    rows: list[list[Cell]]
    note: str = ""
    long_form: Callable[[], "Table"] | None = None
    stubs: int = 1
    groups: Sequence[str] = ()
    """Headings over equal runs of the other columns, such as a point over its d and U."""
    lead: str = ""
    """What a report says before the table. It follows the words "Table 3"."""
    key: str = ""
    """What a `Mention` calls it."""

    def numeric_columns(self) -> list[bool]:
        columns = zip(self.headings, *self.rows, strict=True)
        return [any(isinstance(c, Number) or c == INFINITY for c in each) for each in columns]

    def only(self, columns: Sequence[int]) -> "Table":
        return replace(
            self,
            headings=[self.headings[i] for i in columns],
            rows=[[row[i] for i in columns] for row in self.rows],
            stubs=sum(i < self.stubs for i in columns),
        )

    def without_empty_columns(self) -> "Table":
        """The first column stays in any case."""
        others = range(1, len(self.headings))
        return self.only([0, *(i for i in others if any(row[i] != "" for row in self.rows))])


@dataclass(frozen=True)
class Figure:
    caption: str
    picture: Picture
    lead: str = ""
    """What a report says before the figure. It follows the words "Figure 2"."""


class Mention(NamedTuple):
    """The words "Table 3", for the first table that has this key."""

    key: str


class Symbol(NamedTuple):
    """Mathematics within a sentence, in LaTeX. It never holds a user's text."""

    latex: str


@dataclass(frozen=True)
class Paragraph:
    parts: Sequence[str | Mention | Symbol]


@dataclass(frozen=True)
class Formula:
    """An equation on a line of its own, in LaTeX. It never holds a user's text."""

    latex: str


@dataclass(frozen=True)
class Items:
    """A list, under a few words."""

    lead: str
    items: list[str]


@dataclass(frozen=True)
class Subheading:
    text: str


Block = str | Paragraph | Formula | Items | Subheading | Table | Figure


@dataclass(frozen=True)
class Section:
    """A section with no blocks is left out."""

    heading: str
    blocks: Sequence[Block]
    appendix: bool = False


@dataclass(frozen=True)
class Records:
    """One point's numbers in plain tables, for a spreadsheet or a terminal."""

    point: str | None
    tables: list[Table]


@dataclass(frozen=True)
class Document:
    """A report's content. The parts that only some formats show are built when asked for."""

    title: str
    method: list[str]
    warnings: list[str]
    provenance: list[tuple[str, str]]
    summary: Callable[[], list[Block]]
    sections: Callable[[], list[Section]]
    records: Callable[[], list[Records]]
    inputs: Callable[[], list[Records]] = list
    graphs: dict[str, Callable[[], Picture | None]] = field(default_factory=dict)
    """Those of the first point that can stand alone, by name. The first is the default."""
    request: "SheetRequest | None" = None

    def notes(self) -> Iterator[tuple[str, str]]:
        yield "Title", self.title
        yield from (("Method", paragraph) for paragraph in self.method)
        yield from (("Warning", warning) for warning in self.warnings)
        yield from self.provenance


def text_of(cell: Cell) -> str:
    return cell.text if isinstance(cell, Number) else printable(cell)


def yes_or_no(flag: bool | None) -> str:
    if flag is None:
        return ""
    return "yes" if flag else "no"
