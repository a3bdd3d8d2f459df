"""A report as one LaTeX file, with tables and graphs that can be lifted out of it."""

from collections.abc import Iterator
from itertools import chain, pairwise

from keycomp.limits import Limits
from keycomp.reports.document import Cell, Document, Items
from keycomp.reports.formats.paging import PADDING, SHORT, Printed, SectionHeading, TablePart, paged
from keycomp.reports.formats.pgfplots import to_pgfplots
from keycomp.reports.formats.tex import escaped, stand_ins
from keycomp.reports.formats.text_file import TextFile
from keycomp.reports.rounding import Number

_PREAMBLE = r"""% Names in other alphabets need XeLaTeX or LuaLaTeX, and a font for them.
\documentclass[a4paper]{article}
\usepackage{iftex}
\ifPDFTeX\usepackage[T1]{fontenc}\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\else\usepackage{fontspec}\fi
\usepackage[margin=18mm,footskip=9mm]{geometry}
\usepackage{array,booktabs,longtable,pgfplots}
\usepackage[font=small,labelfont=bf,labelsep=period,singlelinecheck=false,skip=3pt]{caption}
\usetikzlibrary{plotmarks}
\pgfplotsset{compat=1.15}
\newcolumntype{L}[1]{>{\raggedright\arraybackslash\hspace{0pt}}p{#1}}
\newcolumntype{R}[1]{>{\raggedleft\arraybackslash}p{#1}}
\newcolumntype{C}[1]{>{\centering\arraybackslash}b{#1}}
% Starts a new page unless this much room is left.
\newcommand{\room}[1]{\par\penalty0
  \ifdim\dimexpr\pagegoal-\pagetotal<#1\relax\newpage\fi}
\setlength{\LTleft}{0pt}
\setlength{\LTpre}{4pt}
\setlength{\LTpost}{4pt}
\setlength{\tabcolsep}{4pt}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\sloppy\raggedbottom"""
# Heights in points.
_ROW, _TABLE_HEAD, _SECTION_HEADING = 9.6, 75, 70
_ROWS_KEPT_WITH_THE_HEAD = 6
_LETTER_WIDTH = 4.2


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
    yield rf"{{\LARGE\bfseries\raggedright {escaped(document.title, 35)}\par}}"
    in_appendix = False
    for block, after in pairwise(chain(paged(document), [""])):
        if isinstance(block, SectionHeading):
            if block.appendix and not in_appendix:
                yield r"\appendix"
            in_appendix = block.appendix
            room = _SECTION_HEADING + _room(after)
            yield r"\newpage" if block.new_page else rf"\room{{{room:.0f}pt}}"
        yield from _block(block)
    yield r"\end{document}"


def _room(block: Printed) -> float:
    """The height that must stay on one page. TeX would part a table from the heading above it."""
    if not isinstance(block, TablePart):
        return 0
    rows = len(block.table.rows)
    return _TABLE_HEAD + _ROW * (rows if rows <= SHORT else _ROWS_KEPT_WITH_THE_HEAD)


def _block(block: Printed) -> Iterator[str]:
    if isinstance(block, str):
        yield escaped(block) + "\n"
    elif isinstance(block, SectionHeading):
        yield rf"\section{{{escaped(block.text)}}}"
    elif isinstance(block, Items):
        yield rf"\room{{50pt}}\smallskip\textbf{{{escaped(block.lead)}}}\nopagebreak"
        yield r"\begin{list}{\textbullet}{\topsep=-2pt\itemsep=0pt\parsep=1pt\leftmargin=14pt}"
        for pieces in block.pieces():
            words = (
                rf"\textsubscript{{{p}}}" if i % 2 else escaped(p) for i, p in enumerate(pieces)
            )
            yield rf"\item {''.join(words)}"
        yield "\\end{list}\n"
    elif isinstance(block, TablePart):
        yield from _table(block)
    else:
        yield r"\par\begin{minipage}{\linewidth}"
        yield from to_pgfplots(block.drawing)
        yield rf"\captionof{{figure}}{{{escaped(block.caption)}}}"
        yield "\\end{minipage}\\medskip\n"


def _table(part: TablePart) -> Iterator[str]:
    table, widths = part.table, [width - PADDING for width in part.widths]
    kinds = ["R" if numeric else "L" for numeric in table.numeric_columns()]
    letters = [int(width / _LETTER_WIDTH) + 1 for width in widths]
    columns = "".join(f"{kind}{{{width:.1f}pt}}" for kind, width in zip(kinds, widths, strict=True))
    head = [r"\toprule", *_groups(part)]
    head.append(" & ".join(map(escaped, table.headings, letters)) + r" \\ \midrule")
    # The caption stands outside, so that it may be wider than the table. Both count the table.
    same_number = r"\addtocounter{table}{-1}" if part.continued else ""
    yield rf"\room{{{_room(part):.0f}pt}}{same_number}"
    yield r"\begin{minipage}{\linewidth}"
    yield rf"\captionof{{table}}{{{escaped(part.caption)}}}\end{{minipage}}"
    yield r"\addtocounter{table}{-1}\par\nopagebreak\vspace{-5pt}"
    yield rf"{{\footnotesize\begin{{longtable}}{{{columns}}}"
    yield from (*head, r"\endhead")
    for row in table.rows:
        yield " & ".join(map(_cell, row, letters)) + r" \\"
    yield r"\bottomrule \end{longtable}"
    yield (rf"\vspace{{-6pt}}{escaped(table.note)}\par" if table.note else "") + "}\n"


def _groups(part: TablePart) -> Iterator[str]:
    table, cells, rules = part.table, [""] * part.table.stubs, []
    for index, heading in enumerate(table.groups):
        first = table.stubs + index * part.span
        width = sum(part.widths[first : first + part.span]) - PADDING
        text = escaped(heading, int(width / _LETTER_WIDTH) + 1)
        cells.append(rf"\multicolumn{{{part.span}}}{{C{{{width:.1f}pt}}}}{{{text}}}")
        rules.append(rf"\cmidrule(lr){{{first + 1}-{first + part.span}}}")
    if table.groups:
        yield " & ".join(cells) + r" \\ " + "".join(rules)


def _cell(cell: Cell, letters: int) -> str:
    if not isinstance(cell, Number):
        return escaped(cell, letters)
    digits, _, exponent = cell.text.partition("e")
    number = rf"{digits}\times10^{{{int(exponent)}}}" if exponent else digits
    mark = escaped(cell.mark) + r"\," if cell.mark else ""
    # In a box of no width, so that it cannot wrap.
    return r"\llap{" + mark + (rf"$\mathbf{{{number}}}$" if cell.strong else f"${number}$") + "}"
