"""MathML as Word's own equations. It knows just the elements that keycomp's equations use.

The converters on PyPI are not kept up, and Word's own stylesheet may not be passed on.
"""

from collections.abc import Iterable
from functools import cache
from html import escape
from xml.etree.ElementTree import Element, fromstring

from keycomp.reports.formats.mathml import to_mathml

_SUM = "∑"
_TEXT = "<m:rPr><m:nor/></m:rPr>"
_FONT = '<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr>'
# For each MathML element: Word's, and those of its children in their order.
_STRUCTURES = {
    "mfrac": ("f", "num", "den"),
    "msub": ("sSub", "e", "sub"),
    "msup": ("sSup", "e", "sup"),
    "msubsup": ("sSubSup", "e", "sub", "sup"),
}


@cache
def to_omml(latex: str) -> str:
    return f"<m:oMath>{_row(fromstring(to_mathml(latex, on_its_own_line=False)))}</m:oMath>"


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _row(elements: Iterable[Element]) -> str:
    remaining, parts = iter(elements), []
    for element in remaining:
        if _name(element) in ("msub", "munder") and element[0].text == _SUM:
            parts.append(_sum(element[1], operand=next(remaining)))
        else:
            parts.append(_element(element))
    return "".join(parts)


def _element(element: Element) -> str:
    name = _name(element)
    if name in ("mi", "mn", "mo", "mtext"):
        return _run(element.text or "", _TEXT if _is_word(element) else "")
    if name == "mspace":
        return _run("\u2003" if element.get("width") == "1em" else "\u2009", _TEXT)
    if name == "mrow" and len(element) and all(map(_is_word, element)):
        return _run("".join(element.itertext()), _TEXT)
    if name == "mrow":
        return _fenced(element) if len(element) and element[0].get("fence") else _row(element)
    if name == "msqrt":
        properties = '<m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/>'
        return f"<m:rad>{properties}<m:e>{_row(element)}</m:e></m:rad>"
    if name == "mover":
        properties = '<m:accPr><m:chr m:val="\u0305"/></m:accPr>'
        return f"<m:acc>{properties}<m:e>{_element(element[0])}</m:e></m:acc>"
    structure, *roles = _STRUCTURES[name]
    children = zip(roles, element, strict=True)
    inner = "".join(f"<m:{role}>{_element(child)}</m:{role}>" for role, child in children)
    return f"<m:{structure}>{inner}</m:{structure}>"


def _is_word(element: Element) -> bool:
    """Whether it is upright text, such as max or a letter of ref, and no variable."""
    text = element.text or ""
    return element.get("mathvariant") == "normal" or (text.isalpha() and len(text) > 1)


def _run(text: str, style: str) -> str:
    return f'<m:r>{style}{_FONT}<m:t xml:space="preserve">{escape(text)}</m:t></m:r>'


def _sum(index: Element, operand: Element) -> str:
    properties = f'<m:chr m:val="{_SUM}"/><m:limLoc m:val="subSup"/><m:supHide m:val="1"/>'
    return (
        f"<m:nary><m:naryPr>{properties}</m:naryPr><m:sub>{_element(index)}</m:sub><m:sup/>"
        f"<m:e>{_element(operand)}</m:e></m:nary>"
    )


def _fenced(row: Element) -> str:
    opening, *inner, closing = row
    properties = f'<m:begChr m:val="{opening.text}"/><m:endChr m:val="{closing.text}"/>'
    return f"<m:d><m:dPr>{properties}</m:dPr><m:e>{_row(inner)}</m:e></m:d>"
