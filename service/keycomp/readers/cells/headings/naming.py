"""The role that a heading's words name, and the label that is left over."""

import re
from dataclasses import dataclass, replace

from keycomp.readers.cells.amounts import looks_like_point
from keycomp.readers.cells.roles import UNCERTAINTIES, Role
from keycomp.readers.cells.vocabulary import ONE_SIDED, SYMBOL, WHOLE, WITHIN
from keycomp.readers.grid import unaccented
from keycomp.text.units import is_unit

BRACKETS = re.compile(r"( ?)[(\[]([^()\[\]]*)[)\]]")
# A dash before a digit is a minus sign.
_ROUND_A_LABEL = re.compile(r"^at (?:the )?|^[-– ]+(?![0-9])|^ +|[-– ]+$")
_AT_POINT = (Role.VALUE, Role.DOF, Role.FACTOR, Role.CONTRIBUTION, Role.SENSITIVITY, *UNCERTAINTIES)


@dataclass(frozen=True)
class Heading:
    role: Role | None = None
    label: str | None = None
    """What is left over, which may name a point."""
    factor: float | None = None
    unit: str | None = None
    power: int = 0
    """The power of ten that turns the column's numbers into those of its quantity."""
    relative: bool = False
    by_case: bool = False
    """Whether only the case of a lone u tells standard from expanded."""
    loose: bool = False
    """Whether the role rests on only some of its words."""

    @property
    def whole_role(self) -> Role | None:
        """That which all its words name, with none left over."""
        return None if self.loose or self.label else self.role


def fold(text: str) -> str:
    """Text without accents, punctuation or compatibility forms, but with its case."""
    return " ".join(re.sub(r"[-–_.,:;*#|()\[\]{}$·•]", " ", unaccented(text[:500])).split())


def role_of_words(words: str, notes: list[str], *, has_factor: bool) -> Heading | None:
    if ONE_SIDED.fullmatch(words.strip()):
        return Heading(Role.ONE_SIDED)
    if heading := whole_heading(words) or whole_heading(BRACKETS.sub("", words)):
        return _refined_by_notes(heading, notes)
    if has_factor and not fold(words):
        return Heading(Role.UNCERTAINTY)
    return _role_among_words(words, notes)


def _refined_by_notes(heading: Heading, notes: list[str]) -> Heading:
    """Apply what stands in brackets: a point in "Value (1 kHz)", a kind in "Uncertainty (U)"."""
    for note in notes:
        inner = whole_heading(note)
        if heading.role is Role.UNCERTAINTY and inner and inner.role in UNCERTAINTIES:
            heading = inner
        elif heading.role is Role.VALUE and note == "±":
            heading = Heading(Role.HALF_WIDTH)
        elif heading.role in _AT_POINT and re.match(r"[-+]?[0-9]", note):
            heading = replace(heading, label=note)
    return heading


def whole_heading(text: str) -> Heading | None:
    """The role whose name is the whole text, if there is one."""
    folded = fold(text)
    if symbol := SYMBOL.fullmatch(folded):
        return Heading(Role(symbol[1]), by_case=True)
    folded = folded.casefold()
    return next((Heading(r) for r, pattern in WHOLE.items() if pattern.fullmatch(folded)), None)


def role_within(text: str) -> Heading | None:
    """The first role whose name is anywhere in the text, if there is one."""
    folded = fold(text).casefold()
    role = next((role for role, pattern in WITHIN.items() if pattern.search(folded)), None)
    if role is None:
        return None
    # Chinese and Japanese have no spaces, so a stem with a short ending is the whole heading.
    rest = WITHIN[Role.UNCERTAINTY].sub("", WITHIN[role].sub("", folded, count=1))
    whole = re.fullmatch("(?:[系係]数|[度さ值値量类類型]){0,3}", rest) and folded[0] > "\u2e80"
    return Heading(role, loose=not whole)


def _role_among_words(text: str, notes: list[str]) -> Heading | None:
    """Find the role in "1 kHz U", "value_1kHz" or a long description."""
    text = BRACKETS.sub(lambda match: match[0] if match[2].strip(" ,;") else "", text).strip()
    within, split = role_within(text), _role_beside_label(text)
    if split and (not split.loose or within is None or within.role == split.role):
        return split
    if within is None:
        return _of_a_quantity(text)
    if within.role is not Role.UNCERTAINTY:
        return within
    symbols = [
        each for each in map(whole_heading, [*notes, text.split()[-1]]) if each and each.by_case
    ]
    return replace(symbols[0], loose=True) if symbols else within


def _of_a_quantity(text: str) -> Heading | None:
    """As in u(m) and U_c(mass)."""
    symbol = re.fullmatch(r"([uU])_?\w{0,4} ?(\(.{1,12}\))", text)
    return Heading(Role(symbol[1]), by_case=True, loose=True) if symbol else None


def _role_beside_label(text: str) -> Heading | None:
    """The longest start or end of the text that is a role, with the rest as its label."""
    splits = [(text[: gap.start()], text[gap.end() :]) for gap in re.finditer(r"[ _:,@]+", text)]
    candidates = [*splits[:20], *((after, before) for before, after in splits[-20:])]
    for part, label in sorted(candidates, key=lambda option: -len(option[0])):
        heading = whole_heading(part) or _of_a_quantity(part)
        # "300 K" and "5 V" are quantities, not a coverage factor and degrees of freedom.
        if heading and heading.role in _AT_POINT and not (is_unit(part) and label[-1:].isdigit()):
            return _with_label(heading, _ROUND_A_LABEL.sub("", label))
    return None


def _with_label(heading: Heading, label: str) -> Heading:
    says_nothing = not label or (whole_heading(label) or Heading()).role is Role.POINT
    is_point = looks_like_point(label) or label.isdigit()
    return replace(heading, label=None if says_nothing else label, loose=not is_point)
