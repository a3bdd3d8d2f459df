"""A report as a LaTeX document, with tables that can be lifted out of it."""

import re
import unicodedata
from collections.abc import Iterator

from keycomp.reports.display import Number
from keycomp.reports.document import Cell, Document, Table, text_of

_SYMBOLS = {
    letter: (str.capitalize if letter.isupper() else str.lower)(
        unicodedata.name(letter).rpartition(" ")[2].replace("LAMDA", "LAMBDA")
    )
    for letter in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
} | {"µ": "mu", "\u2126": "Omega", "∞": "infty", "→": "rightarrow", "≤": "leq", "≥": "geq"}
_ESCAPES = str.maketrans(
    {letter: "\\" + letter for letter in "&%$#_{}"}
    # In braces, or a row's \\ would take them for its own options.
    | {letter: f"{{{letter}}}" for letter in "[]*"}
    | {letter: f"\\ensuremath{{\\{name}}}" for letter, name in _SYMBOLS.items()}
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
    }
)
_PREAMBLE = r"""% Names in other alphabets need XeLaTeX or LuaLaTeX, and a font for them.
\documentclass[a4paper]{article}
\usepackage{iftex}
\ifPDFTeX\usepackage[T1]{fontenc}\else\usepackage{fontspec}\fi
\usepackage[margin=18mm]{geometry}
\usepackage{booktabs,longtable}
\setlength{\LTleft}{0pt}
\setlength{\tabcolsep}{4pt}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\sloppy
\begin{document}"""


def to_latex(document: Document) -> bytes:
    lines = [_PREAMBLE, rf"\section*{{{_escaped(document.title)}}}"]
    lines += [_escaped(paragraph) + "\n" for paragraph in document.method]
    if document.warnings:
        lines += [r"\subsection*{Warnings}", r"\begin{itemize}"]
        lines += [
            *(rf"\item {_escaped(warning)}" for warning in document.warnings),
            r"\end{itemize}",
        ]
    for section in document.sections:
        lines.append(rf"\subsection*{{{_escaped(section.point or 'Results')}}}")
        lines += [line for whole in section.tables for t in whole.pages() for line in _table(t)]
    lines.append(r"\subsection*{Provenance}")
    lines += [f"{name}: {_escaped(value)}\n" for name, value in document.provenance]
    return "\n".join([*lines, r"\end{document}", ""]).encode()


def _table(table: Table) -> Iterator[str]:
    alignment = "".join("r" if numeric else "l" for numeric in table.numeric_columns())
    yield rf"{{\small\begin{{longtable}}{{{alignment}}}"
    yield rf"\multicolumn{{{len(alignment)}}}{{l}}{{\textbf{{{table.title}}}}} \\ \toprule"
    yield " & ".join(map(_escaped, table.headings)) + r" \\ \midrule \endhead"
    for row in table.rows:
        yield " & ".join(map(_escaped, row)) + r" \\"
    yield r"\bottomrule \end{longtable}}"
    yield _escaped(table.note) + "\n"


def _escaped(cell: Cell) -> str:
    if isinstance(cell, Number):
        digits, _, exponent = cell.text.partition("e")
        return rf"${digits}\times10^{{{int(exponent)}}}$" if exponent else f"${digits}$"
    # Two hyphens, commas or apostrophes would become one other character.
    return re.sub(r"([-,'])(?=\1)", r"\1{}", text_of(cell).translate(_ESCAPES))
