"""A table as it comes when copied from a PDF: cells and words alike have one space between them."""

import re
from collections.abc import Sequence

from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.readers.formats.spaced.headings import header_rows
from keycomp.readers.formats.spaced.lines import Line, split_line, with_numbered_names
from keycomp.readers.grid import Cell, Grid, tidy
from keycomp_schemas.choices import ShortRows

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
    return any(line.is_data and len(line.cells) > 1 for line in map(split_line, plain))


def read_spaced(text: str, short_rows: ShortRows | None, limits: Limits) -> Grid:
    work = _CELLS_PER_WORD * (len(text.split()) + text.count("\n"))
    limits.check("max_table_cells", work, "cells' worth of words", "", "Save the table as CSV.")
    lines = with_numbered_names([split_line(tidy(line) or "") for line in text.splitlines()])
    widest = max((line for line in lines if line.is_data), key=_width, default=None)
    if widest is None:
        raise InputError("No line of the text is a row of numbers.")
    limits.check("max_table_cells", len(lines) * _width(widest), "cells", "", "Split the table.")
    start = next(index for index, line in enumerate(lines) if line.is_data)
    header = header_rows([line.text for line in lines[:start]], widest)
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


def _width(line: Line) -> int:
    return len(line.cells)


def _filled_out(line: Line, widest: Line, short_rows: ShortRows | None) -> list[Cell]:
    cells: Sequence[Cell] = line.cells
    gaps = [None] * (_width(widest) - _width(line))
    if short_rows == "right":
        return [*cells[: line.name_count], *gaps, *cells[line.name_count :]]
    return [*cells, *gaps]
