"""What a cell holds that is, or holds, a number."""

import math
import re
from dataclasses import dataclass, replace
from decimal import Decimal

from keycomp.readers.grid import UNRENDERED, Cell, NumberWithUnit
from keycomp.text.numerals import Numeral, numeral, plain
from keycomp.text.units import is_unit, shift, unit_of

_NO_RESULT = re.compile(
    r"[-_.*/… ]+|n[./ ]*[amd]\.?|none|missing|withdrawn?|nan"
    r"|.*\b(not? (participat|measur|report|submit|availab|result|data|tak|applic)).*",
    re.IGNORECASE,
)
_SIMPLE = re.compile(r"[-+]?[0-9]{1,20}(?:\.[0-9]{1,20})?")
_PLUS_MINUS = r"(?:±|\+/?-)"
_PAIRS = (
    re.compile(rf"\((?P<value>[^()]+?) ?{_PLUS_MINUS} ?(?P<u>[^()]+)\)(?P<power>.*)"),
    re.compile(rf"(?P<value>[^()]+?) ?\(?{_PLUS_MINUS} ?(?P<u>[^()]+)\)?(?P<power>)"),
    re.compile(r"(?P<value>[^()]+?)(?P<gap> ?)\((?P<u>[^()]+)\)(?P<power>.*)"),
)
_ONE_EXPONENT = re.compile(
    rf"(?P<value>[-+]?[0-9.,]+) ?{_PLUS_MINUS} ?(?P<u>[0-9.,]+)(?P<times> ?[x×·*] ?10\^?|[eE])"
    r"(?P<power>[-+]?[0-9]{1,2}|[⁻⁺]?[⁰¹²³⁴-⁹]{1,2})(?P<rest>(?: \S.*)?)"
)
_SIDES = re.compile(r"([-+]?[0-9.,]+) ?[(^]?\+ ?([0-9.,]*[0-9])[ ,/_]{0,3}- ?([0-9.,]+)\)?")
_END = r"([-+]?\.?[0-9][0-9.,]*)"
_INTERVAL = re.compile(rf"[(\[]? ?{_END}(?:, | ?; ?| to |-| - ){_END} ?%?[)\]]?")
# Further parts of an uncertainty, as in 172.7 ± 0.2 (stat) ± 0.4 (syst) and 1.234(5)(6).
_NAME_OF_A_PART = re.compile(r" ?\((?:stat|sys|th|exp|type)[a-zA-Z. ]*\)")
_PART = rf"{_PLUS_MINUS} ?[0-9.,]+"
_LAST_PART = re.compile(
    rf"(?P<first>.*{_PART}) ?{_PLUS_MINUS} ?(?P<part>[0-9.,]+)(?P<rest>(?: [^0-9]+)?)"
)
_LAST_DIGITS = re.compile(r"(?P<first>.*[0-9]\([0-9]+\))\((?P<part>[0-9]+)\)(?P<rest>[^()]*)")
_MOST_PARTS = 6
_NOTE_OF_SIGN = {"<": "bound", "≤": "bound", "~": "rough", "∼": "rough", "≈": "rough"}
OWN_FACTOR = re.compile(r"(?<=[0-9)%]),? ?[(\[]? ?\bk ?= ?([1-9](?:[.,][0-9]+)?) ?[)\]]?$")
_ROOT = re.compile(
    r"(?:([0-9]) ?[*×·]? ?)?(?:√|sqrt|root) ?\(?([0-9]{1,3})\)?|([0-9]{1,3})\^\(?(?:0[.,]5|1/2)\)?",
    re.I,
)
_NOMINAL_AND_OFFSET = re.compile(
    r"(?P<nominal>[0-9]{1,4}) ?(?P<unit>[km]?g) ?(?P<sign>[-+]) ?(?P<offset>[0-9][0-9.,]* ?\S?g)"
)
_FRACTION = re.compile(r"(?P<top>[-+]?[1-9]) ?[/⁄] ?(?P<bottom>[1-9]|(?:√|sqrt)\(?[1-9][0-9]?\)?)")
# As in ∂f/∂x = 3 and u(x) = 0.1. A point such as PF = 1 is no number.
_BEFORE_ITS_NUMBER = re.compile(r"^(?:[∂d]\w{1,4}/[∂d]\w{1,6}|[uUc]\(\w{1,6}\)) ?= ?")
_FOOTNOTE = re.compile(r" ?(?:[*†‡]{1,3}|⁽?[⁰¹²³⁴-⁹ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖ]{1,2}⁾?)$")
_ENDS_A_NUMBER = re.compile(r"[0-9⁰¹²³⁴-⁹](?=[^0-9.,⁰¹²³⁴-⁹])")
_ERROR = re.compile(
    r"#(?:DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!|[A-ZÀ-ÿА-Я¡¿/0]{2,12}[!?]|#+)|Err:[0-9]+"
)
_NUMBER_WITH_WORD = re.compile(
    r"(?<![\w.,])[-+]?[0-9]+(?:[.,][0-9]+)?[ -]?"
    r"((?:[kMGmµμ] )?[^\s0-9,;/()\[\]-]{1,4})(?![^\s,;/)\]-])"
)


