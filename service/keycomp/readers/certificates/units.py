r"""The units of the D-SI format in the usual symbols: \micro\volt\volt\tothe{-1} is µV/V."""

import re
from collections import Counter
from functools import lru_cache

_PREFIXES = {
    "atto": "a", "femto": "f", "pico": "p", "nano": "n", "micro": "µ", "milli": "m", "centi": "c",
    "deci": "d", "deca": "da", "hecto": "h", "kilo": "k", "mega": "M", "giga": "G", "tera": "T",
    "peta": "P",
}  # fmt: skip
_SYMBOLS = {
    "metre": "m", "meter": "m", "kilogram": "kg", "gram": "g", "second": "s", "ampere": "A",
    "kelvin": "K", "mole": "mol", "candela": "cd", "hertz": "Hz", "newton": "N", "pascal": "Pa",
    "joule": "J", "watt": "W", "coulomb": "C", "volt": "V", "farad": "F", "ohm": "Ω",
    "siemens": "S", "weber": "Wb", "tesla": "T", "henry": "H", "degreecelsius": "°C",
    "lumen": "lm", "lux": "lx", "becquerel": "Bq", "gray": "Gy", "sievert": "Sv", "radian": "rad",
    "steradian": "sr", "degree": "°", "litre": "L", "minute": "min", "hour": "h", "day": "d",
    "electronvolt": "eV", "decibel": "dB", "percent": "%", "one": "1",
}  # fmt: skip
_BASES = ("kg", "m", "s", "A")
# By the powers of those. From the SI Brochure, 9th edition, table 4.
_NAMED = {
    (0, 0, -1, 0): "Hz", (1, 1, -2, 0): "N", (1, -1, -2, 0): "Pa", (1, 2, -2, 0): "J",
    (1, 2, -3, 0): "W", (0, 0, 1, 1): "C", (1, 2, -3, -1): "V", (-1, -2, 4, 2): "F",
    (1, 2, -3, -2): "Ω", (-1, -2, 3, 2): "S", (1, 2, -2, -1): "Wb", (1, 0, -2, -1): "T",
    (1, 2, -2, -2): "H",
}  # fmt: skip
_WORD = re.compile(r"tothe\{([-+]?[0-9.]{1,4})\}|[^\\/|\s]+")
_RAISED = str.maketrans("-.0123456789", "⁻˙⁰¹²³⁴⁵⁶⁷⁸⁹")

Factor = tuple[str, float]


@lru_cache(maxsize=256)
def symbol_of(unit: str) -> str:
    """A word that is not known stays as it is, so it equals no other unit."""
    factors = [factor for factor in _factors(unit[:300]) if factor[0] != "1"]
    if name := _name_of(factors):
        return name
    above = [_written(symbol, power) for symbol, power in factors if power > 0]
    below = [(symbol, -power) for symbol, power in factors if power < 0]
    if above and len(below) == 1:
        return f"{'·'.join(above)}/{_written(*below[0])}"
    return "·".join(_written(*factor) for factor in factors) or ("1" if unit else "")


def _factors(unit: str) -> list[Factor]:
    factors: list[Factor] = []
    prefix, sign = "", 1
    for match in _WORD.finditer(unit):
        word = match[0].lower()
        if match[1] and factors and re.fullmatch(r"[-+]?[0-9]+(\.[0-9]+)?", match[1]):
            factors[-1] = factors[-1][0], factors[-1][1] * float(match[1])
        elif word == "per":
            sign = -1
        elif word in _PREFIXES:
            prefix += _PREFIXES[word]
        else:
            factors.append((prefix + _SYMBOLS.get(word, match[0]), sign))
            prefix = ""
    return factors


def _name_of(factors: list[Factor]) -> str | None:
    powers: Counter[str] = Counter()
    for symbol, power in factors:
        if symbol not in _BASES or power % 1:
            return None
        powers[symbol] += int(power)
    kg, m, s, ampere = (powers[base] for base in _BASES)
    return _NAMED.get((kg, m, s, ampere))


def _written(symbol: str, power: float) -> str:
    return symbol if power == 1 else symbol + f"{power:g}".translate(_RAISED)
