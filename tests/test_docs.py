"""What the README and the docs show does run, and gives what they say."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import docx
import pytest

import keycomp
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text(page):
    return page.read_text(encoding="utf-8")


def blocks(language, *names):
    pages = [page for page in PAGES if not names or page.stem in names]
    found = [b for p in pages for b in re.findall(rf"```{language}\n(.*?)```", text(p), re.DOTALL)]
    assert found
    return found


@pytest.fixture
def run(server, tmp_path):
    """Runs a block beside copies of the files that it may name, against the tests' own service."""
    for folder in ("docs", "tests/data/tables", "tests/data/pilot", "service/keycomp/examples"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"

    def run(interpreter, block):
        block = re.sub(r"(http://)?(localhost|127\.0\.0\.1):8000", server.url, block)
        environment = os.environ | {"PATH": path, "no_proxy": "*", "COLUMNS": "100"}
        return subprocess.check_output([*interpreter, block], cwd=tmp_path, env=environment)

    return run


needs_shell = pytest.mark.skipif(
    not (shutil.which("sh") and shutil.which("curl")), reason="needs sh and curl"
)


def shows(output, page):
    """Whether a page's block of text stands in the output, whatever the spaces."""
    [shown] = blocks("text", page)
    return " ".join(shown.split()) in " ".join(output.decode().split())


@needs_shell
def test_the_first_result_of_the_readme(run):
    _, command, curl = blocks("sh", "README")
    assert shows(run(["sh", "-ec"], command.replace(".venv/bin/", "")), "README")
    [point] = json.loads(run(["sh", "-ec"], curl))["points"]
    assert len(point["degrees_of_equivalence"]) == 5


@needs_shell
def test_the_commands_of_the_tutorial(run, tmp_path):
    assert shows(run(["sh", "-ec"], "".join(blocks("sh", "tutorial"))), "tutorial")
    report = docx.Document(tmp_path / "tests" / "data" / "pilot" / "report.docx")
    words = " ".join(each.text for each in report.paragraphs)
    assert "NMIA and PTB alone" in words
    assert "offset" in words


@needs_shell
def test_the_graph_in_the_docs_is_todays(run, tmp_path):
    run(["sh", "-ec"], blocks("sh", "files")[-1])
    drawn, shown = (
        re.findall(r">([^<]+)</text>", text(folder / "summary.svg"))
        for folder in (tmp_path, ROOT / "docs")
    )
    assert drawn == shown


@needs_shell
def test_the_commands_for_spreadsheets_and_reports(run, tmp_path):
    (commands, report, _), (imported, workbook) = blocks("sh", "files"), blocks("sh", "tables")
    run(["sh", "-ec"], commands + report + workbook)
    assert len(json.loads(run(["sh", "-ec"], imported))["comparison"]["results"]) == 5
    for name, start in (
        ("report.html", b"<!doc"),
        ("shares.svg", b"<svg"),
        ("report.xlsx", b"PK"),
        ("request.xlsx", b"PK"),
        ("blank.xlsx", b"PK"),
    ):
        assert (tmp_path / name).read_bytes().startswith(start)


@needs_shell
def test_the_first_call_of_the_api_page(run):
    [curl], with_httpx = blocks("sh", "api"), blocks("python", "api")[0]
    assert json.loads(run(["sh", "-ec"], curl))["points"][0]["reference_values"][0]["value"] == 1.5
    assert run([sys.executable, "-c"], with_httpx) == b"1.5\n"


@pytest.mark.parametrize("block", blocks("python"), ids=lambda _: "")
def test_python_examples_print_numbers(run, block):
    assert re.search(rb"\d\.\d", run([sys.executable, "-c"], block))


def test_the_requests_of_the_api_page(http):
    for route, block in zip(("evaluation", "link", "budget"), blocks("json", "api"), strict=True):
        assert http.post(f"/v1/{route}", content=block).json()["points"]


def test_the_table_for_choosing_a_method():
    imported = keycomp.import_table((ROOT / "docs" / "pcb-28.csv").read_bytes())
    [point] = keycomp.compare_methods(imported.comparison).points
    page = text(ROOT / "docs" / "choosing-a-method.md")
    rows = re.findall(r"^\| `.*` \|(.*)\|(.*)\|(.*)\|(.*)\|$", page, re.MULTILINE)
    outcomes = [outcome for outcome in point.methods if outcome.applicable]
    for (*numbers, labs), outcome in zip(rows, outcomes, strict=True):
        [found] = outcome.reference_values
        expected = [found.value, found.standard_uncertainty, found.dark_uncertainty or 0]
        assert [float(n.strip() or 0) for n in numbers] == pytest.approx(expected, abs=0.01)
        assert labs.strip() == ", ".join(outcome.discrepant_labs)


def test_every_warning_of_an_analysis_is_explained():
    source = "".join(map(text, (ROOT / "service" / "keycomp" / "analysis").rglob("*.py")))
    used = set(re.findall(r'\.warn\(\s*"(\w+)"', source))
    assert used
    assert used <= set(re.findall(r"`(\w+)`", text(ROOT / "docs" / "api.md")))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text(page)):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", text(target), re.MULTILINE)
            assert anchor in [each.lower().replace(" ", "-") for each in headings]
