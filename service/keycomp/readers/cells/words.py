"""Cells that hold a word: yes or no, a type, a distribution, the name of a row."""

import re
from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from keycomp.readers.cells.headings import LEVEL, coverage_factor_in, fold
from keycomp.readers.cells.roles import Role
from keycomp.readers.cells.vocabulary import UNCERTAINTY, WITHIN
from keycomp.readers.grid import unaccented
from keycomp.text.units import is_spelled_as_a_unit, is_unit

_YES = {"yes", "y", "true", "1", "x", "✓", "✔", "ja", "oui", "si", "sim", "да", "是"}
_YES |= {"included", "accepted", "used"}
_NO = {"no", "n", "false", "0", "excluded", "rejected", "nein", "non", "nao", "нет", "否"}
_MARK_OF_A_ROW = re.compile(r"[*†‡✓✔•]{1,2}|[A-Za-z]")
_DISTRIBUTIONS = {
    "rectangular": r"\b(?:r|rect\w*|retang\w*|rechteck\w*|uniforme?)\b"
    r"|равномер|прямоуг|均匀|矩形|一様",
    "triangular": r"\b(?:tri|triang\w*|dreieck\w*)\b|треуг|三角",
    "arcsine": r"\b(?:u(?: ?shaped?)?|arc ?sin\w*)\b|арксинус|反正弦|u字",
    "student_t": r"\b(?:t|students?)\b|стьюдент",
    "normal": r"\b(?:n|norm|normal\w*|gauss\w*)\b|нормальн|正态|正規",
}
DIVISORS = {"rectangular": 3**0.5, "triangular": 6**0.5, "arcsine": 2**0.5}
_SUMMARY = re.compile(
    r"(key |comparison |supplementary )*(reference|ref|consensus|assigned)( value)?( [ks]?crv)?"
    r"|[ks]?crv( .*)?|(reference|consensus|assigned|certified|target|recommended) value( .*)?"
    r"|((un)?weighted |arithmetic |robust |grand |overall |world )*(mean|average|median)"
    r"( value)?( of .*)?|x ?(ref|pt)|total|(robust )?standard deviation|robust sd"
    r"|(valor|valeur|valore|wartosc|hodnota) (de |di |d )?"
    r"(referencia|reference|riferimento|odniesienia|consenso|consensus|as+ig?n\w+|attribuee)"
    r"|referen[zct]\w{0,2} ?(wert|waarde|varde|hodnota)|(bezugs|soll|konsens)wert|zugewiesener wert"
    r"|all( labs| laboratories| participants| data| results)?"
    r"|overall|combined|summary|pooled( .*)?|[rf]e model|(random|fixed|common) effects?( model)?"
    r"|(codata|pdg)( ?[0-9]{4})?( (average|value|recommended))?"
    r"|(gewichteter )?mittelwert|(moyenne|media|promedio)( (ponder|aritm|arithm)\w+)?|median[ae]"
    r"|среднее( \w+)?|(опорное|приписанное) значение|(加[权重])?平均[值値]?|参考值|参照値"
)
# Alone, each of these might be a laboratory's name or code.
STATISTIC = re.compile(
    r"min(imum)?|max(imum)?|range|count|n|number of .*|r?sd|cv|std? ?dev|sem|variance|mad", re.I
)
DITTO = re.compile(r"[\"“”„〃]|''|,,|[-–] ?[\"„〃] ?[-–]|ditto|idem", re.I)
# A number that follows one of these is a limit, and no result.
CENSORING = re.compile(
    r"[<>≤≥＜＞]=?|<?\s?(?:lo[dq]|[mi]?dl|b[dq]l|bloq|loq|lor|rl)"
    r"|n\.?\s?d\.?|lt|gt|less than|not detected",
    re.I,
)
WITHDRAWN = re.compile(
    r"supersed|withdrawn|retracted|replaced by|invalid|obsolete|cancell?ed|do not use", re.I
)
DOUBTED = re.compile(
    r"exclu|outlier|reject|discard|not (?:in|used|incl)|\bbad\b|suspect|ausrei[sß]"
    r"|omitted|deleted|\bvoid\b|for information",
    re.I,
)

