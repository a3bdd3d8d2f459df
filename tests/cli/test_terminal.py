"""What is printed fits the terminal, and loses nothing by it."""

import re
from collections import Counter

import pytest

from keycomp_schemas.reference import OWN_FIELDS
from tests.cli.test_commands import example
from tests.support import DATA

COMMANDS = ["serve", "evaluate", "link", "network", "budget", "audit", "import", "template"]
JOBS = [
    ["evaluate", example("ccem-k5-2017"), "--pairs", "--point", "120 V, PF 1"],
    ["link", example("sim-em-k12-link")],
    ["budget", example("budget-msl-500v")],
    ["audit", example("apmp-em-k9-link"), example("apmp-em-k9-link", "printed.csv")],
    ["import", *sorted((DATA / "pilot" / "participants").iterdir())],
]


def widest(text):
    return max(map(len, text.splitlines()))


def decimals(text):
    return Counter(re.findall(r"-?\d+\.\d+", re.sub(r".*\(continued\)", "", text)))


@pytest.mark.parametrize("width", [60, 80])
@pytest.mark.parametrize("job", JOBS, ids=lambda job: job[0])
def test_an_answer_fits_and_keeps_every_number(run, monkeypatch, job, width):
    _, whole, _ = run(*job)
    monkeypatch.setenv("COLUMNS", str(width))
    _, out, err = run(*job)
    assert widest(out + err) <= width
    assert decimals(whole) <= decimals(out)


@pytest.mark.parametrize("command", COMMANDS)
def test_help_fits_and_shows_no_python_type(run, monkeypatch, command):
    monkeypatch.setenv("COLUMNS", "50")
    status, out, _ = run(command, "--help")
    assert (status, re.findall(r"<\w.*>", out)) == (0, [])
    assert widest(out) <= 50
    assert command in run("--help")[1].split()


def test_help_keeps_each_methods_name_whole(run, monkeypatch):
    monkeypatch.setenv("COLUMNS", "50")
    assert set(OWN_FIELDS) <= set(re.findall(r"\w+", run("evaluate", "--help")[1]))
