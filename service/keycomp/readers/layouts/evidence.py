"""What a rule sees, and what it can say. A rule looks at a layout, and changes nothing."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property

from keycomp.readers.cells.headings import Heading
from keycomp.readers.cells.numbers import Reading
from keycomp.readers.tables.layout import Column, Layout
from keycomp.readers.tables.table import Table
from keycomp.text.warnings import Notices
from keycomp_schemas import ImportOptions


class Support(IntEnum):
    """The weights of all evidence. A candidate's score is the sum of those that it rests on."""

    CLEAR = 0
    """A heading, the cells or the table's own arithmetic say so."""
    LIKELY = -1
    """It is the usual thing. From here down, the user is asked unless the numbers are the same."""
    POSSIBLE = -2
    UNUSUAL = -3


@dataclass(frozen=True)
class Proposal:
    """One way to read some columns."""

    columns: Sequence[Column]
    """As they would then be. If one is there twice, the later holds."""
    support: Support = Support.CLEAR
    label: str = ""
    """How it reads as a choice."""


@dataclass(frozen=True)
class Finding:
    """What one rule makes of a layout. With a `question`, the proposals are its answers."""

    proposals: Sequence[Proposal]
    question: str = ""
    about: Column | None = None


def settled(columns: Sequence[Column]) -> Finding | None:
    """A finding that leaves no doubt. None if there are no columns to change."""
    return Finding([Proposal(columns)]) if columns else None


def asking(question: str, about: Column, *answers: Proposal) -> Finding:
    return Finding(answers, question, about)


@dataclass(frozen=True)
class Evidence:
    """What the rules have to go by, besides the layout so far."""

    headed: Layout
    """The layout as its headings suggest it."""
    options: ImportOptions
    read_heading: Callable[[str], Heading]

    @cached_property
    def table(self) -> Table:
        """The first rows, read without warnings."""
        return Table(replace(self.headed, body=self.headed.sample), self.options, Notices(0))

    def readings(self, column: Column, rows: Sequence[int] | None = None) -> list[Reading | None]:
        """The numbers of a column, in the first rows or in these."""
        return [
            self.table.peek(row, column) for row in (self.headed.sample if rows is None else rows)
        ]

    def rows_with(self, *columns: Column) -> list[tuple[Reading, ...]]:
        """The numbers of each of the first rows that has one in all these columns."""
        rows = zip(*map(self.readings, columns), strict=True)
        return [tuple(filter(None, row)) for row in rows if None not in row]


Rule = Callable[[Layout, Evidence], Finding | None]
