"""A solution as the sections of an answer, in the user's unit. Each gives one entry a point."""

from collections.abc import Collection, Iterator, Sequence
from itertools import compress
from typing import Any

import numpy as np
from pydantic import BaseModel

from keycomp.analysis.answers import Fields, consistency_fields, nan_as_none, quantity_fields
from keycomp.analysis.comparison.answer.matrices import included_matrices
from keycomp.analysis.comparison.answer.scores import add_scores
from keycomp.analysis.comparison.methods.method import ReferenceFit
from keycomp.analysis.comparison.request.plan import Plan
from keycomp.analysis.comparison.solution import Solution
from keycomp.analysis.comparison.stacks.results import Results
from keycomp.core.arrays import Floats
from keycomp.core.coverage import CoverageRule
from keycomp_schemas import (
    DegreesOfEquivalence,
    Evaluation,
    PairwiseEquivalence,
    ReferenceValues,
    Result,
)
from keycomp_schemas.answer import Answer
from keycomp_schemas.evaluation import CorrectedResult, EquivalencePoint, Pairwise


class _UnpairedPoint(EquivalencePoint):
    corrected_results: list[CorrectedResult]


class UnpairedEvaluation(Answer):
    """What a report needs if it leaves the pairs out."""

    points: list[_UnpairedPoint]


SECTIONS: dict[type[BaseModel], set[str]] = {
    ReferenceValues: {"reference_values"},
    DegreesOfEquivalence: {"reference_values", "degrees_of_equivalence"},
    PairwiseEquivalence: {"pairwise"},
    UnpairedEvaluation: {"reference_values", "degrees_of_equivalence", "corrected_results"},
    Evaluation: {"reference_values", "degrees_of_equivalence", "pairwise", "corrected_results"},
}


def points_of(solution: Solution, plan: Plan, wanted: Collection[str]) -> Iterator[Fields]:
    fit, coverage = solution.fit, plan.options.coverage
    found: dict[str, Sequence[Any]] = {"point": fit.results.stack.points}
    if "reference_values" in wanted:
        found["reference_values"] = _reference_values(fit, coverage)
        found["consistency"] = consistency_fields(fit.test, plan.request.reference.significance)
        found["excluded"] = _excluded(solution)
        if solution.drift:
            found["drift"] = solution.drift
    if "degrees_of_equivalence" in wanted:
        found["degrees_of_equivalence"] = labs = _degrees_of_equivalence(solution)
        if plan.request.consequences:
            add_scores([lab for point in labs for lab in point], solution, plan)
    if "pairwise" in wanted:
        found["pairwise"] = _pairwise(solution)
    if "corrected_results" in wanted:
        found["corrected_results"] = _corrected_results(fit.results, coverage)
    if plan.request.matrices:
        found |= included_matrices(solution, plan.request.matrices)
    for entries in zip(*found.values(), strict=True):
        point = dict(zip(found, entries, strict=True))
        if "reference_values" in wanted and (unused := plan.table.superseded.get(point["point"])):
            point["superseded"] = [_as_reported(result) for result in unused]
        yield point


def _as_reported(result: Result) -> Fields:
    names = ("lab", "artefact", "date", "value")
    return {name: getattr(result, name) for name in names} | {"standard_uncertainty": result.u}


def _reference_values(fit: ReferenceFit, coverage: CoverageRule) -> list[list[Fields]]:
    scale = fit.results.scale
    more: dict[str, Any] = {"artefact": fit.artefacts}
    if fit.dark_variance is not None:
        more["dark_uncertainty"] = (np.sqrt(fit.dark_variance) * scale)[:, None]
    return quantity_fields(fit.reference.summary(coverage).unscaled(scale, fit.centre), **more)


def _excluded(solution: Solution) -> list[list[Fields]]:
    labels = solution.results.labels
    return [
        [{"lab": labels.lab(column), "artefact": labels.artefact(column)} for column in columns]
        for columns in solution.selection.excluded
    ]


