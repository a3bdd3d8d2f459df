"""Numbers as people write them: any minus sign, either decimal mark, grouped digits."""

import re
from dataclasses import dataclass
from decimal import Decimal

from keycomp_schemas.choices import DecimalMark

_LONGEST_NUMBER = 60

_PLAIN = str.maketrans(
    dict.fromkeys("−–—‐‑‒－", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u202f'’", " ")
    | dict(zip("０１２３４５６７８９．，＋", "0123456789.,+", strict=True))
)
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_EXPONENT = (
    r"(?: ?[eE](?P<e>[+-]?[0-9]{1,3})"
    r"| ?[x×·*] ?10(?:(?:\^|(?=-))(?P<caret>[+-]?[0-9]{1,3})|(?P<raised>[⁻⁺]?[⁰¹²³⁴-⁹]{1,3})))?"
)
_NUMBER = re.compile(rf"(?P<sign>[+-]?) ?(?P<digits>[0-9.,][0-9., ]*?){_EXPONENT}")
_SPACED = r"[0-9]{1,3}(?: [0-9]{3})+"
_FRACTION = r"(?:[0-9]*|(?:[0-9]{3} )+[0-9]{1,4})"
_DIGITS: dict[DecimalMark, re.Pattern[str]] = {
    "point": re.compile(
        rf"([0-9]*|{_SPACED}|[1-9][0-9]{{0,2}}(?:,[0-9]{{2,3}})*,[0-9]{{3}})(?:\.({_FRACTION}))?"
    ),
    "comma": re.compile(
        rf"([0-9]*|{_SPACED}|[1-9][0-9]{{0,2}}(?:\.[0-9]{{3}})+)(?:,({_FRACTION}))?"
    ),
}


@dataclass(frozen=True)
class Numeral:
    """What some text means under each decimal mark that it fits. A Decimal keeps its digits."""

    readings: dict[DecimalMark, Decimal]

    @property
    def ambiguous(self) -> bool:
        return len(set(self.readings.values())) > 1

    @property
    def mark(self) -> DecimalMark | None:
        """The decimal mark that this text proves, if it fits only one."""
        return next(iter(self.readings)) if len(self.readings) == 1 else None


def plain(text: str) -> str:
    """Text with the usual ASCII signs for its minus signs, spaces and full-width digits."""
    return text.translate(_PLAIN).strip()


def numeral(text: str) -> Numeral | None:
    """The readings of a text that is one number, or None if it is not."""
    match = _NUMBER.fullmatch(plain(text)) if len(text) <= _LONGEST_NUMBER else None
    if not match:
        return None
    exponent = match["e"] or match["caret"] or (match["raised"] or "0").translate(_SUPERSCRIPTS)
    readings = {}
    for mark, pattern in _DIGITS.items():
        if parts := pattern.fullmatch(match["digits"]):
            whole, fraction = (re.sub(r"\D", "", part or "") for part in parts.groups())
            # Nobody groups thousands in a mantissa.
            grouped = not parts[1].replace(" ", "").isdigit() and bool(parts[1])
            if (whole or fraction) and not (grouped and exponent != "0"):
                readings[mark] = Decimal(f"{match['sign']}{whole or 0}.{fraction}E{exponent}")
    return Numeral(readings) if readings else None


def last_place(number: Decimal) -> float:
    """One unit of the last digit."""
    return 10.0 ** int(number.as_tuple().exponent)