_TOTAL = (
    r"combined|comb|expanded|totale?|subtotal|overall|sum|summation|rss|effective|coverage|uc|u95|[vν]eff|nueff"
    r"|combinada|combinee|composee|composta|expandida|elargie|estesa|kombinierte|erweiterte"
    r"|gesamt\w*|summe|suma|итого|всего|суммарн\w*|расширенн\w*|合成\w*|合[计計]|扩展\w*|拡張\w*"
)
_WITH_TOTAL = re.compile(
    unaccented(
        rf"{_TOTAL}|{UNCERTAINTY}|unc\w*|standard|std|relative|measurement|type|[abcuky]|of|root|squares?"
        r"|degrees?|freedom|dof|factor|variance|eff|[vν]|in|at|=?[0-9=%]*|k=[0-9]*|\S+/\S+|ppm|and|for"
        r"|confidence|level|probability|rounded|quadrature|quadratic|quad|estandar|стандартная|u\w"
    )
)
_MARK = re.compile(rf"\b(?:{_TOTAL})\b")

_SYMBOLS_OF_A_TOTAL = ("u", "u c", "u c y", "standard uncertainty")
_STARTS_AS_A_TOTAL = re.compile(
    r"(?:standard|std|95 ?%?|type [ab] standard)(?: measurement)? unc|root "
)
_BEFORE_A_UNIT = re.compile(r"\b(?:in|en|Units?:) ")
_FACTORS_OF_A_UNIT = re.compile(r"(\S+)(?: / \S+| \S{1,6}[-−⁻][1-4¹²³](?!\S))*")
_BRACKETED = re.compile(r"[(\[]([^()\[\]]{1,30})[)\]]")
_EXPANDED = re.compile(
    r"expand|elargie|estesa|erweitert|расширенн|扩展|拡張|\b95|\bu95|\bk ?= ?[23]"
)
_COUNT = re.compile(
    r"freedom|\bdof\b|\b[vν] ?eff|nu ?eff|coverage factor|свобод|охвата|自由度|包含|^k$|libert"
)
_COMPONENT = re.compile(
    r"repeat|reproduc|resolution|drift|calibrat|certificate|temperat|humid|pressure|reference|noise"
    r"|stabilit|linearit|reading|correction|offset|connect|lead|cable|volt|current"
    r"|set ?up|system|meter"
    r"|bridge|detector|source|effect|deviation|rounding|interpolat|gradient|weigh|count|frequen|other"
    r"|standard$|type [ab]|component|term|input|^.{0,2}$|^\w{0,3} ?[0-9]+$"
)

# Two Chinese characters are a word, where two Latin or Greek letters are a symbol.
_OTHER_SCRIPT = re.compile("[\u0400-\u1fff\u2e80-\ud7ff]")

Total = Literal["standard", "expanded", "count"]


def flag(text: str) -> bool | None:
    """Whether a cell says yes or no. None if it says neither."""
    word = fold(text).casefold()
    return True if word in _YES else False if word in _NO else None


def is_a_summary(name: str) -> bool:
    """Whether a row's name says that it sums up the others. "PTB (mean)" does not."""
    texts = (fold(each).casefold() for each in (name, _BRACKETED.sub("", name[:300])))
    return any(map(_SUMMARY.fullmatch, texts))


def coverage_in_words(text: str) -> float | Literal["open"] | None:
    """The k that a cell such as "standard", "68 %" or "2σ" means. That of "95 %" is open."""
    words = text[:30].casefold()
    if re.fullmatch(r"standard|std|68(?:[.,][23]7?)? ?%", words):
        return 1.0
    if re.fullmatch(r"expanded|95(?:[.,]45)? ?%", words):
        return "open"
    return coverage_factor_in(words) if re.fullmatch(r"[1-3] ?(?:σ|sigma)|k ?=.*", words) else None


