"""The names of points, by the quantities in them."""

import re
from decimal import Decimal
from typing import NamedTuple

from keycomp.text.numerals import plain
from keycomp.text.units import is_unit, unit_of

_QUANTITY = re.compile(
    r"(?P<number>[-+]?(?:[0-9]{1,3}(?: [0-9]{3})+(?![0-9])|[0-9]+)"
    r"(?:[.,][0-9]+)?(?:[eE][-+]?[0-9]{1,2})?)"
    r" ?(?P<unit>(?:[kMGmµμ] (?=[A-ZΩ]))?[^\s0-9,;/()_@]*)"
    r"|(?P<word>[^\W\d_]+)"
)
_SHORT_PART = 12
_AFTER_A_NUMBER = re.compile(r'(?<=[0-9]) ([^\s0-9,.;:()"]+)')


class Quantity(NamedTuple):
    kind: tuple[tuple[str, int], ...]
    """Its base units, and their powers."""
    size: Decimal


class PointKey(NamedTuple):
    quantities: tuple[Quantity, ...]
    words: tuple[object, ...]


def point_key(name: str) -> PointKey:
    """A key that is the same for names that differ only in form: "3 V / 1 kHz", "1000 Hz, 3V"."""
    quantities, words = list[Quantity](), list[object]()
    for match in _QUANTITY.finditer(plain(name)):
        if match["word"]:
            words.append(match["word"].casefold() if len(match["word"]) > 2 else match["word"])
        elif quantity := _quantity(match):
            quantities.append(quantity)
        else:
            words += [_number(match), *filter(None, [match["unit"].casefold()])]
    # Quantities of one kind keep their order: 1 V to 10 V is not 10 V to 1 V.
    quantities.sort(key=lambda quantity: quantity.kind)
    return PointKey(tuple(quantities), tuple(words) if quantities or words else (name,))


def _number(match: re.Match[str]) -> Decimal:
    return Decimal(match["number"].replace(" ", "").replace(",", "."))


def _quantity(match: re.Match[str]) -> Quantity | None:
    if match["word"] or not is_unit(match["unit"]):
        return None
    unit = unit_of(match["unit"])
    return Quantity(tuple(sorted(unit.powers)), _number(match).scaleb(unit.exponent))


def quantities_in(text: str) -> dict[Quantity, str]:
    """Each number with a unit, and how it is written."""
    matches = _QUANTITY.finditer(plain(text[:1000]))
    return {quantity: match[0] for match in matches if (quantity := _quantity(match))}


def unbroken(text: str) -> str:
    """Text in which no line can break between a number and its unit."""

    def joined(match: re.Match[str]) -> str:
        return f"\u00a0{match[1]}" if is_unit(match[1]) else match[0]

    return _AFTER_A_NUMBER.sub(joined, text)


def in_phrases(name: str) -> str:
    """A point's name that breaks at its commas, and not within a short part such as "PF 0 lag"."""
    parts = unbroken(name).split(", ")
    if len(parts) == 1:
        return parts[0]
    return ", ".join(p.replace(" ", "\u00a0") if len(p) <= _SHORT_PART else p for p in parts)


def holds_level(point: str, level: str) -> bool:
    """Whether a point already has a quantity of each kind that a level gives."""
    kinds = {quantity.kind for quantity in quantities_in(level)}
    return bool(kinds) and kinds <= {quantity.kind for quantity in quantities_in(point)}
