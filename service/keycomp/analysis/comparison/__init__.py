"""Evaluating a comparison."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from pydantic import BaseModel
from pydantic_core import to_json

from keycomp.analysis.answers import (
    AnswerModel,
    Fields,
    arithmetic,
    consistencies,
    enveloped,
    finished,
)
from keycomp.analysis.comparison.answer import sections
from keycomp.analysis.comparison.answer.matrices import included_matrices, require_available
from keycomp.analysis.comparison.answer.warnings import warn_about
from keycomp.analysis.comparison.request.cost import check_size
from keycomp.analysis.comparison.request.plan import Plan
from keycomp.analysis.comparison.solution import Solution
from keycomp.analysis.comparison.solver import Solver
from keycomp.collector import collector_paused
from keycomp.limits import DEFAULT_LIMITS, Limits
from keycomp.notices import Notices
from keycomp.validation import validated
from keycomp_schemas import (
    Comparison,
    DegreesOfEquivalence,
    Evaluation,
    PairwiseEquivalence,
    ReferenceValues,
)

ComparisonLike = Comparison | Mapping[str, Any]

SECTIONS: dict[type[BaseModel], set[str]] = {
    ReferenceValues: {"reference_values"},
    DegreesOfEquivalence: {"reference_values", "degrees_of_equivalence"},
    PairwiseEquivalence: {"pairwise"},
    Evaluation: {"reference_values", "degrees_of_equivalence", "pairwise", "corrected_results"},
}


def evaluate(request: ComparisonLike, *, limits: Limits = DEFAULT_LIMITS) -> Evaluation:
    """Reference values, degrees of equivalence, pairs and corrected results."""
    return _as_model(Evaluation, request, limits)


def reference_value(request: ComparisonLike, *, limits: Limits = DEFAULT_LIMITS) -> ReferenceValues:
    """The reference values and the consistency test."""
    return _as_model(ReferenceValues, request, limits)


def degrees_of_equivalence(
    request: ComparisonLike, *, limits: Limits = DEFAULT_LIMITS
) -> DegreesOfEquivalence:
    """The reference values, and each laboratory's degree of equivalence."""
    return _as_model(DegreesOfEquivalence, request, limits)


def pairwise_equivalence(
    request: ComparisonLike, *, limits: Limits = DEFAULT_LIMITS
) -> PairwiseEquivalence:
    """The matrix of equivalence."""
    return _as_model(PairwiseEquivalence, request, limits)


def comparison_json(model: type[BaseModel], request: ComparisonLike, limits: Limits) -> bytes:
    """Any of those four answers as JSON. Each point is written as it is solved, with no model for
    each number, so a large answer never stands in memory as objects."""
    plan = _checked_plan(request, limits, SECTIONS[model])
    head = enveloped(plan.request, [], Notices(), plan.method())
    del head["points"]
    written = dict.fromkeys(plan.table.points, b"")
    with arithmetic():
        for point in _solved_points(plan, SECTIONS[model]):
            written[point["point"]] = text = to_json(point, inf_nan_mode="constants")
            # These words may also be someone's name, so the model decides.
            if b"NaN" in text or b"Infinity" in text:
                finished(model, head | {"points": [point]})
    head["warnings"] = plan.notices.in_order(written)
    # One join, because each further copy of a large answer takes fresh memory.
    points = [piece for text in written.values() for piece in (b",", text)][1:]
    return b"".join([to_json(head)[:-1], b',"points":[', *points, b"]}"])


@collector_paused()
def _as_model(model: type[AnswerModel], request: ComparisonLike, limits: Limits) -> AnswerModel:
    plan = _checked_plan(request, limits, SECTIONS[model])
    points = comparison_points(plan, SECTIONS[model])
    return finished(model, enveloped(plan.request, points, plan.notices, plan.method()))


def _checked_plan(request: ComparisonLike, limits: Limits, wanted: Collection[str]) -> Plan:
    comparison = validated(Comparison, request, limits)
    plan = Plan(comparison, limits, Notices())
    require_available(comparison)
    check_size(plan, pairs="pairwise" in wanted)
    if not comparison.reference.sampled and comparison.monte_carlo.model_dump(
        exclude_defaults=True
    ):
        message = f"monte_carlo is not used: {comparison.reference.method} makes no draws here."
        plan.notices.warn("unused_option", message)
    return plan


def comparison_points(plan: Plan, wanted: Collection[str]) -> list[Fields]:
    """The points of an answer in their order, with the sections that are `wanted`."""
    with arithmetic():
        points = {point["point"]: point for point in _solved_points(plan, wanted)}
    return [points[name] for name in plan.table.points]


def _solved_points(plan: Plan, wanted: Collection[str]) -> Iterator[Fields]:
    reference = plan.request.reference
    for stack in plan.stacks(reference):
        solver = Solver(plan, stack, reference)
        found = {"point": stack.points} | solved_sections(solver, solver.solve(), wanted)
        for entries in zip(*found.values(), strict=True):
            yield dict(zip(found, entries, strict=True))


def solved_sections(
    solver: Solver, solution: Solution, wanted: Collection[str]
) -> dict[str, Sequence[Any]]:
    expansion = solver.plan.expansion
    tests = consistencies(solution.test, solver.reference.significance)
    warn_about(solver, solution, tests)
    found: dict[str, Sequence[Any]] = {}
    if "reference_values" in wanted:
        found["reference_values"] = sections.reference_values(solution, expansion)
        found["consistency"], found["excluded"] = tests, sections.excluded(solver)
        if fits := solver.fits or solution.fits:
            found["drift"] = fits
    if "degrees_of_equivalence" in wanted:
        found["degrees_of_equivalence"] = sections.degrees_of_equivalence(
            solver, solution, expansion
        )
    if "pairwise" in wanted:
        found["pairwise"] = sections.pairwise(solver, solution, expansion)
    if "corrected_results" in wanted:
        found["corrected_results"] = sections.corrected_results(solution, expansion)
    if solver.plan.request.include:
        found |= included_matrices(solver, solution)
    return found
