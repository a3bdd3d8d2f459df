"""A real `keycomp serve` on a free loopback port, for tests and benchmarks."""

import os
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import httpx


@dataclass
class Server:
    url: str
    process: subprocess.Popen
    log: Path


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(condition, what, seconds=60):
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Gave up waiting for {what}.")
        time.sleep(0.05)
    return outcome


def is_up(url):
    try:
        return httpx.get(f"{url}/health", trust_env=False).status_code == 200
    except httpx.TransportError:
        return False


@contextmanager
def running(command, port, settings=None):
    environment = {name: value for name, value in os.environ.items() if "KEYCOMP_" not in name}
    environment |= {
        f"KEYCOMP_{name.upper()}": str(value) for name, value in (settings or {}).items()
    }
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder) / "log"
        with log.open("wb") as file:
            process = subprocess.Popen(
                command,
                env=environment,
                cwd=folder,
                stdout=file,
                stderr=file,
                start_new_session=True,
            )
        server = Server(f"http://127.0.0.1:{port}", process, log)
        try:
            wait_for(lambda: process.poll() is not None or is_up(server.url), "the service")
            assert process.poll() is None, log.read_text()
            yield server
        finally:
            process.terminate()
            process.wait(60)


@contextmanager
def serving(workers=1, program=(sys.executable, "-m", "keycomp"), **settings):
    port = free_port()
    command = [*program, "serve", "--port", str(port), "--workers", str(workers)]
    with running(command, port, settings) as server:
        wait_for(lambda: server.log.read_text().count("startup complete") >= workers, "all workers")
        yield server


def children(pid):
    """On Linux."""
    files = Path(f"/proc/{pid}/task").glob("*/children")
    return [int(child) for file in files for child in file.read_text().split()]
