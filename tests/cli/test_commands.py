"""The command line."""

import io
import json
import re
import shlex
import sys

import pytest

import keycomp
from keycomp import examples
from tests.readers.test_template import RESULTS, filled
from tests.support import DATA, ROOT

WIDE = DATA / "tables" / "wide-two-header-rows.tsv"


def example(name, file="request.json"):
    return examples.FOLDER / name / file


def test_a_table_on_the_terminal(run):
    status, out, _ = run("evaluate", example("sim-em-k6a"), "--point", "3 V, 1 kHz")
    assert status == 0
    assert re.search(r"^NIST +-0\.3 +1\.5 +3\.0 ", out, re.MULTILINE)
    assert "20 kHz" not in out


def test_one_point_comes_with_its_own_warnings_only(run):
    _, _, err = run("evaluate", example("apmp-em-k9"), "--point", "1000 V, 50 kHz")
    assert re.findall(r'at "(.*?)"', err) == ["1000 V, 50 kHz"]


def test_a_spreadsheet_with_flags_gives_the_published_answer(run):
    flags = "--coverage-factor 2 --same-lab-correlation 1 --labs INTI,NRC --labs NIST --json"
    status, out, _ = run("evaluate", WIDE, *flags.split())
    published = keycomp.evaluate(examples.request("sim-em-k12")).points[0].reference_values[0]
    assert (status, json.loads(out)["points"][0]["reference_values"][0]["value"]) == (
        0,
        pytest.approx(published.value),
    )
    assert "skipped_row" in {warning["code"] for warning in json.loads(out)["warnings"]}


def test_a_method_flag_drops_the_options_of_the_files_method(run):
    _, out, _ = run(
        "evaluate",
        example("sim-em-k1"),
        "--method",
        "mean",
        "--same-lab-correlation",
        "type_b",
        "-k",
        "3",
        "--json",
    )
    method = json.loads(out)["provenance"]["method"]
    assert (method["reference"]["method"], method["coverage"]) == ("mean", {"factor": 3})


@pytest.mark.parametrize(
    ("extension", "start"),
    [
        ("html", b"<!doctype"),
        ("XLSX", b"PK"),
        ("csv", b"\xef\xbb\xbfTable"),
        ("tex", b"%"),
        ("svg", b"<svg"),
        ("json", b"{"),
    ],
)
@pytest.mark.parametrize(
    ("command", "name"),
    [("evaluate", "sim-em-k1"), ("link", "sim-em-k1-link"), ("budget", "budget-nrc-3v")],
)
def test_each_format_is_written(run, tmp_path, command, name, extension, start):
    assert run(command, example(name), "-o", path := tmp_path / f"out.{extension}")[:2] == (0, "")
    assert path.read_bytes().startswith(start)


def test_a_link_from_two_tables(run, tmp_path):
    (regional := tmp_path / "regional.csv").write_text("lab,d,u\nA,1,1\nB,5,2")
    (key := tmp_path / "key.csv").write_text("lab,d,u\nA,3,1")
    for flags in ([], ["--whole"], ["--method", "least_squares", "--link-correlation", "0.5"]):
        _, out, _ = run("link", regional, "--key", key, "--json", *flags)
        assert [
            d["value"] for d in json.loads(out)["points"][0]["degrees_of_equivalence"]
        ] == pytest.approx([3, 7])


def test_names_cannot_steer_the_terminal(run, tmp_path):
    (path := tmp_path / "names.csv").write_text("lab,value,u\n[bold]A,1,1\n\x1b[2JB,2,1")
    _, out, _ = run("evaluate", path)
    assert "[bold]A" in out
    assert "\\x1b[2JB" in out


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["evaluate", WIDE], "--coverage-factor"),
        (["evaluate", WIDE, "--coverage-factor", "2"], "--same-lab-correlation"),
        (["evaluate", "missing.csv"], "missing.csv"),
        (["evaluate", example("sim-em-k6a"), "--method", "best"], "best"),
        (["evaluate", example("sim-em-k6a"), "-o", "out.pdf"], "out.pdf"),
        (["budget", example("sim-em-k6a")], "components"),
        (["link", example("sim-em-k6a")], "--key"),
        (["audit", example("sim-em-k6a"), example("sim-em-k9", "printed.csv")], "row 2"),
    ],
)
def test_a_failure_is_one_line(run, arguments, words):
    status, out, error = run(*arguments)
    assert (status, out, error.count("\n")) == (2, "", 1)
    assert words in error


