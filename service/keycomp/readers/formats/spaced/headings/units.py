"""A line of units under the headings of spaced text. Not each column has one."""

import re
from itertools import zip_longest

from keycomp.readers.cells.headings import read_heading
from keycomp.readers.cells.roles import MEASURED, Role
from keycomp.readers.formats.spaced.lines import Line
from keycomp.readers.grid import Cell
from keycomp.text.units import is_customary, is_unit

_UNIT = re.compile(
    r"(?:\(k ?= ?[0-9.,]+\) )?(?:(?:/ ?|in )?[(\[](?P<bracketed>[^()\[\]]{1,20})[)\]]"
    r"|(?:/ ?|in )?(?P<bare>[^\s(\[]{1,20}))(?: \(k ?= ?[0-9.,]+\))?(?: |$)"
)
_OF_DIMENSION_ONE = (Role.FACTOR, Role.DOF, Role.COUNT, Role.EN, Role.DIVISOR, Role.OTHER)
_LONGEST_LINE = 2000


def units_in(line: str) -> list[str]:
    """Each with its brackets and any coverage factor. None, unless the line holds only those."""
    matches = list(_UNIT.finditer(line[:_LONGEST_LINE]))
    is_whole = "".join(each[0] for each in matches) == line
    if not (is_whole and all(map(_is_known, matches)) and any(map(_is_no_symbol, matches))):
        return []
    return [each[0].strip() for each in matches]


def _is_known(match: re.Match[str]) -> bool:
    unit = match["bracketed"] or match["bare"]
    return is_unit(unit) or is_customary(unit)


def _is_no_symbol(match: re.Match[str]) -> bool:
    """As A, V and K alone may be."""
    return len(match[0].strip()) > 1 or match["bare"] in "%Ωg"


def under_headings(
    units: list[str], above: list[list[Cell]], model: Line, *, may_span: bool
) -> list[Cell]:
    """Each unit in its column, or with `may_span` one in all. None if their count does not fit."""
    numeric, bare, measured = _columns_that_may_have_one(above, model)
    if may_span and len(set(units)) == 1 and len(units) < len(measured):
        units = units[:1] * len(measured)
    # So many units may as well be those of the settings.
    is_open = len(bare) - len(measured) == len(units)
    for places in (numeric, bare) if is_open else (numeric, bare, measured):
        if len(places) == len(units):
            by_place = dict(zip(places, units, strict=True))
            return [by_place.get(place) for place in range(len(model.kinds))]
    return []


def _columns_that_may_have_one(above: list[list[Cell]], model: Line) -> tuple[list[int], ...]:
    """Those of numbers; those of them that lack a unit; and of those, the results' own."""
    texts = (" ".join(map(str, filter(None, cells))) for cells in zip_longest(*reversed(above)))
    headings = list(map(read_heading, texts))
    numeric = [place for place in model.numeric if place < len(headings)]
    bare = [p for p in numeric if not (headings[p].unit or headings[p].role in _OF_DIMENSION_ONE)]
    return numeric, bare, [place for place in bare if headings[place].role in MEASURED]