def _corrected_results(results: Results, coverage: CoverageRule) -> list[list[Fields]]:
    labels = results.labels
    centre = results.centre[:, labels.artefact_of]
    summary = results.estimates.summary(coverage).unscaled(results.scale, centre)
    labs, artefacts = zip(*labels.labs_and_artefacts(), strict=True)
    more: dict[str, Any] = {} if labels.in_doe.all() else {"in_doe": labels.in_doe}
    return quantity_fields(summary, results.present, lab=labs, artefact=artefacts, **more)


def _degrees_of_equivalence(solution: Solution) -> list[list[Fields]]:
    stated, results = solution.summary, solution.fit.results
    assert stated
    labels, scale, in_doe = results.labels, results.scale, solution.equivalence.in_doe
    contributing = solution.fit.contributing & results.in_doe
    points = quantity_fields(
        stated.labs.unscaled(scale),
        in_doe,
        with_en=True,
        lab=labels.labs,
        in_reference=labels.any_of_lab(contributing),
    )
    if stated.by_artefact is None or stated.fn is None:
        return points

    artefacts = [artefact for _, artefact in labels.labs_and_artefacts()]
    parts = quantity_fields(
        stated.by_artefact.unscaled(scale),
        results.in_doe,
        with_en=True,
        artefact=artefacts,
        in_reference=contributing,
    )
    counts = iter(np.add.reduceat(results.in_doe * 1, labels.starts, axis=1)[in_doe].tolist())
    fn = iter(nan_as_none(stated.fn[in_doe]))
    for point, own in zip(points, parts, strict=True):
        end = 0
        for fields in point:
            start, end = end, end + next(counts)
            fields["fn"], fields["by_artefact"] = next(fn), own[start:end]
    return points


def _pairwise(solution: Solution) -> list[Pairwise]:
    assert solution.pairs
    results, in_doe = solution.fit.results, solution.equivalence.in_doe
    pairs = solution.pairs.unscaled(results.scale)
    matrices = pairs.value, pairs.standard_uncertainty, pairs.expanded_uncertainty
    counts, found = in_doe.sum(axis=1), {}
    # Points with equally many laboratories are cut out of the stack together.
    for count in set(counts.tolist()):
        points = np.flatnonzero(counts == count)
        values, u, expanded = matrices
        if len(points) < len(counts) or count < in_doe.shape[1]:
            labs = in_doe[points].nonzero()[1].reshape(len(points), count)
            cells = points[:, None, None], labs[:, :, None], labs[:, None, :]
            values, u, expanded = (each[cells] for each in matrices)
        en = values / expanded
        # Checked here as arrays, which spares pydantic a visit to every cell.
        exact = expanded == 0
        if not (np.isfinite(values) & np.isfinite(expanded) & (np.isfinite(en) | exact)).all():
            raise OverflowError
        ratios = en.tolist()
        for point, row, column in zip(*(each.tolist() for each in exact.nonzero()), strict=True):
            ratios[point][row][column] = None
        rows = zip(values.tolist(), _symmetric(u), _symmetric(expanded), ratios, strict=True)
        for point, own in zip(points.tolist(), rows, strict=True):
            found[point] = Pairwise.model_construct(
                labs=list(compress(results.labels.labs, in_doe[point].tolist())),
                value=own[0],
                standard_uncertainty=own[1],
                expanded_uncertainty=own[2],
                en=own[3],
            )
    return [found[point] for point in range(len(counts))]


def _symmetric(matrices: Floats) -> list[list[list[float]]]:
    """As lists whose two halves share their numbers, which halves their memory."""
    count = matrices.shape[1]
    first, second = np.triu_indices(count)
    place = np.empty((count, count), dtype=np.intp)
    place[first, second] = place[second, first] = np.arange(len(first))
    half = matrices.reshape(len(matrices), count**2).take(first * count + second, axis=1)
    nested: list[list[list[float]]] = half.astype(object).take(place, axis=1).tolist()
    return nested
