"""A report for Word, with styles, numbered captions and tables that a pilot can edit."""

import datetime
import io
import zipfile
from html import escape
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Mm, Pt, RGBColor

from keycomp.limits import Limits
from keycomp.reports.document import Cell, Document, Items, text_of
from keycomp.reports.formats.paging import (
    PADDING,
    SHORT,
    TABLE_SIZE,
    NumberedFigure,
    SectionHeading,
    TablePart,
    paged,
)
from keycomp.reports.formats.png import to_png
from keycomp.reports.formats.text_file import refuse_if_too_long
from keycomp.reports.rounding import Number

_W, _TWIPS = nsdecls("w"), 20
_INK, _BLACK = RGBColor(0x12, 0x3C, 0x69), RGBColor(0x1A, 0x1A, 0x1A)
# Size, colour, and the space before and after.
_STYLES = {
    "Normal": (9.5, _BLACK, 0, 5),
    "Title": (17, _INK, 0, 4),
    "Heading 1": (12, _INK, 12, 5),
    "Heading 2": (9.5, _BLACK, 5, 2),
    "Caption": (8.5, _BLACK, 6, 3),
    "List Bullet": (9.5, _BLACK, 0, 4),
    "Table Text": (TABLE_SIZE, _BLACK, 1, 1),
    "Table Number": (TABLE_SIZE, _BLACK, 1, 1),
    "Table Note": (TABLE_SIZE, _BLACK, 3, 5),
}
_RULE = '<w:{} w:val="single" w:sz="{}" w:space="0" w:color="1A1A1A"/>'
_TABLE_STYLE = f"""<w:style {_W} w:type="table" w:customStyle="1" w:styleId="ReportTable">
<w:name w:val="Report Table"/><w:basedOn w:val="TableNormal"/><w:tblPr>
<w:tblBorders>{_RULE.format("top", 8)}{_RULE.format("bottom", 8)}</w:tblBorders>
<w:tblCellMar><w:left w:w="{PADDING * 10}" w:type="dxa"/>
<w:right w:w="{PADDING * 10}" w:type="dxa"/>
</w:tblCellMar></w:tblPr></w:style>"""


def to_docx(document: Document, limits: Limits) -> bytes:
    word = _blank(text_of(document.title))
    # Adding before a last paragraph takes no search, and appending does.
    end = word.add_paragraph()
    styles = {name: word.styles[name].style_id for name in _STYLES}

    def paragraph(text: str, style: str) -> Any:
        added = end.insert_paragraph_before(text_of(text))
        added._p.style = styles[style]
        return added

    paragraph(document.title, "Title")
    table_bytes = 0
    for block in paged(document):
        if isinstance(block, SectionHeading):
            added = paragraph(f"{block.label}  {block.text}", "Heading 1")
            added.paragraph_format.page_break_before = block.new_page or None
        elif isinstance(block, Items):
            paragraph(block.lead, "Heading 2")
            for pieces in block.pieces():
                added = paragraph("", "List Bullet")
                for index, piece in enumerate(pieces):
                    added.add_run(text_of(piece)).font.subscript = bool(index % 2) or None
        elif isinstance(block, TablePart):
            added = paragraph("", "Caption")
            added.paragraph_format.keep_with_next = True
            _caption(added, "Table", block.number, block.caption, block.continued)
            xml = _table(block).encode()
            table_bytes += len(xml)
            refuse_if_too_long(table_bytes, limits)
            end._p.addprevious(parse_xml(xml))
            if block.table.note:
                paragraph(block.table.note, "Table Note")
        elif isinstance(block, NumberedFigure):
            _picture(paragraph("", "Table Text"), block)
            _caption(paragraph("", "Caption"), "Figure", block.number, block.caption, False)
        else:
            paragraph(block, "Normal")
    word.save(output := io.BytesIO())
    return _undated(output)


