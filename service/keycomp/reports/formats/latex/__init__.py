"""A report as one LaTeX file, with tables and graphs that can be lifted out of it."""

from collections.abc import Iterator, Sequence

from keycomp.limits import Limits
from keycomp.reports.document import Document, Items, Symbol
from keycomp.reports.formats.latex.escaping import escaped, stand_ins
from keycomp.reports.formats.latex.pgfplots import to_pgfplots
from keycomp.reports.formats.latex.tables import least_height, table_lines
from keycomp.reports.formats.text_file import TextFile
from keycomp.reports.paging import (
    Contents,
    Heading,
    NumberedFigure,
    NumberedFormula,
    Printed,
    Prose,
    Target,
    paged,
)
from keycomp.reports.paging.table_parts import TablePart
from keycomp.reports.paging.typography import typeset

_PREAMBLE = r"""% Run LaTeX three times, or latexmk, so that the contents get their pages.
% Names in other alphabets need XeLaTeX or LuaLaTeX, and a font for them.
\documentclass[a4paper]{article}
\usepackage{iftex}
\ifPDFTeX\usepackage[T1]{fontenc}\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\else\usepackage{fontspec}\fi
\usepackage[margin=18mm,footskip=9mm]{geometry}
\usepackage{amsmath,array,booktabs,longtable,pgfplots}
\usepackage[font=small,labelfont=bf,labelsep=period,singlelinecheck=false,skip=3pt]{caption}
\usetikzlibrary{plotmarks}
\pgfplotsset{compat=1.15}
\newcolumntype{L}[1]{>{\raggedright\arraybackslash\hspace{0pt}}p{#1}}
\newcolumntype{R}[1]{>{\raggedleft\arraybackslash}p{#1}}
\newcolumntype{C}[1]{>{\centering\arraybackslash}b{#1}}
% Starts a new page unless this much room is left.
\newcommand{\room}[1]{\par\penalty0
  \ifdim\dimexpr\pagegoal-\pagetotal<#1\relax\newpage\fi}
% A reference that shows the given number until a second run has found the label.
\newcommand{\refer}[2]{\ifcsname r@#1\endcsname\ref{#1}\else#2\fi}
% A number by its decimal mark: the whole part, the rest, and the room for the rest.
\newcommand{\digits}[3]{\llap{#1}\makebox[#3][l]{#2}}
\setcounter{tocdepth}{1}
\setlength{\LTleft}{0pt}
\setlength{\LTpre}{4pt}
\setlength{\LTpost}{4pt}
\setlength{\tabcolsep}{4pt}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\sloppy\raggedbottom"""
# Heights in points.
_HEADING, _LEAD, _CAPTION = 50, 32, 30


def to_latex(document: Document, limits: Limits) -> bytes:
    body, foreign_letters = TextFile(limits), set[str]()
    for line in _body(document):
        body.write_lines([line])
        if not line.isascii():
            foreign_letters.update(line)
    preamble = "\n".join([_PREAMBLE, *stand_ins(foreign_letters), ""])
    return preamble.encode() + body.content()


def _body(document: Document) -> Iterator[str]:
    yield r"\begin{document}"
    yield rf"{{\LARGE\bfseries\raggedright {escaped(typeset(document.title), 35)}\par}}"
    in_appendix = False
    for group in _kept_together(paged(document)):
        if len(group) > 1 or isinstance(group[0], TablePart):
            yield rf"\room{{{sum(map(_height, group)):.0f}pt}}"
        for block in group:
            if isinstance(block, Heading) and block.appendix and not in_appendix:
                yield r"\appendix"
                in_appendix = True
            yield from _lines(block)
    yield r"\end{document}"


def _kept_together(blocks: Iterator[Printed]) -> Iterator[Sequence[Printed]]:
    """Each block with the headings and words that lead to it. TeX would part them."""
    group = []
    for block in blocks:
        group.append(block)
        if not (isinstance(block, Heading) or (isinstance(block, Prose) and block.leads_on)):
            yield group
            group = []


def _height(block: Printed) -> float:
    """How much of it must stay on the page."""
    if isinstance(block, TablePart):
        return least_height(block)
    if isinstance(block, NumberedFigure):
        return block.drawing.height + _CAPTION
    return _HEADING if isinstance(block, Heading) else _LEAD


def _lines(block: Printed) -> Iterator[str]:
    if isinstance(block, Heading):
        command = "section" if block.level == 1 else "subsection"
        yield rf"\{command}{'' if block.number else '*'}{{{_text(block.text)}}}"
    elif isinstance(block, Contents):
        yield r"\newpage" if block.new_page else r"\room{150pt}"
        yield r"{\small\setlength{\parskip}{-5pt}\tableofcontents}"
    elif isinstance(block, Items):
        if block.lead:
            yield rf"\room{{50pt}}\smallskip\textbf{{{_text(block.lead)}}}\nopagebreak"
        yield r"\begin{list}{\textbullet}{\topsep=-2pt\itemsep=0pt\parsep=1pt\leftmargin=14pt}"
        yield from (rf"\item {_text(item)}" for item in block.items)
        yield "\\end{list}\n"
    elif isinstance(block, NumberedFormula):
        yield f"\\begin{{equation}}\n{block.latex}\n\\end{{equation}}\n"
    elif isinstance(block, TablePart):
        yield from table_lines(block)
    elif isinstance(block, NumberedFigure):
        yield r"\par\begin{minipage}{\linewidth}"
        yield from to_pgfplots(block.drawing)
        yield rf"\captionof{{figure}}{{{_text(block.caption)}}}\label{{figure:{block.number}}}"
        yield "\\end{minipage}\\medskip\n"
    else:
        words = "".join(map(_inline, block.parts))
        yield words if block.leads_on else f"{words}\n"


def _inline(part: str | Target | Symbol) -> str:
    if isinstance(part, Target):
        return rf"{part.kind}~\refer{{{part.kind.lower()}:{part.number}}}{{{part.number}}}"
    return f"${part.latex}$" if isinstance(part, Symbol) else _text(part)


def _text(text: str) -> str:
    return escaped(typeset(text))
