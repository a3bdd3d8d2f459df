"""What a column's heading says: its role, and any point, unit or coverage factor with it."""

import re
from dataclasses import dataclass, replace

from keycomp.readers.grid import unaccented

UNCERTAINTIES = ("type_a", "type_b", "standard", "expanded", "uncertainty", "half_width")

_UNC = (
    r"(?:unc|uncert|uncertainty|uncertainties|incertitude|incertidumbre|incerteza|\w*unsicherheit)"
)
_OF_WHAT = (
    r"(?:(?:reported|stated|measurement|total|absolute|relative|rel|mean|average|measured) )*"
)
_OF_X = r"(?: (?:of |in )?(?:the )?(?:value|result|measurement|mean|[xydδ] ?i?|i))?"
_STANDARD = r"(?:(?:combined|comb|standard|std|stand) )+"
_OF_TYPE = rf"(?:{_STANDARD})?(?:{_UNC} |u )?type ?#(?: {_STANDARD}{_UNC}| {_UNC})?(?: u ?#?)?|u ?#"
_ROLES = {
    "lab": r"(?:participating |name of (?:the )?)?(?:labs?|laborator(?:y|ies|io)|laboratoire|labor"
    r"|nmis?(?:/di)?|institut(?:e|es|ion)?|participants?)(?: ?(?:name|code|id|acronym|label|i))?",
    "source": rf"(?:{_UNC} )?(?:sources?|components?|contributors?)(?: of {_UNC}| name)?"
    r"|(?:input|influence) (?:quantity|quantities|factor|parameter)|effect",
    "name": r"name|quantity|description|parameter",
    "point": r"(?:test |measurement |calibration )?(?:point|frequency|freq|level)|measurand"
    r"|nominal(?: \w+)?",
    "artefact": r"art[ei]facts?(?: id| name)?|(?:travell?ing|transfer) standard|device"
    r"|serial(?: number| no)?|s/?n",
    "date": r"(?:\w+ ){0,3}(?:dates?|fecha|datum)(?: \w+){0,4}",
    "in_reference": r"in (?:the )?(?:reference|ref|kcrv|crv)(?: value)?|included?"
    r"|contribut(?:es|ing)(?: to \w+(?: value)?)?",
    "unit": r"units?",
    "type": r"(?:evaluation |uncertainty )?type(?: of evaluation| a or b| a/b)?|a/b|a or b",
    "distribution": r"(?:probability |assumed )?(?:distribution|distr?|pdf)(?: type)?",
    "sensitivity": r"sens(?:itivity)?(?: coeff?(?:icient)?)?(?: c ?i?)?|c ?i?",
    "contribution": rf"(?:standard )?(?:{_UNC} )?contribution(?: to .*| u ?i ?y?)?"
    r"|u ?i y|c ?i? u ?i?",
    "divisor": r"divisor|divider",
    "half_width": r"half ?width(?: a)?|semi ?range|limits?",
    "factor": r"(?:coverage factor|k factor)(?: k)?|k",
    "dof": r"(?:effective |eff )?(?:degrees? of freedom|dof|df|d o f|nu|[νv])"
    r"(?: ?(?:eff|i|[νv] ?\w*))?",
    "type_a": _OF_TYPE.replace("#", "a"),
    "type_b": _OF_TYPE.replace("#", "b"),
    "expanded": rf"{_OF_WHAT}(?:combined )?(?:expanded|exp) ?{_OF_WHAT}(?:{_UNC})?{_OF_X}"
    rf"(?: ?u ?\w?)?|(?:{_UNC}|u) exp(?:anded)?|u ?95"
    rf"|{_UNC} (?:elargie|expandida)|erweiterte {_UNC}",
    "standard": rf"{_OF_WHAT}{_STANDARD}{_OF_WHAT}(?:{_UNC}|u){_OF_X}(?: u ?\w?)?|standard|se"
    rf"|(?:{_UNC}|u) (?:standard|std)|standard error"
    rf"|(?:incertitude type|{_UNC} (?:estandar|tipica|padrao))(?: composee| combinada)?"
    r"|standard(?:mess)?unsicherheit",
    "uncertainty": rf"{_OF_WHAT}{_UNC}{_OF_X}|±",
    "value": rf"{_OF_WHAT}(?:values?|results?|estimate|mean|reading|error|deviation|correction"
    r"|valor|valeur|\w*wert|(?:ac[ /]dc )?(?:transfer )?difference|degree of equivalence|doe)"
    r"(?: [xydδ] ?i?)?|(?:[xydδ]|delta) ?i?|measurement",
}
_PATTERNS = {role: re.compile(pattern) for role, pattern in _ROLES.items()}
# The one place where case has a meaning.
_SYMBOL = re.compile(rf"(?i:{_OF_WHAT}{_UNC} )?([uU]) ?(?i:c|c?[xydδ]? ?i?|lab|rel|r)")
_FACTOR = re.compile(r"\bk ?= ?([0-9]+(?:[.,][0-9]+)?)|\b([1-3]) ?(?:σ|sigma)", re.IGNORECASE)
_LEVEL = re.compile(r"\b9[59](?:[.,][0-9]+)? ?%")
_BASE = (
    r"[fpnuµμmckMGT]?(?:V|A|VA|W|Wh|var|Ω|Ω|[Oo]hm|Hz|g|m|s|K|Pa|F|H|Bq|mol|[lL]|N|J|Gy|rad|S|T)"
)
_POWER = r"[x×]? ?10(?:\^?[-−]|\^)[0-9]+|[x×]? ?10⁻?[⁰¹²³⁴-⁹]+"
_UNIT = re.compile(
    rf"(?:(?:{_POWER}) ?)?{_BASE}[23²³]?(?: ?/ ?{_BASE}[23²³]?)?|pp[mb]|%|dB|°C|{_POWER}",
    re.IGNORECASE,
)
_BRACKETS = re.compile(r"( ?)[(\[]([^()\[\]]*)[)\]]")
_AT_POINT = ("value", "dof", "factor", *UNCERTAINTIES)


