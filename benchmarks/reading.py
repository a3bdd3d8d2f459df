"""Reading 100,000 rows, against release 0.2.0, which is taken from the repository's history."""

import io
import os
import random
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import openpyxl

from benchmarks.measuring import ratio
from tests.support import ROOT

RELEASE = "3b0921c"
PROGRAM = """import gc, sys, time, keycomp
if sys.argv[1] == "paused":
    gc.disable()
read, data = keycomp.import_table, sys.stdin.buffer.read()
started = time.perf_counter()
read(data)
print(time.perf_counter() - started)"""


def rows(headings, last):
    chance = random.Random(1)
    return [headings] + [
        [f"N{n % 50}", f"{n // 50 + 1} Hz", round(chance.uniform(0.5, 2), 3), last]
        for n in range(100_000)
    ]


def as_csv(table):
    return "\n".join(",".join(map(str, row)) for row in table).encode()


def as_xlsx(table):
    book, output = openpyxl.Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet()
    for row in table:
        sheet.append(row)
    book.save(output)
    return output.getvalue()


def seconds(root, data, collector):
    path = os.pathsep.join(str(root / part) for part in ("service", "schemas"))
    environment = os.environ | {"PYTHONPATH": path}
    return float(
        subprocess.check_output(
            [sys.executable, "-c", PROGRAM, collector], input=data, env=environment
        )
    )


def run():
    results = rows(["Laboratory", "Point", "Value", "u"], 0.5)
    # The release pauses Python's garbage collector itself, which is now left to the caller.
    cases = [
        ("results in CSV", as_csv(results), "paused", 0.5),
        ("results in CSV", as_csv(results), "running", 1),
        ("results in xlsx", as_xlsx(results), "paused", 1),
        ("a budget in CSV", as_csv(rows(["Source", "Point", "u", "ci"], 1)), "paused", 1.5),
    ]
    archive = subprocess.check_output(["git", "archive", RELEASE, "service", "schemas"], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(folder, filter="data")
        for name, data, collector, most in cases:
            roots = ROOT, Path(folder)
            turns = [[seconds(root, data, collector) for root in roots] for _ in range(2)]
            now, then = map(min, zip(*turns, strict=True))
            label = f"100,000 rows of {name}, collector {collector}, now / release 0.2.0"
            yield ratio(label, now, then, most=most)
