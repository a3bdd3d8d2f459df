"""Commands from cold, beside a Python that only imports the libraries that they stand on.

They run from a wheel installed in a folder of its own, with its bytecode, as users have it.
"""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from benchmarks.measuring import ratio, seconds
from keycomp import examples
from tests.support import ROOT

LIBRARIES = "import numpy, pydantic.main, scipy.special, typer, rich.table"


def run():
    with tempfile.TemporaryDirectory() as folder:
        install = [sys.executable, "-m", "pip", "install", "--no-deps", "--target", folder, ROOT]
        subprocess.run(install, check=True, capture_output=True)
        environment = os.environ | {"PYTHONPATH": folder}
        start = partial(subprocess.run, check=True, capture_output=True, env=environment)
        program = [sys.executable, Path(folder, "bin", "keycomp")]
        request = examples.FOLDER / "sim-em-k6a" / "request.json"
        libraries, evaluate, show_help = seconds(
            lambda: start([sys.executable, "-c", LIBRARIES]),
            lambda: start([*program, "evaluate", request]),
            lambda: start([*program, "--help"]),
            rounds=21,
        )
    yield ratio("keycomp evaluate on SIM.EM-K6a / the imports", evaluate, libraries, most=1.6)
    yield ratio("keycomp --help / the imports", show_help, libraries, most=0.7)
