"""A report as one LaTeX file, with tables and graphs that can be lifted out of it."""

from collections.abc import Iterator

from keycomp.reports.document import Cell, Document, Items
from keycomp.reports.formats.paging import PADDING, SHORT, Printed, SectionHeading, TablePart, paged
from keycomp.reports.formats.pgfplots import to_pgfplots
from keycomp.reports.formats.tex import escaped, stand_ins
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
_A_ROW, _A_HEAD, _A_HEADING = 9.6, 75, 70


def to_latex(document: Document) -> bytes:
    lines = [
        r"\begin{document}",
        rf"{{\LARGE\bfseries\raggedright {escaped(document.title, 35)}\par}}",
    ]
    blocks, in_appendix = list(paged(document)), False
    for block, after in zip(blocks, [*blocks[1:], ""], strict=True):
        if isinstance(block, SectionHeading):
            lines += [r"\appendix"] * (block.appendix and not in_appendix)
            in_appendix = block.appendix
            lines.append(
                r"\newpage" if block.new_page else rf"\room{{{_A_HEADING + _room(after):.0f}pt}}"
            )
        lines += _block(block)
    body = "\n".join([*lines, r"\end{document}", ""])
    return "\n".join([_PREAMBLE, *stand_ins(body), body]).encode()


def _room(block: Printed) -> float:
    """What must stay on one page. TeX would part a table from the heading above it."""
    if not isinstance(block, TablePart):
        return 0
    rows = len(block.table.rows)
    return _A_HEAD + _A_ROW * (rows if rows <= SHORT else 6)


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
    kinds = ["LR"[numeric] for numeric in table.numeric_columns()]
    letters = [int(width / 4.2) + 1 for width in widths]
    columns = "".join(f"{kind}{{{width:.1f}pt}}" for kind, width in zip(kinds, widths, strict=True))
    head = [r"\toprule", *_groups(part)]
    head.append(" & ".join(map(escaped, table.headings, letters)) + r" \\ \midrule")
    # The caption stands outside, so that it may be wider than the table. Both count the table.
    yield rf"\room{{{_room(part):.0f}pt}}" + r"\addtocounter{table}{-1}" * part.continued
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
        text = escaped(heading, int(width / 4.2) + 1)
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