def test_a_clean_audit_exits_with_zero(run):
    status, out, _ = run(
        "audit", example("sim-em-k1-link"), example("sim-em-k1-link", "printed.csv")
    )
    assert status == 0
    assert "agrees: 10, rounding: 0, differs: 0" in out


def test_the_audit_in_the_docs_prints_what_they_show(run, monkeypatch):
    text = (ROOT / "docs" / "audit.md").read_text(encoding="utf-8")
    command, shown = re.search(
        r"```sh\nkeycomp (.*?)\n```.*?```text\n(.*?)```", text, re.DOTALL
    ).groups()
    monkeypatch.chdir(ROOT)
    status, out, _ = run(*shlex.split(command.replace("\\\n", "")))
    assert status == 1
    assert out.split()[: len(shown.split())] == shown.split()


@pytest.fixture
def participants(tmp_path):
    (tmp_path / "NRC.csv").write_text("Point,Value,u\n1 kHz,1,1\n")
    (tmp_path / "PTB.csv").write_text("Frequency (Hz),Value,U (k=2)\n1000,3,2\n")
    return tmp_path / "NRC.csv", tmp_path / "PTB.csv"


def test_one_file_for_each_participant(run, participants):
    status, out, _ = run("evaluate", *participants, "--json")
    [point] = json.loads(out)["points"]
    assert (status, point["reference_values"][0]["value"]) == (0, pytest.approx(2))


@pytest.mark.parametrize("ending", ["json", "xlsx"])
def test_import_prints_the_layout_and_writes_the_request(run, participants, tmp_path, ending):
    status, out, _ = run("import", *participants, "-o", written := tmp_path / f"request.{ending}")
    assert status == 0
    assert re.search(r"C +U \(k=2\) +U", out)
    [point] = json.loads(run("evaluate", written, "--json")[1])["points"]
    assert point["reference_values"][0]["standard_uncertainty"] == pytest.approx(0.5**0.5)


def test_the_flags_of_other_conventions(run):
    flags = (
        "--method mean --uncertainty larger --doe-uncertainty independent --include relative,cmc"
    )
    more = "--transfer-uncertainty 0.1 --proficiency 1 --json"
    [point] = json.loads(
        run("evaluate", ROOT / "docs" / "pcb-28.csv", *f"{flags} {more}".split())[1]
    )["points"]
    first, [reference] = point["degrees_of_equivalence"][0], point["reference_values"]
    assert reference["standard_uncertainty"] == pytest.approx(0.604, abs=1e-3)
    assert first["standard_uncertainty"] == pytest.approx(
        (1.03**2 + 0.01 + 0.604**2) ** 0.5, abs=1e-3
    )
    assert (
        first["z"]
        == first["value"]
        == pytest.approx(first["relative"]["value"] * reference["value"])
    )
    flags = "--outputs", "Y=I/V", "--paired-observations", "V,I", "--json"
    [point] = json.loads(run("budget", example("budget-gum-h2"), *flags)[1])["points"]
    assert point["combined"]["standard_uncertainty"] == pytest.approx(0.23634 / 254.26**2, rel=1e-4)


