"""100,000 generated requests over all routes: each boundary case once, and then random ones.

It takes about an hour, so it runs only when it is named.
"""

import re
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from pathlib import Path

from benchmarks.measuring import Figure
from tests.servers import serving
from tests.support import ROOT

REQUESTS = 100_000


def statuses(server):
    return Counter(re.findall(r'"status": (\d+)', server.log.read_text()))


def generate(server, seeds):
    command = [
        *(Path(sys.executable).with_name("schemathesis"), "run", ROOT / "openapi.json"),
        *("--url", server.url, "--checks", "not_a_server_error", "--request-timeout", "120"),
        *(
            "--generation-database",
            "none",
            "--max-examples",
            "300",
            "--suppress-health-check",
            "all",
        ),
    ]
    while statuses(server).total() < REQUESTS:
        before = statuses(server).total()
        seed = next(seeds)
        options = "--seed", str(seed), "--phases", "fuzzing" if seed else "examples,coverage"
        with tempfile.TemporaryDirectory() as folder:
            done = subprocess.run([*command, *options], cwd=folder, capture_output=True, text=True)
        assert statuses(server).total() > before, done.stdout + done.stderr
        if done.returncode:
            print(done.stdout[-4000:], flush=True)


def run():
    seeds = count()
    with serving() as server, ThreadPoolExecutor(2) as pool:
        list(pool.map(generate, [server] * 2, [seeds] * 2))
        found = statuses(server)
    failed = sum(number for status, number in found.items() if status >= "500")
    yield Figure("server errors", failed, most=0, detail=f"of {found.total()}: {dict(found)}")
