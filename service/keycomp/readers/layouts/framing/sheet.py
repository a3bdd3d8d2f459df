"""A grid, with what its cells would mean as headings."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace

from keycomp.errors import InputError
from keycomp.readers.cells.amounts import (
    has_bare_number,
    is_surely_blank,
)
from keycomp.readers.cells.headings import Heading
from keycomp.readers.cells.roles import Role
from keycomp.readers.cells.series import reading_series
from keycomp.readers.grid import Grid
from keycomp.text.units import is_unit

SEARCHED_ROWS = 100
_WIDEST = 5000
_MOST_ROWS_OF_A_SERIES = 20


class NoTableError(InputError):
    def __init__(self) -> None:
        super().__init__(
            "No table was found. It needs rows of numbers, best under headings such as Laboratory, "
            "Value and u, or Source of uncertainty and u."
        )


@dataclass(frozen=True)
class Sheet:
    """A grid's `rows` that are not empty, and what their cells would mean as headings."""

    grid: Grid
    rows: list[int]
    read: Callable[[str], Heading]

    @staticmethod
    def of(grid: Grid, read: Callable[[str], Heading]) -> "Sheet":
        rows = [row for row, cells in enumerate(grid.rows) if cells.count(None) < len(cells)]
        for row in (row for row in rows if len(grid.rows[row]) > _WIDEST):
            if (last := grid.filled(row)[-1]) >= _WIDEST:
                raise grid.error(row, last, f"A table may have {_WIDEST} columns. Split it.")
        first_rows = [grid.rows[row] for row in rows[:_MOST_ROWS_OF_A_SERIES]]
        return Sheet(grid, rows, reading_series(read, first_rows))

    def without(self, rows: Collection[int]) -> "Sheet":
        return replace(self, rows=[row for row in self.rows if row not in rows]) if rows else self

    def headings(self, row: int) -> dict[int, Heading]:
        return {column: self.read(self.grid.text(row, column)) for column in self.grid.filled(row)}

    def role_at(self, row: int, column: int) -> Role | None:
        return self.read(self.grid.text(row, column)).role

    def width(self, row: int) -> int:
        return len(self.grid.filled(row))

    def left_edge(self, rows: Sequence[int]) -> int:
        return min((self.grid.filled(row)[0] for row in rows), default=0)

    def has_numbers(self, row: int) -> bool:
        return has_bare_number(self.grid.rows[row])

    def labelled_entries(self, row: int) -> list[tuple[str, str]]:
        """Those of a row such as "Institute: | NRC | Date: | 1 April", if it has no other cell."""
        texts = [self.grid.text(row, column) for column in self.grid.filled(row)]
        labels, entries = texts[::2], texts[1::2]
        takes_turns = all(x.endswith(":") for x in labels) and not any(
            x.endswith(":") for x in entries
        )
        pairs = zip((label.rstrip(": ") for label in labels), entries, strict=False)
        return list(pairs) if takes_turns else []

    def holds_only_units(self, row: int) -> bool:
        """One cell alone may be a name, and n/a is no unit."""
        texts = [self.grid.text(row, column).strip("/ []") for column in self.grid.filled(row)]
        are_units = (is_unit(text) and not is_surely_blank(text) for text in texts)
        return len(texts) > 1 and all(are_units)

    def known_share(self, row: int) -> float:
        """The part of a row's cells that are known headings or units."""
        headings = self.headings(row).values()
        known = sum(bool(each.role or (each.unit and not each.label)) for each in headings)
        return known / len(headings)
