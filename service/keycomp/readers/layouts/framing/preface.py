"""The labelled lines above a table, such as "Laboratory: NRC" and "Test voltage: 500 V"."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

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
    for row in sheet.rows[:_MOST_LINES]:
        label, colon, text = (part.strip() for part in sheet.grid.row_text(row).partition(":"))
        width = sheet.width(row)
        if width > 2 or (width == 2 and not colon and sheet.has_numbers(row)):
            return
        if (
            colon
            and 0 < len(text) <= _LONGEST
            and sheet.grid.text(row, sheet.left_edge([row])).count(":")
        ):
            yield row, label, text
