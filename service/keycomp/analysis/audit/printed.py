"""What a report's printed numbers say, and to which digit."""

import math
from collections.abc import Sequence

import numpy as np

from keycomp.core.arrays import Floats, Mask
from keycomp.errors import InputError
from keycomp.text.numerals import last_place, numeral, plain
from keycomp_schemas.audit import PrintedNumber
from keycomp_schemas.choices import DecimalMark

# A difference of exactly one unit must pass, whatever floating point does to its last bits.
LAST_BITS = 1 + 1e-9
# Beyond this power of ten, a number's square leaves the range of floating point.
_LARGEST_EXPONENT = 150
_INFINITE = {"inf", "infinity", "infinite", "∞"}


def read_printed(rows: Sequence[PrintedNumber]) -> tuple[list[float], list[float]]:
    """Each number, and one unit of its last digit."""
    numerals = {text: numeral(text) for text in {row.printed for row in rows}}
    marks = {each.mark for each in numerals.values() if each} - {None}
    numbers, last_places = [], []
    for index, row in enumerate(rows):
        parsed = numerals[row.printed]
        if parsed is None and row.printed.strip().lower() in _INFINITE:
            numbers.append(math.inf)
            last_places.append(0.0)
            continue
        mark: DecimalMark = "comma" if "," in row.printed else "point"
        if parsed and parsed.ambiguous and mark == "comma" and marks == {"point"}:
            raise InputError(
                f'"{row.printed}" may have a decimal comma or group thousands, since other rows '
                "have a decimal point. Write it as they do.",
                f"/printed/{index}/printed",
            )
        number = parsed.readings[parsed.mark or mark] if parsed else None
        if number is None or abs(number.adjusted()) >= _LARGEST_EXPONENT:
            raise InputError(
                f'"{row.printed}" is not a number. Give its digits alone, such as "2.70".',
                f"/printed/{index}/printed",
            )
        numbers.append(float(number))
        last_places.append(last_place(number) * 10 ** _padding(row.printed))
    return numbers, last_places


def _padding(printed: str) -> int:
    """How many zeros at the end of a whole number may only hold places. Two digits always count."""
    digits = plain(printed).lstrip("+-0").replace(" ", "")
    if not digits.isdecimal():
        return 0
    return max(0, min(len(digits) - len(digits.rstrip("0")), len(digits) - 2))


def printed_unsigned(rows: Sequence[PrintedNumber], printed: Floats) -> Mask:
    """The rows of En, if none of them is negative: the report then prints magnitudes."""
    is_en = np.array([row.field == "en" for row in rows])
    unsigned: Mask = is_en & ~np.signbit(printed[is_en]).any()
    return unsigned