@dataclass(frozen=True)
class Heading:
    role: str | None = None
    label: str | None = None
    """What is left over, which may name a point."""
    factor: float | None = None
    unit: str | None = None
    relative: bool = False
    by_case: bool = False
    """Whether only the case of a lone u tells standard from expanded."""


def fold(text: str) -> str:
    """Without accents, punctuation or compatibility forms, but with its case."""
    return " ".join(re.sub(r"[-–_.,:;*#|()\[\]{}$·]", " ", unaccented(text)).split())


def is_unit(text: str) -> bool:
    return bool(_UNIT.fullmatch(text))


def stated_factor(text: str) -> float | None:
    match = _FACTOR.search(text)
    return float((match[1] or match[2]).replace(",", ".")) if match else None


def read_heading(text: str) -> Heading:
    if len(text) > 150:
        return Heading(label=text)
    factor, has_level = stated_factor(text), bool(_LEVEL.search(text))
    rest, unit, notes = _without_unit(_LEVEL.sub("", _FACTOR.sub("", text)))
    found = _role(rest) or _role(_BRACKETS.sub("", rest))
    if found:
        # "Value (1 kHz)" names a point; "Uncertainty (expanded)" says which kind.
        for note in notes:
            inner = _role(note)
            if found.role == "uncertainty" and inner and inner.role in UNCERTAINTIES:
                found = inner
            elif found.role in _AT_POINT and re.match(r"[-+]?[0-9]", note):
                found = replace(found, label=note)
    elif not fold(rest) and factor:
        found = Heading("uncertainty")
    else:
        found = _role_with_label(rest)
    if found is None:
        alone = unit is not None and not fold(rest)
        return Heading(label=None if alone else text, unit=unit, factor=factor)
    if has_level and (found.role == "uncertainty" or found.by_case):
        found = replace(found, role="expanded", by_case=False)
    relative = bool(re.search(r"\b(rel|relative|u ?r(el)?)\b", fold(text).lower()))
    return replace(found, factor=factor, unit=unit, relative=relative)


def _without_unit(text: str) -> tuple[str, str | None, list[str]]:
    """The text, its unit, and what else it has in brackets."""
    if len(text) > 1 and is_unit(text) and not _role(text):
        return "", text, []
    unit, notes = None, []
    for match in _BRACKETS.finditer(text):
        note = match[2].strip(" ,;")
        # u(A) is type A, where u (A) is in amperes.
        if is_unit(note) and (match[1] or note.upper() not in ("A", "B")):
            unit, text = note, text.replace(match[0], "", 1)
        elif note:
            notes.append(note)
    for match in re.finditer(r"(?: in | ?/ ?|, )", text):
        if is_unit(tail := text[match.end() :].strip()):
            return text[: match.start()], tail, notes
    head, _, tail = text.strip().rpartition(" ")
    return (
        (head, tail, notes)
        if is_unit(tail) and len(tail) > 1 and _role(head)
        else (text, unit, notes)
    )


def _role(text: str) -> Heading | None:
    folded = fold(text)
    if symbol := _SYMBOL.fullmatch(folded):
        return Heading("standard" if symbol[1] == "u" else "expanded", by_case=True)
    folded = folded.casefold()
    return next((Heading(r) for r, pattern in _PATTERNS.items() if pattern.fullmatch(folded)), None)


def _role_with_label(text: str) -> Heading | None:
    """As in "1 kHz U" or "value_1kHz". The longest part that is a role wins."""
    text = _BRACKETS.sub(lambda match: match[0] if match[2].strip(" ,;") else "", text).strip()
    splits = [(text[: gap.start()], text[gap.end() :]) for gap in re.finditer(r"[ _:,@]+", text)]
    options = [*splits, *((after, before) for before, after in splits)]
    for part, label in sorted(options, key=lambda option: -len(option[0])):
        found = _role(part)
        # "300 K" and "5 V" are quantities, not a coverage factor and degrees of freedom.
        if found and found.role in _AT_POINT and not (is_unit(part) and label[-1:].isdigit()):
            return replace(found, label=re.sub(r"^at ", "", label).strip(" -–") or None)
    return None
