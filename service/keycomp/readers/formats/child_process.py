"""Running a library in a process of its own."""

import os
import pickle
import subprocess
import sys
from typing import Any

from keycomp.errors import InputError
from keycomp.readers.formats.archive import UNREADABLE

_SECONDS = 30


def run_program(path: str, **arguments: object) -> Any:
    """Give a program its arguments on standard input, and take its answer. Both are pickled."""
    # Python passes over entries that are not text.
    search_path = os.pathsep.join(entry for entry in sys.path if isinstance(entry, str))
    try:
        # Its errors are dropped: they may quote cells.
        output = subprocess.run(
            [sys.executable, "-P", path],
            input=pickle.dumps(arguments),
            capture_output=True,
            check=True,
            timeout=_SECONDS,
            env=os.environ | {"PYTHONPATH": search_path, "RUST_BACKTRACE": "0"},
        ).stdout
    except subprocess.SubprocessError:
        raise InputError(UNREADABLE) from None
    return pickle.loads(output)