def _blank(title: str) -> Any:
    word: Any = docx.Document()
    page, about = word.sections[0], word.core_properties
    page.page_width, page.page_height, page.footer_distance = Mm(210), Mm(297), Mm(9)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(18)
    about.title, about.author, about.comments = title[:255], "", ""
    about.created = about.modified = datetime.datetime(2000, 1, 1)
    for name, (size, colour, before, after) in _STYLES.items():
        if name not in word.styles:
            word.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = word.styles["Normal"]
        style = word.styles[name]
        # The template's fonts come from its theme, which would overrule a name.
        style.element.get_or_add_rPr()._remove_rFonts()
        style.font.name, style.font.size, style.font.color.rgb = "Arial", Pt(size), colour
        spacing = style.paragraph_format
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1
    word.styles["Caption"].font.bold = False
    word.styles["Table Number"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    word.styles.element.append(parse_xml(_TABLE_STYLE))
    footer = page.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
    footer._p.append(_field("PAGE", 1, bold=False))
    return word


def _run(text: str, bold: bool) -> str:
    style = "<w:rPr><w:b/></w:rPr>" if bold else ""
    return f'<w:r>{style}<w:t xml:space="preserve">{escape(text)}</w:t></w:r>' if text else ""


def _field(instruction: str, shown: int, *, bold: bool) -> Any:
    run = _run(str(shown), bold)
    return parse_xml(f'<w:fldSimple {_W} w:instr=" {instruction} ">{run}</w:fldSimple>')


def _caption(paragraph: Any, kind: str, number: int, words: str, continued: bool) -> None:
    """Write a caption. Its number is a field, so that Word renumbers when a table is added."""
    paragraph.add_run(f"{kind} ").bold = True
    if continued:
        paragraph.add_run(str(number)).bold = True
    else:
        paragraph._p.append(_field(rf"SEQ {kind} \* ARABIC", number, bold=True))
    paragraph.add_run(". ").bold = True
    paragraph.add_run(text_of(words))


def _picture(paragraph: Any, figure: NumberedFigure) -> None:
    paragraph.paragraph_format.keep_with_next = True
    paragraph.paragraph_format.space_before = Pt(6)
    png = io.BytesIO(to_png(figure.drawing))
    picture = paragraph.add_run().add_picture(png, width=Pt(figure.drawing.width))
    picture._inline.attrib.update(dict.fromkeys(("distL", "distR"), "0"))
    picture._inline.docPr.set("descr", text_of(figure.caption))


def _table(part: TablePart) -> str:
    """A table as XML. Through the library, each cell would take a millisecond."""
    table, widths = part.table, [round(_TWIPS * width) for width in part.widths]
    styles = ["TableNumber" if numeric else "TableText" for numeric in table.numeric_columns()]
    ruled = f'<w:tcBorders>{_RULE.format("bottom", 4)}</w:tcBorders><w:vAlign w:val="bottom"/>'

    def cell(content: Cell, column: int, keep: bool, more: str = "", span: int = 0) -> str:
        width = f'<w:tcW w:w="{sum(widths[column : column + (span or 1)])}" w:type="dxa"/>'
        spanned = f'<w:gridSpan w:val="{span}"/>' if span > 1 else ""
        layout = "<w:keepNext/>" if keep else ""
        if span:
            layout += '<w:jc w:val="center"/>'
        run = _run(text_of(content), isinstance(content, Number) and content.strong)
        return (
            f"<w:tc><w:tcPr>{width}{spanned}{more}</w:tcPr><w:p><w:pPr>"
            f'<w:pStyle w:val="{styles[column]}"/>{layout}</w:pPr>{run}</w:p></w:tc>'
        )

    def row(cells: list[str], heading: bool = False) -> str:
        repeated = "<w:tblHeader/>" if heading else ""
        return f"<w:tr><w:trPr><w:cantSplit/>{repeated}</w:trPr>{''.join(cells)}</w:tr>"

    rows = []
    if table.groups:
        starts = range(table.stubs, len(widths), part.span)
        groups = [
            cell(g, c, True, ruled, part.span) for g, c in zip(table.groups, starts, strict=True)
        ]
        rows.append(row([cell("", column, True) for column in range(table.stubs)] + groups, True))
    rows.append(row([cell(text, c, True, ruled) for c, text in enumerate(table.headings)], True))
    # How many rows are kept with what follows them.
    together = 2
    if len(table.rows) <= SHORT:
        together = len(table.rows) if table.note else len(table.rows) - 1
    for number, cells in enumerate(table.rows):
        rows.append(row([cell(each, c, number < together) for c, each in enumerate(cells)]))
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    return (
        f'<w:tbl {_W}><w:tblPr><w:tblStyle w:val="ReportTable"/>'
        f'<w:tblW w:w="{sum(widths)}" w:type="dxa"/><w:tblInd w:w="{PADDING * 10}" w:type="dxa"/>'
        f'<w:tblLayout w:type="fixed"/></w:tblPr>'
        f"<w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"
    )


def _undated(saved: io.BytesIO) -> bytes:
    """The zip file without its dates, so that the same request gives the same file."""
    output = io.BytesIO()
    with zipfile.ZipFile(saved) as dated, zipfile.ZipFile(output, "w") as archive:
        for name in dated.namelist():
            archive.writestr(zipfile.ZipInfo(name), dated.read(name), zipfile.ZIP_DEFLATED, 1)
    return output.getvalue()
