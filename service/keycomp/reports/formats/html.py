"""A report as one HTML file that needs nothing else."""

from collections.abc import Iterator
from html import escape
from pathlib import Path

from keycomp.reports.document import Cell, Document, Items, text_of
from keycomp.reports.formats.paging import (
    SHORT,
    NumberedFigure,
    Printed,
    SectionHeading,
    TablePart,
    paged,
)
from keycomp.reports.formats.svg import to_svg
from keycomp.reports.rounding import Number

# In the file too, since a saved report has no headers.
POLICY = "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'"


def to_html(document: Document) -> bytes:
    title, style = _text(document.title), Path(__file__).with_name("report.css").read_text("utf-8")
    lines = [
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title}</title>\n<style>\n{style}</style>\n</head>\n<body>\n<h1>{title}</h1>",
        *map(_block, paged(document)),
        "</body>\n</html>\n",
    ]
    return "\n".join(lines).encode()


def _text(cell: Cell) -> str:
    return escape(text_of(cell))


def _with_subscripts(pieces: list[str]) -> str:
    return "".join(f"<sub>{each}</sub>" if i % 2 else _text(each) for i, each in enumerate(pieces))


def _block(block: Printed) -> str:
    if isinstance(block, SectionHeading):
        kind = ' class="new-page"' * block.new_page
        return f"<h2{kind}><span>{block.label}</span> {_text(block.text)}</h2>"
    if isinstance(block, Items):
        items = "".join(f"<li>{_with_subscripts(pieces)}</li>" for pieces in block.pieces())
        return f'<p class="lead">{_text(block.lead)}</p><ul>{items}</ul>'
    if isinstance(block, NumberedFigure):
        caption = f"<strong>Figure {block.number}.</strong> {_text(block.caption)}"
        picture = to_svg(block.drawing, [block.caption])
        return f"<figure>{picture}<figcaption>{caption}</figcaption></figure>"
    return "\n".join(_table(block)) if isinstance(block, TablePart) else f"<p>{_text(block)}</p>"


def _table(part: TablePart) -> Iterator[str]:
    table = part.table
    kinds = [' class="number"' * numeric for numeric in table.numeric_columns()]
    yield f'<div class="table{" short" * (len(table.rows) <= SHORT)}">'
    yield f'<table style="width:{sum(part.widths):.1f}pt">'
    yield f"<caption><strong>Table {part.number}.</strong> {_text(part.caption)}</caption>"
    yield "".join(f'<col style="width:{width:.1f}pt">' for width in part.widths) + "<thead>"
    if table.groups:
        groups = (
            f'<th scope="colgroup" colspan="{part.span}">{_text(g)}</th>' for g in table.groups
        )
        yield f"<tr>{'<td></td>' * table.stubs}{''.join(groups)}</tr>"
    headings = (
        f'<th scope="col"{kind}>{_text(heading)}</th>'
        for heading, kind in zip(table.headings, kinds, strict=True)
    )
    yield f"<tr>{''.join(headings)}</tr></thead><tbody>"
    for row in table.rows:
        stubs = (f'<th scope="row">{_text(cell)}</th>' for cell in row[: table.stubs])
        cells = map(_cell, row[table.stubs :], kinds[table.stubs :])
        yield f"<tr>{''.join(stubs)}{''.join(cells)}</tr>"
    yield "</tbody></table>"
    yield f'<p class="note">{_text(table.note)}</p></div>' if table.note else "</div>"


def _cell(cell: Cell, kind: str) -> str:
    strong = isinstance(cell, Number) and cell.strong
    return f"""<td{' class="number strong"' if strong else kind}>{_text(cell)}</td>"""
