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
from keycomp.analysis.comparison.answer.quantity_json import quantity_json
from keycomp.analysis.comparison.answer.sections import (
    SECTIONS,
    QuantityWriter,
    UnpairedEvaluation,
    points_of,
)
from keycomp.analysis.comparison.answer.serialising import answer_json
from keycomp.analysis.comparison.bridges import apply_bridges
from keycomp.analysis.comparison.contributors import EXCLUSIONS, select_contributors
from keycomp.analysis.comparison.corrections import at_reference_conditions, at_reference_date
from keycomp.analysis.comparison.covariance import reported_results
from keycomp.analysis.comparison.equivalence import (
    equivalence_of,
    summarise_equivalence,
)
from keycomp.analysis.comparison.leave_one_out import leaving_one_out
from keycomp.analysis.comparison.methods import METHODS, reference_values
from keycomp.analysis.comparison.methods.method import SolveOptions
from keycomp.analysis.comparison.pairs import pairwise_differences
from keycomp.analysis.comparison.refusals import require_statable
from keycomp.analysis.comparison.regional import regional_for_link
from keycomp.analysis.comparison.repeats import average_repeats
from keycomp.analysis.comparison.request.plan import Plan
from keycomp.analysis.comparison.solution import Solution
from keycomp.analysis.comparison.stacks.stack import Stack
from keycomp.analysis.comparison.transfer import with_transfer
from keycomp.analysis.comparison.warnings import warn_about
from keycomp.analysis.context import JobContext
from keycomp.analysis.quantities import quantity_fields
from keycomp.limits import DEFAULT_LIMITS, Limits
from keycomp.requests.validation import validate_request
from keycomp_schemas import (
    Comparison,
    DegreesOfEquivalence,
    Evaluation,
    PairwiseEquivalence,
    ReferenceValues,
)
from keycomp_schemas.evaluation import Pairwise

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
    "pairwise_equivalence",
    "reference_value",
    "regional_for_link",
    "solve",
]

ComparisonLike = Comparison | Mapping[str, Any]


def solve(stack: Stack, plan: Plan, options: SolveOptions, wanted: Collection[str]) -> Solution:
    """Take a stack of points through the stages of docs/methods.md, as far as they are `wanted`."""
    request, reference, notices = plan.request, options.reference, options.notices
    method = METHODS[reference.method]
    method.check(request)

    repeats = 0.0 if method.takes_repeats else request.same_lab_correlation
    results = reported_results(stack, repeats, request.traceability_scope, notices)
    results = at_reference_conditions(results, stack.corrections, notices)
    results, drift = at_reference_date(results, plan.drift, options.coverage, options.context)
    results = with_transfer(results, plan.transfers)
    results = apply_bridges(results, request.bridges or ())
    if not method.takes_repeats:
        results = average_repeats(results)
    selection = select_contributors(results, options)
    # No convention touches the pairs, so none may refuse a request for them alone.
    only_pairs = set(wanted) == {"pairwise"} and not request.matrices
    fit_options = options.as_propagated() if only_pairs else options
    fit = reference_values(results, selection.contributing, fit_options)
    equivalence = equivalence_of(fit)
    solution = Solution(results, selection, fit, equivalence, drift or fit.trends)

    if reference.leave_one_out and ("degrees_of_equivalence" in wanted or request.matrices):
        solution = leaving_one_out(solution, options, jointly=bool(request.matrices))
    elif "degrees_of_equivalence" in wanted or equivalence.by_artefact is not None:
        solution = replace(solution, summary=summarise_equivalence(fit, equivalence, fit_options))
    if "pairwise" in wanted:
        solution = replace(solution, pairs=pairwise_differences(fit.results, equivalence, options))
    require_statable(solution, options, wanted, request.matrices)
    warn_about(solution, fit_options, wanted)
    return solution


def evaluate(request: ComparisonLike, *, limits: Limits = DEFAULT_LIMITS) -> Evaluation:
    """Reference values, degrees of equivalence, pairs and corrected results.

    >>> from keycomp import examples
    >>> [point] = evaluate(examples.request("sim-em-120v")).points
    >>> len(point.degrees_of_equivalence) == len(point.pairwise.labs) == 5
    True
    """
    return _as_model(Evaluation, request, limits)