def test_an_audit_as_a_file(run, tmp_path):
    files = example("sim-em-k12-link"), example("sim-em-k12-link", "printed.csv")
    assert run("audit", *files, "-o", tmp_path / "audit.html")[0] == 1
    assert "offset was subtracted" in (tmp_path / "audit.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("command", ["evaluate", "import"])
def test_an_input_is_never_overwritten(run, participants, tmp_path, command):
    (other_name := tmp_path / "link.json").hardlink_to(participants[1])
    before = other_name.read_bytes()
    status, _, error = run(command, *participants, "-o", other_name)
    assert (status, other_name.read_bytes()) == (2, before)
    assert "overwritten" in error


def test_a_proficiency_test_with_no_uncertainties(run, tmp_path):
    table = tmp_path / "round.csv"
    table.write_text("Laboratory,Value\nA,10\nB,11\nC,15\n")
    status, out, _ = run("evaluate", table, "--method", "sample_median")
    assert status == 0
    assert re.search(r"^C +4\.0 +2\.70 +2\.19", out, re.MULTILINE)
    assert "Degrees of equivalence" not in out


def test_a_refusal_lists_its_choices_as_flags(run, tmp_path):
    (table := tmp_path / "a.csv").write_text("Lab,Value,U\nA,1,4\nB,2,4")
    status, _, err = run("evaluate", table)
    assert status == 2
    assert "(2) a standard uncertainty: --coverage-factor 1;" in err


def test_in_a_terminal_a_question_is_asked(run, tmp_path, monkeypatch):
    (table := tmp_path / "a.csv").write_text("Lab,Value,U\nA,1,4\nB,2,4")
    monkeypatch.setattr(sys, "stdin", io.StringIO("seven\n2\n"))
    for stream in (sys.stdin, sys.stderr):
        monkeypatch.setattr(stream, "isatty", lambda: True)
    status, out, err = run("import", table, "--json")
    assert (status, json.loads(out)["comparison"]["results"][0]["standard_uncertainty"]) == (0, 4)
    assert "Next time, add: --coverage-factor 1\n" in err


def test_a_reports_own_table_is_audited(run):
    printed = DATA / "pilot" / "apmp-em-k9-table-5.tsv"
    flags = "--quantity", "degree_of_equivalence", "--common-point", "500 V", "--json"
    _, out, _ = run("audit", example("apmp-em-k9"), printed, *flags)
    assert len(json.loads(out)["findings"]) == 120


def test_a_network_on_the_terminal(run, tmp_path):
    link = examples.request("sim-em-k6a-link")
    request = {"key": link["key"], "comparisons": [{"name": "SIM", "regional": link["regional"]}]}
    (file := tmp_path / "network.json").write_text(json.dumps(request))
    status, out, _ = run("network", file)
    assert status == 0
    assert re.search(r"^SIM +Key comparison ", out, re.MULTILINE)


def test_the_points_of_a_key_from_a_file_are_matched_by_form(run, tmp_path):
    (key := tmp_path / "key.csv").write_text("Lab,Point,Value,u\nA,1 kV,1,1")
    (regional := tmp_path / "regional.csv").write_text("Lab,Point,Value,u\nA,1000 V,3,1")
    answer = json.loads(run("link", regional, "--key", key, "--json")[1])
    assert (answer["points"][0]["point"], answer["points"][0]["offset"]["value"]) == ("1 kV", -2)
    assert [each["code"] for each in answer["warnings"]] == ["points_matched"]


def test_a_template_never_overwrites_a_file(run, tmp_path):
    file = tmp_path / "request.xlsx"
    assert run("template", file, "--kind", "budget")[0] == 0
    assert '"input components", cell A3' in run("budget", file)[2]
    status, _, err = run("template", file)
    assert (status, "exists" in err) == (2, True)


def test_a_link_takes_the_regional_contributors(run, tmp_path):
    (regional := tmp_path / "regional.csv").write_text("Lab,Value,u\nA,1,1\nB,3,1\nC,8,1\n")
    (key := tmp_path / "key.csv").write_text("Lab,Value,u\nA,4,1\n")
    _, out, _ = run("link", regional, "--key", key, "--labs", "A,B", "--json")
    # A is 1 below the mean of A and B, and 4 above the key comparison's reference value.
    assert json.loads(out)["points"][0]["offset"]["value"] == pytest.approx(5)
    assert "needs the regional results" in run("link", example("sim-em-k1-link"), "--labs", "A")[2]


def test_a_refusal_of_a_workbooks_analysis_names_its_cell_unless_a_flag_caused_it(run, tmp_path):
    file = tmp_path / "request.xlsx"
    filled(results=RESULTS, traceability=[{"lab": "B", "source": "NSIT"}]).save(file)
    assert 'Sheet "input traceability", cell B3: The source' in run("evaluate", file)[2]
    filled(results=RESULTS).save(file)
    status, _, err = run("evaluate", file, "--labs", "NSIT")
    assert (status, "Sheet" in err) == (2, False)
