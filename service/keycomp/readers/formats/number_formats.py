"""A number as its format shows it. A plain format adds at most a unit; others are rendered."""

import re
from collections.abc import Mapping
from functools import lru_cache

from keycomp.readers.cells.amounts import amount, is_blank
from keycomp.readers.formats import format_process
from keycomp.readers.formats.child_process import run_program
from keycomp.readers.grid import UNRENDERED, Cell, NumberWithUnit, Place
from keycomp.text.numerals import last_place
from keycomp.text.units import is_unit, scaled

_LITERAL = re.compile(r'"([^"]*)"|\\(.)|([^-+0#?.,()/%\sEe@a-zA-Z])')
_SECTION = re.compile(r'((?:"[^"]*"|\\.|[^;])*);')
_CONDITION_OR_CURRENCY = re.compile(r"\[[<>=]|\[\$[^-\]]")
_MOST_RENDERED = 20_000
# Each comma after the digits divides by a thousand.
_SCALES = (0, -3, -6, -9, -12)


@lru_cache(maxsize=256)
def is_plain(code: str) -> bool:
    """Whether each number shows as itself, rounded, and with one unit or none."""
    sections = _SECTION.findall(f"{code};")[:3] if len(code) <= 255 else [""]
    if _CONDITION_OR_CURRENCY.search(code) or not all(map(_shows_its_number, sections[:2])):
        return False
    return len({unit_in_format(each) for each in sections if _shows_its_number(each)}) == 1


def shows_more(code: str) -> bool:
    """Whether a format does more than round."""
    return not is_plain(code) or unit_in_format(code) is not None


def _shows_its_number(section: str) -> bool:
    bare = _without_colours(section)
    digits, words = _LITERAL.sub("", bare), _literal_text(bare)
    is_scaled = re.search(r"[0#?],+(?![,0#?])", digits) or digits.count("%") > 1
    says_more = re.search("[0-9√<>≤≥]", words) and not is_unit(words)
    return bool(re.search("(?i)[0#?@]|general", digits)) and not is_scaled and not says_more


def _without_colours(section: str) -> str:
    return re.sub(r"\[[^\]]*\]|[_*].", "", section)


def _literal_text(section: str) -> str:
    return "".join(map("".join, _LITERAL.findall(section))).strip(" ±+-()")


@lru_cache(maxsize=256)
def unit_in_format(code: str) -> str | None:
    """The unit that a plain format shows, as in 0.0% or 0.0 "mV". None if it shows none."""
    section = _without_colours(code[:255].partition(";")[0])
    return "%" if "%" in _LITERAL.sub("", section) else unit_as_text(_literal_text(section))


def unit_as_text(text: str) -> str | None:
    """The unit in a format's literal text. A % there scales nothing, so it is marked by a space."""
    if not is_unit(text):
        return None
    return "% " if text == "%" else text


def formatted(numbers: Mapping[Place, tuple[str, float]]) -> dict[Place, Cell]:
    """The cell for each number in its format."""
    elaborate = list(dict.fromkeys(each for each in numbers.values() if not is_plain(each[0])))
    elaborate = elaborate[:_MOST_RENDERED]
    texts = run_program(format_process.__file__, cells=elaborate) if elaborate else []
    shown = dict(zip(elaborate, texts, strict=True))
    cells: dict[Place, Cell] = {}
    for place, (code, number) in numbers.items():
        if not is_plain(code):
            cells[place] = as_shown(number, shown.get((code, number)))
        elif unit := unit_in_format(code):
            cells[place] = NumberWithUnit.of(number, unit)
    return cells


def as_shown(stored: float, text: str | None) -> Cell:
    """The number that a text shows, with all the digits that are stored."""
    if text is None:
        return f"{UNRENDERED} it in an unknown way]"
    text = text.strip()
    if stored == 0 and text and is_blank(text):
        return stored
    if not re.search("[0-9]", text) or text[0] in "√<>≤≥":
        return text or None
    number = amount(re.sub(r"^\((.*)\)$", r"-\1", text))
    for exponent in (*_SCALES, 2) if number else ():
        assert number
        exact = scaled(stored, exponent)
        readings = number.numeral.readings.values()
        if any(abs(float(each) - exact) <= 0.51 * last_place(each) for each in readings):
            unit = number.unit and unit_as_text(number.unit)
            return NumberWithUnit.of(exact, unit) if unit else exact
    return f"{UNRENDERED} {text[:40]}]"
