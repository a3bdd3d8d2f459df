"""A report for Word. Word numbers its headings, captions and equations, so a pilot can add more."""

import io
import zipfile
from collections.abc import Iterator
from itertools import count
from typing import Any

from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.oxml.shape import CT_Inline
from docx.shared import Pt

from keycomp.limits import Limits
from keycomp.reports.document import Document, Items, Symbol
from keycomp.reports.formats.text_file import refuse_if_too_long
from keycomp.reports.formats.word.omml import to_omml
from keycomp.reports.formats.word.png import to_png
from keycomp.reports.formats.word.runs import (
    FIELD_END,
    KEEP_WITH_NEXT,
    TAB,
    bookmark,
    field,
    field_start,
    paragraph,
    run,
)
from keycomp.reports.formats.word.tables import table_xml
from keycomp.reports.formats.word.template import APPENDICES, UNNUMBERED, blank
from keycomp.reports.paging import (
    Contents,
    Heading,
    NumberedFigure,
    NumberedFormula,
    Printed,
    Target,
    paged,
)
from keycomp.reports.paging.table_parts import TablePart
from keycomp.reports.paging.typography import typeset
from keycomp.text.phrases import printable


def to_docx(document: Document, limits: Limits) -> bytes:
    word = blank(printable(document.title))
    writer, size = _Writer(word), 0
    writer.add(paragraph("Title", run(typeset(document.title))))
    for block in paged(document):
        for xml in writer.xml_of(block):
            size += len(xml)
            refuse_if_too_long(size, limits)
            writer.add(xml)
    word.save(output := io.BytesIO())
    return _undated(output)


class _Writer:
    def __init__(self, word: Any) -> None:
        self._part, self._end = word.part, word.element.body.sectPr
        self._bookmarks = count(1)

    def add(self, xml: str) -> None:
        """Add one paragraph or table."""
        self._end.addprevious(parse_xml(xml.replace(">", f" {nsdecls('w', 'm')}>", 1)))

    def xml_of(self, block: Printed) -> Iterator[str]:
        if isinstance(block, Heading):
            yield self._heading(block)
        elif isinstance(block, Contents):
            yield from _contents(block)
        elif isinstance(block, Items):
            if block.lead:
                yield paragraph("Lead", run(typeset(block.lead), bold=True))
            yield from (paragraph("ListBullet", run(typeset(item))) for item in block.items)
        elif isinstance(block, NumberedFormula):
            number = run("(") + field(r"SEQ Equation \* ARABIC", str(block.number)) + run(")")
            yield paragraph("Equation", TAB + to_omml(block.latex) + TAB + number)
        elif isinstance(block, TablePart):
            yield from self._table(block)
        elif isinstance(block, NumberedFigure):
            yield paragraph("Picture", self._picture(block), KEEP_WITH_NEXT)
            label = self._label(Target("Figure", block.number))
            yield paragraph("Caption", label + run(". ", bold=True) + run(typeset(block.caption)))
        else:
            words = "".join(map(_inline, block.parts))
            yield paragraph("Lead" if block.leads_on else "Normal", words)

    def _heading(self, heading: Heading) -> str:
        content, properties = run(typeset(heading.text)), ""
        if heading.appendix or not heading.number:
            of_list = APPENDICES if heading.appendix else UNNUMBERED
            level = f'<w:ilvl w:val="{heading.level - 1}"/>'
            properties = f'<w:numPr>{level}<w:numId w:val="{of_list}"/></w:numPr>'
        if heading.level == 1 and heading.number:
            content = bookmark(_name_of_heading(heading), next(self._bookmarks), content)
        return paragraph(f"Heading{heading.level}", content, properties)

    def _table(self, part: TablePart) -> Iterator[str]:
        target = Target("Table", part.number)
        label = _reference(target, bold=True) if part.continued else self._label(target)
        yield paragraph("Caption", label + run(". ", bold=True) + run(part.caption), KEEP_WITH_NEXT)
        yield table_xml(part)
        if part.note:
            yield paragraph("TableNote", run(part.note))

    def _label(self, target: Target) -> str:
        """The start of a caption, which a reference repeats."""
        number = field(rf"SEQ {target.kind} \* ARABIC", str(target.number), bold=True)
        content = run(f"{target.kind} ", bold=True) + number
        return bookmark(_name_of(target), next(self._bookmarks), content)

    def _picture(self, figure: NumberedFigure) -> str:
        drawing = figure.drawing
        relation, image = self._part.get_or_add_image(io.BytesIO(to_png(drawing)))
        size = Pt(drawing.width), Pt(drawing.height)
        inline: Any = CT_Inline.new_pic_inline(figure.number, relation, image.filename, *size)
        inline.attrib.update(dict.fromkeys(("distL", "distR"), "0"))
        inline.docPr.set("descr", printable(figure.caption))
        return f"<w:r><w:drawing>{inline.xml}</w:drawing></w:r>"


def _contents(contents: Contents) -> Iterator[str]:
    yield paragraph(
        "TOCHeading", run("Contents"), "<w:pageBreakBefore/>" if contents.new_page else ""
    )
    for heading in contents.headings:
        name = _name_of_heading(heading)
        entry = run(heading.label) + TAB + run(typeset(heading.text))
        entry = f'<w:hyperlink w:anchor="{name}">{entry}</w:hyperlink>'
        if heading is contents.headings[0]:
            entry = field_start(r'TOC \o "1-1" \h \z') + entry
        if heading is contents.headings[-1]:
            entry += FIELD_END
        yield paragraph("TOC1", entry)


def _inline(part: str | Target | Symbol) -> str:
    if isinstance(part, Target):
        return _reference(part, bold=False)
    return to_omml(part.latex) if isinstance(part, Symbol) else run(typeset(part))


def _reference(target: Target, *, bold: bool) -> str:
    # Without MERGEFORMAT, it would turn bold like its caption.
    return field(rf"REF {_name_of(target)} \h \* MERGEFORMAT", str(target), bold=bold)


def _name_of(target: Target) -> str:
    return f"_Ref{target.kind}{target.number}"


def _name_of_heading(heading: Heading) -> str:
    return f"_Toc{heading.number}"


def _undated(saved: io.BytesIO) -> bytes:
    """The zip file without its dates, so that the same request gives the same file."""
    output = io.BytesIO()
    with zipfile.ZipFile(saved) as dated, zipfile.ZipFile(output, "w") as archive:
        for name in dated.namelist():
            method = zipfile.ZIP_STORED if name.endswith(".png") else zipfile.ZIP_DEFLATED
            archive.writestr(zipfile.ZipInfo(name), dated.read(name), method, 1)
    return output.getvalue()
