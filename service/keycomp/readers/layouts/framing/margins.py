"""What a working sheet has beside its table and below it, past an empty column or row."""

from dataclasses import replace

from keycomp.readers.cells.amounts import damage, has_bare_number, is_bare_number, is_measurement
from keycomp.readers.cells.words import named_total
from keycomp.readers.grid import Cell, Grid, Place
from keycomp.readers.tables.layout import Layout, RowRole, Skip

_MOST_ROWS, _MOST_COLUMNS, _MOST_FOOTNOTES = 500, 100, 30
_FOOTNOTE = Skip(RowRole.NOTE, "it is a note below the table")


def with_margin_set_apart(grid: Grid, *, last_wanted: int) -> Grid:
    """Labelled numbers to the right, such as "Version | 2", are no cells of the rows beside them.

    `last_wanted` is the last column that the user has given a role.
    """
    if len(grid.rows) > _MOST_ROWS or grid.width > _MOST_COLUMNS:
        return grid
    places = [(row, column) for row in range(len(grid.rows)) for column in grid.filled(row)]
    gap = _last_empty_column(places)
    if gap < max(last_wanted, 2) or not _is_a_margin(grid.rows, gap):
        return grid
    margin = {(row, column): grid.get(row, column) for row, column in places if column > gap}
    return replace(grid, rows=[cells[:gap] for cells in grid.rows], margin=margin)


def _last_empty_column(places: list[Place]) -> int:
    filled = {column for _, column in places}
    return max(set(range(max(filled, default=0))) - filled, default=-1)


def _is_a_margin(rows: list[list[Cell]], gap: int) -> bool:
    """Further columns of the table would have headings, or a cell in each of its rows."""
    beside: list[list[Cell]] = [
        [cell for cell in cells[gap:] if cell is not None] for cells in rows
    ]
    if not _are_labelled_numbers(list(filter(None, beside))):
        return False
    of_data = [has_bare_number(cells[:gap]) for cells in rows]
    return sum(of_data) > 1 and of_data != [len(cells) == 2 for cells in beside]


def _are_labelled_numbers(rows: list[list[Cell]]) -> bool:
    """Each has words and at most one more cell. The first such cell is a number, and no heading."""
    if any(len(cells) > 2 or is_measurement(cells[0]) for cells in rows):
        return False
    return is_bare_number(next((cells[1] for cells in rows if len(cells) == 2), None))


def without_footnotes(layout: Layout) -> Layout:
    """Skip them at once, so that their words say nothing of the columns that they stand in."""
    rows, start = layout.rows, len(layout.rows)
    for place in range(len(rows) - 1, max(0, len(rows) - _MOST_FOOTNOTES), -1):
        if not _is_in_words(layout.grid, rows[place]):
            break
        if not layout.grid.filled(rows[place] - 1):
            start = place
    return layout.skipping(dict.fromkeys(rows[start:], _FOOTNOTE))


def _is_in_words(grid: Grid, row: int) -> bool:
    """A line by itself, or one such as "Date: | 1 April"."""
    first, *others = (grid.text(row, column) for column in grid.filled(row))
    if (
        has_bare_number(grid.rows[row])
        or any(map(is_measurement, others))
        or any(map(damage, others))
    ):
        return False
    return not others or (len(others) == 1 and first.endswith(":") and not named_total(first))