def says_expanded(heading: str) -> bool:
    """Whether a heading has that word, or a level such as 95 %."""
    return has_the_word_expanded(heading) or bool(LEVEL.search(heading[:200]))


def has_the_word_expanded(text: str) -> bool:
    """For a title, in which 95 % may as well be a humidity."""
    return bool(WITHIN[Role.EXPANDED].search(fold(text).casefold()))


def is_one_mark(texts: Iterable[str]) -> bool:
    """Whether a column's cells are all one tick, star or letter, or else empty."""
    marks = set(texts) - {"", "-", "–", "—"}
    return len(marks) == 1 and all(
        _MARK_OF_A_ROW.fullmatch(m) and flag(m) is not False for m in marks
    )


def evaluation_type(text: str) -> str | None:
    """A or B, from cells such as Type A, B or Normal/B. Both together are neither."""
    plain = fold(text.replace("А", "A").replace("В", "B"))
    letters = set(
        re.findall(r"(?<![A-Za-z])([AB])(?![A-Za-z])", plain.upper() if len(plain) < 7 else plain)
    )
    return letters.pop() if len(letters) == 1 else None


def distribution(text: str) -> str | None:
    """The distribution that a cell names, if it names one."""
    if not text:
        return None
    words = fold(text).casefold().replace("'", " ")
    return next(
        (name for name, pattern in _DISTRIBUTIONS.items() if re.search(pattern, words)), None
    )


class NamedTotal(NamedTuple):
    kind: Total
    certain: bool
    """Whether the name leaves no doubt."""


def named_total(label: str) -> NamedTotal | None:
    """What kind of total a row's name suggests, if any."""
    folded = fold(_BRACKETED.sub(lambda m: " " if is_unit(m[1]) else m[0], label[:300])).rstrip(
        " ="
    )
    text = folded.casefold()
    if _COUNT.search(text) and not _speaks_of_uncertainty(text) and len(text.split()) < 8:
        return NamedTotal("count", True)
    kind: Total = "expanded" if _EXPANDED.search(text) or folded == "U" else "standard"
    if _is_only_a_total(text, kind):
        return NamedTotal(kind, True)
    return NamedTotal(kind, False) if _may_be_a_total(text, kind) else None


def _speaks_of_uncertainty(text: str) -> bool:
    return bool(re.search(rf"{UNCERTAINTY}\b", text))


def _is_marked_as_total(text: str, kind: Total) -> bool:
    return bool(_MARK.search(text)) or (text.split()[:1] == ["u"] and kind == "expanded")


def _is_only_a_total(text: str, kind: Total) -> bool:
    has_no_other_word = all(map(_WITH_TOTAL.fullmatch, text.split()))
    return text in _SYMBOLS_OF_A_TOTAL or (_is_marked_as_total(text, kind) and has_no_other_word)


def _may_be_a_total(text: str, kind: Total) -> bool:
    says_of_what = _speaks_of_uncertainty(text) or "total" in text.split()
    return bool(_STARTS_AS_A_TOTAL.match(text)) or (
        _is_marked_as_total(text, kind) and says_of_what
    )


def sounds_like_component(label: str) -> bool:
    """Whether a name is one that components have. The words that are known are all Latin."""
    words = fold(label).casefold()
    return bool(_COMPONENT.search(words)) and not _OTHER_SCRIPT.search(words)


def units_in_words(text: str) -> Iterator[str]:
    """Those of phrases such as "Errors in µV" and "Unit: mg kg⁻¹"."""
    units = (
        unit_at_start(text[each.end() : each.end() + 80]) for each in _BEFORE_A_UNIT.finditer(text)
    )
    return filter(None, units)


def unit_at_start(text: str) -> str | None:
    """It may have several factors, if those have exponents or end their clause."""
    clause = re.split(r"[,;]|\.(?!\S)", text[:80])[0].strip()
    if " " in clause and is_spelled_as_a_unit(clause):
        return clause
    unit = _FACTORS_OF_A_UNIT.match(clause)
    longest_first = (unit[0], unit[1]) if unit else ()
    return next(filter(is_unit, longest_first), None)
