"""A table as it comes when copied from a PDF: cells and words alike have one space between them."""

import re
from collections.abc import Sequence

from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.readers.cells.words import named_total
from keycomp.readers.formats.spaced.headings import header_rows
from keycomp.readers.formats.spaced.joins import sure_group, ways_to_join, with_units_as_numbers
from keycomp.readers.formats.spaced.lines import Line, split_line, with_numbered_names
from keycomp.readers.grid import Cell, Grid, tidy
from keycomp.text.warnings import Notices
from keycomp_schemas.choices import ShortRows

Header = dict[str, list[Cell]]

_LINES_LOOKED_AT = 200
# Telling what a word is costs as much as reading so many cells.
_CELLS_PER_WORD = 8
_SEPARATOR = re.compile(r"[\t;|]|\S {2,}\S|(?<![0-9]),(?! )|,(?![0-9 ])|,[0-9.]*,|[0-9], [-0-9]")


def is_spaced(text: str) -> bool:
    """Whether most lines with digits hold numbers between single spaces, and no separator."""
    lines = [line.strip()[:2000] for line in text[:100_000].splitlines()[:_LINES_LOOKED_AT]]
    lines = [line for line in lines if line]
    with_digits = [line for line in lines if re.search("[0-9]", line)]
    plain = [line for line in with_digits if " " in line and not _SEPARATOR.search(line)]
    has_csv_headings = any(" " not in line and "," in line for line in lines[:1])
    if has_csv_headings or 4 * len(plain) <= 3 * len(with_digits):
        return False
    split = list(map(split_line, plain))
    return any(
        line.is_data and len(line.cells) > 1 for line in (*split, *with_units_as_numbers(split))
    )


def read_spaced(text: str, short_rows: ShortRows | None, limits: Limits, notices: Notices) -> Grid:
    work = _CELLS_PER_WORD * (len(text.split()) + text.count("\n"))
    limits.check("max_table_cells", work, "cells' worth of words", "", "Save the table as CSV.")
    lines, header = _reading_that_fits(text, limits, notices)
    widest = max((line for line in lines if line.is_data), key=_width)
    rows = [
        _filled_out(line, widest, short_rows)
        if line.is_data
        else header.get(line.text, [line.text or None])
        for line in lines
    ]
    short = {
        row for row, line in enumerate(lines) if line.is_data and _width(line) < _width(widest)
    }
    return Grid(rows, " ", short_rows=short)


def _reading_that_fits(text: str, limits: Limits, notices: Notices) -> tuple[list[Line], Header]:
    """The lines as they stand, unless only joining some of their cells makes a whole table."""
    plain = with_numbered_names([split_line(tidy(line) or "") for line in text.splitlines()])
    grouped = next(filter(None, map(sure_group, plain)), None)
    for lines, joins in ways_to_join(plain):
        header = _header(lines, limits) if _is_rectangular(lines) else None
        if header and not any(map(sure_group, lines)):
            for join in (each for each in joins if each.warning):
                notices.warn("digits_grouped", join.warning)
            return lines, header
    if grouped:
        raise InputError(
            f'"{grouped}" is one number with grouped digits, but spaces do not show where the '
            "others end. Put tabs or semicolons between the cells."
        )
    if not any(line.is_data for line in plain):
        raise InputError("No line of the text is a row of numbers.")
    return plain, _header(plain, limits)


def _is_rectangular(lines: list[Line]) -> bool:
    """A total has fewer cells than the components above it."""
    rows = (line for line in lines if line.is_data and not named_total(line.cells[0]))
    return len(set(map(_width, rows))) == 1


def _header(lines: list[Line], limits: Limits) -> Header:
    widest = max((line for line in lines if line.is_data), key=_width)
    limits.check("max_table_cells", len(lines) * _width(widest), "cells", "", "Split the table.")
    start = next(index for index, line in enumerate(lines) if line.is_data)
    return header_rows([line.text for line in lines[:start]], widest)


def _width(line: Line) -> int:
    return len(line.cells)


def _filled_out(line: Line, widest: Line, short_rows: ShortRows | None) -> list[Cell]:
    cells: Sequence[Cell] = line.cells
    gaps = [None] * (_width(widest) - _width(line))
    if short_rows == "right":
        return [*cells[: line.name_count], *gaps, *cells[line.name_count :]]
    return [*cells, *gaps]
