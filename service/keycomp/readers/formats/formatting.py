"""What a sheet shows besides its values, and the grid that comes of both."""

import datetime
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple, TypeVar

from keycomp.limits import Limits
from keycomp.readers.formats.number_formats import as_shown, formatted
from keycomp.readers.formats.symbol_font import in_symbol_font
from keycomp.readers.grid import Cell, Grid, NumberWithUnit, Place, indented_by_spaces, tidy

Stored = TypeVar("Stored", float, str)
# The first and the last cell.
Merge = tuple[Place, Place]


class Run(NamedTuple):
    """A stretch of a cell's text in one style."""

    text: str
    raised: bool = False
    struck: bool = False
    symbol: bool = False
    """Whether it is in the Symbol font."""

    @property
    def shown(self) -> str:
        text = in_symbol_font(self.text) if self.symbol else self.text
        return text.translate(_RAISED) if self.raised else text


class RichText(NamedTuple):
    """What a cell in several styles reads as, and whether all of it is struck out."""

    text: str
    struck: bool

    @staticmethod
    def of(runs: list[Run]) -> "RichText":
        """What is struck out is left out, unless all of it is. Raised text stays raised."""
        kept = [run for run in runs if not run.struck]
        all_struck = len(kept) < len(runs) and not any(run.text.strip() for run in kept)
        pieces = (run.shown for run in (runs if all_struck else kept))
        return RichText("".join(pieces), all_struck)


def has_styles(runs: list[Run]) -> bool:
    return any(run.raised or run.struck or run.symbol for run in runs)


_RAISED = str.maketrans("0123456789-−–+()abcdefghijklmnop", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻⁻⁺⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖ")


@dataclass
class Formatting:
    texts: dict[Place, str] = field(default_factory=dict)
    """In place of what is stored: errors, formulas with no value, and text in several styles."""
    codes: dict[Place, str] = field(default_factory=dict)
    """The number format of each cell that has one."""
    units: dict[Place, str] = field(default_factory=dict)
    shown: dict[Place, str] = field(default_factory=dict)
    """The text that a number shows as, where the file itself holds that."""
    symbol: set[Place] = field(default_factory=set)
    """The cells that are in the Symbol font as a whole."""
    struck: set[Place] = field(default_factory=set)
    indented: set[Place] = field(default_factory=set)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)

    def write(self, place: Place, rich_text: RichText) -> None:
        self.texts[place] = rich_text.text
        if rich_text.struck:
            self.struck.add(place)


class Extent:
    """Counts the cells of sheets that are laid out in full, as far as the last with a value."""

    def __init__(self, limits: Limits) -> None:
        self.limits, self.earlier, self.height, self.width = limits, 0, 0, 0

    def next_sheet(self) -> None:
        self.earlier += self.height * self.width
        self.height = self.width = 0

    def reach(self, rows: int, columns: int) -> None:
        if rows > self.height or columns > self.width:
            self.height, self.width = max(self.height, rows), max(self.width, columns)
            cells = self.earlier + self.height * self.width
            self.limits.check("max_table_cells", cells, "cells", "", "Delete far-off cells.")


def cell_of(value: object) -> Cell:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, datetime.datetime):
        return value.date()
    return value if isinstance(value, datetime.date) else str(value) or None


def grid_of(
    rows: list[list[Cell]],
    formatting: Formatting,
    name: str | None,
    limits: Limits,
    as_typed: bool = False,
) -> Grid:
    """A sheet's values and formatting as one grid. With `as_typed`, text keeps its spaces."""
    for (row, column), text in formatting.texts.items():
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [None] * (column + 1 - len(rows[row]))
        rows[row][column] = text
    for (row, column), cell in _as_formatted(rows, formatting).items():
        rows[row][column] = cell
    indented = formatting.indented | indented_by_spaces(rows)
    if not as_typed:
        # Cells that share one text go on sharing it, however long it is.
        tidied = cache(tidy)
        rows = [[tidied(cell) if type(cell) is str else cell for cell in row] for row in rows]
    height, width = len(rows), max(map(len, rows), default=0)
    return Grid(
        rows,
        sheet=name,
        hidden_rows=_indexes_in(formatting.hidden_rows, height),
        hidden_columns=_indexes_in(formatting.hidden_columns, width),
        struck=formatting.struck,
        indented=indented,
        merged=_merged(rows, width, formatting.merges, limits),
    )


def _as_formatted(rows: list[list[Cell]], formatting: Formatting) -> dict[Place, Cell]:
    """The cells that show something other than they store."""

    def stored(places: Iterable[Place], kind: type[Stored]) -> Iterator[tuple[Place, Stored]]:
        inside = ((r, c) for r, c in places if r < len(rows) and c < len(rows[r]))
        return (((r, c), cell) for r, c in inside if isinstance(cell := rows[r][c], kind))

    codes, units, shown = formatting.codes, formatting.units, formatting.shown
    cells = formatted({place: (codes[place], n) for place, n in stored(codes, float)})
    cells |= {place: NumberWithUnit.of(n, units[place]) for place, n in stored(units, float)}
    cells |= {place: as_shown(n, shown[place]) for place, n in stored(shown, float)}
    words = stored(formatting.symbol - formatting.texts.keys(), str)
    return cells | {place: in_symbol_font(text[:500]) for place, text in words}


def _indexes_in(ranges: list[range], count: int) -> set[int]:
    """The indexes below `count` that are in any of the ranges, which may be huge and overlap."""
    indexes: set[int] = set()
    reached = 0
    for each in sorted(ranges, key=lambda each: each.start):
        indexes.update(range(max(each.start, reached), min(each.stop, count)))
        reached = max(reached, each.stop)
    return indexes


def _merged(
    rows: list[list[Cell]], width: int, merges: list[Merge], limits: Limits
) -> dict[Place, Place]:
    """Map each covered cell to the one with its content, and repeat that content downwards.

    Headings are spread sideways later, when the layout is known.
    """
    spans = [
        (range(top, min(bottom + 1, len(rows))), range(left, min(right + 1, width)))
        for (top, left), (bottom, right) in merges
        if 0 <= top < len(rows) and 0 <= left < len(rows[top])
    ]
    covered = sum(len(down) * len(across) for down, across in spans)
    limits.check("max_table_cells", covered, "merged cells", "", "Unmerge them.")
    repeated = sum(len(down) * len(str(rows[down.start][across.start])) for down, across in spans)
    limits.check("max_unzipped_bytes", repeated, "characters in cells", "", "Remove long notes.")
    merged: dict[Place, Place] = {}
    for down, across in spans:
        origin = top, left = down.start, across.start
        content, places = rows[top][left], [(r, c) for r in down for c in across][1:]
        merged |= dict.fromkeys(places, origin) if content is not None else {}
        # A covered cell may still store what it held before the merge.
        for row, column in places:
            if column < len(rows[row]):
                rows[row][column] = content if column == left else None
    return merged
