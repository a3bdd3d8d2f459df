"""Parting a heading's unit from its words."""

import re

from keycomp.readers.cells.amounts import looks_like_point
from keycomp.readers.cells.headings.naming import BRACKETS, role_within, whole_heading
from keycomp.readers.cells.roles import SPREADS, Role
from keycomp.text.units import is_customary, is_spelled_as_a_unit, is_unit

# Not within brackets, whose whole content would be the unit.
_BEFORE_A_UNIT = re.compile(r"(?: in | ?/ ?|, )(?![^(\[]*[)\]])")
_AFTER_TIMES = re.compile(r"(?<= )[×x] (?=10)")
# Days and years. In brackets they more often mark footnotes, but for [d].
_TIMES = ("d", "a", "y")
# As in (W/(m K)) and / W/(m K).
_NESTED_UNIT = re.compile(r" ?[(\[]([^()\[\]]{1,12}/ ?\([^()\[\]]{1,15}\))[)\]]")
_NESTED_AFTER_A_STROKE = re.compile(r" / ([^ ()\[\]]{1,12}/ ?\([^()\[\]]{1,15}\))$")


def without_unit(text: str) -> tuple[str, str | None, list[str]]:
    """Split a heading into its words, its unit, and what else it has in brackets."""
    if (len(text) > 1 or text == "%") and is_unit(text) and not _is_more_than_a_unit(text):
        return "", without_outer_brackets(text), []
    nested = _NESTED_UNIT.search(text) or _NESTED_AFTER_A_STROKE.search(text)
    if nested and is_unit(nested[1]):
        words, _, notes = without_unit(text.replace(nested[0], "", 1))
        return words, nested[1], notes
    return _without_plain_unit(text)


def _is_more_than_a_unit(text: str) -> bool:
    """The heading "V (mV)" is no product of two, and "uc / mg" no quotient."""
    # PF is a power factor, but pF and uA/V are units.
    is_exact = is_spelled_as_a_unit(text) and " " not in text
    if whole := whole_heading(text):
        return not (is_exact and whole.role in (Role.OTHER, Role.SETTING))
    over = whole_heading(text.partition("/")[0])
    is_an_uncertainty = over is not None and over.role in SPREADS and not is_exact
    return is_an_uncertainty or bool(re.match(r"[^\W\d]+ \(", text))


def _without_plain_unit(text: str) -> tuple[str, str | None, list[str]]:
    unit, notes = None, []
    for match in BRACKETS.finditer(text):
        inside = match[2].strip(" ,;")
        note = inside.removeprefix("in ").replace("+/-", "±").removeprefix("±").strip() or inside
        is_a_time = note == "d" and match[0].endswith("]")
        if is_a_time or _is_unit_in_brackets(note, is_spaced=bool(match[1])):
            unit, text = note, text.replace(match[0], "", 1)
        elif note:
            notes.append(note)
    words, trailing_unit = _without_trailing_unit(text)
    return words, trailing_unit or unit, notes


def _is_unit_in_brackets(note: str, *, is_spaced: bool) -> bool:
    """u(A) is type A, where u (A) is in amperes."""
    return is_customary(note) or (is_unit(note) and (is_spaced or note.upper() not in ("A", "B")))


def without_outer_brackets(text: str) -> str:
    bracketed = BRACKETS.fullmatch(text.strip())
    return bracketed[2] if bracketed else text.strip()


def _without_trailing_unit(text: str) -> tuple[str, str | None]:
    """Split "u / mg", "Error in ppm" or "value_kBq" into words and a unit."""
    for match in _BEFORE_A_UNIT.finditer(text):
        head = text[: match.start()]
        tail, at, point = text[match.end() :].strip().partition(" at ")
        is_known = is_unit(tail) or (match[0] == " / " and (is_customary(tail) or tail in _TIMES))
        if is_known and tail[0] != "/" and not ("/" in match[0] and _ends_in_a_unit(head)):
            return head + at + point, without_outer_brackets(tail)
    head, _, tail = _AFTER_TIMES.sub("×", text).strip().replace("_", " ").rpartition(" ")
    return (head, tail) if head and _is_unit_of(head, tail) else (text, None)


def _is_unit_of(head: str, tail: str) -> bool:
    """In "Limit min", the last word is no unit, since both together name a role."""
    if head[-1].isdigit() or head.endswith(" at") or not is_unit(tail):
        return False
    if tail == "min" and whole_heading(f"{head} {tail}"):
        return False
    return tail == "%" or (len(tail) > 1 and bool(whole_heading(head) or role_within(head)))


def _ends_in_a_unit(text: str) -> bool:
    """Whether a stroke after this text is part of a unit, as it is in "difference µV/V"."""
    if looks_like_point(text.partition(" at ")[2]):
        return False
    return " " in text and len(last := text.split()[-1]) > 1 and is_unit(last)
