"""keycomp inside another program, which it must leave as it found it."""

import gc
import importlib
import os
import pathlib
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from fastapi import FastAPI
from fastapi.testclient import TestClient

import keycomp
from keycomp.api.app import create_app
from keycomp.api.settings import Settings
from tests.past_limits import grid
from tests.readers.test_workbooks import xlsx
from tests.servers import children
from tests.support import component

TABLE = "Laboratory,Value,u\nA,1,2\nB,2,3\n"


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_shutdown_ends_the_processes_and_the_app_can_start_again():
    app, before = create_app(), set(children(os.getpid()))
    for _ in range(2):
        with TestClient(app) as client:
            assert client.post("/v1/import", content=TABLE).status_code == 200
            assert set(children(os.getpid())) > before
        assert set(children(os.getpid())) <= before


def test_calls_from_several_event_loops_wait_their_turn():
    client = TestClient(create_app(Settings(heavy_processes=1, max_seconds=60)))
    with ThreadPoolExecutor(3) as pool:
        answers = list(pool.map(lambda _: client.post("/v1/import", content=TABLE), range(3)))
    assert [answer.status_code for answer in answers] == [200] * 3


def test_the_app_can_be_mounted_in_another():
    inner = create_app()
    host = FastAPI(lifespan=lambda _: inner.router.lifespan_context(inner))
    host.mount("/keycomp", inner)
    with TestClient(host) as client:
        answer = client.post("/keycomp/v1/import", content=TABLE)
    assert len(answer.json()["comparison"]["results"]) == 2


def test_a_path_object_in_sys_path_does_no_harm(monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path, pathlib.Path("lib")])
    workbook = xlsx({"a": [["Laboratory", "Value", "u"], ["A", 1, 2]]})
    assert keycomp.import_table(workbook).comparison.results[0].u == 2


def test_no_call_touches_the_garbage_collector(monkeypatch):
    touched = []
    client = TestClient(create_app())
    for name in ("collect", "disable", "enable", "freeze", "unfreeze", "set_threshold"):
        monkeypatch.setattr(gc, name, lambda *_, name=name: touched.append(name))
    results = grid(100, 30)
    keycomp.evaluate(results)
    keycomp.link({"key": results["results"], "regional_comparison": results})
    keycomp.combine({"components": [component("a", 1)]})
    keycomp.import_table(TABLE.encode())
    assert client.post("/v1/evaluation", json=grid(1, 3)).status_code == 200
    assert touched == []


@pytest.mark.parametrize(
    "path",
    [
        "keycomp.analysis.audit:audit",
        "keycomp.analysis.budget:combine",
        "keycomp.analysis.comparison:evaluate",
        "keycomp.analysis.link:link",
        "keycomp.api.app:create_app",
        "keycomp.api.settings:Settings",
        "keycomp.cli.main:main",
        "keycomp.client:Client ServiceError",
        "keycomp.errors:InputError TooLargeError TooMuchWorkError problem within",
        "keycomp.examples:FOLDER catalogue request request_bytes",
        "keycomp.limits:DEFAULT_LIMITS Limits",
        "keycomp.readers.importer:import_files import_table",
        "keycomp_schemas.files:ColumnLayout DateOrder ReportFormat Role TableLayout",
        "keycomp_schemas.link:LinkMethod",
        "keycomp_schemas.reference:Exclusion Method OWN_FIELDS",
    ],
)
def test_what_was_released_keeps_its_import_path(path):
    module, _, names = path.partition(":")
    assert set(names.split()) <= set(dir(importlib.import_module(module)))


@pytest.mark.parametrize("package", ["keycomp", "keycomp_schemas"])
def test_all_that_a_package_exports_loads_under_its_own_name(package):
    module = importlib.import_module(package)
    names = [name for name in module.__all__ if name != "__version__"]
    assert [getattr(module, name).__name__ for name in names] == names
