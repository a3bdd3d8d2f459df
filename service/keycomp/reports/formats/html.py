"""A report as one HTML file that needs nothing else."""

import re
from collections.abc import Iterator
from html import escape
from pathlib import Path

from keycomp.limits import Limits
from keycomp.reports.document import Document, Items, Symbol
from keycomp.reports.formats.mathml import to_mathml
from keycomp.reports.formats.svg import to_svg
from keycomp.reports.formats.text_file import TextFile
from keycomp.reports.paging import (
    Contents,
    Heading,
    NumberedFigure,
    NumberedFormula,
    Printed,
    Target,
    paged,
)
from keycomp.reports.paging.table_parts import Column, PrintedCell, TablePart
from keycomp.reports.paging.typography import typeset

# In the file too, since a saved report has no headers.
POLICY = "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'"
# A browser would break the line between the two.
_SYMBOL_AND_STOP = re.compile(r"<math(?:(?!</math>).)*</math>[.,;]")


def to_html(document: Document, limits: Limits) -> bytes:
    title, style = _text(document.title), Path(__file__).with_name("report.css").read_text("utf-8")
    file = TextFile(limits)
    file.write_lines(
        [
            '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            f'<meta http-equiv="Content-Security-Policy" content="{POLICY}">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{title}</title>\n<style>\n{style}</style>\n</head>\n<body>\n<h1>{title}</h1>",
        ]
    )
    for block in paged(document):
        file.write_lines(_lines(block))
    file.write("</body>\n</html>\n")
    return file.content()


def _lines(block: Printed) -> Iterator[str]:
    if isinstance(block, Heading):
        tag = f"h{block.level + 1}"
        anchor = f' id="section-{block.number}"' if block.number else ""
        yield f"<{tag}{anchor}>{_heading(block)}</{tag}>"
    elif isinstance(block, Contents):
        yield f'<nav aria-label="Contents" class="{"new-page" if block.new_page else ""}">'
        yield '<p class="contents">Contents</p><ul>'
        for each in block.headings:
            yield f'<li><a href="#section-{each.number}">{_heading(each)}</a></li>'
        yield "</ul></nav>"
    elif isinstance(block, Items):
        if block.lead:
            yield f'<p class="leads-on"><strong>{_text(block.lead)}</strong></p>'
        yield f"<ul>{''.join(f'<li>{_text(item)}</li>' for item in block.items)}</ul>"
    elif isinstance(block, NumberedFormula):
        math = to_mathml(block.latex, on_its_own_line=True)
        yield f'<div class="equation">{math}<span>({block.number})</span></div>'
    elif isinstance(block, NumberedFigure):
        caption = f"<strong>Figure {block.number}.</strong> {_text(block.caption)}"
        yield f'<figure id="figure-{block.number}">{to_svg(block.drawing, [block.caption])}'
        yield f"<figcaption>{caption}</figcaption></figure>"
    elif isinstance(block, TablePart):
        yield from _table(block)
    else:
        words = _SYMBOL_AND_STOP.sub(
            r'<span class="whole">\g<0></span>', "".join(map(_inline, block.parts))
        )
        yield f'<p class="leads-on">{words}</p>' if block.leads_on else f"<p>{words}</p>"


def _heading(heading: Heading) -> str:
    label = f"<span>{heading.label}</span> " if heading.label else ""
    return label + _text(heading.text)


def _inline(part: str | Target | Symbol) -> str:
    if isinstance(part, Target):
        return f'<a href="#{part.kind.lower()}-{part.number}">{part}</a>'
    if isinstance(part, Symbol):
        return to_mathml(part.latex, on_its_own_line=False)
    return _text(part)


def _table(part: TablePart) -> Iterator[str]:
    anchor = "" if part.continued else f' id="table-{part.number}"'
    yield f'<div class="{"table short" if part.is_short else "table"}"{anchor}>'
    yield f'<table style="width:{sum(each.width for each in part.columns):.1f}pt">'
    yield f"<caption><strong>Table {part.number}.</strong> {escape(part.caption)}</caption>"
    yield "".join(f'<col style="width:{each.width:.1f}pt">' for each in part.columns) + "<thead>"
    if part.groups:
        groups = (
            f'<th scope="colgroup" colspan="{part.span}">{escape(g)}</th>' for g in part.groups
        )
        yield f"<tr>{'<td></td>' * part.stubs}{''.join(groups)}</tr>"
    headings = (f'<th scope="col"{_class(c)}>{escape(c.heading)}</th>' for c in part.columns)
    yield f"<tr>{''.join(headings)}</tr></thead><tbody>"
    for row in part.rows:
        stubs = (f'<th scope="row">{escape(str(cell))}</th>' for cell in row[: part.stubs])
        cells = map(_cell, row[part.stubs :], part.columns[part.stubs :])
        yield f"<tr>{''.join(stubs)}{''.join(cells)}</tr>"
    yield "</tbody></table>"
    yield f'<p class="note">{escape(part.note)}</p></div>' if part.note else "</div>"


def _class(column: Column) -> str:
    return "" if column.tail is None else ' class="number"'


def _cell(cell: PrintedCell, column: Column) -> str:
    if isinstance(cell, str):
        return f"<td{_class(column)}>{escape(cell)}</td>"
    attributes = ' class="number strong"' if cell.strong else ' class="number"'
    if room := round(column.room_after(cell), 1):
        attributes += f' style="--after:{room}pt"'
    return f"<td{attributes}>{escape(str(cell))}</td>"


def _text(text: str) -> str:
    return escape(typeset(text))