@dataclass(frozen=True)
class Amount:
    numeral: Numeral
    unit: str | None = None
    note: str | None = None
    """footnote, bound or rough, if the cell has such a mark."""


@dataclass(frozen=True)
class Pair:
    """A value and its uncertainty in one cell."""

    value: Amount
    u: Amount
    power: Decimal
    digits_only: bool
    """Whether the uncertainty is bare digits in parentheses, which may count the last places."""
    spaced: bool
    unit: str | None
    shares_exponent: bool = False
    """Whether a power of ten that stands after the uncertainty is taken for the value too."""
    further: tuple[Amount, ...] = ()
    """Further parts of the uncertainty."""


def amount(text: str) -> Amount | None:
    """The number in a cell such as ±0.5, < 0.3, 2.0 µV/V, √3 or 149¹. None if it holds none."""
    if "=" in text:
        text = _BEFORE_ITS_NUMBER.sub("", text[:200])
    if len(text) > 80 or (text[:2].isalpha() and text[0] not in "sSrR"):
        return None
    text = _without_factor(plain(text)).removeprefix("±").removeprefix("+/-").strip()
    if note := _NOTE_OF_SIGN.get(text[:1]):
        inner = _with_unit(_with_mantissa(text[1:].lstrip("=± ")))
        return inner and Amount(inner.numeral, inner.unit, note)
    if _ROOT.fullmatch(text):
        number = Decimal(repr(root_in(text)))
        return Amount(Numeral({"point": number, "comma": number}))
    text = _with_mantissa(text)
    if whole := _with_unit(text) or _nominal_and_offset(text):
        return whole
    # 10² is either a hundred, or ten with a footnote.
    unmarked = _FOOTNOTE.sub("", text)
    inner = _with_unit(unmarked) if unmarked not in (text, "10") else None
    return inner and Amount(inner.numeral, inner.unit, "footnote")


def _nominal_and_offset(text: str) -> Amount | None:
    """A mass may be written as 1 kg + 0.512 mg. With one unit, it would be a range."""
    match = _NOMINAL_AND_OFFSET.fullmatch(text)
    if not match or not (offset := _with_unit(match["sign"] + match["offset"])) or not offset.unit:
        return None
    power = shift(unit_of(offset.unit), unit_of(match["unit"]))
    if power is None or power >= 0:
        return None
    readings = {
        mark: Decimal(match["nominal"]) + number.scaleb(power)
        for mark, number in offset.numeral.readings.items()
    }
    return Amount(replace(offset.numeral, readings=readings), match["unit"])


def fraction(text: str) -> float | None:
    """The number in 1/2 or −1/√3. Only a coefficient is read so, since 1/2 may be a date too."""
    match = _FRACTION.fullmatch(plain(text[:20]).replace("½", "1/2"))
    return int(match["top"]) / (root_in(match["bottom"]) or int(match["bottom"])) if match else None


def root_in(text: str) -> float | None:
    """The first root in a text, such as √3 or 2√3."""
    root = _ROOT.search(text)
    return int(root[1] or 1) * math.sqrt(int(root[2] or root[3])) if root else None


def _with_mantissa(text: str) -> str:
    return f"1×{text}" if text.startswith(("10⁻", "10^")) else text


def _without_factor(text: str) -> str:
    """A cell may state its own coverage factor, as 0.3 (k=2) does."""
    return OWN_FACTOR.sub("", text) if "k" in text else text


def _with_unit(text: str) -> Amount | None:
    if number := numeral(text):
        return Amount(number)
    if not text[:1].isdigit() and not text.startswith(("-", "+", ".", ",")):
        return None
    for match in reversed(list(_ENDS_A_NUMBER.finditer(text))[:4]):
        unit = text[match.end() :].strip()
        if is_unit(unit) and (number := numeral(text[: match.end()])):
            return Amount(number, unit)
    return None


def pair(cell: Cell) -> Pair | None:
    """The value and the uncertainty in a cell such as 4.3 ± 2.7 or 5980.8(64), if it has both."""
    if not isinstance(cell, str) or len(cell) > 120 or not re.search(r"[0-9].*[(±+]", cell):
        return None
    text = _NAME_OF_A_PART.sub("", _without_factor(plain(cell)))
    if last := _LAST_PART.fullmatch(text) or _LAST_DIGITS.fullmatch(text):
        return _with_part(pair(last["first"] + last["rest"]), _with_unit(last["part"]))
    if shared := _with_shared_exponent(text):
        both = pair(shared)
        return both and replace(both, shares_exponent=True)
    matches = filter(None, (pattern.fullmatch(text) for pattern in _PAIRS))
    return next(filter(None, map(_pair_of, matches)), None)


