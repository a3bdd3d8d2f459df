"""The covariance and sensitivity matrices that `include` asks for."""

from collections.abc import Collection, Sequence
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from keycomp.analysis.answers import Fields
from keycomp.analysis.comparison.methods.method import ReferenceFit, as_linear
from keycomp.analysis.comparison.solution import Equivalence, Solution
from keycomp.analysis.comparison.stacks.results import Results
from keycomp.analysis.comparison.stacks.stack import Stack
from keycomp.core.arrays import Floats, Mask


class _Rows(NamedTuple):
    """Quantities that are the rows of a matrix."""

    quantities: Any
    labels: Sequence[Fields]
    shown: Mask
    """(points, quantities)"""


def included_matrices(solution: Solution, kinds: Collection[str]) -> dict[str, list[Fields]]:
    """Each kind of matrix that is asked for, with one entry for each point."""
    fit, equivalence = solution.fit, solution.equivalence
    matrices = {}
    if "covariance" in kinds:
        matrices["covariance"] = _covariances(_row_sets(fit, equivalence), fit.results)
    if "sensitivity" in kinds:
        # A convention changes the uncertainties, and not what the values depend on.
        row_sets = _row_sets(fit, equivalence.propagated or equivalence)
        del row_sets["corrected_results"]
        matrices["sensitivity"] = _sensitivities(row_sets, fit.results)
    return matrices


def _row_sets(fit: ReferenceFit, equivalence: Equivalence) -> dict[str, _Rows]:
    results, labels = fit.results, fit.results.labels
    cells = [{"lab": lab, "artefact": artefact} for lab, artefact in labels.labs_and_artefacts()]
    artefacts = [{"artefact": artefact} for artefact in fit.artefacts]
    labs = [{"lab": lab} for lab in labels.labs]
    row_sets = {
        "corrected_results": _Rows(results.estimates, cells, results.has_uncertainty),
        "reference_values": _Rows(fit.reference, artefacts, np.ones(fit.centre.shape, dtype=bool)),
        "degrees_of_equivalence": _Rows(equivalence.labs, labs, equivalence.in_doe),
    }
    if equivalence.by_artefact is not None:
        row_sets["by_artefact"] = _Rows(equivalence.by_artefact, cells, results.in_doe)
    return row_sets


def _covariances(row_sets: dict[str, _Rows], results: Results) -> list[Fields]:
    points: list[Fields] = [{} for _ in results.scale]
    for name, rows in row_sets.items():
        matrices = rows.quantities.covariance * np.square(results.scale)[:, None, None]
        for point, matrix, shown in zip(points, matrices, rows.shown, strict=True):
            labels, values = list(compress(rows.labels, shown)), matrix[shown][:, shown].tolist()
            point[name] = {"rows": labels, "columns": labels, "values": values}
    return points


def _sensitivities(row_sets: dict[str, _Rows], results: Results) -> list[Fields]:
    points: list[Fields] = [{} for _ in results.scale]
    for name, rows in row_sets.items():
        matrices = as_linear(rows.quantities).sensitivity(results.reported)
        matrices = np.broadcast_to(matrices, (len(points), *matrices.shape[1:]))
        for index, (point, shown) in enumerate(zip(points, rows.shown, strict=True)):
            by_result = _by_result(results.stack, index, matrices[index], shown)
            point[name] = {"rows": list(compress(rows.labels, shown))} | by_result
    return points


def _by_result(stack: Stack, point: int, matrix: Floats, shown: Mask) -> Fields:
    """A matrix's columns and values, with the columns in the order of the request's results."""
    columns = np.flatnonzero(stack.present[point])
    columns = columns[np.argsort(stack.rows[point, columns])]
    labels = [
        {"lab": stack.results[row].lab, "artefact": stack.results[row].artefact, "result": row}
        for row in stack.rows[point, columns].tolist()
    ]
    return {"columns": labels, "values": matrix[shown][:, columns].tolist()}
