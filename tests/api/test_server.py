"""The running service under load and faults. The tests order events, and time nothing."""

import asyncio
import json
import os
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from http.client import HTTPConnection
from pathlib import Path

import httpx
import pytest
from prometheus_client.parser import text_string_to_metric_families

from keycomp.api.workers.processes import ProcessPool
from tests.servers import children, free_port, is_up, serving, wait_for
from tests.support import comparison, component

pytestmark = [
    pytest.mark.release,
    pytest.mark.skipif(sys.platform != "linux", reason="reads /proc and sends signals"),
]

SMALL = comparison([1, 2], [1, 1])
HEAVY = {"components": [component(str(n), 1) for n in range(10)], "monte_carlo": {"draws": 5e6}}


def post(server, route, request):
    return httpx.post(f"{server.url}/v1/{route}", json=request, timeout=120, trust_env=False)


def workers(server):
    lines = map(json.loads, server.log.read_text().splitlines())
    return [line["pid"] for line in lines if "startup complete" in line["message"]]


def port_is_free(server):
    try:
        socket.create_server(("127.0.0.1", httpx.URL(server.url).port)).close()
    except OSError:
        return False
    return True


def has_ended(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().split()[2] == "Z"
    except OSError:
        return True


@contextmanager
def held_heavy_call(server):
    """A heavy call whose process is frozen, so that it is in flight for as long as is needed."""
    [worker] = workers(server)
    with ThreadPoolExecutor(1) as pool:
        call = pool.submit(post, server, "budget", HEAVY)
        [process] = wait_for(lambda: heavy_processes(worker), "the call to start")
        os.kill(process, signal.SIGSTOP)
        try:
            yield call, process
        finally:
            if not has_ended(process):
                os.kill(process, signal.SIGCONT)


def heavy_processes(worker):
    """One ignores SIGTERM from the moment that it takes a call."""
    return [pid for pid in children(worker) if ignores(pid, signal.SIGTERM)]


def ignores(pid, number):
    try:
        status = Path(f"/proc/{pid}/status").read_text()
    except OSError:
        return False
    [mask] = [line.split()[1] for line in status.splitlines() if "SigIgn" in line]
    return int(mask, 16) >> (number - 1) & 1


def test_a_heavy_call_stalls_no_small_one_and_a_full_queue_says_when_to_retry():
    with serving(heavy_processes=1, max_waiting=0) as server:
        with held_heavy_call(server) as (call, _):
            assert is_up(server.url)
            assert post(server, "evaluation", SMALL).status_code == 200
            busy = post(server, "budget", HEAVY)
            assert (busy.status_code, busy.headers["retry-after"]) == (503, "5")
            assert not call.done()
        assert call.result().status_code == 200
        assert post(server, "budget", HEAVY).content == call.result().content


def test_sigterm_finishes_the_calls_in_flight():
    with serving() as server:
        with held_heavy_call(server) as (call, process):
            os.killpg(server.process.pid, signal.SIGTERM)
            wait_for(lambda: "Waiting for" in server.log.read_text(), "the shutdown to begin")
            wait_for(lambda: port_is_free(server), "the port to close")
            assert not call.done()
        assert call.result().json()["points"][0]["monte_carlo"][
            "standard_uncertainty"
        ] == pytest.approx(10**0.5, rel=0.01)
        assert server.process.wait(60) == 0
        wait_for(lambda: has_ended(process), "the heavy process to end")


def test_killed_processes_are_replaced_and_none_is_left_behind():
    with serving() as server:
        with held_heavy_call(server) as (call, process):
            os.kill(process, signal.SIGKILL)
        assert (call.result().status_code, call.result().json()["title"]) == (
            503,
            "The call was stopped",
        )
        assert post(server, "budget", HEAVY).status_code == 200

        [first] = workers(server)
        os.kill(first, signal.SIGKILL)
        wait_for(lambda: len(workers(server)) == 2, "a new worker")
        assert post(server, "evaluation", SMALL).status_code == 200

        last = workers(server)[1]
        server.process.kill()
        wait_for(lambda: has_ended(last), "the worker to follow its supervisor")


@contextmanager
def endless_call(server):
    """On a bare connection. Gives that, and the process that works on it."""
    [worker] = workers(server)
    components = [component(str(n), 1, point=str(n // 100)) for n in range(20_000)]
    body = json.dumps({"components": components, "monte_carlo": {"draws": 1e7}}).encode()
    with kept_connection(server) as connection:
        connection.request("POST", "/v1/budget", body)
        [process] = wait_for(lambda: heavy_processes(worker), "the call to start")
        yield connection, process


def test_work_stops_when_its_client_has_gone():
    with serving(max_work=10**15) as server, endless_call(server) as (connection, process):
        connection.close()
        wait_for(lambda: has_ended(process), "the work to stop")
        assert post(server, "budget", HEAVY).status_code == 200


def test_an_orphan_keeps_neither_the_port_nor_its_work():
    with serving(max_work=10**15) as server, endless_call(server) as (_, process):
        os.kill(process, signal.SIGSTOP)
        for pid in (server.process.pid, *workers(server)):
            os.kill(pid, signal.SIGKILL)
        wait_for(lambda: port_is_free(server), "the port to be free")
        with suppress(ProcessLookupError):
            os.kill(process, signal.SIGCONT)
        wait_for(lambda: has_ended(process), "the orphan to end")


@pytest.mark.parametrize(
    ("source", "words"),
    [("raise ImportError('broken')", "broken"), ("import os; os._exit(9)", "could not start")],
)
def test_a_worker_that_cannot_start_ends_the_service(tmp_path, source, words):
    (tmp_path / "fastapi.py").write_text(source)
    command = [sys.executable, "-m", "keycomp", "serve", "--port", str(free_port())]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=100)
    assert done.returncode == 2
    assert words in done.stderr


def test_heavy_calls_need_no_subprocesses_of_the_event_loop():
    """As on Windows, whose selector loop cannot start any."""

    class Loop(asyncio.SelectorEventLoop):
        subprocess_exec = subprocess_shell = None

    async def twice():
        processes = ProcessPool(1)
        return [await processes.run(os.getpid) for _ in range(2)]

    with asyncio.Runner(loop_factory=Loop) as runner:
        first, second = runner.run(twice())
    assert first == second != os.getpid()


def test_workers_are_spawned_as_on_windows_and_macos(server):
    assert b"spawn_main" in Path(f"/proc/{workers(server)[0]}/cmdline").read_bytes()


def test_a_script_can_embed_the_app_with_no_main_guard():
    script = """from fastapi.testclient import TestClient
from keycomp.api.app import create_app
print(TestClient(create_app()).post("/v1/import", content="Lab,Value,u\\nA,1,1").status_code)"""
    assert subprocess.check_output([sys.executable, "-"], input=script, text=True) == "200\n"


def test_a_call_that_runs_out_of_time_is_stopped():
    with serving(max_seconds=0.01) as server:
        response = post(server, "budget", HEAVY)
        assert response.status_code == 503
        assert "max_seconds" in response.json()["detail"]


def kept_connection(server):
    """Unlike httpx, it does not open a new connection when it finds the old one closed."""
    return closing(HTTPConnection(server.url.removeprefix("http://"), timeout=60))


def health_over(connection):
    connection.request("GET", "/health")
    return json.load(connection.getresponse())["status"]


def test_an_idle_connection_stays_open_for_longer_than_httpx_would_reuse_it(server):
    with kept_connection(server) as connection:
        assert health_over(connection) == "ok"
        time.sleep(httpx.Limits().keepalive_expiry + 1)
        assert health_over(connection) == "ok"


def test_an_idle_connection_is_closed_as_the_setting_says():
    with serving(keep_alive_seconds=1) as server, kept_connection(server) as connection:
        assert health_over(connection) == "ok"
        assert connection.sock.recv(1) == b""


def test_metrics_add_up_over_workers():
    with serving(workers=2) as server:
        calls = 0
        for frozen in workers(server):
            os.kill(frozen, signal.SIGSTOP)
            calls += sum(post(server, "evaluation", SMALL).status_code == 200 for _ in range(5))
            os.kill(frozen, signal.SIGCONT)
        wait_for(
            lambda: server.log.read_text().count("/v1/evaluation") == 10, "the calls to be recorded"
        )
        text = httpx.get(f"{server.url}/metrics", trust_env=False).text
        samples = [s for family in text_string_to_metric_families(text) for s in family.samples]
        counted = {s.name: s.value for s in samples if s.labels["route"] == "/v1/evaluation"}
        assert (
            calls
            == counted["keycomp_requests_total"]
            == counted["keycomp_request_duration_seconds_count"]
            == 10
        )
