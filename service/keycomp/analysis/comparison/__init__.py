"""Evaluating a comparison. `solve` is the list of its stages, and each stage is a file here."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

from pydantic import BaseModel

from keycomp.analysis.answers import (
    AnswerModel,
    Fields,
    answer_fields,
    refusing_overflow,
    validate_answer,
)
from keycomp.analysis.comparison.answer.sections import SECTIONS, UnpairedEvaluation, points_of
from keycomp.analysis.comparison.answer.serialising import as_json
from keycomp.analysis.comparison.bridges import apply_bridges
from keycomp.analysis.comparison.contributors import EXCLUSIONS, select_contributors
from keycomp.analysis.comparison.corrections import at_reference_conditions, at_reference_date
from keycomp.analysis.comparison.covariance import reported_results
from keycomp.analysis.comparison.equivalence import (
    equivalence_of,
    leaving_one_out,
    summarise_equivalence,
)
from keycomp.analysis.comparison.methods import METHODS, reference_values
from keycomp.analysis.comparison.methods.method import SolveOptions
from keycomp.analysis.comparison.pairs import pairwise_differences
from keycomp.analysis.comparison.regional import link_forms
from keycomp.analysis.comparison.repeats import average_repeats
from keycomp.analysis.comparison.request.plan import Plan
from keycomp.analysis.comparison.solution import Solution
from keycomp.analysis.comparison.stacks.stack import Stack
from keycomp.analysis.comparison.transfer import with_transfer
from keycomp.analysis.comparison.warnings import warn_about
from keycomp.limits import DEFAULT_LIMITS, Limits
from keycomp.requests.validation import validate_request
from keycomp.text.warnings import Notices
from keycomp_schemas import (
    Comparison,
    DegreesOfEquivalence,
    Evaluation,
    PairwiseEquivalence,
    ReferenceValues,
)

__all__ = [
    "EXCLUSIONS",
    "METHODS",
    "SECTIONS",
    "ComparisonLike",
    "Plan",
    "comparison_json",
    "comparison_points",
    "degrees_of_equivalence",
    "evaluate",
    "evaluate_without_pairs",
    "link_forms",
    "pairwise_equivalence",
    "reference_value",
    "solve",
]

ComparisonLike = Comparison | Mapping[str, Any]


def solve(stack: Stack, plan: Plan, options: SolveOptions, wanted: Collection[str]) -> Solution:
    """The stages of docs/methods.md, for a stack of points. Each is handed just what it needs."""
    request, reference, notices = plan.request, options.reference, options.notices
    method = METHODS[reference.method]
    method.check(request)

    repeats = 0.0 if method.takes_repeats else request.same_lab_correlation
    results = reported_results(stack, repeats, request.traceability_scope, notices)
    results = at_reference_conditions(results, stack.corrections, notices)
    results, drift = at_reference_date(results, plan.drift, options.coverage, notices)
    results = with_transfer(results, plan.transfers)
    results = apply_bridges(results, request.bridges or ())
    if not method.takes_repeats:
        results = average_repeats(results)
    selection = select_contributors(results, options)
    fit = reference_values(results, selection.contributing, options)
    equivalence = equivalence_of(fit)
    solution = Solution(results, selection, fit, equivalence, drift or fit.trends)

    if reference.leave_one_out and ("degrees_of_equivalence" in wanted or request.matrices):
        solution = leaving_one_out(solution, options, jointly=bool(request.matrices))
    elif "degrees_of_equivalence" in wanted or equivalence.by_artefact is not None:
        solution = replace(solution, summary=summarise_equivalence(fit, equivalence, options))
    if "pairwise" in wanted:
        solution = replace(solution, pairs=pairwise_differences(fit.results, equivalence, options))
    warn_about(solution, options)
    return solution


def evaluate(request: ComparisonLike, *, limits: Limits = DEFAULT_LIMITS) -> Evaluation:
    """Reference values, degrees of equivalence, pairs and corrected results."""
    return _as_model(Evaluation, request, limits)


def evaluate_without_pairs(
    request: ComparisonLike, *, limits: Limits = DEFAULT_LIMITS
) -> UnpairedEvaluation:
    return _as_model(UnpairedEvaluation, request, limits)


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
    """Any of those four answers as JSON."""
    plan = _checked_plan(request, limits, SECTIONS[model])
    with refusing_overflow():
        return as_json(model, plan, _solved_points(plan, SECTIONS[model]))


def comparison_points(plan: Plan, wanted: Collection[str]) -> list[Fields]:
    """The points of an answer in their order, with the sections that are `wanted`."""
    with refusing_overflow():
        points = {point["point"]: point for point in _solved_points(plan, wanted)}
    return [points[name] for name in plan.table.points]


def _as_model(model: type[AnswerModel], request: ComparisonLike, limits: Limits) -> AnswerModel:
    plan = _checked_plan(request, limits, SECTIONS[model])
    points = comparison_points(plan, SECTIONS[model])
    return validate_answer(model, answer_fields(plan.request, points, plan.notices, plan.method()))


def _checked_plan(request: ComparisonLike, limits: Limits, wanted: Collection[str]) -> Plan:
    comparison = validate_request(Comparison, request, limits)
    plan = Plan(comparison, limits, Notices())
    plan.check_size(pairs="pairwise" in wanted)
    if not comparison.reference.sampled and comparison.monte_carlo.model_dump(
        exclude_defaults=True
    ):
        message = f"monte_carlo is not used: {comparison.reference.method} makes no draws here."
        plan.notices.warn("unused_option", message)
    for name in comparison.consequences if "degrees_of_equivalence" not in wanted else ():
        plan.notices.warn("unused_option", f"{name} is not used: it is for degrees of equivalence.")
    return plan


def _solved_points(plan: Plan, wanted: Collection[str]) -> Iterator[Fields]:
    for stack in plan.stacks():
        yield from points_of(solve(stack, plan, plan.options, wanted), plan, wanted)
