"""Evaluating a comparison."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from keycomp.analysis import sections
from keycomp.analysis.cautions import warn_about
from keycomp.analysis.envelope import (
    AnswerModel,
    Fields,
    answer,
    arithmetic,
    consistencies,
)
from keycomp.analysis.matrices import included_matrices, require_available
from keycomp.analysis.plan import Plan
from keycomp.analysis.solution import Solution
from keycomp.analysis.solver import Solver
from keycomp.analysis.work import check_size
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


def evaluate(request: ComparisonLike, *, limits: Limits = DEFAULT_LIMITS) -> Evaluation:
    """Reference values, degrees of equivalence, pairs and corrected results."""
    wanted = {"reference_values", "degrees_of_equivalence", "pairwise", "corrected_results"}
    return _answer(Evaluation, request, limits, wanted)


def reference_value(request: ComparisonLike, *, limits: Limits = DEFAULT_LIMITS) -> ReferenceValues:
    """The reference values and the consistency test."""
    return _answer(ReferenceValues, request, limits, {"reference_values"})


def degrees_of_equivalence(
    request: ComparisonLike, *, limits: Limits = DEFAULT_LIMITS
) -> DegreesOfEquivalence:
    """The reference values, and each laboratory's degree of equivalence."""
    wanted = {"reference_values", "degrees_of_equivalence"}
    return _answer(DegreesOfEquivalence, request, limits, wanted)


def pairwise_equivalence(
    request: ComparisonLike, *, limits: Limits = DEFAULT_LIMITS
) -> PairwiseEquivalence:
    """The matrix of equivalence."""
    return _answer(PairwiseEquivalence, request, limits, {"pairwise"})


@collector_paused()
def _answer(
    model: type[AnswerModel], request: ComparisonLike, limits: Limits, wanted: Collection[str]
) -> AnswerModel:
    comparison = validated(Comparison, request, limits)
    plan = Plan(comparison, limits, Notices())
    require_available(comparison)
    check_size(plan, pairs="pairwise" in wanted)
    if "monte_carlo" in comparison.model_fields_set and not comparison.reference.sampled:
        message = f"monte_carlo is not used: {comparison.reference.method} makes no draws here."
        plan.notices.warn("unused_option", message)
    return answer(model, comparison, comparison_points(plan, wanted), plan.notices, plan.method())


def comparison_points(plan: Plan, wanted: Collection[str]) -> list[Fields]:
    """The points of an answer, with the sections that are `wanted`."""
    points: dict[str | None, Fields] = {point: {"point": point} for point in plan.table.points}
    reference = plan.request.reference
    with arithmetic():
        for stack in plan.stacks(reference):
            solver = Solver(plan, stack, reference)
            for name, entries in solved_sections(solver, solver.solve(), wanted).items():
                for point, entry in zip(stack.points, entries, strict=True):
                    points[point][name] = entry
    return list(points.values())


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
