"""Uncertainties that stand under their values, as (0.2) or ±0.2 in a row with no name."""

import re
from dataclasses import replace
from itertools import pairwise

from keycomp.readers.cells.amounts import pair
from keycomp.readers.grid import Cell, Grid
from keycomp.readers.tables.layout import Layout, RowRole, Skip

_MARKED = re.compile(r"\([0-9.,]+\)|± ?[0-9.,]+")
# Some laboratories may have no result, and there may be notes.
_ROWS_TO_EACH = 4
_JOINED = Skip(RowRole.NOTE, "its uncertainties are read with the values above them")


def with_uncertainties_moved_up(layout: Layout) -> Layout:
    """Each value's cell then holds both, as if they had been written side by side."""
    grid, body = layout.grid, layout.body
    if not any(_joined(grid, *rows) for rows in pairwise(body[:4])):
        return layout
    rows, skips = list(grid.rows), {}
    for above, below in pairwise(body):
        if cells := _joined(grid, above, below):
            rows[above], skips[below] = cells, _JOINED
    if _ROWS_TO_EACH * len(skips) < len(body):
        return layout
    return replace(layout, grid=replace(grid, rows=rows)).skipping(skips)


def _joined(grid: Grid, above: int, below: int) -> list[Cell] | None:
    """The upper row with the lower one's uncertainties, if that holds nothing else."""
    cells = list(grid.rows[above])
    for column in grid.filled(below):
        both = f"{grid.text(above, column)} {grid.text(below, column)}"
        if not (_MARKED.fullmatch(grid.text(below, column)) and pair(both)):
            return None
        cells[column] = both
    return cells