def evaluate_without_pairs(
    request: ComparisonLike, *, limits: Limits = DEFAULT_LIMITS
) -> UnpairedEvaluation:
    """What `evaluate` gives but for the pairs, which a report may leave out."""
    return _as_model(UnpairedEvaluation, request, limits)


def reference_value(request: ComparisonLike, *, limits: Limits = DEFAULT_LIMITS) -> ReferenceValues:
    """The reference values and the consistency test.

    >>> results = [
    ...     {"lab": "NRC", "value": 1.0, "standard_uncertainty": 0.5},
    ...     {"lab": "INTI", "value": 2.0, "standard_uncertainty": 0.5},
    ... ]
    >>> [point] = reference_value({"results": results}).points
    >>> point.reference_values[0].value, point.consistency.chi_squared
    (1.5, 2.0)
    """
    return _as_model(ReferenceValues, request, limits)


def degrees_of_equivalence(
    request: ComparisonLike, *, limits: Limits = DEFAULT_LIMITS
) -> DegreesOfEquivalence:
    """The reference values, and each laboratory's degree of equivalence.

    >>> results = [
    ...     {"lab": "NRC", "value": 1.0, "standard_uncertainty": 0.5},
    ...     {"lab": "INTI", "value": 2.0, "standard_uncertainty": 0.5},
    ... ]
    >>> [point] = degrees_of_equivalence({"results": results}).points
    >>> [(each.lab, each.value) for each in point.degrees_of_equivalence]
    [('NRC', -0.5), ('INTI', 0.5)]
    """
    return _as_model(DegreesOfEquivalence, request, limits)


def pairwise_equivalence(
    request: ComparisonLike, *, limits: Limits = DEFAULT_LIMITS
) -> PairwiseEquivalence:
    """The matrix of equivalence.

    >>> results = [
    ...     {"lab": "NRC", "value": 1.0, "standard_uncertainty": 3},
    ...     {"lab": "INTI", "value": 2.0, "standard_uncertainty": 4},
    ... ]
    >>> pairs = pairwise_equivalence({"results": results}).points[0].pairwise
    >>> pairs.value[0][1], pairs.standard_uncertainty[0][1]
    (-1.0, 5.0)
    """
    return _as_model(PairwiseEquivalence, request, limits)


def comparison_json(model: type[BaseModel], request: ComparisonLike, limits: Limits) -> bytes:
    """The answer that has this model, as JSON. No model is made on the way."""
    plan = _checked_plan(request, limits, SECTIONS[model])
    with refusing_overflow():
        return answer_json(model, plan, _solved_points(plan, SECTIONS[model], quantity_json))


def comparison_points(plan: Plan, wanted: Collection[str]) -> list[Fields]:
    """The points of an answer in their order, with the sections that are `wanted`."""
    points = {}
    with refusing_overflow():
        for point in _solved_points(plan, wanted, quantity_fields):
            if "pairwise" in point:
                point["pairwise"] = point["pairwise"].as_lists()
            points[point["point"]] = point
    return [points[name] for name in plan.table.points]


def _as_model(model: type[AnswerModel], request: ComparisonLike, limits: Limits) -> AnswerModel:
    plan = _checked_plan(request, limits, SECTIONS[model])
    points = comparison_points(plan, SECTIONS[model])
    for point in points:
        if "pairwise" in point:
            # They were checked as arrays. Checking each cell again would add 30 % to the call.
            point["pairwise"] = Pairwise.model_construct(**point["pairwise"])
    return validate_answer(model, answer_fields(plan.request, points, plan.notices, plan.method()))


def _checked_plan(request: ComparisonLike, limits: Limits, wanted: Collection[str]) -> Plan:
    comparison = validate_request(Comparison, request, limits)
    plan, reference = Plan(comparison, JobContext.within(limits)), comparison.reference
    plan.check_size(pairs="pairwise" in wanted)
    if not reference.sampled and comparison.monte_carlo.model_dump(exclude_defaults=True):
        message = f"monte_carlo is not used: {reference.method} makes no draws here."
        plan.notices.warn("unused_option", message)
    if "degrees_of_equivalence" not in wanted:
        for name in comparison.consequences:
            message = f"{name} is not used: it is for degrees of equivalence."
            plan.notices.warn("unused_option", message)
    return plan


def _solved_points(plan: Plan, wanted: Collection[str], write: QuantityWriter) -> Iterator[Fields]:
    for stack in plan.stacks():
        yield from points_of(solve(stack, plan, plan.options, wanted), plan, wanted, write)
