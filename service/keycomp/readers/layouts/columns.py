"""What each column's headings suggest, and what its cells hold."""

import re
from collections.abc import Callable
from itertools import pairwise

from keycomp.readers.cells.amounts import (
    damage,
    is_bare_number,
    is_blank,
    is_measurement,
    looks_like_point,
    pair,
)
from keycomp.readers.cells.headings import UNCERTAINTIES, Heading
from keycomp.readers.grid import Cell, as_text
from keycomp.readers.layouts.layout import MEASURED, NUMERIC, Column, Layout

_SAMPLE = 60


def read_columns(layout: Layout, read: Callable[[str], Heading]) -> list[Column]:
    """Each column that has a heading or any content."""
    grid = layout.grid
    samples: dict[int, list[Cell]] = {c: [] for row in layout.header for c in grid.filled(row)}
    for row in layout.body:
        for index, cell in enumerate(grid.rows[row]):
            if (
                cell is not None
                and len(own := samples.setdefault(index, [])) < _SAMPLE
                and not is_blank(cell)
            ):
                own.append(cell)
    columns = [_column(layout, index, samples[index], read) for index in sorted(samples)]
    _pair_symbols(columns)
    _spread_headings(layout, columns, read)
    for column in columns:
        if column.role in (*NUMERIC, "dof") and column.texts and not column.numbers:
            column.role = "dof" if column.role == "dof" and not column.loose else None
        # Components may be numbered, but not in fractions.
        whole = all(as_text(cell).isdigit() for cell in samples[column.index])
        if column.role in ("source", "label") and not column.texts and not whole:
            column.role = "uncertainty" if "unc" in column.title.lower() else None
    return columns


def _column(
    layout: Layout, index: int, sample: list[Cell], read: Callable[[str], Heading]
) -> Column:
    grid = layout.grid
    texts = {
        row: grid.text(row, index) for row in layout.header if grid.get(row, index) is not None
    }
    row = max(texts, default=(layout.header or layout.body[:1])[-1])
    column = Column(index, row, " ".join(dict.fromkeys(texts.values())))
    words = [cell for cell in sample if not is_measurement(cell)]
    column.numbers, column.has_pairs = len(sample) - len(words), any(map(pair, sample))
    column.texts = [str(cell) for cell in words if not damage(cell)]
    for row, text in texts.items():
        heading = read(text)
        column.factor, column.unit = heading.factor or column.factor, heading.unit or column.unit
        column.relative |= heading.relative
        if column.has_pairs and heading.label and heading.role != "value":
            column.labels[row] = text
        elif heading.role == "point" and column.role in MEASURED:
            continue
        else:
            if heading.label:
                column.labels[row] = heading.label
            if heading.role and _says_more(heading, column):
                column.role, column.by_case, column.loose = (
                    heading.role,
                    heading.by_case,
                    heading.loose,
                )
    if column.has_pairs and column.numeric and column.role in (None, *UNCERTAINTIES):
        column.role, column.loose = "value", False
    return column


def _pair_symbols(columns: list[Column]) -> None:
    """Whatever the symbol of a value is, U before it is its uncertainty, as in Δ and U(Δ)."""
    for column, after in pairwise(columns):
        if column.role in (None, "value") and after.labels:
            own, row = column.labels.get(column.row, column.title), after.row
            symbol, following = (
                re.sub(r"\W|_", "", t[:50]) for t in (own, after.labels.get(row, ""))
            )
            if (
                symbol
                and following[:1] in ("u", "U")
                and following[1:] in (symbol, symbol[1:] or symbol)
            ):
                column.role, after.role, after.by_case = "value", following[0], True
                column.loose = after.loose = False
                column.labels.pop(row, None)
                del after.labels[row]


def _says_more(heading: Heading, column: Column) -> bool:
    """Than the headings above it. A symbol under a heading in words only repeats it."""
    if column.role in (None, "point", "setting", "other"):
        return True
    if heading.role == "uncertainty" or heading.by_case:
        if column.role == "uncertainty" or column.by_case:
            return heading.by_case
        return column.role not in (*UNCERTAINTIES, "contribution") or (
            column.loose and bool(column.labels)
        )
    if (
        column.role in ("source", "contribution", "sensitivity", "distribution")
        and column.role != heading.role
    ):
        return column.role == "contribution" and heading.role in ("type_a", "type_b")
    return True


def _spread_headings(layout: Layout, columns: list[Column], read: Callable[[str], Heading]) -> None:
    """A heading over several points is stored in its first cell, and holds for those that
    follow."""
    grid = layout.grid
    for row in layout.header[:-1]:
        over, unit = Heading(), None
        for column in columns:
            if text := grid.text(row, column.index):
                over = read(text)
                unit = over.unit if over.role == "point" else None
            below = [each for each in column.labels if each > row]
            if unit and below and column.labels[below[-1]][-1:].isdigit():
                column.labels[below[-1]] += f" {unit}"
                column.unit = None if column.unit == unit else column.unit
                column.role = None if column.role == "point" else column.role
            if over.role in MEASURED and (text or below or column.role in UNCERTAINTIES):
                column.unit, column.relative = (
                    column.unit or over.unit,
                    column.relative or over.relative,
                )
                if below and (column.role is None or text):
                    column.role, column.by_case = column.role or over.role, over.by_case
                    column.factor, column.loose = column.factor or over.factor, False
                    if over.label and not looks_like_point(over.label):
                        column.labels.pop(row, None)
    _name_points_by_corner(layout, columns, read)


def _name_points_by_corner(
    layout: Layout, columns: list[Column], read: Callable[[str], Heading]
) -> None:
    """In "Frequency (kHz) | 1 | 10", the first cell heads the row, and gives it its unit."""
    for row in layout.header:
        first, *others = layout.grid.filled(row)
        corner, texts = (
            read(layout.grid.text(row, first)),
            [layout.grid.text(row, c) for c in others],
        )
        if corner.role != "point" or not texts:
            continue
        of_points = all(looks_like_point(text) or is_bare_number(text) for text in texts)
        for column in columns:
            if corner.unit and is_bare_number(column.labels.get(row)):
                column.labels[row] += f" {corner.unit}"
            if (
                (column.index, column.role) == (first, "point")
                and of_points
                and _holds_words(column)
            ):
                column.role, column.title, column.unit = None, "", None


def _holds_words(column: Column) -> bool:
    return sum(not looks_like_point(text) for text in column.texts) > max(
        column.numbers, len(column.texts) / 2
    )
