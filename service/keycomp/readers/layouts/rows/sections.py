"""A table in parts, each under a row with the name of its point or laboratory."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain

from keycomp.readers.cells.amounts import looks_like_point
from keycomp.readers.cells.headings import fold
from keycomp.readers.cells.roles import Role
from keycomp.readers.cells.vocabulary import WHOLE
from keycomp.readers.tables.layout import LONGEST_LABEL, Column, Layout, RowRole, Skip

LONGEST_POINT = 20
_MOST = 0.6
_IN_WORDS = {Role.POINT: "point", Role.LAB: "laboratory", Role.ARTEFACT: "artefact"}


def with_sections(layout: Layout) -> Layout:
    """The layout with those of its skipped rows that name its parts, if any do."""
    titles = {row: title for row in layout.skipped if (title := _title(layout, row))}
    if levels := _further_levels(layout, titles):
        return _with_levels(layout, levels)
    parts = _parts(layout, titles.keys() - layout.grid.hidden_rows)
    names = _without_common_label({row: titles[row] for row in parts})
    if (role := _what_they_name(layout, parts, list(names.values()))) is None:
        return layout
    skip = Skip(RowRole.NOTE, f"it names the {_IN_WORDS[role]} below it")
    sections = {row: names[start] for start, rows in parts.items() for row in rows}
    layout = layout.skipping(dict.fromkeys(parts, skip))
    return replace(layout, sections=sections, role_of_sections=role)


def _without_common_label(titles: dict[int, str]) -> dict[int, str]:
    """Of "Voltage: 3 V" and "Voltage: 10 V", the levels alone name the points."""
    labelled = {row: title.partition(": ") for row, title in titles.items()}
    levels = {row: level for row, (_, _, level) in labelled.items()}
    has_one_label = len({label for label, _, _ in labelled.values()}) == 1
    return levels if has_one_label and all(map(looks_like_point, levels.values())) else titles


def _further_levels(layout: Layout, titles: dict[int, str]) -> dict[int, str]:
    """After "Voltage: 500 V" above the table, "Voltage: 1000 V" within it holds from there on."""
    labelled = {row: title.partition(": ") for row, title in titles.items() if layout.level}
    return {
        row: level
        for row, (label, _, level) in labelled.items()
        if f"{label}:" in layout.title and looks_like_point(level)
    }


def _with_levels(layout: Layout, levels: dict[int, str]) -> Layout:
    sections, level = {}, layout.level or ""
    for row in layout.body:
        level = sections[row] = levels.get(row, level)
    skip = Skip(RowRole.NOTE, "it names the point below it")
    return replace(layout.skipping(dict.fromkeys(levels, skip)), sections=sections, level=None)


def _title(layout: Layout, row: int) -> str | None:
    """The text of a row that has only one cell, but for a column that counts the rows."""
    grid = layout.grid
    filled = grid.filled(row)
    if len(filled) == 2:
        filled = [index for index in filled if index not in _counters(layout)]
    return grid.text(row, filled[0])[:LONGEST_LABEL].rstrip(":") if len(filled) == 1 else None


def _counters(layout: Layout) -> list[int]:
    ends = (*layout.columns[:1], *layout.columns[-1:])
    return [column.index for column in ends if column.role is None and column.contents.counts_rows]


def _what_they_name(layout: Layout, parts: dict[int, list[int]], names: list[str]) -> Role | None:
    key = layout.first(Role.LAB, Role.NAME, Role.POINT)
    if key is None or len(parts) < 2:
        return None
    may_have_artefacts = key.role is Role.LAB and not layout.first(Role.ARTEFACT)
    if may_have_artefacts and all(map(_names_an_artefact, names)):
        return Role.ARTEFACT
    repeat = _repeat(layout, key, parts.values())
    # In a budget, a long line may only mention a quantity.
    may_be_long = repeat or key.role is not Role.NAME
    are_points = all(looks_like_point(x) and (may_be_long or len(x) < LONGEST_POINT) for x in names)
    return _by_key(layout, key, repeat=repeat, are_points=are_points)


def _names_an_artefact(text: str) -> bool:
    """As "Serial number: 101" does. Several loops may have had one artefact."""
    words = fold(text).casefold().rpartition(" ")[0]
    return words != "loop" and bool(WHOLE[Role.ARTEFACT].fullmatch(words))


def _by_key(layout: Layout, key: Column, *, repeat: bool, are_points: bool) -> Role | None:
    """`key` is the column that names the rows."""
    if key.role is Role.NAME:
        return Role.POINT if are_points and not layout.first(Role.POINT) else None
    if key.role is Role.LAB or layout.lab:
        return Role.POINT if are_points or repeat else None
    return Role.LAB if repeat and not are_points else None


def _repeat(layout: Layout, key: Column, parts: Iterable[list[int]]) -> bool:
    """Whether most of a part's names come again, so that the parts are no groups of one list."""
    names = [{fold(layout.grid.text(row, key.index)).casefold() for row in rows} for rows in parts]
    counts = Counter(chain.from_iterable(names))
    return 2 * sum(count > 1 for count in counts.values()) > min(map(len, names))


def have_the_same_names(layout: Layout, key: Column, parts: list[list[int]]) -> bool:
    """Whether most of their rows have a name that another part has too."""
    counts = Counter(chain.from_iterable(set(layout.cells(key.index, rows)) for rows in parts))
    again = sum(count for name, count in counts.items() if name and count > 1)
    return again >= _MOST * counts.total()


def _parts(layout: Layout, dividers: set[int]) -> dict[int, list[int]]:
    """The results under each divider that has any. None of them, if some stand above the first."""
    parts: dict[int, list[int]] = {}
    divider = None
    for row in layout.body if dividers else ():
        if row in dividers:
            divider = row
        elif row not in layout.skipped:
            if divider is None:
                return {}
            parts.setdefault(divider, []).append(row)
    return parts
