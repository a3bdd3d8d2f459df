"""A solution as the sections of an answer, in the user's unit. Each gives one entry a point."""

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any

import numpy as np
from pydantic import BaseModel

from keycomp.analysis.answers import Fields
from keycomp.analysis.comparison.answer.matrices import included_matrices
from keycomp.analysis.comparison.answer.pairwise import pair_matrices
from keycomp.analysis.comparison.answer.scores import add_scores, plain_scores
from keycomp.analysis.comparison.methods.method import ReferenceFit
from keycomp.analysis.comparison.request.plan import Plan
from keycomp.analysis.comparison.solution import Solution
from keycomp.analysis.comparison.stacks.results import Results
from keycomp.analysis.quantities import consistency_fields, nan_as_none, quantity_fields
from keycomp.core.coverage import CoverageRule
from keycomp_schemas import (
    DegreesOfEquivalence,
    Evaluation,
    PairwiseEquivalence,
    ReferenceValues,
    Result,
)
from keycomp_schemas.answer import Answer
from keycomp_schemas.evaluation import CorrectedResult, EquivalencePoint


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


# `quantity_fields`, or `quantity_json`.
QuantityWriter = Callable[..., Sequence[Any]]


def points_of(
    solution: Solution, plan: Plan, wanted: Collection[str], write: QuantityWriter = quantity_fields
) -> Iterator[Fields]:
    """The fields of each point of a stack. `pairwise` is left as `PairMatrices`.

    `write` makes the long lists of quantities, unless more must be added to them.
    """
    fit, coverage = solution.fit, plan.options.coverage
    sections: dict[str, Sequence[Any]] = {"point": fit.results.stack.points}
    if "reference_values" in wanted:
        sections["reference_values"] = _reference_values(fit, coverage)
        sections["consistency"] = consistency_fields(fit.test, plan.request.reference.significance)
        sections["excluded"] = _excluded(solution)
        if solution.drift:
            sections["drift"] = solution.drift
    if "degrees_of_equivalence" in wanted:
        if plan.request.consequences:
            labs = _degrees_of_equivalence(solution, quantity_fields)
            add_scores([lab for point in labs for lab in point], solution, plan)
        else:
            labs = _degrees_of_equivalence(solution, write)
        sections["degrees_of_equivalence"] = labs
        if fit.results.stack.lacks_uncertainties:
            sections["scores"] = plain_scores(solution, plan)
    if "pairwise" in wanted:
        sections["pairwise"] = pair_matrices(solution)
    if "corrected_results" in wanted:
        sections["corrected_results"] = _corrected_results(fit.results, coverage, write)
    if plan.request.matrices:
        sections |= included_matrices(solution, plan.request.matrices)
    for entries in zip(*sections.values(), strict=True):
        point = dict(zip(sections, entries, strict=True))
        if "reference_values" in wanted and (unused := plan.table.superseded.get(point["point"])):
            point["superseded"] = [_as_reported(result) for result in unused]
        yield point


def _as_reported(result: Result) -> Fields:
    names = ("lab", "artefact", "date", "value")
    return {name: getattr(result, name) for name in names} | {
        "standard_uncertainty": result.u or None
    }


def _reference_values(fit: ReferenceFit, coverage: CoverageRule) -> list[list[Fields]]:
    scale = fit.results.scale
    more: dict[str, Any] = {"artefact": fit.artefacts}
    if fit.dark_variance is not None:
        more["dark_uncertainty"] = (np.sqrt(fit.dark_variance) * scale)[:, None]
    if fit.standard_deviation is not None:
        deviations = nan_as_none((fit.standard_deviation * scale)[:, None])
        more["standard_deviation"] = np.array(deviations, dtype=object)
    return quantity_fields(fit.reference.summary(coverage).unscaled(scale, fit.centre), **more)


def _excluded(solution: Solution) -> list[list[Fields]]:
    labels = solution.results.labels
    return [
        [{"lab": labels.lab(column), "artefact": labels.artefact(column)} for column in columns]
        for columns in solution.selection.excluded
    ]


def _corrected_results(
    results: Results, coverage: CoverageRule, write: QuantityWriter
) -> Sequence[Any]:
    labels = results.labels
    centre = results.centre[:, labels.artefact_of]
    summary = results.estimates.summary(coverage).unscaled(results.scale, centre)
    labs, artefacts = zip(*labels.labs_and_artefacts(), strict=True)
    more: dict[str, Any] = {} if labels.in_doe.all() else {"in_doe": labels.in_doe}
    return write(summary, results.has_uncertainty, lab=labs, artefact=artefacts, **more)


def _degrees_of_equivalence(solution: Solution, write: QuantityWriter) -> Sequence[Any]:
    summary, results = solution.summary, solution.fit.results
    assert summary
    labels, scale, in_doe = results.labels, results.scale, solution.equivalence.in_doe
    contributing = solution.fit.contributing & results.in_doe
    if summary.by_artefact is not None:
        write = quantity_fields
    points = write(
        summary.labs.unscaled(scale),
        in_doe,
        with_en=True,
        lab=labels.labs,
        in_reference=labels.any_of_lab(contributing),
    )
    if summary.by_artefact is None or summary.fn is None:
        return points

    artefacts = [artefact for _, artefact in labels.labs_and_artefacts()]
    parts = quantity_fields(
        summary.by_artefact.unscaled(scale),
        results.in_doe,
        with_en=True,
        artefact=artefacts,
        in_reference=contributing,
    )
    counts = iter(
        np.add.reduceat(results.in_doe.astype(int), labels.starts, axis=1)[in_doe].tolist()
    )
    fn = iter(nan_as_none(summary.fn[in_doe]))
    for point, of_point in zip(points, parts, strict=True):
        end = 0
        for fields in point:
            start, end = end, end + next(counts)
            fields["fn"], fields["by_artefact"] = next(fn), of_point[start:end]
    return points
