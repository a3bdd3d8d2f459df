"""What a column's heading suggests: its role, and any point, unit or coverage factor with it."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache

from keycomp.errors import InputError
from keycomp.readers.cells.amounts import looks_like_point
from keycomp.readers.cells.roles import TYPES, UNCERTAINTIES, Role
from keycomp.readers.cells.vocabulary import ONE_SIDED, SYMBOL, WHOLE, WITHIN
from keycomp.readers.grid import unaccented
from keycomp.text.units import is_customary, is_spelled_as_a_unit, is_unit, power_in

_FACTOR = re.compile(
    r"\bk ?[= ] ?([0-9]{1,2}(?:[.,][0-9]+)?)(?![0-9.,]* ?[kM]?Hz)"
    r"|(?<![\w.,])([1-3](?:[.,][0-9]+)?)(?: ?[-×*·]? ?(?:σ|sigma|sem?\b|sd\b)|(?: ?[×*·] ?)?u\b)"
    r"|\bk([12])\b|(?<=\w) ?[×x*] ?([23])$",
    re.I,
)
_SIGMAS = re.compile(r"\b(one|two|three)[ -](?=sigma|σ|standard (?:dev|err))", re.I)
LEVEL = re.compile(r"(?<![0-9.,])9[059](?:[.,][0-9]+)? ?%")
_INTERVAL = re.compile(r"ci|(?:confidence|coverage|credible) interval", re.I)
# As in %U, %RSD and "% contribution".
_LEADING_PERCENT = re.compile(r"% ?(?=[uU]\b|[uU]nc|RSD|CV|[cC]ontrib|[eE]rror|[dD]ev|[dD]iff)")
_TRAILING_PERCENT = re.compile(r"(?<=[^\W\d])%$")
_AFTER_TIMES = re.compile(r"(?<= )[×x] (?=10)")
_OVER_ITS_VALUE = re.compile(
    r"(?<![^\W\d])(?:([uU])_?[cr]? ?\((\w{1,4})\) ?/ ?\2|([uU]) ?/ ?(?:[xy]|value|result))(?!\w)"
)
# Force and torque have this symbol for a relative expanded uncertainty.
_RELATIVE_EXPANDED = re.compile(r"^W(?=\W*k ?=)")
_TRAILING_POWER = re.compile(r"[ (]*(?:[×x*·] ?(?:10\^\(?|1?e)|\(e)([-+]?[0-9]{1,2})\)*", re.I)
_BRACKETS = re.compile(r"( ?)[(\[]([^()\[\]]*)[)\]]")
# As in (W/(m K)).
_NESTED_UNIT = re.compile(r" ?[(\[]([^()\[\]]{1,12}/ ?\([^()\[\]]{1,15}\))[)\]]")
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])|(?<=Of)(?=[A-Z])|(?<=^[uU])(?=[A-Z][a-z]{2})")
_RELATIVE = re.compile(r"\b(rel|relative?|relativa|u ?r(el)?|rsd|cv)\b|относительн|相对|相対")

_SQUARE = re.compile(r"(?<=[uUsσ)iyc])(?:²|\^2)")
# In quantity calculus, the numbers under "10⁶ u" are a million times u.
_LEADING_POWER = re.compile(r"(?:10\^\(?|1e)([-+]?[0-9]{1,2})\)? ?[×x*·]? ?(?=[^\W\d])", re.I)
_RAISED_DIGITS = re.compile("(?<=10)[⁻⁺]?[⁰¹²³⁴-⁹]+")
# As in "u × 100" and "1000·u". With no sign of a product, the number may be a point.
_WRITTEN_OUT = re.compile(
    r"(?:(?<=[×*·])|(?<=[×*·] )|(?<=[ (]x)|(?<= x ))(?:10{2,9}|0\.0{0,8}1)(?=\)?$)"
    r"|^10{2,9}(?= ?[×*·] ?[^\W\d]| u rel)"
)
# A dash before a digit is a minus sign.
_ROUND_A_LABEL = re.compile(r"^at (?:the )?|^[-– ]+(?![0-9])|^ +|[-– ]+$")
_COUNTED = ("one", "two", "three")
_LONGEST_HEADING = 200
# A heading costs a hundred times what a number does.
_MOST_HEADINGS = 30_000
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


def fold(text: str) -> str:
    """Text without accents, punctuation or compatibility forms, but with its case."""
    return " ".join(re.sub(r"[-–_.,:;*#|()\[\]{}$·•]", " ", unaccented(text[:500])).split())


def coverage_factor_in(text: str) -> float | None:
    """The k that a heading or a title gives, as in "U (k=2)" or "2σ"."""
    match = _FACTOR.search(text.replace("＝", "="))
    return float(next(filter(None, match.groups())).replace(",", ".")) if match else None


def read_heading(text: str) -> Heading:
    if len(text) > _LONGEST_HEADING:
        return Heading(label=text)
    if text.startswith("/"):
        return _after_a_stroke(text)
    text = _OVER_ITS_VALUE.sub(lambda match: f"{match[1] or match[3]} rel", text, count=1)
    text = _RELATIVE_EXPANDED.sub("U rel", text)
    lowered = _with_plain_powers(text)
    if (power := _LEADING_POWER.match(lowered)) and _has_words(lowered[power.end() :]):
        return replace(_read_words(lowered[power.end() :]), power=-int(power[1]))
    if percent := _LEADING_PERCENT.match(text):
        return replace(_read_words(text[percent.end() :]), unit="%")
    return _as_parts_if_relative(_with_trailing_power(_read_words(text), lowered))


def _with_plain_powers(text: str) -> str:
    """With 10^3 for both 10³ and a factor of 1000."""
    text = _RAISED_DIGITS.sub(lambda match: f"^{unaccented(match[0])}".replace("−", "-"), text)
    return _WRITTEN_OUT.sub(lambda match: f"10^{Decimal(match[0]).adjusted()}", text)


def _as_parts_if_relative(heading: Heading) -> Heading:
    """Under "Relative uncertainty × 10⁴" stand parts in 10⁴, since none is ten thousand."""
    power = power_in(heading.unit) if heading.relative and heading.unit else None
    is_enlarged = power is not None and power[0] > 0 and not power[1]
    return replace(heading, unit=f"10^-{power[0]}") if power and is_enlarged else heading


def _after_a_stroke(text: str) -> Heading:
    """What divides the numbers is their unit, or else they are ratios to something."""
    unit = text[1:].strip()
    return Heading(unit=without_outer_brackets(unit)) if is_unit(unit) else Heading(label=text)


def _with_trailing_power(heading: Heading, text: str) -> Heading:
    """In "u × 10^-6" the power stands where a unit would."""
    power = _TRAILING_POWER.search(text)
    if heading.unit or not power:
        return heading
    rest = _read_words(text.replace(power[0], " ").strip())
    is_of_numbers = rest.role in (Role.VALUE, *UNCERTAINTIES) and not rest.unit
    return replace(rest, unit=f"×10^{power[1]}") if is_of_numbers else heading


def _has_words(text: str) -> bool:
    """Whether there is more than a unit. A power of ten before a bare unit is part of it."""
    return not is_unit(text) or _read_words(text).role is not None


def _read_words(text: str) -> Heading:
    text = _TRAILING_PERCENT.sub(" %", text)
    spaced = _CAMEL.sub(" ", text.replace("（", " (").replace("）", ")").replace("＝", "="))
    spaced = _SIGMAS.sub(lambda match: f"{_COUNTED.index(match[1].lower()) + 1} ", spaced)
    factor = coverage_factor_in(spaced.replace("_", " "))
    words = LEVEL.sub("", _FACTOR.sub("", spaced.replace("_", " ") if factor else spaced))
    words, unit, notes = _without_unit(words)
    heading = _role_of_words(_SQUARE.sub("", words), notes, has_factor=bool(factor))
    if LEVEL.search(text):
        heading = _at_a_level(heading, words)
    if heading is None:
        is_just_a_unit = unit is not None and not fold(words)
        return Heading(label=None if is_just_a_unit else text, unit=unit, factor=factor)
    if _SQUARE.search(words):
        is_variance = heading.role in (Role.STANDARD, Role.DEVIATION) and not heading.loose
        return Heading(Role.VARIANCE if is_variance else Role.OTHER, unit=unit)
    # In u(R), the letter is a resistance or a ratio.
    relative = bool(_RELATIVE.search(fold(spaced.replace("(R)", "")).lower()))
    return replace(heading, factor=factor, unit=unit, relative=relative)


def _at_a_level(heading: Heading | None, words: str) -> Heading | None:
    """With "95 %" beside it, an uncertainty or an interval is an expanded one."""
    if _INTERVAL.fullmatch(fold(words)):
        return Heading(Role.EXPANDED)
    if heading and (heading.role in (Role.UNCERTAINTY, *TYPES) or heading.by_case):
        return replace(heading, role=Role.EXPANDED, by_case=False)
    return heading


def _role_of_words(words: str, notes: list[str], *, has_factor: bool) -> Heading | None:
    if ONE_SIDED.fullmatch(words.strip()):
        return Heading(Role.ONE_SIDED)
    if heading := _role(words) or _role(_BRACKETS.sub("", words)):
        return _refined_by_notes(heading, notes)
    if has_factor and not fold(words):
        return Heading(Role.UNCERTAINTY)
    return _role_among_words(words, notes)


def _refined_by_notes(heading: Heading, notes: list[str]) -> Heading:
    """Apply what stands in brackets: a point in "Value (1 kHz)", a kind in "Uncertainty (U)"."""
    for note in notes:
        inner = _role(note)
        if heading.role is Role.UNCERTAINTY and inner and inner.role in UNCERTAINTIES:
            heading = inner
        elif heading.role is Role.VALUE and note == "±":
            heading = Heading(Role.HALF_WIDTH)
        elif heading.role in _AT_POINT and re.match(r"[-+]?[0-9]", note):
            heading = replace(heading, label=note)
    return heading


def _without_unit(text: str) -> tuple[str, str | None, list[str]]:
    """Split a heading into its words, its unit, and what else it has in brackets."""
    if (len(text) > 1 or text == "%") and is_unit(text) and not _is_more_than_a_unit(text):
        return "", without_outer_brackets(text), []
    if (nested := _NESTED_UNIT.search(text)) and is_unit(nested[1]):
        words, _, notes = _without_unit(text.replace(nested[0], "", 1))
        return words, nested[1], notes
    return _without_plain_unit(text)


def _is_more_than_a_unit(text: str) -> bool:
    """The heading "V (mV)" is no product of two, and "uc / mg" no quotient."""
    # PF is a power factor, but pF and uA/V are units.
    is_exact = is_spelled_as_a_unit(text) and " " not in text
    if whole := _role(text):
        return not (is_exact and whole.role in (Role.OTHER, Role.SETTING))
    over = _role(text.partition("/")[0])
    is_an_uncertainty = over is not None and over.role in UNCERTAINTIES and not is_exact
    return is_an_uncertainty or bool(re.match(r"[^\W\d]+ \(", text))


def _without_plain_unit(text: str) -> tuple[str, str | None, list[str]]:
    unit, notes = None, []
    for match in _BRACKETS.finditer(text):
        inside = match[2].strip(" ,;")
        note = inside.removeprefix("in ").removeprefix("±").strip() or inside
        if _is_unit_in_brackets(note, is_spaced=bool(match[1])):
            unit, text = note, text.replace(match[0], "", 1)
        elif note:
            notes.append(note)
    words, trailing_unit = _without_trailing_unit(text)
    return words, trailing_unit or unit, notes


def _is_unit_in_brackets(note: str, *, is_spaced: bool) -> bool:
    """u(A) is type A, where u (A) is in amperes."""
    return is_customary(note) or (is_unit(note) and (is_spaced or note.upper() not in ("A", "B")))


def without_outer_brackets(text: str) -> str:
    bracketed = _BRACKETS.fullmatch(text.strip())
    return bracketed[2] if bracketed else text.strip()


def _without_trailing_unit(text: str) -> tuple[str, str | None]:
    """Split "u / mg", "Error in ppm" or "value_kBq" into words and a unit."""
    for match in re.finditer(r"(?: in | ?/ ?|, )", text):
        head = text[: match.start()]
        tail, at, point = text[match.end() :].strip().partition(" at ")
        if is_unit(tail) and tail[0] != "/" and not ("/" in match[0] and _ends_in_a_unit(head)):
            return head + at + point, without_outer_brackets(tail)
    head, _, tail = _AFTER_TIMES.sub("×", text).strip().replace("_", " ").rpartition(" ")
    return (head, tail) if head and _is_unit_of(head, tail) else (text, None)


def _is_unit_of(head: str, tail: str) -> bool:
    """In "Limit min", the last word is no unit, since both together name a role."""
    if head[-1].isdigit() or head.endswith(" at") or not is_unit(tail):
        return False
    if tail == "min" and _role(f"{head} {tail}"):
        return False
    return tail == "%" or (len(tail) > 1 and bool(_role(head) or _role_within(head)))


def _ends_in_a_unit(text: str) -> bool:
    """Whether a stroke after this text is part of a unit, as it is in "difference µV/V"."""
    return " " in text and len(last := text.split()[-1]) > 1 and is_unit(last)


def _role(text: str) -> Heading | None:
    """The role whose name is the whole text, if there is one."""
    folded = fold(text)
    if symbol := SYMBOL.fullmatch(folded):
        return Heading(Role(symbol[1]), by_case=True)
    folded = folded.casefold()
    return next((Heading(r) for r, pattern in WHOLE.items() if pattern.fullmatch(folded)), None)


def _role_within(text: str) -> Heading | None:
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
    text = _BRACKETS.sub(lambda match: match[0] if match[2].strip(" ,;") else "", text).strip()
    within, split = _role_within(text), _role_beside_label(text)
    if split and (not split.loose or within is None or within.role == split.role):
        return split
    if within is None:
        return _of_a_quantity(text)
    if within.role is not Role.UNCERTAINTY:
        return within
    symbols = [each for each in map(_role, [*notes, text.split()[-1]]) if each and each.by_case]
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
        heading = _role(part) or _of_a_quantity(part)
        # "300 K" and "5 V" are quantities, not a coverage factor and degrees of freedom.
        if heading and heading.role in _AT_POINT and not (is_unit(part) and label[-1:].isdigit()):
            return _with_label(heading, _ROUND_A_LABEL.sub("", label))
    return None


def _with_label(heading: Heading, label: str) -> Heading:
    says_nothing = not label or (_role(label) or Heading()).role is Role.POINT
    is_point = looks_like_point(label) or label.isdigit()
    return replace(heading, label=None if says_nothing else label, loose=not is_point)


def heading_reader() -> Callable[[str], Heading]:
    """A `read_heading` that reads each distinct text once, and refuses to read without end."""
    count = 0

    @cache
    def read(text: str) -> Heading:
        nonlocal count
        if (count := count + 1 + len(text[:_LONGEST_HEADING]) // 20) > _MOST_HEADINGS:
            raise InputError("The file has too much text that may be headings. Send the one table.")
        return read_heading(text)

    return read
