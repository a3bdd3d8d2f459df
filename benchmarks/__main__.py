"""python -m benchmarks [GROUP ...]. Each time is set against another from the same run."""

import importlib
import os
import sys

GROUPS = (
    "comparison",
    "startup",
    "consensus",
    "scaling",
    "reading",
    "reports",
    "page",
    "service",
    "soak",
    "replicas",
)

if __name__ == "__main__":
    # As in the service, and before numpy loads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    chosen = sys.argv[1:] or GROUPS
    if unknown := set(chosen) - {*GROUPS, "generated"}:
        sys.exit(f"There is no {', '.join(unknown)}. Choose from {', '.join(GROUPS)}, generated.")
    figures = []
    for group in chosen:
        print(f"\n{group}")
        for figure in importlib.import_module(f"benchmarks.{group}").run():
            print(f"  {figure}", flush=True)
            figures.append(figure)
    sys.exit(0 if all(figure.met for figure in figures) else 1)
