"""The covariance and sensitivity matrices that `include` asks for."""

from dataclasses import replace

import numpy as np

from keycomp.analysis.answers import Fields
from keycomp.analysis.comparison.answer.sections import left_out
from keycomp.analysis.comparison.solution import Solution
from keycomp.analysis.comparison.solver import LINEAR, Solver, linear
from keycomp.core.arrays import Floats, Mask
from keycomp.core.estimates import Estimates
from keycomp.errors import InputError
from keycomp_schemas import Comparison


def require_available(request: Comparison) -> None:
    reference, include = request.reference, request.include or ()
    if "sensitivity" in include and (reference.sampled or reference.method == "hierarchical_bayes"):
        raise InputError(
            f"This {reference.method} is not a weighted sum of the results, so it has no "
            "sensitivity matrix. Remove sensitivity from include.",
            "/include",
        )
    if include and reference.leave_one_out and reference.method not in LINEAR:
        raise InputError(
            f"With leave_one_out, {reference.method} fits another model for each laboratory, so "
            "there are no joint matrices. Remove include.",
            "/include",
        )


def included_matrices(solver: Solver, solution: Solution) -> dict[str, list[Fields]]:
    """Each kind that is asked for, with one entry a point."""
    include, stack = solver.plan.request.include or (), solver.stack
    solution = _with_each_left_out(solver, solution)
    layout = solution.corrected.layout
    cells = [{"lab": lab, "artefact": artefact} for lab, artefact in layout.labels()]
    parts = {
        "corrected_results": (solution.corrected.estimates, cells),
        "reference_values": (solution.reference, [{"artefact": a} for a in solution.artefacts]),
        "degrees_of_equivalence": (solution.equivalence, [{"lab": lab} for lab in layout.labs]),
    }
    if solution.by_artefact is not None:
        parts["by_artefact"] = (solution.by_artefact, cells)

    found: dict[str, list[Fields]] = {kind: [{} for _ in stack.points] for kind in include}
    square = np.square(solution.corrected.scale)[:, None, None]
    for name, (quantities, rows) in parts.items():
        if "covariance" in found:
            matrices = (quantities.covariance * square).tolist()
            for point, values in zip(found["covariance"], matrices, strict=True):
                point[name] = {"rows": rows, "columns": rows, "values": values}
        if "sensitivity" in found and name != "corrected_results":
            each = zip(found["sensitivity"], stack.rows, _stacked(linear(quantities)), strict=True)
            for point, results, matrix in each:
                order = np.argsort(results)
                columns = [
                    {
                        "lab": stack.results[r].lab,
                        "artefact": stack.results[r].artefact,
                        "result": r,
                    }
                    for r in results[order].tolist()
                ]
                point[name] = {
                    "rows": rows,
                    "columns": columns,
                    "values": matrix[:, order].tolist(),
                }
    return found


def _stacked(estimates: Estimates) -> Floats:
    return np.broadcast_to(estimates.sensitivity, (*estimates.values.shape, estimates.inputs.count))


def _with_each_left_out(solver: Solver, solution: Solution) -> Solution:
    layout = solution.corrected.layout
    for lab, without in left_out(solver):
        own = np.arange(len(layout.labs)) == lab
        merged = _splice(linear(solution.equivalence), linear(without.equivalence), own)
        parts = solution.by_artefact and _splice(
            solution.by_artefact, linear(without.by_artefact), layout.lab_of == lab
        )
        solution = replace(solution, equivalence=merged, by_artefact=parts)
    return solution


def _splice(estimates: Estimates, other: Estimates, rows: Mask) -> Estimates:
    return Estimates(
        np.where(rows, other.values, estimates.values),
        np.where(rows[:, None], other.sensitivity, estimates.sensitivity),
        estimates.inputs,
    )
