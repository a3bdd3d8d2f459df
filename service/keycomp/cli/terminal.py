"""Tables and warnings on a terminal."""

import sys
from typing import Literal, NamedTuple

import rich.table
from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from keycomp.cli.wrapping import PROSE_WIDTH, terminal_width, wrapped
from keycomp.reports.document import Document, Table, text_of
from keycomp.text.phrases import printable
from keycomp_schemas.answer import Notice

_MOST_COLUMNS_AT_ONCE = 13
_GAP = 2
# A longer text in a cell may wrap.
_SHORT_TEXT = 20
# So that rich itself never shortens a column: a number must not be cut.
_UNLIMITED = 10_000


class _Column(NamedTuple):
    number: int
    least_width: int
    full_width: int


def print_warnings(warnings: list[Notice]) -> None:
    width = terminal_width(sys.stderr)
    for warning in warnings:
        print(wrapped(printable(warning.message), width, "warning: ", "  "), file=sys.stderr)


def print_text(text: str) -> None:
    print(wrapped(printable(text), terminal_width(sys.stdout)))


def print_document(document: Document) -> None:
    print_text(document.title)
    for paragraph in document.method:
        print(f"\n{wrapped(printable(paragraph), terminal_width(sys.stdout) or PROSE_WIDTH)}")
    for section in document.records():
        if section.point:
            print()
            print_text(f"== {section.point} ==")
        for table in section.tables:
            print_table(table)


def print_table(table: Table) -> None:
    """A table that is too wide comes in parts, each with the first column."""
    width = terminal_width(sys.stdout) or _UNLIMITED
    for index, columns in enumerate(_parts(_columns(table), width)):
        print()
        print_text(f"{table.title} (continued)" if index else table.title)
        _print_grid(table.only([column.number for column in columns]), _widths(columns, width))
    if table.note:
        print_text(table.note)


def _columns(table: Table) -> list[_Column]:
    columns = []
    for number, heading in enumerate(map(text_of, table.headings)):
        texts = [text_of(row[number]) for row in table.rows]
        unbroken = [text for text in texts if len(text) <= _SHORT_TEXT]
        words = [word for text in (heading, *texts) for word in text.split()]
        columns.append(_Column(number, _widest(unbroken + words), _widest([heading, *texts])))
    return columns


def _widest(texts: list[str]) -> int:
    return max([1, *map(cell_len, texts)])


def _parts(columns: list[_Column], width: int) -> list[list[_Column]]:
    parts = [columns[:2]]
    for column in columns[2:]:
        if len(parts[-1]) == _MOST_COLUMNS_AT_ONCE or _least_width([*parts[-1], column]) > width:
            parts.append(columns[:1])
        parts[-1].append(column)
    return parts


def _least_width(columns: list[_Column]) -> int:
    return sum(column.least_width + _GAP for column in columns) - _GAP


def _widths(columns: list[_Column], width: int) -> list[int]:
    """The spare room goes first to the columns that need the least of it."""
    spare = max(0, width - _least_width(columns))
    extra = {}
    for column in sorted(columns, key=lambda each: each.full_width - each.least_width):
        extra[column] = min(spare, column.full_width - column.least_width)
        spare -= extra[column]
    return [column.least_width + extra[column] for column in columns]


def _print_grid(table: Table, widths: list[int]) -> None:
    grid = rich.table.Table(
        box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0)
    )
    for heading, numeric, width in zip(
        table.headings, table.numeric_columns(), widths, strict=True
    ):
        justify: Literal["left", "right"] = "right" if numeric else "left"
        grid.add_column(Text(text_of(heading)), justify=justify, width=width, overflow="fold")
    for row in table.rows:
        # Text, or rich would read [brackets] as markup.
        grid.add_row(*(Text(text_of(cell)) for cell in row))
    Console(width=_UNLIMITED, highlight=False).print(grid)
