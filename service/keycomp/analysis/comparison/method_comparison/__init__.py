"""Every reference method on the same results, with tests that help to choose."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from keycomp.analysis.answers import Fields, answer_fields, refusing_overflow, validate_answer
from keycomp.analysis.comparison import ComparisonLike, solve
from keycomp.analysis.comparison.answer.sections import points_of
from keycomp.analysis.comparison.method_comparison.distribution_tests import distribution_tests_of
from keycomp.analysis.comparison.method_comparison.recommendation import candidates
from keycomp.analysis.comparison.methods import METHODS
from keycomp.analysis.comparison.request.plan import Plan
from keycomp.analysis.comparison.stacks.stack import Stack
from keycomp.analysis.context import JobContext
from keycomp.analysis.cost.comparison import symmetry_test_work
from keycomp.core.estimators.distribution_tests import SYMMETRY_DRAWS
from keycomp.errors import InputError, TooMuchWorkError
from keycomp.limits import DEFAULT_LIMITS, Limits
from keycomp.requests.validation import validate_request
from keycomp_schemas import Comparison, MethodComparison, Reference
from keycomp_schemas.reference import OWN_FIELDS, Method

_VARIANTS = [(name, variant) for name, method in METHODS.items() for variant in method.variants]
_VARIANTS += [(name, each) for name, method in METHODS.items() for each in method.further_variants]
# What the request's own reference passes on to each method that takes it.
_PASSED_ON = ("values", "pilot", "weights", "dark_uncertainty_scale")
_SECTIONS = ("reference_values", "degrees_of_equivalence")
_SHARED = ("labs", "significance", "leave_one_out")


def compare_methods(
    request: ComparisonLike, *, limits: Limits = DEFAULT_LIMITS
) -> MethodComparison:
    """Each method's reference value and discrepant laboratories, or why it does not apply.

    >>> results = [
    ...     {"lab": "NRC", "value": 0.0, "standard_uncertainty": 1},
    ...     {"lab": "INTI", "value": 5.0, "standard_uncertainty": 2},
    ... ]
    >>> [point] = compare_methods({"results": results}).points
    >>> {m.method: m.reference_values[0].value for m in point.methods if m.method == "mean"}
    {'mean': 2.5}
    """
    comparison, context = validate_request(Comparison, request, limits), JobContext.within(limits)
    unused = {name: None for name in ("include", "proficiency") if getattr(comparison, name)}
    for name in unused:
        context.notices.warn("unused_option", f"{name} is not used when methods are compared.")
    plan = Plan(comparison.model_copy(update=unused), context)
    references = [_variant(comparison.reference, method, variant) for method, variant in _VARIANTS]
    plan.check_draws()
    work = sum(plan.work(each, pairs=False) for each in references if each)
    limits.check_work(work + symmetry_test_work(len(comparison.results), SYMMETRY_DRAWS))

    with refusing_overflow():
        stacks = plan.stacks(singly=True)
        by_name = {stack.points[0]: _compare_at(plan, stack, references) for stack in stacks}
    points = [by_name[name] for name in plan.table.points]
    method = plan.method() | {"monte_carlo": comparison.monte_carlo.model_dump()}
    fields = answer_fields(comparison, points, context.notices, method)
    return validate_answer(MethodComparison, fields)


def _compare_at(plan: Plan, stack: Stack, references: list[Reference | None]) -> Fields:
    # Whatever is wrong for the plainest method is wrong with the request itself.
    plainest = plan.request.reference
    if not METHODS[plainest.method].required_field:
        plainest = Reference(**plainest.model_dump(include={*_SHARED}))
    solution = solve(stack, plan, replace(plan.options, reference=plainest), ())
    [tested] = points_of(solution, plan, ["reference_values"])
    outcome = _Outcomes(plan, stack)
    point = {
        "point": stack.points[0],
        "homogeneity": tested["consistency"],
        **distribution_tests_of(solution, plainest, plan.request.monte_carlo.seed),
        "methods": [
            {"method": method, "options": _options(variant, reference)}
            | (outcome(reference) if reference else _lacking(method))
            for (method, variant), reference in zip(_VARIANTS, references, strict=True)
        ],
    }
    return point | {"recommended": _recommended(point, plan, outcome, stack)}


def _variant(requested: Reference, method: Method, variant: Fields) -> Reference | None:
    """One method's reference, with what suits it of the requested one. None if it lacks a field."""
    if METHODS[method].required_field and requested.method != method:
        return None
    fields: dict[str, Any] = {
        name: getattr(requested, name) for name in _PASSED_ON if name in OWN_FIELDS[method]
    }
    # Only a departure from its own method's default is a choice to pass on.
    choice = "dark_uncertainty_in_doe"
    if choice in OWN_FIELDS[method] and getattr(requested, choice) != OWN_FIELDS[
        requested.method
    ].get(choice):
        fields[choice] = getattr(requested, choice)
    fields |= requested.model_dump(include={*_SHARED, "doe_uncertainty"}) | variant
    if "cut_off" in variant:
        fields["cut_off"] = requested.cut_off or True
    reference = Reference(method=method, **fields)
    reference.uncertainty = requested.uncertainty if reference.takes_scatter else "propagated"
    return reference


def _options(variant: Fields, reference: Reference | None) -> Fields:
    """The fields that tell a variant from the others of its method."""
    if reference is None:
        return variant
    return {name: getattr(reference, name) for name in variant} | reference.conventions


def _lacking(method: Method) -> Fields:
    field = METHODS[method].required_field
    reason = f"It needs {field}. Make it the request's own method to include it."
    return {"applicable": False, "reason": reason}


class _Outcomes:
    """Gives the outcome of any reference at one point, and solves each only once."""

    def __init__(self, plan: Plan, stack: Stack) -> None:
        self.plan, self.stack, self.known = plan, stack, dict[str, Fields]()

    def __call__(self, reference: Reference) -> Fields:
        if (key := reference.model_dump_json()) not in self.known:
            self.known[key] = _outcome(self.plan, self.stack, reference)
        return self.known[key]


def _outcome(plan: Plan, stack: Stack, reference: Reference) -> Fields:
    try:
        solution = solve(stack, plan, replace(plan.options, reference=reference), _SECTIONS)
        [solved] = points_of(solution, plan, _SECTIONS)
    except TooMuchWorkError:
        raise
    except InputError as error:
        return {"applicable": False, "reason": str(error)}
    values, labs = solved["reference_values"], solved["degrees_of_equivalence"]
    return {
        "applicable": True,
        "reference_values": values,
        "dark_uncertainty": values[0].get("dark_uncertainty"),
        "discrepant_labs": [lab["lab"] for lab in labs if abs(lab["en"] or 0) > 1],
        "excluded": solved["excluded"],
    }


def _recommended(
    point: Fields, plan: Plan, outcome: Callable[[Reference], Fields], stack: Stack
) -> Fields:
    requested = plan.request.reference
    kept = requested.model_dump(include={*_SHARED, "doe_uncertainty"}, exclude_defaults=True)
    references: list[Fields] = [
        {"reference": fields | kept, "reason": reason}
        for fields, reason in candidates(point, requested, len(stack.labels.artefacts))
    ]
    applying = (
        each for each in references[:-1] if outcome(Reference(**each["reference"]))["applicable"]
    )
    return next(applying, references[-1])
