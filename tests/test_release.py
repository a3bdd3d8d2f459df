"""The product as others get it: installed, generated from, and probed. These are slow."""

import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import httpx
import pytest

from keycomp import examples
from tests.servers import free_port, running, serving
from tests.support import DATA, ROOT

pytestmark = pytest.mark.release
TOOLS = Path(sys.executable).parent


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout[-6000:] + done.stderr[-3000:]
    return done.stdout


def assert_serves_everything(url):
    with httpx.Client(base_url=url, timeout=120, trust_env=False) as http:
        listed = http.get("/v1/examples").json()
        assert len(listed) == 33
        for example in listed:
            request = http.get(f"/v1/examples/{example['name']}").content
            assert http.post(example["route"], content=request).json()["points"]
        for path in ("/", "/page/main.js", "/docs/swagger-ui-bundle.js", "/openapi.json"):
            assert http.get(path).status_code == 200
        imported = http.post(
            "/v1/import", content=(DATA / "tables" / "consensus-builder.ncb").read_bytes()
        )
        for form in ("html", "xlsx", "docx"):
            assert (
                http.post(
                    f"/v1/report?format={form}", json=imported.json()["comparison"]
                ).status_code
                == 200
            )


def repository_of_this_tree(folder):
    """A new one, because this tree may be an unpacked archive, or ahead of its last commit."""
    run("git", "init", "--bare", folder)
    git = ["git", "--git-dir", folder, "--work-tree", ROOT]
    run(*git, "add", ".", cwd=ROOT)
    author = ["-c", "user.name=keycomp", "-c", "user.email=keycomp@example.invalid"]
    run(*git, *author, "commit", "--no-gpg-sign", "--message", "The tree under test", cwd=ROOT)
    return folder


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_installed_outside_the_checkout(tmp_path, source):
    if source == "wheel":
        run(sys.executable, "-m", "build", "--outdir", tmp_path, ROOT)
        [requirement] = tmp_path.glob("*.whl")
    else:
        requirement = f"git+{repository_of_this_tree(tmp_path / 'keycomp.git').as_uri()}"
    run(sys.executable, "-m", "venv", environment := tmp_path / "environment")
    run(
        environment / "bin" / "pip",
        "install",
        "--constraint",
        ROOT / "constraints.txt",
        requirement,
    )
    [packages] = environment.glob("lib/*/site-packages")
    assert not {"service", "schemas", "tests"} & {each.name for each in packages.iterdir()}
    with serving(program=[environment / "bin" / "keycomp"]) as server:
        assert_serves_everything(server.url)


def test_the_lowest_versions_that_are_allowed(tmp_path):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    lowest = [each.replace(">=", "==") for each in project["dependencies"]]
    run(sys.executable, "-m", "venv", environment := tmp_path / "environment")
    run(environment / "bin" / "pip", "install", *lowest, ROOT)
    program, example = environment / "bin" / "keycomp", examples.FOLDER / "cct-k7" / "request.json"
    assert "--method" in run(program, "evaluate", "--help")
    run(program, "evaluate", example, "-o", workbook := tmp_path / "report.xlsx")
    assert "BIPM" in run(program, "evaluate", workbook)
    assert subprocess.run([program, "evaluate", "--no-such-flag"]).returncode == 2
    with serving(program=[program]) as server:
        assert_serves_everything(server.url)


def test_the_commands_of_the_dockerfile(tmp_path):
    """Not the image: its install, start and health commands, in a clean virtual environment."""
    port, environment = free_port(), tmp_path / "opt"
    text = (
        (ROOT / "Dockerfile")
        .read_text()
        .replace("\\\n", "")
        .replace("/opt/keycomp", str(environment))
    )
    text = text.replace("8000", str(port)).replace("0.0.0.0", "127.0.0.1")
    (source := tmp_path / "source").mkdir()
    for names in re.findall(r"^COPY (?!--)(.*) \S+$", text, re.MULTILINE):
        for name in names.split():
            (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, source / name)
    run(
        "sh",
        "-c",
        re.search(r"^RUN python (.*)", text, re.MULTILINE).expand(rf"{sys.executable} \1"),
        cwd=source,
    )
    shutil.rmtree(source)
    health, start = (
        [environment / "bin" / first, *rest]
        for first, *rest in map(json.loads, re.findall(r"CMD (\[.*\])", text))
    )
    with running(start, port) as server:
        run(*health)
        assert_serves_everything(server.url)
    assert subprocess.run(health, capture_output=True).returncode != 0


def test_a_generated_client_runs_an_evaluation(tmp_path, server):
    environment = os.environ | {"PATH": f"{TOOLS}{os.pathsep}{os.environ['PATH']}"}
    generate = [
        "generate",
        "--path",
        ROOT / "openapi.json",
        "--meta",
        "none",
        "--output-path",
        "generated",
    ]
    run(TOOLS / "openapi-python-client", *generate, cwd=tmp_path, env=environment)
    program = f"""
from generated import Client
from generated.api.calculations import evaluate
from generated.models import Comparison, Result

results = [Result(lab=f"L{{u}}", value=u * u, standard_uncertainty=u) for u in (1, 2)]
client = Client("{server.url}", httpx_args={{"trust_env": False}})
answer = evaluate.sync(client=client, body=Comparison(results=results))
print(answer.points[0].reference_values[0].value)
"""
    assert float(run(sys.executable, "-c", program, cwd=tmp_path)) == pytest.approx(1.6)


def test_schemathesis_finds_no_server_error_and_no_answer_off_its_schema(tmp_path, server):
    checks = [
        *("not_a_server_error", "status_code_conformance", "content_type_conformance"),
        *("response_headers_conformance", "response_schema_conformance"),
    ]
    output = run(
        *(TOOLS / "schemathesis", "run", ROOT / "openapi.json", "--url", server.url),
        *(
            "--checks",
            ",".join(checks),
            "--seed",
            1,
            "--max-examples",
            25,
            "--request-timeout",
            120,
        ),
        *("--phases", "examples,coverage,fuzzing", "--suppress-health-check", "all"),
        cwd=tmp_path,
    )
    assert re.search(r"Tested: 21\b", output), output
