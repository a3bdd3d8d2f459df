"""The labelled lines above a table, such as "Laboratory: NRC" and "Test voltage: 500 V"."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise, takewhile

from keycomp.readers.cells.amounts import is_bare_number, looks_like_point
from keycomp.readers.cells.roles import Role
from keycomp.readers.layouts.framing.sheet import Sheet

# The room's conditions are no part of a point.
AMBIENT = re.compile(r"temp|press|humid", re.IGNORECASE)
_MOST_LINES, _LONGEST = 20, 60


@dataclass(frozen=True)
class Preface:
    rows: frozenset[int]
    lab: str | None
    level: str | None
    artefact: str | None


def read_preface(sheet: Sheet) -> Preface:
    """Read the lines before the first row of three cells, or of a number with no label."""
    rows, labs, levels, artefact = set(), [], [], None
    for row, label, text in _labelled_lines(sheet):
        heading = sheet.read(label)
        rows.add(row)
        if heading.role is Role.LAB and not heading.loose:
            labs.append(text)
        elif heading.role is Role.ARTEFACT:
            artefact = text
        elif heading.role in (Role.SETTING, Role.POINT) and not AMBIENT.search(label):
            levels.append(_with_unit(text, heading.unit))
    level = ", ".join(filter(looks_like_point, levels))
    return Preface(frozenset(rows), labs[0] if len(labs) == 1 else None, level or None, artefact)


def _with_unit(text: str, unit: str | None) -> str:
    return f"{text} {unit}" if unit and is_bare_number(text) else text


def _labelled_lines(sheet: Sheet) -> Iterator[tuple[int, str, str]]:
    of_form = _rows_of_a_form(sheet)
    for row in sheet.rows[:_MOST_LINES]:
        entries = _with_colons(sheet, row) or ([_two_cells(sheet, row)] if row in of_form else [])
        if not entries and sheet.width(row) > (1 if sheet.has_numbers(row) else 2):
            return
        yield from ((row, label, text) for label, text in entries if 0 < len(text) <= _LONGEST)


def _with_colons(sheet: Sheet, row: int) -> list[tuple[str, str]]:
    """The labels and entries of a row. With one label, both may share a cell."""
    if sheet.width(row) > 2:
        return sheet.labelled_entries(row)
    label, _, text = (part.strip() for part in sheet.grid.row_text(row).partition(":"))
    return [(label, text)] if ":" in sheet.grid.text(row, sheet.left_edge([row])) else []


def _two_cells(sheet: Sheet, row: int) -> tuple[str, str]:
    label, text = (sheet.grid.text(row, column) for column in sheet.grid.filled(row))
    return label, text


def _rows_of_a_form(sheet: Sheet) -> list[int]:
    """Labels need no colon, if an empty row parts them from a wider table and they head none."""
    first_rows = sheet.rows[:_MOST_LINES]
    narrow = list(takewhile(lambda row: sheet.width(row) <= 2, first_rows))
    if len(narrow) == len(first_rows):
        return []
    gaps = (row for row, after in pairwise(first_rows[: len(narrow) + 1]) if after > row + 1)
    end = max(gaps, default=-1)
    pairs = [row for row in narrow if row <= end and sheet.width(row) == 2]
    return [] if any(sheet.read(_two_cells(sheet, row)[1]).role for row in pairs[:1]) else pairs
