"""Two replicas behind nginx, as docs/deployment.md sets them up. One stops under load."""

import os
import re
import signal
import tempfile
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import httpx

from benchmarks.load import wrk
from benchmarks.measuring import Figure, tool
from keycomp import examples
from tests.servers import free_port, running, serving
from tests.support import ROOT


def configuration(folder, port, replicas):
    site = re.search(
        r"```nginx\n(.*?)```", (ROOT / "docs" / "deployment.md").read_text(), re.DOTALL
    )[1]
    addresses = dict(
        zip(("8001", "8002"), (each.url.rpartition(":")[2] for each in replicas), strict=True)
    )
    site = re.sub(r"\b(8001|8002|8080)\b", lambda match: addresses.get(match[0], str(port)), site)
    scratch = "".join(
        f"{kind}_temp_path {folder}; "
        for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    path = Path(folder) / "nginx.conf"
    process = f"daemon off; pid {folder}/pid; error_log stderr; events {{}}"
    path.write_text(f"{process} http {{ access_log off; {scratch} {site} }}")
    return path


def stop_one(stop):
    body, port = examples.request_bytes("apmp-em-k9"), free_port()
    with serving() as first, serving() as second, tempfile.TemporaryDirectory() as folder:
        command = [
            tool("nginx", "nginx-light"),
            "-c",
            str(configuration(folder, port, (first, second))),
        ]
        with running(command, port) as balancer:
            url = f"{balancer.url}/v1/degrees-of-equivalence"
            expected = httpx.post(url, content=body, trust_env=False).raise_for_status().content
            threading.Timer(4, os.killpg, (first.process.pid, stop)).start()
            load = wrk(url, body, 32, 10, expected)
        assert first.process.poll() is not None
        served = [each.log.read_text().count("/v1/") for each in (first, second)]
    assert min(served) > 100
    detail = f"of {load['calls']}; the replicas served {served[0]} and {served[1]}"
    return Figure(
        f"calls lost when one gets {stop.name}",
        load["failed"] + load["different"],
        most=0,
        detail=detail,
    )


def overload():
    """Both replicas are full, and say so. That must not take either out of service."""
    body, port = examples.request_bytes("ccem-k5-2017"), free_port()
    full = {"heavy_processes": 1, "max_waiting": 0}
    with (
        serving(**full) as first,
        serving(**full) as second,
        tempfile.TemporaryDirectory() as folder,
    ):
        command = [
            tool("nginx", "nginx-light"),
            "-c",
            str(configuration(folder, port, (first, second))),
        ]
        with running(command, port) as balancer, ThreadPoolExecutor(1) as pool:
            url, answers = f"{balancer.url}/v1/report", Counter()
            load = pool.submit(wrk, url, body, 16, 8)
            with httpx.Client(trust_env=False, timeout=60) as http:
                while not load.done():
                    answers["health", http.get(f"{balancer.url}/health").status_code] += 1
                    answers["report", http.post(url, content=body).status_code] += 1
    assert answers["report", 503]
    wrong = (
        answers.total() - answers["health", 200] - answers["report", 200] - answers["report", 503]
    )
    return Figure(
        "answers under overload other than 200, or a report's 503",
        wrong,
        most=0,
        detail=f"of {answers.total()}",
    )


def run():
    yield from map(stop_one, (signal.SIGTERM, signal.SIGKILL))
    yield overload()
