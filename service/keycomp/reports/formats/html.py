"""A report as one HTML file that needs nothing else."""

from collections.abc import Iterator
from html import escape
from pathlib import Path

from keycomp.limits import Limits
from keycomp.reports.document import Cell, Document, Items, text_of
from keycomp.reports.formats.paging import (
    SHORT,
    NumberedFigure,
    SectionHeading,
    TablePart,
    paged,
)
from keycomp.reports.formats.svg import to_svg
from keycomp.reports.formats.text_file import TextFile
from keycomp.reports.rounding import Number

# In the file too, since a saved report has no headers.
POLICY = "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'"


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
        file.write_lines(_table(block) if isinstance(block, TablePart) else [_block(block)])
    file.write("</body>\n</html>\n")
    return file.content()


def _with_subscripts(pieces: list[str]) -> str:
    return "".join(f"<sub>{each}</sub>" if i % 2 else _text(each) for i, each in enumerate(pieces))


def _block(block: SectionHeading | Items | NumberedFigure | str) -> str:
    if isinstance(block, SectionHeading):
        tag = '<h2 class="new-page">' if block.new_page else "<h2>"
        return f"{tag}<span>{block.label}</span> {_text(block.text)}</h2>"
    if isinstance(block, Items):
        items = "".join(f"<li>{_with_subscripts(pieces)}</li>" for pieces in block.pieces())
        return f'<p class="lead">{_text(block.lead)}</p><ul>{items}</ul>'
    if isinstance(block, NumberedFigure):
        caption = f"<strong>Figure {block.number}.</strong> {_text(block.caption)}"
        picture = to_svg(block.drawing, [block.caption])
        return f"<figure>{picture}<figcaption>{caption}</figcaption></figure>"
    return f"<p>{_text(block)}</p>"


def _table(part: TablePart) -> Iterator[str]:
    table = part.table
    classes = [' class="number"' if numeric else "" for numeric in table.numeric_columns()]
    yield '<div class="table short">' if len(table.rows) <= SHORT else '<div class="table">'
    yield f'<table style="width:{sum(part.widths):.1f}pt">'
    yield f"<caption><strong>Table {part.number}.</strong> {_text(part.caption)}</caption>"
    yield "".join(f'<col style="width:{width:.1f}pt">' for width in part.widths) + "<thead>"
    if table.groups:
        groups = (
            f'<th scope="colgroup" colspan="{part.span}">{_text(g)}</th>' for g in table.groups
        )
        yield f"<tr>{'<td></td>' * table.stubs}{''.join(groups)}</tr>"
    headings = (
        f'<th scope="col"{css_class}>{_text(heading)}</th>'
        for heading, css_class in zip(table.headings, classes, strict=True)
    )
    yield f"<tr>{''.join(headings)}</tr></thead><tbody>"
    for row in table.rows:
        stubs = (f'<th scope="row">{_text(cell)}</th>' for cell in row[: table.stubs])
        cells = map(_cell, row[table.stubs :], classes[table.stubs :])
        yield f"<tr>{''.join(stubs)}{''.join(cells)}</tr>"
    yield "</tbody></table>"
    yield f'<p class="note">{_text(table.note)}</p></div>' if table.note else "</div>"


def _cell(cell: Cell, css_class: str) -> str:
    if isinstance(cell, Number) and cell.strong:
        css_class = ' class="number strong"'
    return f"<td{css_class}>{_text(cell)}</td>"


def _text(cell: Cell) -> str:
    return escape(text_of(cell))
