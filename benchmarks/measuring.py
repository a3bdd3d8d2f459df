"""Timing, and the figures that come of it."""

import gc
import json
import math
import shutil
import statistics
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from keycomp.api.workers.memory import collect_less_often, keep_freed_memory
from tests.support import result


@dataclass
class Figure:
    name: str
    value: float
    least: float = -math.inf
    most: float = math.inf
    detail: str = ""

    @property
    def met(self):
        return self.least <= self.value <= self.most

    def __str__(self):
        goal = f"at least {self.least:g}" if self.least > -math.inf else f"at most {self.most:g}"
        verdict = "met" if self.met else "MISSED"
        return f"{self.name}: {self.value:.4g} ({goal}: {verdict}) {self.detail}".rstrip()


def seconds(*functions, rounds=9, collect=False):
    """The median time of each. They take turns, so that a busy moment falls on all alike.

    `collect` starts each with a clean heap, or the collections that one causes fall on the next.
    """
    times = [[] for _ in functions]
    for _ in range(rounds + 1):
        for function, own in zip(functions, times, strict=True):
            if collect:
                gc.collect()
            started = time.perf_counter()
            function()
            own.append(time.perf_counter() - started)
    return [statistics.median(own[1:]) for own in times]


@contextmanager
def as_in_the_service():
    """Free memory as a process for heavy calls does, for a job that runs in one."""
    before = gc.get_threshold()
    collect_less_often()
    keep_freed_memory()
    try:
        yield
    finally:
        gc.set_threshold(*before)


def ratio(name, numerator, denominator, **goal):
    return Figure(
        name,
        numerator / denominator,
        detail=f"{1e3 * numerator:.4g} ms / {1e3 * denominator:.4g} ms",
        **goal,
    )


def working_memory(name, route, request, most):
    """From bytes to bytes in a fresh process: its peak, less what it held before the call."""
    program = f"""import re, sys
from keycomp import Limits
from keycomp.api.jobs import CALCULATIONS
def peak(): return int(re.search(r"VmHWM:\\s+(\\d+)", open("/proc/self/status").read())[1]) * 1024
body = sys.stdin.buffer.read()
before = peak()
CALCULATIONS["/v1/{route}"](body, None, Limits())
print(peak() - before)"""
    output = subprocess.check_output(
        [sys.executable, "-c", program], input=json.dumps(request).encode()
    )
    return Figure(f"working memory in MB, {name}", int(output) / 1e6, most=most)


def grid(points, labs, missing=0.0):
    generator = np.random.default_rng(1)
    u = generator.uniform(0.5, 2, (points, labs)).round(2)
    values = generator.normal(0, u).round(2)
    cells = np.argwhere(generator.random((points, labs)) >= missing).tolist()
    return {
        "results": [result(f"L{lab}", values[p, lab], u[p, lab], point=f"P{p}") for p, lab in cells]
    }


def tool(name, package):
    if path := shutil.which(name) or shutil.which(name, path="/usr/sbin"):
        return path
    raise SystemExit(f"This needs {name}: apt-get install {package}")
