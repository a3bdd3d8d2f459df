"""An empty Word document with the report's page, styles and numbering."""

import datetime
import io
from functools import cache
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Mm, Pt, RGBColor

from keycomp.reports.formats.word.runs import TWIPS, field
from keycomp.reports.graphs.text_metrics import TEXT_WIDTH
from keycomp.reports.paging.table_parts import PADDING, TABLE_SIZE

# Word's numbers for its two lists of headings. 0 is no list.
CHAPTERS, APPENDICES, UNNUMBERED = 101, 102, 0
CELL_MARGIN = TWIPS * PADDING // 2
RULE = '<w:{} w:val="single" w:sz="{}" w:space="0" w:color="1A1A1A"/>'

_W = nsdecls("w")
_INK, _BLACK = RGBColor(0x12, 0x3C, 0x69), RGBColor(0x1A, 0x1A, 0x1A)
# Size, colour, and the space before and after.
_STYLES = {
    "Normal": (9.5, _BLACK, 3, 5),
    "Lead": (9.5, _BLACK, 9, 4),
    "Title": (17, _INK, 0, 4),
    "Heading 1": (12, _INK, 12, 5),
    "Heading 2": (10, _INK, 8, 3),
    "TOC Heading": (12, _INK, 12, 5),
    "toc 1": (9.5, _BLACK, 0, 1),
    "Caption": (8.5, _BLACK, 5, 3),
    "List Bullet": (9.5, _BLACK, 0, 4),
    "Equation": (9.5, _BLACK, 2, 6),
    "Picture": (TABLE_SIZE, _BLACK, 6, 0),
    "Table Text": (TABLE_SIZE, _BLACK, 1, 1),
    "Table Number": (TABLE_SIZE, _BLACK, 1, 1),
    "Table Note": (TABLE_SIZE, _BLACK, 3, 5),
}
_TABLE_STYLE = f"""<w:style {_W} w:type="table" w:customStyle="1" w:styleId="ReportTable">
<w:name w:val="Report Table"/><w:basedOn w:val="TableNormal"/><w:tblPr>
<w:tblBorders>{RULE.format("top", 8)}{RULE.format("bottom", 8)}</w:tblBorders>
<w:tblCellMar><w:left w:w="{CELL_MARGIN}" w:type="dxa"/>
<w:right w:w="{CELL_MARGIN}" w:type="dxa"/>
</w:tblCellMar></w:tblPr></w:style>"""
_LABEL_WIDTH_IN_THE_CONTENTS = 60


def blank(title: str) -> Any:
    word: Any = docx.Document(io.BytesIO(_template()))
    word.core_properties.title = title[:255]
    return word


@cache
def _template() -> bytes:
    word: Any = docx.Document()
    _drop_what_is_not_used(word)
    page, about = word.sections[0], word.core_properties
    page.page_width, page.page_height, page.footer_distance = Mm(210), Mm(297), Mm(9)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(18)
    about.author = about.comments = about.last_modified_by = ""
    about.created = about.modified = datetime.datetime(2000, 1, 1)
    _add_styles(word.styles)
    _number_the_headings(word)
    footer = page.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
    footer._p.extend(parse_xml(f"<w:p {_W}>{field('PAGE', '1')}</w:p>"))
    # Only Word can know the page numbers of the contents. It offers to fill them in on opening.
    compatibility = word.settings.element.xpath("w:compat")[0]
    compatibility.addprevious(parse_xml(f'<w:updateFields {_W} w:val="true"/>'))
    word.save(output := io.BytesIO())
    return output.getvalue()


def _drop_what_is_not_used(word: Any) -> None:
    """python-docx brings a hundred table styles, twice. Word has them itself."""
    for style in list(word.styles):
        if style.type == WD_STYLE_TYPE.TABLE and style.name not in ("Normal Table", "Table Grid"):
            style.delete()
    for relations in (word.part.rels, word.part.package.rels):
        for key, relation in list(relations.items()):
            if relation.reltype.endswith(("/stylesWithEffects", "/thumbnail")):
                del relations[key]


def _add_styles(styles: Any) -> None:
    by_name = {style.name: style for style in styles}
    for name, (size, colour, before, after) in _STYLES.items():
        if name not in by_name:
            by_name[name] = styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, name == "toc 1")
            by_name[name].base_style = by_name["Normal"]
        style = by_name[name]
        # The template's fonts come from its theme, which would overrule a name.
        style.element.get_or_add_rPr()._remove_rFonts()
        style.font.name, style.font.size, style.font.color.rgb = "Arial", Pt(size), colour
        spacing = style.paragraph_format
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1
    by_name["Lead"].paragraph_format.keep_with_next = True
    by_name["Caption"].font.bold = False
    by_name["Table Number"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    tabs = by_name["Equation"].paragraph_format.tab_stops
    tabs.add_tab_stop(Pt(TEXT_WIDTH / 2), WD_TAB_ALIGNMENT.CENTER)
    tabs.add_tab_stop(Pt(TEXT_WIDTH), WD_TAB_ALIGNMENT.RIGHT)
    by_name["toc 1"].style_id = "TOC1"
    tabs = by_name["toc 1"].paragraph_format.tab_stops
    tabs.add_tab_stop(Pt(_LABEL_WIDTH_IN_THE_CONTENTS))
    tabs.add_tab_stop(Pt(TEXT_WIDTH), WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS)
    styles.element.append(parse_xml(_TABLE_STYLE))


def _number_the_headings(word: Any) -> None:
    """A heading that the pilot adds gets its number from its style, and the later ones move up."""
    numbering = word.part.numbering_part.element
    lists = {
        CHAPTERS: _level(0, "decimal", "%1", 22, "Heading1")
        + _level(1, "decimal", "%1.%2", 26, "Heading2"),
        APPENDICES: _level(0, "upperLetter", "Appendix %1", 76) + _level(1, "decimal", "%1.%2", 26),
    }
    for number, levels in lists.items():
        definition = (
            f'<w:abstractNum {_W} w:abstractNumId="{number}">'
            f'<w:multiLevelType w:val="multilevel"/>{levels}</w:abstractNum>'
        )
        numbering.xpath("w:num")[0].addprevious(parse_xml(definition))
        use = f'<w:num {_W} w:numId="{number}"><w:abstractNumId w:val="{number}"/></w:num>'
        numbering.append(parse_xml(use))
    for name, level, number in (
        ("Heading 1", 0, CHAPTERS),
        ("Heading 2", 1, CHAPTERS),
        ("TOC Heading", 0, UNNUMBERED),
    ):
        properties = word.styles[name].element.get_or_add_pPr().get_or_add_numPr()
        properties.get_or_add_ilvl().val, properties.get_or_add_numId().val = level, number


def _level(level: int, form: str, text: str, indent: int, style: str = "") -> str:
    of_style = f'<w:pStyle w:val="{style}"/>' if style else ""
    return (
        f'<w:lvl w:ilvl="{level}"><w:start w:val="1"/><w:numFmt w:val="{form}"/>{of_style}'
        f'<w:lvlText w:val="{text}"/><w:lvlJc w:val="left"/>'
        f'<w:pPr><w:ind w:left="{TWIPS * indent}" w:hanging="{TWIPS * indent}"/></w:pPr></w:lvl>'
    )
