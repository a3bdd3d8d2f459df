"""No list has all units. The table itself may show that a word is one."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from keycomp.readers.cells.amounts import is_bare_number, is_measurement
from keycomp.readers.cells.headings import without_marks
from keycomp.readers.cells.headings.units import without_outer_brackets
from keycomp.readers.cells.roles import SPREADS
from keycomp.readers.grid import Cell, Grid
from keycomp.readers.tables.layout import Column, Layout
from keycomp.text.units import is_customary, is_spelled_as_a_unit, prefix_between

_WHERE_A_UNIT_STANDS = re.compile(
    r"(?:[(\[]([^()\[\]=]{1,20})[)\]](?: \(?k.{1,8})?|(?: / | in |, )(\S{1,20}))$"
)
_ENDS_IN_A_WORD = re.compile(r"(.{1,60}) ([^\W\d]\S{0,15})")
_NO_UNIT = re.compile(r"max\w*\.?|min\w*\.?|typ\w*\.?|rel\w*\.?|sigma|σ|pp|p-p", re.I)
_LONGEST, _MOST_ROWS = 200, 500


def without_its_one_unit(grid: Grid) -> Grid | None:
    """If one and the same word follows each number of a small grid, that is its unit."""
    if len(grid.rows) > _MOST_ROWS or any(map(is_measurement, chain.from_iterable(grid.rows))):
        return None
    words = set(filter(None, map(_word_after_a_number, chain.from_iterable(grid.rows))))
    if len(words) != 1 or _NO_UNIT.fullmatch(unit := words.pop()):
        return None
    return replace(grid, rows=[list(map(_without_its_word, row)) for row in grid.rows], unit=unit)


def _word_after_a_number(cell: Cell) -> str | None:
    match = _ENDS_IN_A_WORD.fullmatch(cell) if isinstance(cell, str) else None
    return match[2] if match and is_bare_number(match[1]) else None


def _without_its_word(cell: Cell) -> Cell:
    return str(cell).rpartition(" ")[0] if _word_after_a_number(cell) else cell


def with_unknown_units(layout: Layout, columns: list[Column]) -> list[Column]:
    """Whatever IU/L is, an uncertainty in mIU/L after it holds thousandths of that."""
    changed = {}
    for values, column in _pairs_in_other_units(layout, columns):
        unit = _written_unit(layout, values)
        if power := _power(_written_unit(layout, column), unit):
            changed[values.index] = _in_unit(layout, values, unit, 0)
            changed[column.index] = _in_unit(layout, column, unit, power)
    return [changed.get(column.index, column) for column in columns]


def _pairs_in_other_units(layout: Layout, columns: list[Column]) -> Iterator[tuple[Column, Column]]:
    """Each uncertainty after its values. What heads some values too, as Te may, is no unit."""
    written = [(each, unit) for each in columns if (unit := _written_unit(layout, each))]
    of_values = {unit for each, unit in written if each.role not in SPREADS}
    values = None
    for column, unit in written:
        if column.role not in SPREADS:
            values = column
        elif values and unit not in of_values:
            yield values, column


def _written_unit(layout: Layout, column: Column) -> str:
    """What ends its heading as a unit would, or stands by itself under other headings."""
    lowest = layout.grid.text(column.row, column.index)[:_LONGEST]
    if match := _WHERE_A_UNIT_STANDS.search(without_marks(lowest)):
        return match[1] or match[2]
    return without_outer_brackets(lowest) if column.title not in ("", lowest) else ""


def _power(given: str, wanted: str) -> int | None:
    """Units that are known are converted later, with a warning."""
    are_known = all(is_spelled_as_a_unit(each) or is_customary(each) for each in (given, wanted))
    return None if are_known else prefix_between(given, wanted)


def _in_unit(layout: Layout, column: Column, unit: str, power: int) -> Column:
    """A heading that is only the unit names no point."""
    lowest = without_outer_brackets(layout.grid.text(column.row, column.index))
    if lowest == _written_unit(layout, column):
        column = column.labelled(column.row, None)
    return replace(column, unit=unit, power=column.power + power)
