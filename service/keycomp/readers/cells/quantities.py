"""The symbol of a measured quantity may spell a role or a unit. Other headings give it away."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from keycomp.readers.cells.headings import Heading
from keycomp.readers.cells.headings.units import without_outer_brackets
from keycomp.readers.cells.roles import SPREADS, UNCERTAINTIES, Role
from keycomp.text.units import (
    differ_by_a_prefix,
    is_customary,
    is_spelled_as_a_unit,
    is_unit,
    prefix_between,
)

_UNCERTAINTY_OF = re.compile(r"(?<![^\W\d])[uU]_?(?:c|r|rel)?(\((\w{1,4})\))")
_MAY_HAVE_A_UNIT = re.compile(r"[(\[/,]| in ")
_WITH_A_UNIT = re.compile(
    r"(.{1,100}?)(?: ?[(\[]([^()\[\]=]{1,20})[)\]]( \(?k.{1,8})?|(?: / | in |, )(\S{1,20}))"
)
_OVER_A_UNIT = re.compile(r"([^\W\d]\w?) / (.{1,30})")
# What is before the unit, and the last word of that.
_WITH_A_SYMBOL = re.compile(r"((?:[^(\[/]* )?(\w{1,4}))(?: ?[(\[/].*)?")
_OF_DIMENSION_ONE = re.compile(r"\b(?:factor|ratio|index)$", re.I)
_MOST_HEADINGS, _LONGEST_UNIT = 200, 15


class _Split(NamedTuple):
    """A heading, parted from what stands in the place of a unit."""

    text: str
    words: str
    unit: str

    @staticmethod
    def of(text: str) -> "_Split | None":
        match = _WITH_A_UNIT.fullmatch(text)
        return match and _Split(text, match[1] + (match[3] or ""), match[2] or match[4])


def quantities_in(texts: Sequence[str], read: Callable[[str], Heading]) -> dict[str, Heading]:
    """The headings of one row that mean something else there than they would alone."""
    texts = [text for text in texts[:_MOST_HEADINGS] if text]
    if of_units := _row_of_unknown_units(texts, read):
        return of_units
    if not any(map(_MAY_HAVE_A_UNIT.search, texts)):
        return {}
    in_units = _over_their_units(texts, read) | _in_unknown_units(texts, read)
    return in_units | _with_uncertainties(texts, lambda x: in_units.get(x) or read(x))


def _in_unknown_units(texts: list[str], read: Callable[[str], Heading]) -> dict[str, Heading]:
    """Whatever IU/L is, "u (mIU/L)" after "Value (IU/L)" holds thousandths of it."""
    split = list(filter(None, map(_Split.of, texts)))
    of_values = {each.unit for each in split if read(each.words).role not in SPREADS}
    found, value = {}, None
    for each in split:
        if read(each.words).role not in SPREADS:
            value = each
        elif value and each.unit not in of_values and (power := _power(each.unit, value.unit)):
            found[value.text] = replace(read(value.words), unit=value.unit)
            found[each.text] = replace(read(each.words), unit=value.unit, power=power)
    return found


def _row_of_unknown_units(texts: list[str], read: Callable[[str], Heading]) -> dict[str, Heading]:
    """Two cells such as IU/L and mIU/L, with no others in their row."""
    if len(texts) != 2 or len(texts[0]) > _LONGEST_UNIT:
        return {}
    wanted, given = map(without_outer_brackets, texts)
    power = _power(given, wanted)
    is_per_something = power == 0 and "/" in wanted and read(wanted).role is None
    if not (is_per_something or (power and differ_by_a_prefix((given, wanted)))):
        return {}
    return {texts[0]: Heading(unit=wanted), texts[1]: Heading(unit=wanted, power=power or 0)}


def _power(given: str, wanted: str) -> int | None:
    """Units that are known are converted later, with a warning."""
    are_known = all(is_spelled_as_a_unit(each) or is_customary(each) for each in (given, wanted))
    return None if are_known else prefix_between(given, wanted)


def _over_their_units(texts: list[str], read: Callable[[str], Heading]) -> dict[str, Heading]:
    """Beside an uncertainty, "V / mL" is a volume in millilitres, and no unit as a whole."""
    matches = filter(None, map(_OVER_A_UNIT.fullmatch, texts))
    found = {
        each[0]: Heading(label=each[1], unit=without_outer_brackets(each[2]))
        for each in matches
        if len(each[1]) == 1 and read(each[0]) == Heading(unit=each[0])
    }
    return found if found and any(read(x).role in UNCERTAINTIES for x in texts) else {}


def _with_uncertainties(texts: list[str], read: Callable[[str], Heading]) -> dict[str, Heading]:
    """In "K | u(K)", the one is no coverage factor, and the other is not in kelvins."""
    subjects = {text: match for text in texts if (match := _UNCERTAINTY_OF.search(text))}
    others = (text for text in texts if text not in subjects)
    symbols = {match[2]: match for match in map(_WITH_A_SYMBOL.fullmatch, others) if match}
    if {match[2] for match in subjects.values()} >= {"A", "B"} > symbols.keys() & {"A", "B"}:
        # They are the two types of evaluation.
        return {}
    found = {}
    for text, subject in subjects.items():
        if quantity := symbols.get(subject[2]):
            found[quantity[0]] = _as_a_quantity(read(quantity[0]), quantity[1])
        before = texts[: texts.index(text)][-2:]
        is_its_symbol = quantity or any(_may_stand_for(subject[2], x, read(x)) for x in before)
        if is_its_symbol and (is_unit(subject[2]) or subject[2] in "ABab"):
            found[text] = _without_its_subject(text, subject, read)
    return found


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
