"""The headings of spaced text. A line that cannot be aligned with the columns stays a title."""

import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise, zip_longest

from keycomp.errors import InputError
from keycomp.readers.cells.amounts import amount, is_measurement, looks_like_point
from keycomp.readers.cells.headings import read_heading
from keycomp.readers.cells.roles import MEASURED, Role
from keycomp.readers.formats.spaced.column_headings import halves, over_columns
from keycomp.readers.formats.spaced.lines import CAPTION, NUMERIC, Line
from keycomp.readers.grid import Cell
from keycomp.text.phrases import clipped
from keycomp.text.units import is_unit, unit_of

Header = dict[str, list[Cell]]
_MOST_LINES, _LONGEST_SECTION, _LONGEST_CORNER = 4, 3, 4
_MARK = re.compile(r"[A-Z]|[0-9][0-9.]*")
_PARTING = {Role.POINT, Role.SETTING, Role.ARTEFACT}
# A bracket, a unit after a stroke, and the unit of a number go with the word before.
_WORD = re.compile(r"(?:[Tt]ype [AB]\b|\S+)(?: [(\[][^()\[\]]{0,40}[)\]]| / ?\S+| = \S+)*")


def header_rows(lines: list[str], model: Line) -> Header:
    """The cells of each line of headings, by its text. `model` is a full row of the body."""
    header: Header = {}
    below: list[Cell] = []
    for index, line in enumerate(lines[::-1][:_MOST_LINES]):
        cells = [] if CAPTION.match(line) else _cells(line, below, model)
        if cells:
            header[line] = below = cells
        elif index or not _may_name_a_section(line):
            break
    return header


def are_all_known(header: Header) -> bool:
    """Whether each column has a heading that is a role and no more, or a point."""
    columns = list(zip_longest(*header.values()))
    if columns and any(_names_twice(str(cell)) for cell in columns[0]):
        del columns[0]
    return bool(header) and all(any(map(_is_known, filter(None, cells))) for cells in columns)


def _names_twice(text: str) -> bool:
    """As "Laboratory Country" does. The second adds nothing, so the two may stay one cell."""
    first, _, rest = text.partition(" ")
    return read_heading(first).role is Role.LAB and read_heading(rest).role in (None, Role.OTHER)


def require_one_name(above: list[str], model: Line) -> None:
    """Under "Laboratory Compound", one cell of words holds two names, and must not be read."""
    words = above[-1].split() if above and model.name_count == 1 else []
    for count in range(2, min(len(words), _LONGEST_CORNER) + 1):
        if any(
            Role.LAB in both and not _PARTING.isdisjoint(both) for both in halves(words[:count])
        ):
            corner = clipped(" ".join(words[:count]))
            raise InputError(
                f'Spaces do not show where the cells under "{corner}" '
                "part. Put tabs or semicolons between the cells."
            )


def _is_known(cell: Cell) -> bool:
    heading = read_heading(str(cell))
    return (heading.role is not None and not heading.loose) or looks_like_point(str(cell))


def _may_name_a_section(line: str) -> bool:
    """The end of a long heading, or its unit, does not."""
    words = _words(line)
    has_a_meaning = any(_is_known(word) or read_heading(word).unit for word in words)
    is_a_name = line[0].isupper() and len(words) <= _LONGEST_SECTION and "(" not in line
    return (len(words) == 1 and looks_like_point(line)) or (is_a_name and not has_a_meaning)


def _cells(line: str, below: list[Cell], model: Line) -> list[Cell]:
    words, heading = _words(line), read_heading(line)
    if below and heading.role in MEASURED and not heading.loose and not heading.label:
        # It is one heading, over all the numbers.
        return [*[None] * model.name_count, line]
    return _over_blocks(words, below, model) or _over_columns_and_remarks(words, model)


def _over_columns_and_remarks(words: list[str], model: Line) -> list[Cell]:
    """Remarks may have a heading and no cells, or cells and no heading in this line."""
    if model.kinds[-1] not in NUMERIC:
        up_to_last_number = replace(model, kinds=model.kinds[: model.numeric[-1] + 1])
        return over_columns(words, model) or over_columns(words, up_to_last_number)
    if read_heading(words[-1]).role is not Role.REMARK:
        return over_columns(words, model)
    cells = over_columns(words[:-1], model)
    return cells and [*cells, words[-1]]


def _words(line: str) -> list[str]:
    words: list[str] = []
    for word in _WORD.findall(line[:5000]):
        unit = word.rstrip(",")
        if words and is_unit(unit) and is_measurement(f"{words[-1]} {unit}"):
            words[-1] += f" {word}"
        else:
            words.append(word)
    return _with_whole_points(_with_whole_series(words))


def _with_whole_series(words: list[str]) -> list[str]:
    """In "Sample A Sample B" and "PF 1 PF 0.5 lead", a heading starts with each of one word."""
    marked = [(word, mark) for word, mark in pairwise(words) if _MARK.fullmatch(mark)]
    counts = Counter(word for word, _ in set(marked))
    stems = {word for word, count in counts.items() if count > 1 and _may_be_a_stem(word)}
    joined: list[str] = []
    for word in words:
        first, *rest = joined[-1].split() if joined else [""]
        if first in stems and (word in ("lead", "lag") if rest else _MARK.fullmatch(word)):
            joined[-1] += f" {word}"
        else:
            joined.append(word)
    return joined


def _may_be_a_stem(word: str) -> bool:
    return len(word) > 1 and word.isalpha() and read_heading(word).role not in MEASURED


def _with_whole_points(words: list[str]) -> list[str]:
    """In "120 V 5 A lead 240 V 5 A lag", a point starts wherever the first unit comes again."""
    starts = _places_of_the_first_unit(words)
    points = [words[start:end] for start, end in pairwise([*starts, len(words)])]
    if len(points) < 2 or not all(map(_goes_on_as_a_point, points)):
        return words
    return [*words[: starts[0]], *map(" ".join, points)]


def _places_of_the_first_unit(words: list[str]) -> list[int]:
    amounts = enumerate(amount(word.rstrip(",")) for word in words)
    units = {index: unit_of(each.unit).powers for index, each in amounts if each and each.unit}
    first = next(iter(units.values()), None)
    return [index for index, unit in units.items() if unit == first]


def _goes_on_as_a_point(words: list[str]) -> bool:
    return len(words) > 1 and read_heading(words[1]).role not in MEASURED


def _over_blocks(words: list[str], below: list[Cell], model: Line) -> list[Cell]:
    """A point or a laboratory over each repeat of the headings below."""
    first = model.name_count
    starts = [index for index in range(first, len(below)) if below[index] == below[first]]
    if not first or len(set(below[first:])) < 2 or not 2 <= len(starts) <= len(words):
        return []
    corner, names = words[: -len(starts)], words[-len(starts) :]
    if not _may_be_a_corner(corner):
        return []
    cells: dict[int, Cell] = {0: " ".join(corner) or None, **dict(zip(starts, names, strict=True))}
    return [cells.get(index) for index in range(len(below))]


def _may_be_a_corner(words: list[str]) -> bool:
    has_a_role = read_heading(" ".join(words)).role is not None
    return not words or (has_a_role and not any(map(is_measurement, words)))
