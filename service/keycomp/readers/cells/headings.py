"""What a column's heading suggests: its role, and any point, unit or coverage factor with it."""

import re
from dataclasses import dataclass, replace

from keycomp.readers.cells.amounts import looks_like_point
from keycomp.readers.cells.units import is_unit
from keycomp.readers.cells.vocabulary import SYMBOL, WHOLE, WITHIN
from keycomp.readers.grid import unaccented

UNCERTAINTIES = ("type_a", "type_b", "u", "U", "uncertainty", "half_width")

_FACTOR = re.compile(
    r"\bk ?[= ] ?([0-9]{1,2}(?:[.,][0-9]+)?)(?![0-9.,]* ?[kM]?Hz)|\b([1-3]) "
    r"?(?:σ|sigma)|\bk([12])\b",
    re.I,
)
_LEVEL = re.compile(r"(?<![0-9.,])9[59](?:[.,][0-9]+)? ?%")
_BRACKETS = re.compile(r"( ?)[(\[]([^()\[\]]*)[)\]]")
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])|(?<=Of)(?=[A-Z])|(?<=^[uU])(?=[A-Z][a-z]{2})")
_RELATIVE = re.compile(r"\b(rel|relative?|relativa|u ?r(el)?)\b|относительн|相对|相対")
_AT_POINT = ("value", "dof", "k", "contribution", "sensitivity", *UNCERTAINTIES)


@dataclass(frozen=True)
class Heading:
    role: str | None = None
    label: str | None = None
    """What is left over, which may name a point."""
    factor: float | None = None
    unit: str | None = None
    relative: bool = False
    by_case: bool = False
    """Whether only the case of a lone u tells standard from expanded."""
    loose: bool = False
    """Whether the role rests on only some of its words."""


def fold(text: str) -> str:
    """Without accents, punctuation or compatibility forms, but with its case."""
    return " ".join(re.sub(r"[-–_.,:;*#|()\[\]{}$·•]", " ", unaccented(text[:500])).split())


def coverage_factor_in(text: str) -> float | None:
    match = _FACTOR.search(text.replace("＝", "="))
    return float((match[1] or match[2] or match[3]).replace(",", ".")) if match else None


def read_heading(text: str) -> Heading:
    if len(text) > 200:
        return Heading(label=text)
    usual = _CAMEL.sub(" ", text.replace("（", " (").replace("）", ")").replace("＝", "="))
    factor, has_level = coverage_factor_in(usual.replace("_", " ")), bool(_LEVEL.search(text))
    rest = _LEVEL.sub("", _FACTOR.sub("", usual.replace("_", " ") if factor else usual))
    rest, unit, notes = _without_unit(rest)
    squared = bool(re.search(r"[uU)iy]²|[uU]\^2", text))
    if found := _role(rest) or _role(_BRACKETS.sub("", rest)):
        # "Value (1 kHz)" names a point; "Uncertainty (expanded)" says which kind.
        for note in notes:
            inner = _role(note)
            if found.role == "uncertainty" and inner and inner.role in UNCERTAINTIES:
                found = inner
            elif found.role == "value" and note == "±":
                found = Heading("half_width")
            elif found.role in _AT_POINT and re.match(r"[-+]?[0-9]", note):
                found = replace(found, label=note)
    elif not fold(rest) and factor:
        found = Heading("uncertainty")
    else:
        found = _role_among_words(rest, notes)
    if found is None:
        alone = unit is not None and not fold(rest)
        return Heading(label=None if alone else text, unit=unit, factor=factor)
    if squared:
        return Heading("other")
    if has_level and (found.role == "uncertainty" or found.by_case):
        found = replace(found, role="U", by_case=False)
    relative = bool(_RELATIVE.search(fold(usual).lower()))
    return replace(found, factor=factor, unit=unit, relative=relative)


def _without_unit(text: str) -> tuple[str, str | None, list[str]]:
    """The text, its unit, and what else it has in brackets."""
    if (len(text) > 1 or text == "%") and is_unit(text) and not _role(text):
        return "", text, []
    unit, notes = None, []
    for match in _BRACKETS.finditer(text):
        note = match[2].strip(" ,;").removeprefix("in ").removeprefix("±").strip() or match[
            2
        ].strip(" ,;")
        # u(A) is type A, where u (A) is in amperes.
        if is_unit(note) and (match[1] or note.upper() not in ("A", "B")):
            unit, text = note, text.replace(match[0], "", 1)
        elif note:
            notes.append(note)
    for match in re.finditer(r"(?: in | ?/ ?|, )", text):
        tail, at, rest = text[match.end() :].strip().partition(" at ")
        head = text[: match.start()]
        # In "difference µV/V" the stroke is part of the unit.
        within = (
            "/" in match[0] and " " in head and len(word := head.split()[-1]) > 1 and is_unit(word)
        )
        if is_unit(tail) and not within:
            return head + at + rest, tail, notes
    head, _, tail = text.strip().replace("_", " ").rpartition(" ")
    known = head and not head[-1].isdigit() and (_role(head) or _role_within(head))
    return (head, tail, notes) if len(tail) > 1 and is_unit(tail) and known else (text, unit, notes)


def _role(text: str) -> Heading | None:
    folded = fold(text)
    if symbol := SYMBOL.fullmatch(folded):
        return Heading(symbol[1], by_case=True)
    folded = folded.casefold()
    return next((Heading(r) for r, pattern in WHOLE.items() if pattern.fullmatch(folded)), None)


def _role_within(text: str) -> Heading | None:
    folded = fold(text).casefold()
    role = next((role for role, pattern in WITHIN.items() if pattern.search(folded)), None)
    if role is None:
        return None
    # Chinese and Japanese have no spaces, so a stem with a short ending is the whole heading.
    rest = WITHIN["uncertainty"].sub("", WITHIN[role].sub("", folded, count=1))
    whole = re.fullmatch("(?:[系係]数|[度さ值値量类類型]){0,3}", rest) and folded[0] > "\u2e80"
    return Heading(role, loose=not whole)


def _role_among_words(text: str, notes: list[str]) -> Heading | None:
    """As in "1 kHz U", "value_1kHz" or a long description. The longest part that is a role wins."""
    text = _BRACKETS.sub(lambda match: match[0] if match[2].strip(" ,;") else "", text).strip()
    splits = [(text[: gap.start()], text[gap.end() :]) for gap in re.finditer(r"[ _:,@]+", text)]
    options = [*splits[:20], *((after, before) for before, after in splits[-20:])]
    within, split = _role_within(text), None
    for part, label in sorted(options, key=lambda option: -len(option[0])):
        found = _role(part)
        # "300 K" and "5 V" are quantities, not a coverage factor and degrees of freedom.
        if found and found.role in _AT_POINT and not (is_unit(part) and label[-1:].isdigit()):
            label = re.sub(r"^at (the )?", "", label).strip(" -–")
            says_nothing = not label or (_role(label) or Heading()).role == "point"
            is_point = looks_like_point(label) or label.isdigit()
            split = replace(found, label=None if says_nothing else label, loose=not is_point)
            break
    if split and (not split.loose or within is None or within.role == split.role):
        return split
    if within and within.role == "uncertainty":
        symbols = [each for each in map(_role, [*notes, text.split()[-1]]) if each and each.by_case]
        return replace(symbols[0], loose=True) if symbols else within
    if within is None and (symbol := re.fullmatch(r"([uU])_?\w{0,4} ?(\(.{1,12}\))", text)):
        return Heading(symbol[1], by_case=True, loose=True)
    return within
