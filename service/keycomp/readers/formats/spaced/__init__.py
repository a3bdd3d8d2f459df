"""A table as it comes when copied from a PDF: cells and words alike have one space between them."""

import re

from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.readers.cells.headings import read_heading
from keycomp.readers.cells.roles import Role
from keycomp.readers.cells.words import named_total
from keycomp.readers.formats.spaced.columns import cells_of, model_of
from keycomp.readers.formats.spaced.headings import (
    Header,
    require_one_name,
)
from keycomp.readers.formats.spaced.lines import Line, ends_a_heading, split_line
from keycomp.readers.formats.spaced.matrices import with_empty_diagonal
from keycomp.readers.formats.spaced.names import is_total, with_row_numbers_apart
from keycomp.readers.formats.spaced.regrouping import with_header
from keycomp.readers.formats.spaced.remarks import with_whole_remarks
from keycomp.readers.formats.spaced.rows import above_the_rows, with_rows
from keycomp.readers.formats.spaced.symbols import with_initials_apart, with_symbols_apart
from keycomp.readers.formats.spaced.wrapping import with_headings_unwrapped
from keycomp.readers.grid import Cell, Grid, tidy
from keycomp.text.warnings import Notices
from keycomp_schemas.choices import ShortRows

_LINES_LOOKED_AT = 200
_SUMMED = (Role.STANDARD, Role.UNCERTAINTY, Role.CONTRIBUTION)
# Telling what a word is costs as much as reading so many cells.
_CELLS_PER_WORD = 8
# What the lines show together, that none shows alone.
_BEFORE_THE_HEADINGS = (
    with_row_numbers_apart,
    with_symbols_apart,
    with_initials_apart,
    with_whole_remarks,
    with_rows,
    with_empty_diagonal,
    with_headings_unwrapped,
)
_SEPARATOR = re.compile(
    r"[\t;|]|\S {2,}\S"
    # A comma that is no decimal mark and no part of prose, or one before the line's last number.
    r"|(?<![0-9]),(?! )|,(?![0-9 ])|,[0-9.]*,| , |[0-9], [-0-9]|, [-0-9]\S*$"
)


def is_spaced(text: str) -> bool:
    """Whether most lines with digits hold numbers between single spaces, and no separator."""
    lines = (line.strip()[:2000] for line in text[:100_000].splitlines()[:_LINES_LOOKED_AT])
    plain = _without_separators(list(filter(None, lines)))
    rows = with_rows(list(map(split_line, plain)))
    return any(line.is_row and len(line.cells) > 1 for line in rows)


def _without_separators(lines: list[str]) -> list[str]:
    """Those with digits, or none if a quarter of those have a separator."""
    with_digits = [line for line in lines if re.search("[0-9]", line) and not ends_a_heading(line)]
    plain = [line for line in with_digits if " " in line and not _SEPARATOR.search(line)]
    has_csv_headings = any(" " not in line and "," in line for line in lines[:1])
    return [] if has_csv_headings or 4 * len(plain) <= 3 * len(with_digits) else plain


def read_spaced(text: str, short_rows: ShortRows | None, limits: Limits, notices: Notices) -> Grid:
    work = _CELLS_PER_WORD * (len(text.split()) + text.count("\n"))
    limits.check("max_table_cells", work, "cells' worth of words", "", "Save the table as CSV.")
    lines = [split_line(tidy(line) or "") for line in text.splitlines()]
    for step in _BEFORE_THE_HEADINGS:
        lines = step(lines)
    if not any(line.is_row for line in lines):
        raise InputError("No line of the text is a row of numbers.")
    lines, header = with_header(lines, limits, notices)
    model = model_of(lines)
    if _has_names_of_several_words(lines):
        require_one_name(above_the_rows(lines), model)
    return _grid(lines, header, model, short_rows)


def _has_names_of_several_words(lines: list[Line]) -> bool:
    """Whether all have, or the first and some others while the rest come again."""
    names = [line.cells[0] for line in lines if line.is_row and not is_total(line)]
    short = [name for name in names if " " not in name]
    return not short or (" " in names[0] and len(set(short)) < len(short))


def _grid(lines: list[Line], header: Header, model: Line, short_rows: ShortRows | None) -> Grid:
    rows = [
        cells_of(line, model, short_rows) if line.is_row else _other_cells(line, header, model)
        for line in lines
    ]
    count = len(model.numeric)
    short = {row for row, line in enumerate(lines) if line.is_row and len(line.numeric) < count}
    doubted = {row for row, line in enumerate(lines) if line.is_in_doubt}
    return Grid(rows, " ", short_rows=short, doubted_rows=doubted, is_pasted=True)


def _other_cells(line: Line, header: Header, model: Line) -> list[Cell]:
    return header.get(line.text) or _as_a_total(line, header, model) or [line.text or None]


def _as_a_total(line: Line, header: Header, model: Line) -> list[Cell]:
    """A total's one number goes under the last uncertainties, so that it can be checked."""
    if len(line.numeric) != 1 or not header or not named_total(line.cells[0]):
        return []
    headings = (read_heading(str(cell)) for cell in next(iter(header.values())))
    name = int(model.is_numbered)
    places = [index for index, each in enumerate(headings) if each.role in _SUMMED and index > name]
    cells = {name: line.cells[0], max(places, default=0): line.cells[line.numeric[0]]}
    return [cells.get(index) for index in range(places[-1] + 1)] if places else []
