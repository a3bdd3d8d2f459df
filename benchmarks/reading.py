"""Reading 100,000 rows, against release 0.1.0, which is taken from the repository's history."""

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

RELEASE = "78dfb5f"
PROGRAM = """import sys, time, keycomp
data, started = sys.stdin.buffer.read(), time.perf_counter()
keycomp.import_table(data)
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


def seconds(root, data):
    path = os.pathsep.join(str(root / part) for part in ("service", "schemas"))
    environment = os.environ | {"PYTHONPATH": path}
    return float(
        subprocess.check_output([sys.executable, "-c", PROGRAM], input=data, env=environment)
    )


def run():
    results = rows(["Laboratory", "Point", "Value", "u"], 0.5)
    files = {
        "results in CSV": as_csv(results),
        "results in xlsx": as_xlsx(results),
        "a budget in CSV": as_csv(rows(["Source", "Point", "u", "ci"], 1)),
    }
    archive = subprocess.check_output(["git", "archive", RELEASE, "service", "schemas"], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(folder, filter="data")
        for name, data in files.items():
            turns = [(seconds(ROOT, data), seconds(Path(folder), data)) for _ in range(2)]
            now, then = map(min, zip(*turns, strict=True))
            yield ratio(f"100,000 rows of {name}, now / release 0.1.0", now, then, most=1.5)
