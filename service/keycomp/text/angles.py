"""The units of angle."""

import math
import re
import unicodedata

_PREFIXES = {"": 1, "c": 1e2, "m": 1e3, "milli": 1e3, "u": 1e6, "μ": 1e6, "micro": 1e6, "n": 1e9}
_TURNS = {
    "°|deg|degrees?": 360.0,
    "rad|radians?": math.tau,
    "gon": 400.0,
    "arc ?min(utes?)?|′|'": 360.0 * 60,
    "arc ?sec(onds?)?|′′|''|\"": 360.0 * 3600,
}


def full_turn(unit: str) -> float | None:
    """A full turn in this unit, or None if it is no unit of angle."""
    # The ordinal indicator and the ring above are often typed for the degree sign.
    text = unicodedata.normalize("NFKC", re.sub("[º˚]", "°", unit)).casefold().strip(" .()[]")
    for names, turn in _TURNS.items():
        if match := re.fullmatch(rf"({'|'.join(_PREFIXES)})(?:{names})", text):
            return turn * _PREFIXES[match[1]]
    return None
