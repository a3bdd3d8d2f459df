"""The report as a Word document."""

import io
import re
from collections import Counter
from functools import cache

import docx
import pytest

from keycomp import examples
from tests.reports.reading import rendered
from tests.reports.test_reports import HOSTILE, NAMES, report
from tests.support import comparison


@cache
def power():
    return docx.Document(io.BytesIO(rendered(examples.request("ccem-k5-2017"), "docx")))


@pytest.mark.parametrize("route", HOSTILE)
def test_word_gets_styles_tables_pictures_and_names_as_text(http, route):
    request = HOSTILE[route] | {"name": "<w:p/>\x00"}
    word = docx.Document(io.BytesIO(report(http, route, request, "docx").content))
    assert set(NAMES) <= {
        cell.text for table in word.tables for row in table.rows for cell in row.cells
    }
    assert {"Title", "Heading 1", "Caption"} <= {
        paragraph.style.name for paragraph in word.paragraphs
    }
    assert (word.paragraphs[0].text, word.tables[0].style.name) == ("<w:p/>\\x00", "Report Table")
    assert word.inline_shapes


def test_word_numbers_the_headings():
    word = power()
    headings = [each for each in word.paragraphs if each.style.name == "Heading 1"]
    assert not [each.text for each in headings if re.match(r"\d|Appendix", each.text)]
    numbering = word.part.numbering_part.element

    def pattern(properties):
        [use] = numbering.xpath(
            f"w:num[@w:numId={properties.numPr.numId.val}]/w:abstractNumId/@w:val"
        )
        return numbering.xpath(f"w:abstractNum[@w:abstractNumId={use}]/w:lvl/w:lvlText/@w:val")[0]

    assert pattern(word.styles["Heading 1"].element.pPr) == "%1"
    assert pattern(headings[-1]._p.pPr) == "Appendix %1"
    listed = [
        each.text.partition("\t")[2] for each in word.paragraphs if each.style.name == "toc 1"
    ]
    assert listed == [each.text for each in headings[1:]]


def test_captions_references_equations_and_contents_are_fields():
    body = power().element.body
    fields = [text.split() for text in body.xpath("//w:instrText/text()")]
    counts = Counter(" ".join(words[:2]) for words in fields)
    assert (counts["SEQ Table"], counts["SEQ Equation"], counts[r"TOC \o"]) == (21, 6, 1)
    assert counts["SEQ Figure"] == len(power().inline_shapes)
    bookmarks = body.xpath("//w:bookmarkStart/@w:name")
    assert len(set(bookmarks)) == len(bookmarks)
    targets = {words[1] for words in fields if words[0] == "REF"}
    assert len(targets) > 20
    assert targets | set(body.xpath("//w:hyperlink/@w:anchor")) <= set(bookmarks)
    assert len(body.xpath("//w:p[w:pPr/w:pStyle/@w:val='Equation']/m:oMath")) == 6
    kinds = Counter(body.xpath("//w:fldChar/@w:fldCharType"))
    assert kinds["begin"] == kinds["end"] == len(fields)


def test_numbers_stand_by_their_decimal_marks():
    word = docx.Document(io.BytesIO(rendered(comparison([-1.25, 30, 2.5], [0.11, 20, 1]), "docx")))
    cells = [row.cells[1].paragraphs[0] for row in word.tables[0].rows[1:]]
    assert [cell.text for cell in cells] == ["−1.25", "30", "2.5"]
    indents = [getattr(cell.paragraph_format.right_indent, "pt", 0) for cell in cells]
    # In Arial a digit is 0.556 em wide, and a point half of that.
    assert indents == pytest.approx([0, 8 * 2.5 * 0.556, 8 * 0.556], abs=0.05)
