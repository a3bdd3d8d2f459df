"""What a column's heading suggests: its role, and any point, unit or coverage factor with it."""

import re
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from functools import cache

from keycomp.errors import InputError
from keycomp.readers.cells.headings.naming import Heading, fold, role_of_words
from keycomp.readers.cells.headings.units import without_outer_brackets, without_unit
from keycomp.readers.cells.roles import TYPES, UNCERTAINTIES, Role
from keycomp.readers.grid import unaccented
from keycomp.text.units import is_unit, power_in

__all__ = [
    "LEVEL",
    "Heading",
    "coverage_factor_in",
    "fold",
    "heading_reader",
    "read_heading",
    "without_marks",
]

_FACTOR = re.compile(
    r"\b(?:k ?[= ]|[kк]p? ?[=≈~]|coverage factor(?: of| ?[=:])?(?= ?[1-3]\b)) ?"
    r"([0-9]{1,2}(?:[.,][0-9]+)?)(?![0-9.,]* ?[kM]?Hz)"
    r"|(?<![\w.,])([1-3](?:[.,][0-9]+)?)(?: ?[-×*·]? ?(?:σ|sigma|sem?\b|sd\b)|(?: ?[×*·] ?)?u\b)"
    r"|\bk([12])\b|(?<=\w) ?[×x*] ?([23])$",
    re.I,
)
_SIGMAS = re.compile(r"\b(one|two|three)[ -](?=sigma|σ|standard (?:dev|err))", re.I)
LEVEL = re.compile(r"(?<![0-9.,])9[059](?:[.,][0-9]+)? ?%")
_INTERVAL = re.compile(r"ci|(?:confidence|coverage|credible) interval", re.I)
# As in %U, %RSD and "% contribution".
_LEADING_PERCENT = re.compile(r"%[ _]?(?=u\b|unc|RSD|CV|contrib|error|dev|diff)", re.I)
_TRAILING_PERCENT = re.compile(r"(?<=[^\W\d])%$")
_OVER_ITS_VALUE = re.compile(
    r"(?<![^\W\d])(?:([uU])_?[cr]? ?\((\w{1,4})\) ?/ ?\2|([uU]) ?/ ?(?:[xy]|value|result))(?!\w)"
)
_PER_CENT_OF_THE_VALUE = re.compile(
    r"[(\[](?:%,? ?(?:rel(?:ative)?\.?|of (?:the )?(?:value|reading|result))|rel\.?,? ?%)[)\]]"
)
# As in conc_mg_kg and u_ug_per_L.
_CONTENT_WITH_NO_STROKE = re.compile(
    r"_([nuµmk]?(?:g|mol|Bq|[lL]))_(?:per_)?([kmd]?(?:g|[lL])|mol|m3)$"
)
# Force and torque have this symbol for a relative expanded uncertainty.
_RELATIVE_EXPANDED = re.compile(r"^W(?=\W*k ?=)")
_TRAILING_POWER = re.compile(r"[ (]*(?:[×x*·] ?(?:10\^\(?|1?e)|\(e)([-+]?[0-9]{1,2})\)*", re.I)
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])|(?<=Of)(?=[A-Z])|(?<=^[uU])(?=[A-Z][a-z]{2})")
_RELATIVE = re.compile(r"\b(rel|relative?|relativa|u ?r(el)?|rsd|cv)\b|относительн|相对|相対")

_SQUARE = re.compile(r"(?<=[uUsσ)iyc])(?<!/[sc])(?:²|\^2)")
# In quantity calculus, the numbers under "10⁶ u" are a million times u.
_LEADING_POWER = re.compile(r"(?:10\^\(?|1e)([-+]?[0-9]{1,2})\)? ?[×x*·]? ?(?=[^\W\d])", re.I)
_RAISED_DIGITS = re.compile("(?<=10)[⁻⁺]?[⁰¹²³⁴-⁹]+")
# As in "u × 100" and "1000·u". With no sign of a product, the number may be a point.
_WRITTEN_OUT = re.compile(
    r"(?:(?<=[×*·])|(?<=[×*·] )|(?<=[ (]x)|(?<= x ))(?:10{2,9}|0\.0{0,8}1)(?=\)?$)"
    r"|^10{2,9}(?= ?[×*·] ?[^\W\d]| u rel)"
)
_MARKS = re.compile(r"(?<=[^\s:*†‡])(?: ?[:*†‡]){1,4}$|(?<=[)\]])[¹ᵃᵇᶜᵈ]$")
_FOR_A_SPACE = re.compile(r"_(?=[(\[/]|in_)|(?<=[)\]/])_|(?<=_in)_")
_COUNTED = ("one", "two", "three")
_LONGEST_HEADING = 200
# A heading costs a hundred times what a number does.
_MOST_HEADINGS = 30_000


def coverage_factor_in(text: str) -> float | None:
    """The k that a heading or a title gives, as in "U (k=2)" or "2σ"."""
    match = _FACTOR.search(text.replace("＝", "="))
    return float(next(filter(None, match.groups())).replace(",", ".")) if match else None


def without_marks(text: str) -> str:
    """A heading with no colon or footnote's mark, and with spaces beside its unit."""
    short = text[:_LONGEST_HEADING]
    return _FOR_A_SPACE.sub(" ", _MARKS.sub("", short)) + text[_LONGEST_HEADING:]


def read_heading(text: str) -> Heading:
    if len(text) > _LONGEST_HEADING:
        return Heading(label=text)
    if (bare := without_marks(text)) != text:
        heading = read_heading(bare)
        return heading if heading.role or heading.unit else replace(heading, label=text)
    if text.startswith("/"):
        return _after_a_stroke(text)
    text = _OVER_ITS_VALUE.sub(lambda match: f"{match[1] or match[3]} rel", text, count=1)
    text = _RELATIVE_EXPANDED.sub("U rel", text)
    text = _CONTENT_WITH_NO_STROKE.sub(r" (\1/\2)", text)
    text = _PER_CENT_OF_THE_VALUE.sub("rel (%)", text)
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
    words, unit, notes = without_unit(words)
    heading = role_of_words(_SQUARE.sub("", words), notes, has_factor=bool(factor))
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
