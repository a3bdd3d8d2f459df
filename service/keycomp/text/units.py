"""Units, as far as telling whether two differ, and by which power of ten."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from keycomp.text.unit_spellings import usual_spelling

_PREFIXES = {"f": -15, "p": -12, "n": -9, "u": -6, "μ": -6, "m": -3, "c": -2, "h": 2, "k": 3}
_PREFIXES |= {"": 0, "M": 6, "G": 9, "T": 12}
_BASES = "Vrms|Vpp|Gal|VA|Wh|var|Hz|Pa|Bq|mol|Gy|Sv|rad|bar|eV|lm|lx|cd|[VAWΩgmsKFHlLNJSTC]"
_FACTOR = re.compile(rf"([{''.join(_PREFIXES)}]??)({_BASES})(?:\^?(-?[1-4]))?")
_DECIMAL_MULTIPLES = {
    "L": (-3, {"m": 3}),
    "l": (-3, {"m": 3}),
    "bar": (5, {"Pa": 1}),
    "Gal": (-2, {"m": 1, "s": -2}),
}
# The prefixes d and a are known only here, since dV and dT are more often differences.
_WITH_RARE_PREFIXES = {"dL": "1e-1 L", "dl": "1e-1 L", "dm^3": "L", "dm3": "L", "aF": "1e-3 fF"}
_RATIOS = {"%": -2, "‰": -3, "ppm": -6, "ppb": -9}
_UNPREFIXED = ("°C", "°", "dB", "min", "h", "%RH", "arcsec")
_POWER = re.compile(
    r"(?:1? ?[x×] ?)?(?:10(?:\^|[eE]|(?=-))|1[eE])([-+]?[0-9]{1,2})"
    r"|parts? (?:in|per) 10\^([0-9]{1,2})"
)
# Units that no power of ten leads from to the one that they stand for.
_MULTIPLES = {
    "°": ("rad", math.pi / 180),
    "arcmin": ("rad", math.pi / 180 / 60),
    "arcsec": ("rad", math.pi / 180 / 3600),
    "min": ("s", 60.0),
    "h": ("s", 3600.0),
}
_LONGEST_UNIT = 30
_CUSTOMARY = re.compile(
    r"(?P<prefix>[pnuµμmck])?(?P<base>in|ft|lbf?|oz|psi|Torr|Da|Ci|Np|Oe)|cSt|kcal|kgf"
    r"|(?:mm|in) ?(?:Hg|H2O)|atm|°F|″|′|arcmin|days|years|yr|rpm|Å|HV|HBW?|HR[ABC]"
)
# Symbols in the wrong case are units too, but not ones to convert.
_ANY_CASE = re.compile(rf"[fpnuμmckgt]?(?:{_BASES})[23]?(?:/[fpnuμmckgt]?(?:{_BASES})[23]?)?", re.I)


@dataclass(frozen=True)
class Unit:
    exponent: int
    powers: frozenset[tuple[str, int]]
    """Of its base units. Empty for a ratio, such as µV/V or %."""

    def __mul__(self, other: "Unit") -> "Unit":
        powers = Counter(dict(self.powers))
        powers.update(dict(other.powers))
        return Unit(
            self.exponent + other.exponent, frozenset((b, n) for b, n in powers.items() if n)
        )

    def __pow__(self, power: int) -> "Unit":
        return Unit(self.exponent * power, frozenset((base, n * power) for base, n in self.powers))

    def of_difference(self) -> "Unit":
        """The unit of a difference in this unit: a step of 1 °C is one of 1 K."""
        celsius = dict(self.powers).get("°C", 0)
        return self * Unit(0, frozenset({("°C", -celsius), ("K", celsius)}))


@lru_cache(maxsize=256)
def _parsed(text: str) -> Unit | None:
    text, unit = usual_spelling(text), Unit(0, frozenset())
    if power := _POWER.match(text):
        unit, text = Unit(int(power[1] or f"-{power[2]}"), frozenset()), text[power.end() :].strip()
    elif not text.strip("()·* "):
        return None
    parts = text.split("/")
    if parts[0] == "1" and len(parts) > 1:
        parts[0] = ""
    for index, part in enumerate(parts):
        whole = _factor(part.replace(" ", "").strip("()"))
        factors = [whole] if whole else [_factor(f) for f in re.split(r"[ ·*()]+", part) if f]
        if index and not factors:
            return None
        for factor in factors:
            if factor is None:
                return None
            unit *= factor ** (-1 if index else 1)
    return unit


def _factor(text: str) -> Unit | None:
    if text in _RATIOS:
        return Unit(_RATIOS[text], frozenset())
    if text in _UNPREFIXED:
        return Unit(0, frozenset({(text, 1)}))
    if text in _WITH_RARE_PREFIXES:
        return _parsed(_WITH_RARE_PREFIXES[text])
    if match := _FACTOR.fullmatch(text):
        exponent, powers = _DECIMAL_MULTIPLES.get(match[2], (0, {match[2]: 1}))
        unit = Unit(_PREFIXES[match[1]] + exponent, frozenset(powers.items()))
        return unit ** int(match[3] or 1)
    return None


def is_customary(text: str) -> bool:
    """Whether it is a unit outside the SI. Several are also words, so `is_unit` knows none."""
    return bool(_CUSTOMARY.fullmatch(text))


def unit_of(text: str) -> Unit:
    """The unit that a text names. One that is not known counts as a base unit of its own."""
    if text == "1":
        return Unit(0, frozenset())
    known = _parsed(text) if len(text) <= _LONGEST_UNIT else None
    if not known and (match := _CUSTOMARY.fullmatch(text)) and match["prefix"]:
        return Unit(_PREFIXES[usual_spelling(match["prefix"])], frozenset({(match["base"], 1)}))
    return known or Unit(0, frozenset({(usual_spelling(text[:100]).replace(" ", ""), 1)}))


def is_unit(text: str) -> bool:
    # These are the power factor and the combined uncertainty, though pF and uC are units.
    if not 0 < len(text) <= _LONGEST_UNIT or text in ("PF", "uc", "Uc"):
        return False
    return _parsed(text) is not None or bool(
        _ANY_CASE.fullmatch(usual_spelling(text).replace(" ", ""))
    )


def is_spelled_as_a_unit(text: str) -> bool:
    """Whether it is one with its letters in the right case too."""
    return len(text) <= _LONGEST_UNIT and _parsed(text) is not None


def differ_by_a_prefix(texts: Iterable[str]) -> bool:
    """Whether these are one symbol with several prefixes, as mCi and Ci are, known or not."""
    distinct = set(texts)
    stems = {re.sub(r"^[pnuµμmk](?=[A-Z])", "", text) for text in distinct}
    return len(distinct) > len(stems) == 1 and all(len(text) < 12 for text in distinct)


def is_ratio(text: str) -> bool:
    return not unit_of(text).powers


def may_be_relative(text: str | None) -> bool:
    """As the unit of an uncertainty beside values with none, % may mean "of the value"."""
    return bool(text) and usual_spelling(text or "") in ("%", "ppm", "ppb")


def shift(given: Unit, wanted: Unit) -> int | None:
    """The power of ten that converts from one unit to another, or None if none does."""
    return given.exponent - wanted.exponent if given.powers == wanted.powers else None


def name_for(unit: Unit, *, like: str) -> str | None:
    """`like` with the prefix that makes it this unit, as nV for mK × µV/K. None if none does."""
    stems = (like, like[1:]) if like[:1].replace("µ", "μ") in _PREFIXES else (like,)
    names = (prefix + stem for stem in stems for prefix in ("", *"fpnµmkMGT"))
    return next((name for name in names if is_unit(name) and unit_of(name) == unit), None)


def with_angles_and_times_cancelled(unit: Unit) -> tuple[float, Unit]:
    """Cancel ° against rad, or h against s, in a product. Gives the factor, and what remains."""
    powers, factor = dict(unit.powers), 1.0
    for base in ("rad", "s"):
        names = [name for name in powers if _MULTIPLES.get(name, (name, 1.0))[0] == base]
        if len(names) > 1 and sum(powers[name] for name in names) == 0:
            for name in names:
                factor *= _MULTIPLES.get(name, (name, 1.0))[1] ** powers.pop(name)
    return factor, Unit(unit.exponent, frozenset(powers.items()))


def factor_between(given: Unit, wanted: Unit) -> float | None:
    """What converts arcsec to degrees, or min to h. None if they are of different kinds."""
    factor, rest = with_angles_and_times_cancelled(given * wanted**-1)
    return None if rest.powers else scaled(factor, rest.exponent)


def prefix_between(given: str, wanted: str) -> int | None:
    """The power of ten from mIU/L to IU/L, or from keV/c² to MeV/c², known units or not."""
    shifts = (
        prefix - other
        for stem, prefix in _without_a_prefix(given)
        for other_stem, other in _without_a_prefix(wanted)
        if stem == other_stem and not re.match(r"[^\W\d]*[0-9^]", stem)
    )
    return next(shifts, None)


def _without_a_prefix(text: str) -> list[tuple[str, int]]:
    """Each way to read a text as a symbol and a power of ten."""
    text = usual_spelling(text)
    prefix = (_PREFIXES | {"d": -1}).get(text[:1])
    return [(text, 0), (text[1:], prefix)] if prefix and text[1:] else [(text, 0)]


def is_a_content(text: str | None) -> bool:
    """As mg/kg and µmol/mol are: a ratio, but no relative deviation."""
    is_per_amount = re.search(r"(?:g|mol|[lL]) ?(?:/|[·⋅ ]\w+[-⁻^])", text or "")
    return bool(text and is_per_amount and is_ratio(text))


def power_in(text: str) -> tuple[int, str] | None:
    """The exponent of a unit that starts as ×10⁶ does, and the rest of it."""
    spelled = usual_spelling(text)
    match = _POWER.match(spelled) if re.match("1? ?[x×]", spelled) else None
    return (int(match[1]), spelled[match.end() :].strip()) if match and match[1] else None


def scaled(number: float, exponent: int) -> float:
    """A number times a power of ten, in decimal, so that 41350 Bq is exactly 41.35 kBq."""
    return float(Decimal(repr(number)).scaleb(exponent)) if exponent else number
