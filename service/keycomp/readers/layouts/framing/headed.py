"""Each column as its headings suggest it. Several header rows add up to one suggestion."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import filterfalse, pairwise

from keycomp.readers.cells.amounts import (
    is_bare_number,
    is_blank,
    is_surely_blank,
    looks_like_point,
)
from keycomp.readers.cells.headings import Heading
from keycomp.readers.cells.roles import ASIDE, MEASURED, NUMERIC, UNCERTAINTIES, Role
from keycomp.readers.cells.series import Read
from keycomp.readers.grid import Cell
from keycomp.readers.layouts.framing.symbols import with_symbols_paired, without_symbols_in_labels
from keycomp.readers.layouts.framing.unknown_units import with_unknown_units
from keycomp.readers.tables.contents import Contents
from keycomp.readers.tables.layout import SAMPLE_ROWS, Column, Layout
from keycomp.text.units import is_unit

# These also spell a coverage factor, a count, degrees of freedom, an SD and a sensitivity.
_UNITS_LIKE_ROLES = ("K", "N", "V", "S", "s", "C")
_GOES_ON = re.compile("[a-z]{4}")
_BY_HEADING = "its heading says so"


def headed_columns(layout: Layout, read: Read) -> list[Column]:
    """Each column that has a heading or any content."""
    samples = _samples(layout)
    of_units = {row for row in layout.header[1:] if _is_a_row_of_units(layout, row, read)}
    columns = [_column(layout, index, samples[index], read, of_units) for index in sorted(samples)]
    columns = with_symbols_paired(columns)
    for row in layout.header[:-1]:
        columns = list(_with_headings_spread(layout, row, columns, read))
    for row in layout.header:
        columns = _with_points_named_by_corner(layout, row, columns, read)
    columns = without_symbols_in_labels(with_unknown_units(layout, columns))
    return [
        replace(each, headed=True, reason=_BY_HEADING) if each.role else each for each in columns
    ]


def _samples(layout: Layout) -> dict[int, list[Cell]]:
    """The first filled cells of each column, however far down those are."""
    grid = layout.grid
    samples: dict[int, list[Cell]] = {c: [] for row in layout.header for c in grid.filled(row)}
    first_open = 0
    for cells in map(grid.rows.__getitem__, layout.rows):
        for index in range(first_open, len(cells)):
            if cells[index] is not None:
                sample = samples.setdefault(index, [])
                if len(sample) < SAMPLE_ROWS and not is_surely_blank(cells[index]):
                    sample.append(cells[index])
        while len(samples.get(first_open, ())) == SAMPLE_ROWS:
            first_open += 1
    return samples


def _column(
    layout: Layout, index: int, sample: list[Cell], read: Read, of_units: set[int]
) -> Column:
    texts = {row: text for row in layout.header if (text := layout.grid.text(row, index))}
    heading_row = max(texts, default=(layout.header or layout.body[:1])[-1])
    title, contents = " ".join(dict.fromkeys(texts.values())), Contents(tuple(sample))
    column = Column(index, heading_row, title, contents)
    for row, text in _unwrapped(texts, read).items():
        column = _with_heading(
            column, row, text, _heading_in(column, text, read, is_of_units=row in of_units)
        )
    if column.role or contents.number_count:
        column = replace(column, contents=Contents(tuple(filterfalse(is_blank, sample))))
    return replace(column, role=Role.VALUE, loose=False) if _holds_results(column) else column


def _holds_results(column: Column) -> bool:
    """Whether its cells have a value and its uncertainty each, whichever its heading names."""
    contents = column.contents
    if not (column.role in (None, *UNCERTAINTIES) and contents.is_numeric):
        return False
    is_uncertainty_alone = column.role is not None and not column.loose and contents.has_shares
    return (contents.has_pairs or contents.has_sides) and not is_uncertainty_alone


def _unwrapped(texts: dict[int, str], read: Read) -> dict[int, str]:
    """A heading may go on in the next row, as "Lower" does with "limit"."""
    whole = dict(texts)
    for (above, start), (row, end) in pairwise(texts.items()):
        if above in whole and _GOES_ON.match(end) and read(f"{start} {end}").whole_role:
            del whole[above]
            whole[row] = f"{start} {end}"
    return whole


def _is_a_row_of_units(layout: Layout, row: int, read: Read) -> bool:
    """Whether half its cells are units, and no other is the symbol of a role."""
    texts = [layout.grid.text(row, column) for column in layout.grid.filled(row)]
    others = [x for x in texts if x not in _UNITS_LIKE_ROLES and (read(x).role or not is_unit(x))]
    has_symbols = any(read(text).role in NUMERIC for text in others)
    return 2 * len(others) <= len(texts) and not has_symbols


def _heading_in(column: Column, text: str, read: Read, *, is_of_units: bool) -> Heading:
    """One letter is a unit in a row of them, or under a heading, as g under Value is."""
    heading = read(text)
    if len(text) > 1 or not is_unit(text):
        return heading
    is_under_words = is_of_units and column.title != text
    if column.role in (Role.POINT, Role.SETTING):
        is_a_unit = heading.role is None or text in _UNITS_LIKE_ROLES
    elif text in _UNITS_LIKE_ROLES:
        is_a_unit = is_under_words and column.role is not heading.role
    else:
        is_a_unit = heading.role is None and _takes_a_unit(column, text, is_under_words)
    return Heading(unit=text) if is_a_unit else heading


def _takes_a_unit(column: Column, letter: str, is_under_words: bool) -> bool:
    """Under an unknown heading, A and B more often name samples or laboratories."""
    if column.role is None:
        return is_under_words and letter not in "ABCDEF"
    return column.role in MEASURED


def _with_scale_of(heading: Heading, column: Column) -> Column:
    return replace(
        column,
        factor=heading.factor or column.factor,
        unit=heading.unit or column.unit,
        power=heading.power or column.power,
        relative=heading.relative or column.relative,
    )


def _with_heading(column: Column, row: int, text: str, heading: Heading) -> Column:
    column = _with_scale_of(heading, column)
    if column.contents.has_pairs and heading.label and heading.role is not Role.VALUE:
        return column.labelled(row, text)
    if heading.role is Role.POINT and column.role in MEASURED:
        return column
    column = column.labelled(row, heading.label)
    if heading.role and _says_more(heading, column):
        return replace(column, role=heading.role, by_case=heading.by_case, loose=heading.loose)
    return column


def _says_more(heading: Heading, column: Column) -> bool:
    """Whether a heading overrules those above it. A symbol under words only repeats them."""
    if column.role in (None, Role.POINT, Role.SETTING, *ASIDE):
        return True
    if heading.role is Role.UNCERTAINTY or heading.by_case:
        if column.role is Role.UNCERTAINTY or column.by_case:
            return heading.by_case
        is_vague = column.loose and bool(column.labels)
        return is_vague or column.role not in (*UNCERTAINTIES, Role.CONTRIBUTION)
    if column.role is Role.CONTRIBUTION:
        return heading.role in (Role.CONTRIBUTION, Role.TYPE_A, Role.TYPE_B)
    is_firm = column.role in (Role.SOURCE, Role.SENSITIVITY, Role.DISTRIBUTION)
    return column.role is heading.role or not is_firm


def _with_headings_spread(
    layout: Layout, row: int, columns: Sequence[Column], read: Read
) -> Iterator[Column]:
    """A heading over several points is stored in its first cell, and holds for those after it."""
    over = Heading()
    for column in columns:
        is_first = layout.grid.get(row, column.index) is not None
        over = read(layout.grid.text(row, column.index)) if is_first else over
        yield _under(over, row, column, is_first=is_first)


def _under(over: Heading, row: int, column: Column, *, is_first: bool) -> Column:
    point_row = max((each for each in column.labels if each > row), default=None)
    if over.role is Role.POINT and over.unit and point_row is not None:
        return _under_heading_of_points(column, point_row, over.unit)
    if over.role not in MEASURED:
        return column
    if point_row is not None:
        return _under_heading_of_numbers(_in_unit_of(over, column), over, row, is_first=is_first)
    return _in_unit_of(over, column) if is_first or column.role in UNCERTAINTIES else column


def _under_heading_of_points(column: Column, row: int, unit: str) -> Column:
    if not column.labels[row][-1:].isdigit():
        return column
    of_cells = Role.VALUE if column.contents.has_pairs else None
    return replace(
        column.labelled(row, f"{column.labels[row]} {unit}"),
        unit=None if column.unit == unit else column.unit,
        role=of_cells if column.role is Role.POINT else column.role,
    )


def _in_unit_of(over: Heading, column: Column) -> Column:
    relative, power = column.relative or over.relative, column.power or over.power
    return replace(column, unit=column.unit or over.unit, relative=relative, power=power)


def _under_heading_of_numbers(column: Column, over: Heading, row: int, *, is_first: bool) -> Column:
    if column.role is not None and not is_first:
        return column
    if over.label and not looks_like_point(over.label):
        column = column.labelled(row, None)
    factor = column.factor or over.factor
    return column.taken_as(column.role or over.role, "", by_case=over.by_case, factor=factor)


def _with_points_named_by_corner(
    layout: Layout, row: int, columns: list[Column], read: Read
) -> list[Column]:
    """In "Frequency (kHz) | 1 | 10", the first cell heads the row, and gives it its unit."""
    first, *others = layout.grid.filled(row)
    corner = read(layout.grid.text(row, first))
    if corner.role is not Role.POINT or not others:
        return columns
    texts = (layout.grid.text(row, column) for column in others)
    heads_points = all(looks_like_point(text) or is_bare_number(text) for text in texts)

    def named(column: Column) -> Column:
        if corner.unit and is_bare_number(column.labels.get(row)):
            return column.labelled(row, f"{column.labels[row]} {corner.unit}")
        if (
            heads_points
            and (column.index, column.role) == (first, Role.POINT)
            and _holds_names(column)
        ):
            return replace(column, role=None, title="", unit=None)
        return column

    return list(map(named, columns))


def _holds_names(column: Column) -> bool:
    texts = column.contents.texts
    names = sum(not looks_like_point(text) for text in texts)
    return names > max(column.contents.number_count, len(texts) / 2)
