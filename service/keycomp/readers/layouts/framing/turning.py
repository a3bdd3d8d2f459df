"""Turning a table that runs sideways, without what stands above and below it."""

from dataclasses import replace
from itertools import takewhile

from keycomp.limits import Limits
from keycomp.readers.grid import Grid
from keycomp.readers.layouts.framing.preface import Preface
from keycomp.readers.layouts.framing.sheet import Sheet


def turned_grid(sheet: Sheet, preface: Preface, limits: Limits) -> Grid:
    """The grid with its rows as columns. What stands above the table becomes its caption."""
    grid = sheet.grid
    limits.check("max_table_cells", len(grid.rows) * grid.width, "cells", "", "Split the table.")
    titles = takewhile(lambda row: sheet.width(row) == 1 or row in preface.rows, sheet.rows)
    above = {*titles, *preface.rows}
    alone = {row for row in sheet.rows[:5] if sheet.width(row) == 1}
    caption = " ".join([grid.caption, *map(grid.row_text, sorted(above | alone))])
    rows = [[] if row in above else cells for row, cells in enumerate(grid.rows)]
    for row in labelled_lines_below(sheet):
        rows[row] = [*[None] * grid.filled(row)[0], grid.row_text(row)]
    return replace(grid, rows=rows, caption=caption).turn()


def labelled_lines_below(sheet: Sheet) -> list[int]:
    """Such as "Date: | 1 April" after an empty row, whose text is no cell of the first result."""
    if sheet.grid.width <= 2:
        # The search would go through all the rows of a long table, and find none.
        return []
    narrow = list(takewhile(lambda row: sheet.width(row) <= 2, reversed(sheet.rows)))
    if len(narrow) == len(sheet.rows):
        return []
    start = min((row for row in narrow if not sheet.width(row - 1)), default=len(sheet.grid.rows))
    return [row for row in narrow if row >= start]
