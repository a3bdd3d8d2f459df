"""What a report says, in which order, and how it comes out on paper."""

import csv
import io
import itertools
import os
import re
import shutil
import subprocess
import sys

import pytest

import keycomp
from keycomp import examples
from tests.reports.reading import Report
from tests.reports.test_reports import HOSTILE, NAMES, report
from tests.support import comparison, printed_rows, refusal, result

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


def test_the_parts_come_in_the_order_of_a_final_report():
    report = Report(POWER)
    assert [each.split()[0] for each in report.headings] == [
        *("Participants", "Reported", "Corrected", "Reference", "Graphs"),
        *("Pairwise", "Methods", "Provenance", "Warnings"),
    ]
    for kind in ("Table", "Figure"):
        numbers = re.findall(rf"<strong>{kind} (\d+)", report.markup)
        numbers = [int(n) for n, _ in itertools.groupby(numbers)]
        assert numbers == list(range(1, len(numbers) + 1))
    assert 'NMIA at "240 V, PF 0.5 lag"' in report.summary
    assert report.text.index("are not consistent (4)") < report.text.index("is negative (6)")
    assert "Matrix of" not in Report(POWER, pairs=False).text


def test_the_corrected_results_are_those_of_table_8_of_ccem_k5():
    entries = Report(POWER, pairs=False).entries("The corrected results")
    on_a = {e["Laboratory"]: (e["Value"], e["U"]) for e in entries[:20] if e["Artefact"] == "A"}
    assert [on_a[lab] for lab in ("CENAM", "NMIA")] == [("−60.1", "7.7"), ("−55.5", "5.4")]


def test_marks_keys_and_what_was_asked_for():
    report = Report(MARKED)
    names = [entry["Laboratory"] for entry in report.entries("The results as")]
    assert names == ["L0", "L0‡", "L1", "L2", "L3†", "Guest*"]
    for caption, cells in {
        "Degrees of equivalence. Throughout, k = 2.": ["L3†", "20.0", "2.3", "8.66"],
        "Relative degrees": ["L3", "2.00", "0.23"],
        "The smallest standard": ["L3", "10", "20"],
        "Proficiency scores": ["L3", "10.00", "9.61", "17.32"],
    }.items():
        assert list(report.entries(caption)[3].values())[1:] == cells
    for words in ("‡ Superseded", "* Does not contribute", "took out 1 result, of L3"):
        assert words in report.text


def test_a_mark_that_holds_at_one_point_follows_its_number():
    results = [result(lab, -1.5, 1, point=point) for point in "PQ" for lab in "ABC"]
    results[-1]["in_reference"] = False
    assert Report({"results": results}).tables[0][0].rows[-1] == [
        "C",
        "−1.5",
        "1.0",
        "−1.5*",
        "1.0",
    ]


def test_no_mark_stands_at_a_name_where_one_has_a_star_of_its_own():
    results = [result("A*", 1, 1), result("B", 1, 1), result("A", 1, 1, in_reference=False)]
    rows = Report({"results": results}).tables[0][0].rows
    assert [row[:2] for row in rows] == [["A*", "1.0"], ["B", "1.0"], ["A", "1.0*"]]


def test_the_participants():
    dates = ["2020-01-07", "2020-03-01", "2021-05-06", "2022-02-02"]
    results = [*(result("A", 1, 1, date=date) for date in dates), result("B", 2, 1, date=dates[1])]
    participants = [{"lab": "B", "name": "Institute B", "country": "Peru"}, {"lab": "C"}]
    request = {"results": results, "same_lab_correlation": 1, "participants": participants}
    assert Report(request).tables[0][0].rows == [
        ["A", "", "", "4 dates from 2020-01-07 to 2022-02-02"],
        ["B", "Institute B", "Peru", "2020-03-01"],
        ["C", "", "", "no result"],
    ]
    assert "participants names C, but no result" in keycomp.evaluate(request).warnings[0].message
    twice = request | {"participants": participants * 2}
    assert refusal(keycomp.evaluate, twice).pointer == "/participants/2/lab"


def test_a_table_that_is_split_keeps_every_number():
    results = [
        result(lab, 1000 * point + index, 1, point=f"P{point}")
        for point in range(30)
        for index, lab in enumerate("AB")
    ]
    printed = Report({"results": results}, pairs=False)
    assert len(printed.tables[0]) > 2
    entries = printed.entries("The results as")
    assert [(e["Laboratory"], e["Point"], float(e["Value"])) for e in entries] == [
        (r["lab"], r["point"], r["value"]) for r in results
    ]


@pytest.mark.parametrize("form", ["html", "latex", "csv"])
def test_an_audit_has_the_differences_first(http, form):
    text = report(http, "/v1/audit/report", AUDIT, form).text
    assert (
        text.index("offset was subtracted") < text.index("No known slip") < text.rindex("ounding")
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
def test_ccem_k5_takes_at_most_18_pages_and_its_summary_one(http, tmp_path, form, file, command):
    (tmp_path / file).write_bytes(report(http, "/v1/report", POWER, form, pairs="false").content)
    pages = pages_of(tmp_path, *command)
    assert len(pages) <= 18
    assert "Figure 1." in pages[0]
    assert "Reported results" in pages[1]
