"""What a report says, in which order, and how it comes out on paper."""

import csv
import io
import itertools
import os
import re
import shutil
import subprocess
import sys

import docx
import pytest

from keycomp import examples
from keycomp.reports.graphs.axes import numbered_axis
from tests.reports.test_reports import HOSTILE, NAMES, Page, report, svg_texts
from tests.support import comparison, printed_rows, result

POWER = examples.request("ccem-k5-2017")
AUDIT = {"link": examples.request("sim-em-k12-link"), "printed": printed_rows("sim-em-k12-link")}
MARKED = {
    "results": [
        *comparison([10, 10.5, 9.5, 30], [1] * 4)["results"],
        result("Guest", 11, 1, in_reference=False),
        result("L0", 77, 1, in_reference=False, in_doe=False),
    ],
    "reference": {"exclusion": "en"},
    "include": ["relative", "cmc"],
    "proficiency": [{"standard_deviation": 2}],
}


def needs(*programs):
    present = all(map(shutil.which, programs))
    return pytest.mark.skipif(
        not (present or os.environ.get("REQUIRE_TOOLS")), reason=f"needs {programs[0]}"
    )


def tables_in(html):
    """By the first words of their captions: the caption, and the rows as lists of text."""
    found = {}
    for table in re.findall(r"<table.*?</table>", html, re.DOTALL):
        caption = re.search(r"</strong> (.*?)</caption>", table)[1]
        rows = [
            re.findall(r"<t[hd][^>]*>(.*?)</t", row) for row in re.findall(r"<tr>.*?</tr>", table)
        ]
        found[" ".join(caption.split()[:3]).rstrip(".,:")] = caption, rows
    return found


def test_the_parts_come_in_the_order_of_a_final_report(http):
    html = report(http, "/v1/report", POWER, "html").text
    headings = re.findall(r"</span> (.*?)</h2>", html)
    assert [each.split()[0] for each in headings] == [
        *("Summary", "Reported", "Reference", "Graphs"),
        *("Pairwise", "Warnings", "Methods", "Provenance"),
    ]
    for kind in ("Table", "Figure"):
        numbers = [int(n) for n, _ in itertools.groupby(re.findall(rf"<strong>{kind} (\d+)", html))]
        assert numbers == list(range(1, len(numbers) + 1))
    summary = " ".join(Page(html[: html.index("Reported results")]).texts)
    assert "fails at 4 of 10 points" in summary
    assert 'NMIA at "240 V, PF 0.5 lag"' in summary
    assert html.index("The results are not consistent (4)") < html.index("A weight is negative (6)")
    assert "Matrix of" not in report(http, "/v1/report", POWER, "html", pairs="false").text


def test_marks_keys_and_what_was_asked_for(http):
    html = report(http, "/v1/report", MARKED, "html").text.replace("\u202f", "")
    tables = tables_in(html)
    assert [row[1] for row in tables["The results as"][1][1:]] == [
        "10.0",
        "‡77.0",
        "10.5",
        "9.5",
        "†30.0",
        "*11.0",
    ]
    caption, rows = tables["Degrees of equivalence"]
    assert (rows[0], rows[4]) == (["Laboratory", "d", "U", "En"], ["L3", "†20.0", "2.3", "8.66"])
    assert "k = 2" in caption
    assert tables["Relative degrees of"][1][4] == ["L3", "2.00", "0.23"]
    assert tables["The smallest standard"][1][4] == ["L3", "10", "20"]
    assert tables["Proficiency scores. Bold"][1][4] == ["L3", "10.00", "9.61", "17.32"]
    for words in ("‡ Superseded", "* Does not contribute", "took out 1 result, of L3"):
        assert words in html


def test_a_table_that_is_split_keeps_every_number(http):
    results = [
        result(lab, 1000 * point + index, 1, point=f"P{point}")
        for point in range(30)
        for index, lab in enumerate("AB")
    ]
    html = report(http, "/v1/report", {"results": results}, "html", pairs="false").text
    part = html[html.index("Reported results") : html.index("Reference values and")]
    assert part.count("Continued.") > 2
    assert sorted(map(float, re.findall(r">(\d+\.0)</td><td[^>]*>1\.0<", part))) == sorted(
        r["value"] for r in results
    )


