"""openapi.json as a portal's developer meets it: linted, and made into a TypeScript client."""

import json
import os
import shutil
from pathlib import Path

import pytest

from tests.support import ROOT
from tests.test_docs import blocks
from tests.test_release import TOOLS, run

pytestmark = pytest.mark.release
DOCUMENT = ROOT / "openapi.json"
ENVIRONMENT = os.environ | {
    "PATH": os.pathsep.join([str(ROOT / "node_modules" / ".bin"), str(TOOLS), os.environ["PATH"]]),
    "REDOCLY_TELEMETRY": "off",
    "REDOCLY_SUPPRESS_UPDATE_NOTICE": "true",
}


@pytest.fixture
def compiled_and_run(tmp_path):
    """Runs a program beside the types that openapi-typescript makes with its defaults."""
    (tmp_path / "node_modules").symlink_to(ROOT / "node_modules")
    shutil.copy(ROOT / "package.json", tmp_path)
    here = {"cwd": tmp_path, "env": ENVIRONMENT}
    run("openapi-typescript", DOCUMENT, "--output", "keycomp.d.ts", **here)

    def compiled_and_run(program, *arguments):
        (tmp_path / "program.ts").write_text(program, encoding="utf-8")
        strictly = ["--strict", "--noUncheckedIndexedAccess", "--types", "node"]
        run("tsc", *strictly, "--module", "nodenext", "--target", "es2022", "program.ts", **here)
        return run("node", "program.js", *arguments, **here)

    return compiled_and_run


def test_redocly_finds_no_fault(tmp_path):
    output = run("redocly", "lint", DOCUMENT, "--format", "json", cwd=tmp_path, env=ENVIRONMENT)
    # keycomp has no licence yet, and /health refuses nobody.
    known = {"info-license", "operation-4xx-response"}
    assert [each for each in json.loads(output)["problems"] if each["ruleId"] not in known] == []


def test_a_strict_client_calls_every_route(compiled_and_run, server):
    program = Path(__file__).with_name("every-route.ts").read_text(encoding="utf-8")
    called = set(compiled_and_run(program, server.url).split())
    assert called == json.loads(DOCUMENT.read_text(encoding="utf-8"))["paths"].keys()


def test_the_worked_call_of_the_docs(compiled_and_run, server):
    [program] = blocks("ts", "api")
    assert compiled_and_run(program.replace("http://127.0.0.1:8000", server.url)) == "1.5\n"
