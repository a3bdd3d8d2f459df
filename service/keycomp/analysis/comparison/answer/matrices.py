"""The covariance and sensitivity matrices that `include` asks for."""

from collections.abc import Collection, Sequence
from itertools import compress
from typing import Any

import numpy as np

from keycomp.analysis.answers import Fields
from keycomp.analysis.comparison.methods.method import as_linear
from keycomp.analysis.comparison.solution import Solution
from keycomp.analysis.comparison.stacks.stack import Stack
from keycomp.core.arrays import Floats, Mask


def included_matrices(solution: Solution, kinds: Collection[str]) -> dict[str, list[Fields]]:
    """Each kind that is asked for, with one entry a point."""
    fit, equivalence = solution.fit, solution.equivalence
    results, labels = fit.results, fit.results.labels
    cells = [{"lab": lab, "artefact": artefact} for lab, artefact in labels.labs_and_artefacts()]
    artefacts = [{"artefact": artefact} for artefact in fit.artefacts]
    labs = [{"lab": lab} for lab in labels.labs]
    parts: dict[str, tuple[Any, Sequence[Fields], Mask]] = {
        "corrected_results": (results.estimates, cells, results.present),
        "reference_values": (fit.reference, artefacts, np.ones(fit.centre.shape, dtype=bool)),
        "degrees_of_equivalence": (equivalence.labs, labs, equivalence.in_doe),
    }
    if equivalence.by_artefact is not None:
        parts["by_artefact"] = (equivalence.by_artefact, cells, results.in_doe)

    real = equivalence.propagated or equivalence
    moving = {"degrees_of_equivalence": real.labs, "by_artefact": real.by_artefact}

    found: dict[str, list[Fields]] = {kind: [{} for _ in results.scale] for kind in kinds}
    for name, (estimates, row_labels, shown) in parts.items():
        if "covariance" in found:
            matrices = estimates.covariance * np.square(results.scale)[:, None, None]
            for point, matrix, own in zip(found["covariance"], matrices, shown, strict=True):
                rows = list(compress(row_labels, own))
                point[name] = {
                    "rows": rows,
                    "columns": rows,
                    "values": matrix[own][:, own].tolist(),
                }
        if "sensitivity" in found and name != "corrected_results":
            matrices = as_linear(moving.get(name, estimates)).sensitivity(results.reported)
            for row, point in enumerate(found["sensitivity"]):
                matrix = matrices[min(row, len(matrices) - 1)]
                point[name] = {"rows": list(compress(row_labels, shown[row]))} | _by_result(
                    results.stack, row, matrix, shown[row]
                )
    return found


def _by_result(stack: Stack, point: int, matrix: Floats, shown: Mask) -> Fields:
    """With the columns in the order of the request."""
    columns = np.flatnonzero(stack.present[point])
    columns = columns[np.argsort(stack.rows[point, columns])]
    row_labels = [
        {"lab": stack.results[row].lab, "artefact": stack.results[row].artefact, "result": row}
        for row in stack.rows[point, columns].tolist()
    ]
    return {"columns": row_labels, "values": matrix[shown][:, columns].tolist()}
