"""Each limit refuses by name, before the work."""

import json
import os
import re
import subprocess
import sys

import httpx
import pytest

import keycomp
from keycomp.api.settings import Settings
from tests import awkward
from tests.past_limits import CASES, grid
from tests.servers import serving
from tests.support import ROOT


@pytest.mark.release
@pytest.mark.skipif(sys.platform != "linux", reason="sets resource limits")
@pytest.mark.parametrize("case", CASES)
def test_a_refusal_fits_under_caps_on_memory_and_time(case):
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    problem = json.loads(
        subprocess.check_output(
            [sys.executable, "-m", "tests.past_limits", case], cwd=ROOT, env=environment
        )
    )
    *_, status, limit = CASES[case]
    assert problem["status"] == status
    assert f" {limit} " in problem["detail"]


@pytest.mark.release
@pytest.mark.skipif(sys.platform != "linux", reason="sets resource limits")
@pytest.mark.parametrize("case", awkward.CASES)
def test_an_awkward_input_is_dealt_with_under_caps_on_memory_and_time(case):
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-m", "tests.awkward", case]
    assert int(subprocess.check_output(command, cwd=ROOT, env=environment)) in (200, 413, 422)


def test_a_large_request_gets_the_same_answer_and_the_same_pointer(http):
    request = grid(9000, 3, reference={"method": "mean"})
    answer = http.post("/v1/reference-value", json=request).json()
    assert answer == keycomp.reference_value(request).model_dump(exclude_unset=True)
    request["results"][20_000]["vaule"] = 1
    [fault] = http.post("/v1/reference-value", json=request).json()["errors"]
    assert (fault["pointer"], fault["message"][-8:]) == ("/results/20000/vaule", '"value"?')


@pytest.mark.parametrize("streamed", [False, True])
def test_the_body_is_counted_whether_or_not_its_length_is_declared(http, streamed):
    chunks = [b" " * 2**20] * 16 + [b" "]
    response = http.post("/v1/evaluation", content=iter(chunks) if streamed else b"".join(chunks))
    assert response.status_code == 413
    assert "max_body_bytes" in response.json()["detail"]


def test_the_most_results_at_a_point_are_evaluated():
    [point] = keycomp.degrees_of_equivalence(grid(1, 2000)).points
    assert point.degrees_of_equivalence[-1].standard_uncertainty == pytest.approx(
        (1 - 1 / 2000) ** 0.5
    )


def test_limits_come_from_the_environment():
    with serving(max_results=3, max_result=1) as server:
        responses = [
            httpx.post(f"{server.url}/v1/evaluation", json=grid(1, n), trust_env=False)
            for n in (3, 4)
        ]
        assert [response.status_code for response in responses] == [200, 413]
        assert "KEYCOMP_MAX_RESULT is not a setting" in server.log.read_text()


def test_the_docs_state_every_setting_with_its_default():
    text = (ROOT / "docs" / "deployment.md").read_text(encoding="utf-8")
    stated = dict(re.findall(r"^\| `KEYCOMP_(\w+)` \| `?([^|`]*)`? \|", text, re.MULTILINE))
    defaults = {
        name.upper(): field.get_default(call_default_factory=True)
        for name, field in Settings.model_fields.items()
    }
    assert stated == {name: str(default or "none") for name, default in defaults.items()}
