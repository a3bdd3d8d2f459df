"""Requests just past each default limit. As a program, it tries one under caps on memory and time.

The caps are far below what the work would take, so only a refusal that comes first can pass.
"""

import json
import sys

from keycomp.api import jobs
from keycomp.limits import Limits
from keycomp_schemas import ImportOptions
from tests.readers.test_workbooks import far_cell, swollen
from tests.support import comparison, component, result

MEMORY, PROCESSOR_SECONDS = 2**30, 20


def grid(points, labs, **options):
    results = [
        result(f"L{lab}", lab % 7, 1, point=f"P{point}")
        for point in range(points)
        for lab in range(labs)
    ]
    return {"results": results, **options}


def nested(depth):
    return {"name": "x", "components": [nested(depth - 1)]} if depth else component("x", 1)


def long_audit():
    row = {"quantity": "reference_value", "field": "value", "printed": "1"}
    return {"comparison": grid(1, 2000), "printed": [row]}


def side(prefix):
    return [result("both", 1, 1), *(result(f"{prefix}{n}", 1, 1) for n in range(1500))]


def sampled(labs, draws):
    return comparison(
        range(labs), [1] * labs, reference={"method": "median"}, monte_carlo={"draws": draws}
    )


CASES = {
    "results": ("evaluation", lambda: grid(100_001, 1), 413, "max_results"),
    "empty objects": ("evaluation", lambda: {"results": [{}] * 4_000_000}, 413, "max_results"),
    "results at a point": ("evaluation", lambda: grid(1, 2001), 413, "max_results_per_point"),
    "pairs": ("evaluation", lambda: grid(50, 2000), 413, "max_matrix_cells"),
    "covariances": (
        "reference-value",
        lambda: grid(9, 2000, include=["covariance"]),
        413,
        "max_matrix_cells",
    ),
    "cross pairs": (
        "link",
        lambda: {"regional": side("R"), "key": side("K")},
        413,
        "max_matrix_cells",
    ),
    "subsets": (
        "reference-value",
        lambda: grid(9, 2000, reference={"exclusion": "largest_consistent_subset"}),
        413,
        "max_work",
    ),
    "methods": ("method-comparison", lambda: grid(3000, 30), 413, "max_work"),
    "audit": ("audit", long_audit, 413, "max_work"),
    "shared components": (
        "budget",
        lambda: {
            "components": [
                component(f"c{n}", 1, point=None if n < 1000 else str(n)) for n in range(50_000)
            ]
        },
        413,
        "max_results",
    ),
    "nesting": ("budget", lambda: {"components": [nested(20)]}, 422, "max_nesting"),
    "draws": ("evaluation", lambda: sampled(3, 10_000_001), 422, "max_draws"),
    "kept draws": ("evaluation", lambda: sampled(51, 1_000_000), 422, "max_kept_draws"),
    "body": ("import", lambda: b"A,1,1\n" * 2_800_000, 413, "max_body_bytes"),
    "unzipped": ("import", swollen, 413, "max_unzipped_bytes"),
    "cells": ("import", far_cell, 413, "max_table_cells"),
}

if __name__ == "__main__":
    import resource

    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY, MEMORY))
    resource.setrlimit(resource.RLIMIT_CPU, (PROCESSOR_SECONDS, PROCESSOR_SECONDS))
    route, make, _, _ = CASES[sys.argv[1]]
    if route == "import":
        call = jobs.import_file, make(), ImportOptions()
    else:
        body = json.dumps(make(), separators=(",", ":")).encode()
        call = jobs.CALCULATIONS[f"/v1/{route}"], body, None
    sys.stdout.buffer.write(jobs.run_to_reply(*call, Limits()).body)
