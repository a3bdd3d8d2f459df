"""Text as TeX, so that it stays text and compiles with pdflatex."""

import re
import unicodedata

from keycomp.text.phrases import printable

_SYMBOLS = {
    letter: (str.capitalize if letter.isupper() else str.lower)(
        unicodedata.name(letter).rpartition(" ")[2].replace("LAMDA", "LAMBDA")
    )
    for letter in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
} | {
    "µ": "mu",
    "∞": "infty",
    "→": "rightarrow",
    "≤": "leq",
    "≥": "geq",
    "≈": "approx",
    "√": "surd",
    "∝": "propto",
    "∑": "sum",
    "∆": "Delta",
    "∂": "partial",
    "≠": "neq",
    "⋅": "cdot",
    "∙": "cdot",
    "ϕ": "phi",
    "ϑ": "vartheta",
    "ϵ": "epsilon",
    "ℓ": "ell",
}
_RAISED = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁿⁱᵀ", "0123456789+-=()niT", strict=True))
_LOWERED = dict(zip("₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₒₓᵢⱼₙₘₖₚₛₜᵣ", "0123456789+-=()aeoxijnmkpstr", strict=True))
_ESCAPES = str.maketrans(
    {letter: "\\" + letter for letter in "&%$#_{}"}
    # In braces, or a row's \\ would take them for its own options.
    | {letter: f"{{{letter}}}" for letter in "[]*"}
    | {letter: f"\\ensuremath{{\\{name}}}" for letter, name in _SYMBOLS.items()}
    | {letter: f"\\ensuremath{{{{}}^{{{plain}}}}}" for letter, plain in _RAISED.items()}
    | {letter: f"\\ensuremath{{{{}}_{{{plain}}}}}" for letter, plain in _LOWERED.items()}
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\textquotedbl{}",
        "`": r"\textasciigrave{}",
        "−": r"\ensuremath{-}",
        "′": r"\ensuremath{'}",
        "\u00a0": "~",
        "\u200b": r"\allowbreak{}",
        **dict.fromkeys("\u2009\u202f", r"\,"),
    }
)


def escaped(text: str, longest: int = 70) -> str:
    """Text as TeX. A word of more than `longest` letters may break anywhere."""
    text = unicodedata.normalize("NFC", printable(text))
    text = re.sub(rf"\S{{{longest + 1},}}", lambda word: "\u200b".join(word[0]), text)
    # Two hyphens, commas or apostrophes would become one other character.
    return re.sub(r"([-,'])(?=\1)", r"\1{}", text.translate(_ESCAPES))


def stand_ins(letters: set[str]) -> list[str]:
    """Lines for the preamble, so that a letter that pdflatex lacks shows as its code."""
    return [
        rf"\ifPDFTeX\ifcsname u8:\detokenize{{{letter}}}\endcsname\else"
        rf"\DeclareUnicodeCharacter{{{ord(letter):04X}}}{{{{\tiny[{ord(letter):04X}]}}\allowbreak}}\fi\fi"
        for letter in sorted(letters)
        if not letter.isascii()
    ]