def _with_part(both: Pair | None, part: Amount | None) -> Pair | None:
    if not (both and part) or len(both.further) == _MOST_PARTS:
        return None
    return replace(both, further=(*both.further, part))


def _with_shared_exponent(text: str) -> str | None:
    """Put brackets into 4.6 ± 0.3 × 10⁵, whose two numbers are written to one place.

    In 1.000012 ± 3 × 10⁻⁶ and 10 ± 2e-3, the exponent is the uncertainty's own.
    """
    match = _ONE_EXPONENT.fullmatch(text)
    if not match:
        return None
    value, u = (re.sub(r"^[^.,]*[.,]?", "", match[name]) for name in ("value", "u"))
    enlarges = not re.search("[-⁻]", match["power"]) and match["power"].strip("+0") != ""
    if enlarges or (len(value) == len(u) and "10" in match["times"]):
        return f"({match['value']} ± {match['u']}){match['times']}{match['power']}{match['rest']}"
    return None


def _pair_of(match: re.Match[str]) -> Pair | None:
    value, u, power = (
        _with_unit(text.strip()) for text in (match["value"], match["u"], "1" + match["power"])
    )
    if not (value and u and power) or re.match(r" ?[0-9.,]", match["power"]):
        return None
    gap, factor = match.groupdict().get("gap"), power.numeral.readings.get("point")
    digits_only = gap is not None and match["u"].strip().isdigit()
    unit = power.unit or value.unit or (u.unit if u.unit != "%" else None)
    return Pair(value, u, factor, digits_only, bool(gap), unit) if factor else None


def sides(cell: Cell) -> tuple[Amount, Amount, Amount] | None:
    """The value and the two uncertainties in a cell such as 71.4 +2.9 −1.1, if it has those."""
    match = _SIDES.fullmatch(plain(cell)) if isinstance(cell, str) and len(cell) < 120 else None
    value, plus, minus = map(_with_unit, match.groups()) if match else (None, None, None)
    return (value, plus, minus) if value and plus and minus else None


def interval(cell: Cell) -> tuple[Amount, Amount] | None:
    """The two ends in a cell such as (0.9, 1.5) or 0.9 to 1.5, if it has those."""
    match = _INTERVAL.fullmatch(plain(cell)) if isinstance(cell, str) and len(cell) < 80 else None
    lower, upper = map(_with_unit, match.groups()) if match else (None, None)
    return (lower, upper) if lower and upper else None


def is_bare_number(cell: Cell) -> bool:
    """Whether a cell is a number with no unit but %, or a value with its uncertainty.

    A number with a unit may be the name of a point.
    """
    if not isinstance(cell, str):
        has_unit = isinstance(cell, NumberWithUnit) and cell.unit != "%"
        return isinstance(cell, float) and not has_unit
    if _SIMPLE.fullmatch(cell):
        return True
    if number := amount(cell):
        return number.unit in (None, "%")
    return bool(pair(cell) or sides(cell))


def has_bare_number(cells: list[Cell]) -> bool:
    """Whether any cell is a bare number. The simple ones are looked for first, being quickest."""
    simple = (_SIMPLE.fullmatch(c) if isinstance(c, str) else type(c) is float for c in cells)
    return any(simple) or any(map(is_bare_number, cells))


def is_measurement(cell: Cell) -> bool:
    """Whether a cell is a number, with or without a unit or an uncertainty."""
    if isinstance(cell, str):
        return bool(_SIMPLE.fullmatch(cell) or amount(cell) or pair(cell) or sides(cell))
    return isinstance(cell, float)


def is_blank(cell: Cell) -> bool:
    """Whether a cell is empty, or says in one of the usual ways that there is no result."""
    if not isinstance(cell, str):
        return cell is None
    return not cell[-1:].isdigit() and bool(_NO_RESULT.fullmatch(plain(cell[:200])))


def damage(cell: Cell) -> str | None:
    """What is wrong with a cell whose number is lost."""
    if not isinstance(cell, str):
        return None
    if _ERROR.fullmatch(cell):
        return f"It holds the error {cell}, so its number is lost. Mend the formula."
    if cell.startswith(UNRENDERED):
        return f"It has a {cell.strip('[]')}, which cannot be read. Give it a plain format."
    if cell.startswith("="):
        return "It is a formula with no stored value. Recalculate the sheet, and save it."
    return None


def looks_like_point(text: str) -> bool:
    """Whether text holds a number with a unit, as 1 kHz does, or a setting such as PF 0.5."""
    text = plain(text[:200])
    if re.search(r"\b(?:PF|cos ?φ) ?=? ?[0-9]|^[0-9.,]+ ?[kM]$", text):
        return True
    return any(is_unit(match[1]) and match[1] != "%" for match in _NUMBER_WITH_WORD.finditer(text))


def is_surely_blank(cell: Cell) -> bool:
    """Where no number belongs, nm and nA are units, and not "not measured" or "not available"."""
    return is_blank(cell) and cell not in ("nm", "nA")
