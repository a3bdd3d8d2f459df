"""The ways in which people write one unit."""

import re
import unicodedata

_SPELLINGS = {
    "(?i)ohms?": "Ω",
    "(?i)khz": "kHz",
    "(?i)hz": "Hz",
    "Rad": "rad",
    "deg ?C|[oº˚]C": "°C",
    "deg(rees?)?": "°",
    "(?i)ppm": "ppm",
    "^′′$": "arcsec",
    "^′$": "arcmin",
    r"(?i)per ?cent|\bpct\b": "%",
}
_PREFIX_OF = {"": "", "п": "p", "н": "n", "мк": "μ", "м": "m", "с": "c", "к": "k", "М": "M"}
_BASE_OF = dict(
    zip(
        ("Ом", "Гц", "Па", "Вт", "Бк", "моль", "г", "м", "л", "с", "В", "А", "К", "Ф", "Н"),
        ("Ω", "Hz", "Pa", "W", "Bq", "mol", "g", "m", "L", "s", "V", "A", "K", "F", "N"),
        strict=True,
    )
)
_IN_CYRILLIC = re.compile(rf"\b({'|'.join(_PREFIX_OF)})({'|'.join(_BASE_OF)})(?![^\W\d])")
_PREFIX_NAMES = {"pico": "p", "nano": "n", "micro": "μ", "milli": "m", "kilo": "k"}
_BASE_NAMES = {"gram": "g", "metre": "m", "meter": "m", "volt": "V", "kelvin": "K", "litre": "L"}
# A bare "meter" or "volt" is more often part of a description, so it counts only in the plural.
_IN_WORDS = re.compile(rf"({'|'.join(_PREFIX_NAMES)})?({'|'.join(_BASE_NAMES)})(?(1)s?|s)", re.I)
_RAISED = re.compile("[⁻⁺]?[⁰¹²³⁴-⁹]+")


def usual_spelling(text: str) -> str:
    """With plain signs and the Latin symbols of the SI, as in kHz for KHZ or кГц."""
    text = unicodedata.normalize("NFKC", _RAISED.sub(r"^\g<0>", text.replace("º", "°")))
    text = re.sub("[−–]", "-", text).strip()
    text = _IN_CYRILLIC.sub(lambda match: _PREFIX_OF[match[1]] + _BASE_OF[match[2]], text)
    for pattern, usual in _SPELLINGS.items():
        text = re.sub(pattern, usual, text)
    if named := _IN_WORDS.fullmatch(text):
        return _PREFIX_NAMES.get((named[1] or "").lower(), "") + _BASE_NAMES[named[2].lower()]
    return text
