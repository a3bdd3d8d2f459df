"""The symbol of a measured quantity may spell a role or a unit. Other headings give it away."""

import re
from collections.abc import Callable, Iterable, Sequence, Set
from dataclasses import replace

from keycomp.readers.cells.headings import Heading
from keycomp.readers.cells.headings.units import without_outer_brackets
from keycomp.readers.cells.roles import UNCERTAINTIES, Role
from keycomp.text.units import is_unit

_UNCERTAINTY_OF = re.compile(r"(?<![^\W\d])[uU]_?(?:c|r|rel)?(\((\w{1,4})\))")
_OVER_A_UNIT = re.compile(r"([^\W\d]) / (.{1,30})")
# What is before the unit, and the last word of that.
_WITH_A_SYMBOL = re.compile(r"((?:[^(\[/]* )?(\w{1,4}))(?: ?[(\[/].*)?")
_OF_DIMENSION_ONE = re.compile(r"\b(?:factor|ratio|index)$", re.I)
_MOST_HEADINGS = 200


def quantities_in(texts: Sequence[str], read: Callable[[str], Heading]) -> dict[str, Heading]:
    """The headings of one row that mean something else there than they would alone."""
    texts = [text for text in texts[:_MOST_HEADINGS] if text]
    if not any("(" in text or "/" in text for text in texts):
        return {}
    over_units = _over_their_units(texts, read)
    return over_units | _with_uncertainties(texts, lambda x: over_units.get(x) or read(x))


def _over_their_units(texts: list[str], read: Callable[[str], Heading]) -> dict[str, Heading]:
    """Beside an uncertainty, "V / mL" is a volume in millilitres, and no unit as a whole."""
    matches = filter(None, map(_OVER_A_UNIT.fullmatch, texts))
    found = {
        each[0]: Heading(label=each[1], unit=without_outer_brackets(each[2]))
        for each in matches
        if read(each[0]) == Heading(unit=each[0])
    }
    return found if found and any(read(x).role in UNCERTAINTIES for x in texts) else {}


def _with_uncertainties(texts: list[str], read: Callable[[str], Heading]) -> dict[str, Heading]:
    """In "K | u(K)", the one is no coverage factor, and the other is not in kelvins."""
    subjects = {text: match for text in texts if (match := _UNCERTAINTY_OF.search(text))}
    others = (text for text in texts if text not in subjects)
    symbols = {match[2]: match for match in filter(None, map(_WITH_A_SYMBOL.fullmatch, others))}
    if _are_the_two_types(subjects.values(), symbols.keys()):
        return {}
    found = {}
    for text, subject in subjects.items():
        if quantity := symbols.get(subject[2]):
            found[quantity[0]] = _as_a_quantity(read(quantity[0]), quantity[1])
        before = texts[: texts.index(text)][-2:]
        if _would_mislead(subject[2]) and (quantity or _stands_for_one(subject[2], before, read)):
            found[text] = _without_its_subject(text, subject, read)
    return found


def _are_the_two_types(subjects: Iterable[re.Match[str]], symbols: Set[str]) -> bool:
    """u(A) and u(B) are, unless both A and B head columns too."""
    return {match[2] for match in subjects} >= {"A", "B"} and not symbols >= {"A", "B"}


def _would_mislead(symbol: str) -> bool:
    return is_unit(symbol) or symbol in "ABab"


def _stands_for_one(symbol: str, names: list[str], read: Callable[[str], Heading]) -> bool:
    return any(_may_stand_for(symbol, name, read(name)) for name in names)


def _may_stand_for(symbol: str, name: str, heading: Heading) -> bool:
    """As A does for Activity, and any letter for a Calibration factor."""
    if heading.role in (None, Role.VALUE, Role.OTHER) and _OF_DIMENSION_ONE.search(name):
        return True
    return heading.role is None and name[0] == symbol and name[1:4].islower()


def _as_a_quantity(heading: Heading, name: str) -> Heading:
    if heading.role in (None, Role.VALUE, Role.POINT, Role.SETTING):
        return heading
    return Heading(label=name, unit=heading.unit, power=heading.power)


def _without_its_subject(
    text: str, subject: re.Match[str], read: Callable[[str], Heading]
) -> Heading:
    """It is read as u(x) would be, and u(K)/K as u(x)/x."""
    over_itself = rf"\({subject[2]}\)/{subject[2]}\b"
    plain = re.sub(over_itself, "(x)/x", text).replace(subject[1], "(x)", 1)
    return replace(read(plain), loose=read(text).loose)
