"""Tables and warnings on a terminal."""

import sys
import textwrap
from collections.abc import Iterator
from dataclasses import replace

import rich.table
from rich import box
from rich.console import Console
from rich.text import Text

from keycomp.reports.document import Document, Table, text_of
from keycomp.text.phrases import printable
from keycomp_schemas.answer import Notice

_COLUMNS_AT_ONCE = 12
_PARAGRAPH_WIDTH = 100
# Wider than any terminal: a long line may wrap, but a number must never be cut.
_CONSOLE_WIDTH = 10_000


def print_warnings(warnings: list[Notice]) -> None:
    for warning in warnings:
        print(f"warning: {printable(warning.message)}", file=sys.stderr)


def print_document(document: Document) -> None:
    print(printable(document.title))
    for paragraph in document.method:
        print(f"\n{textwrap.fill(printable(paragraph), _PARAGRAPH_WIDTH)}")
    for section in document.records():
        if section.point:
            print(f"\n== {printable(section.point)} ==")
        for table in section.tables:
            for part in _narrow_parts(table):
                print_table(part)


def print_table(table: Table) -> None:
    grid = rich.table.Table(
        box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0)
    )
    for heading, numeric in zip(table.headings, table.numeric_columns(), strict=True):
        grid.add_column(Text(text_of(heading)), justify="right" if numeric else "left")
    for row in table.rows:
        # Text, or rich would read [brackets] as markup.
        grid.add_row(*(Text(text_of(cell)) for cell in row))
    print(f"\n{printable(table.title)}")
    Console(width=_CONSOLE_WIDTH, highlight=False).print(grid)
    if table.note:
        print(printable(table.note))


def _narrow_parts(table: Table) -> Iterator[Table]:
    """A wide table in parts, each with the first column. The last part has the note."""
    count = len(table.headings)
    for start in range(1, count, _COLUMNS_AT_ONCE):
        end = min(count, start + _COLUMNS_AT_ONCE)
        yield replace(
            table.only([0, *range(start, end)]),
            title=table.title if start == 1 else f"{table.title} (continued)",
            note=table.note if end == count else "",
        )
