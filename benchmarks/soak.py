"""Two workers under 64 connections for a minute."""

import re
from pathlib import Path

import httpx

from benchmarks.load import wrk
from benchmarks.measuring import Figure
from keycomp import examples
from tests.servers import children, serving


def memory(pid):
    own = re.search(r"VmRSS:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())
    return int(own[1]) * 1024 + sum(map(memory, children(pid)))


def run():
    body = examples.request_bytes("apmp-em-k9")
    with serving(workers=2) as server:
        url = f"{server.url}/v1/degrees-of-equivalence"
        expected = httpx.post(url, content=body, trust_env=False).raise_for_status().content
        wrk(url, body, 64, 10)
        before = memory(server.process.pid)
        load = wrk(url, body, 64, 60, expected)
        after = memory(server.process.pid)
    yield Figure("failed calls", load["failed"], most=0, detail=f"of {load['calls']}")
    yield Figure("answers unlike a single call's", load["different"], most=0)
    yield Figure(
        "memory after / before",
        after / before,
        most=1.05,
        detail=f"{after / 1e6:.0f} MB / {before / 1e6:.0f} MB",
    )
