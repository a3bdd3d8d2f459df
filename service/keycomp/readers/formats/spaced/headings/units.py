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
    units = [each["bracketed"] or each["bare"] for each in matches]
    is_whole = "".join(each[0] for each in matches) == line
    # A, V and K alone may be symbols.
    are_telling = any(len(each[0].strip()) > 1 or each["bare"] in "%Ωg" for each in matches)
    are_units = all(is_unit(each) or is_customary(each) for each in units)
    return [each[0].strip() for each in matches] if is_whole and are_telling and are_units else []


def under_headings(
    units: list[str], above: list[list[Cell]], model: Line, *, may_span: bool
) -> list[Cell]:
    """Each unit in its column, or with `may_span` one in all. None if their count does not fit."""
    texts = (" ".join(map(str, filter(None, cells))) for cells in zip_longest(*reversed(above)))
    headings = dict(enumerate(map(read_heading, texts)))
    numeric = [place for place in model.numeric if place in headings]
    open_ones = [p for p in numeric if headings[p].role not in _OF_DIMENSION_ONE]
    bare = [place for place in open_ones if not headings[place].unit]
    measured = [place for place in bare if headings[place].role in MEASURED]
    if may_span and len(set(units)) == 1 and len(units) < len(measured):
        units = units[:1] * len(measured)
    # So many units may as well be those of the settings.
    is_open = len(bare) - len(measured) == len(units)
    for places in (numeric, bare) if is_open else (numeric, bare, measured):
        if len(places) == len(units):
            by_place = dict(zip(places, units, strict=True))
            return [by_place.get(place) for place in range(len(model.kinds))]
    return []