@pytest.mark.parametrize(
    ("low", "high"), [(-3, 7), (1e7 + 1e-6, 1e7 + 9e-6), (1.6e-19, 1.7e-19), (-5e40, -4e40), (2, 2)]
)
def test_each_tick_says_where_it_stands(low, high):
    axis = numbered_axis(low, high, 6)
    assert 2 <= len(axis.ticks) <= 7
    assert 0 < axis.share(axis.scaled(low)) <= axis.share(axis.scaled(high)) < 1
    for place, text in axis.ticks:
        assert len(text) < 8
        value = float(axis.offset) + float(text.replace("−", "-")) * 10.0**axis.exponent
        assert axis.share(axis.scaled(value)) == pytest.approx(axis.share(place), abs=1e-3)


def test_the_summary_picture_shows_every_en_or_says_what_it_leaves_out(http):
    texts = svg_texts(report(http, "/v1/report", POWER, "svg", graph="summary").content)
    assert sum(bool(re.fullmatch(r"−?\d\.\d\d", text)) for text in texts) == 100
    crowd = comparison([*[0] * 99, 9], [1] * 100)
    texts = svg_texts(report(http, "/v1/report", crowd, "svg", graph="summary").content)
    assert {"L99", "The largest 28 of 100 laboratories."} <= set(texts)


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


@pytest.mark.parametrize("form", ["html", "latex", "csv"])
def test_an_audit_has_the_differences_first(http, form):
    text = report(http, "/v1/audit/report", AUDIT, form).text
    assert (
        text.index("offset was subtracted") < text.index("No known slip") < text.index("Rounding")
    )


def test_no_formula_in_a_csv_that_is_split_at_semicolons(http):
    results = [result(name, 1, 1) for name in ("x;=1+1", 'y; "+2', "z;@A1;-3")]
    text = report(http, "/v1/report", {"results": results}, "csv").text
    cells = itertools.chain(*csv.reader(io.StringIO(text), delimiter=";"))
    assert not [cell for cell in cells if cell.lstrip(' "')[:1] in tuple("=+-@")]
    assert "x;'=1+1" in text


@pytest.mark.parametrize(
    ("arguments", "not_needed"),
    [
        (["--help"], ["numpy", "pydantic"]),
        (["evaluate", "request.json"], ["keycomp.readers", "keycomp.reports.formats", "PIL"]),
        (["evaluate", "request.json", "--format", "docx"], ["matplotlib"]),
    ],
)
def test_a_command_loads_only_what_it_needs(arguments, not_needed):
    command = [sys.executable, "-X", "importtime", "-m", "keycomp", *arguments]
    done = subprocess.run(command, cwd=examples.FOLDER / "cct-k7", capture_output=True, check=True)
    loaded = done.stderr.decode()
    assert "typer" in loaded
    assert [name for name in not_needed if name in loaded] == []


def pages_of(folder, *command):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
    assert "Overfull" not in done.stdout
    text = subprocess.check_output(["pdftotext", "report.pdf", "-"], cwd=folder, text=True)
    return text.split("\f")[:-1]


PDFLATEX = "pdflatex", "-halt-on-error", "-interaction=nonstopmode", "report.tex"
SYMBOLS = comparison([1e-19, 2e-19], [1e-20] * 2, name="CO₂ ВНИИМ 中", unit="10⁻⁶ µΩ/√Hz")


@needs("pdflatex", "pdftotext")
@pytest.mark.parametrize(
    ("route", "request_", "words"),
    [
        *((route, request, NAMES) for route, request in HOSTILE.items()),
        ("/v1/report", SYMBOLS, ["Hz", "[4E2D]"]),
        ("/v1/audit/report", AUDIT, ["INMETRO"]),
    ],
)
def test_latex_compiles(http, tmp_path, route, request_, words):
    (tmp_path / "report.tex").write_bytes(report(http, route, request_, "latex").content)
    text = "".join(pages_of(tmp_path, *PDFLATEX))
    assert [word for word in words if word not in text] == []


@pytest.mark.release
@pytest.mark.parametrize(
    ("form", "file", "command"),
    [
        ("latex", "report.tex", PDFLATEX),
        ("docx", "report.docx", ("soffice", "--headless", "--convert-to", "pdf", "report.docx")),
        (
            "html",
            "report.html",
            ("chromium", "--headless", "--no-sandbox", "--print-to-pdf=report.pdf", "report.html"),
        ),
    ],
)
def test_ccem_k5_takes_at_most_15_pages_and_its_summary_one(http, tmp_path, form, file, command):
    (tmp_path / file).write_bytes(report(http, "/v1/report", POWER, form, pairs="false").content)
    pages = pages_of(tmp_path, *command)
    assert len(pages) <= 15
    assert "10 warnings" in pages[0]
    assert "Reported results" in pages[1]
