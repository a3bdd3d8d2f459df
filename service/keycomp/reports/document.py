"""A report's content, before it takes a format."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from keycomp.reports.graphs.pictures import Picture
from keycomp.reports.rounding import Number
from keycomp.text.phrases import printable

if TYPE_CHECKING:
    from keycomp.requests.workbook import SheetRequest

Cell = str | Number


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

    def numeric_columns(self) -> list[bool]:
        columns = zip(self.headings, *self.rows, strict=True)
        return [any(isinstance(cell, Number) or cell == "∞" for cell in each) for each in columns]

    def only(self, columns: Sequence[int]) -> "Table":
        return replace(
            self,
            headings=[self.headings[i] for i in columns],
            rows=[[row[i] for i in columns] for row in self.rows],
            stubs=sum(i < self.stubs for i in columns),
        )


@dataclass(frozen=True)
class Figure:
    caption: str
    picture: Picture


@dataclass(frozen=True)
class Items:
    """A list, under a few words."""

    lead: str
    items: list[str]
    equations: bool = False
    """Then x_i has a subscript. They hold no user's text."""

    def pieces(self) -> Iterator[list[str]]:
        """For each item, its text and its subscripts in turn."""
        return (re.split("_([A-Za-z]+)", item) if self.equations else [item] for item in self.items)


Block = str | Items | Table | Figure


@dataclass(frozen=True)
class Section:
    heading: str
    blocks: list[Block]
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
    if isinstance(cell, Number):
        return f"{cell.mark}\u202f{cell.text}" if cell.mark else cell.text
    return printable(cell)


def yes_or_no(flag: bool | None) -> str:
    return "" if flag is None else "yes" if flag else "no"


def without_empty_columns(table: Table) -> Table:
    count = range(len(table.headings))
    return table.only([i for i in count if not i or any(row[i] != "" for row in table.rows)])
