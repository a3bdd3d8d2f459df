"""The service over HTTP, beside bare FastAPI and bare JSON."""

import json
import statistics
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import httpx

from benchmarks.load import wrk
from benchmarks.measuring import Figure, grid, ratio, seconds
from keycomp import examples
from tests.servers import free_port, running, serving
from tests.support import ROOT


def beside_bare_fastapi(server):
    body, port = examples.request_bytes("apmp-em-k9"), free_port()
    command = [
        sys.executable,
        "-m",
        "uvicorn",
        "benchmarks.bare:app",
        "--app-dir",
        str(ROOT),
        "--port",
        str(port),
        "--no-access-log",
    ]
    with running(command, port) as bare:
        urls = f"{server.url}/v1/degrees-of-equivalence", f"{bare.url}/echo"
        # Many short turns: a shared machine slows down for seconds at a time.
        rounds = [[wrk(url, body, 8, 1) for url in urls] for _ in range(21)]
    assert not any(each["failed"] for pair in rounds for each in pair)
    ours, theirs = (
        statistics.median(each["rate"] for each in side) for side in zip(*rounds, strict=True)
    )
    return Figure(
        "calls a second on APMP.EM-K9 / a bare echo",
        ours / theirs,
        least=0.24,
        detail=f"{ours:.0f} / {theirs:.0f}",
    )


def beside_json(http, route, encoding):
    body = json.dumps(grid(100, 30)).encode()

    def call():
        return http.post(f"/v1/{route}", content=body, headers={"Accept-Encoding": encoding})

    answer = call().raise_for_status().json()
    times = seconds(call, lambda: (json.loads(body), json.dumps(answer)), rounds=21)
    return ratio(f"{route} of 100 × 30, {encoding} / loads and dumps", *times, most=4)


def health_under_a_heavy_call(server, http):
    def delays(while_):
        found = []
        while while_(found):
            found += seconds(lambda: http.get("/health"), rounds=1)
            time.sleep(0.005)
        return statistics.median(found)

    idle, body = delays(lambda found: len(found) < 200), json.dumps(grid(3333, 30))
    with ThreadPoolExecutor(1) as pool:
        call = pool.submit(
            httpx.post,
            f"{server.url}/v1/degrees-of-equivalence",
            content=body,
            timeout=120,
            trust_env=False,
        )
        busy = delays(lambda _: not call.done())
    call.result().raise_for_status()
    return ratio("/health during 100,000 results / idle", busy, idle, most=3)


def run():
    with (
        serving() as server,
        httpx.Client(base_url=server.url, timeout=120, trust_env=False) as http,
    ):
        yield beside_bare_fastapi(server)
        for route in ("evaluation", "degrees-of-equivalence"):
            for encoding in ("identity", "gzip"):
                yield beside_json(http, route, encoding)
        yield health_under_a_heavy_call(server, http)
