"""Every reference method on the same results, with tests that help to choose."""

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
    works = [plan.work(each, pairs=False) for each in references if each]
    # With `include`, the recommended method is solved once more.
    work = sum(works) + (2 * max(works) if comparison.include else 0)
    limits.check_work(work + symmetry_test_work(len(comparison.results), SYMMETRY_DRAWS))

    with refusing_overflow():
        stacks = plan.stacks(singly=True)
        by_name = {
            stack.points[0]: _compare_at(plan, comparison, stack, references) for stack in stacks
        }
    points = [by_name[name] for name in plan.table.points]
    method = plan.method() | {"monte_carlo": comparison.monte_carlo.model_dump()}
    fields = answer_fields(comparison, points, context.notices, method)
    return validate_answer(MethodComparison, fields)


def _compare_at(
    plan: Plan, request: Comparison, stack: Stack, references: list[Reference | None]
) -> Fields:
    # Whatever is wrong for the plainest method is wrong with the request itself.
    plainest = _plainest(request.reference, stack)
    solution = solve(stack, plan, replace(plan.options, reference=plainest), ["reference_values"])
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
    choices = list(candidates(point, request.reference, solution))
    return point | {"recommended": _recommended(choices, request, outcome)}


def _plainest(requested: Reference, stack: Stack) -> Reference:
    if METHODS[requested.method].required_field:
        return requested
    shared = requested.model_dump(include={*_SHARED})
    if (stack.in_reference_labs & ~stack.has_uncertainty).any():
        return Reference(method="mean", uncertainty="dispersion", **shared)
    return Reference(**shared)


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

    def can_be_posted(self, request: Comparison, reference: Reference) -> bool:
        """Whether the request is answered with this reference, whatever it includes."""
        if not self(reference)["applicable"]:
            return False
        if not request.include:
            return True
        try:
            trial = self.plan.for_trial(request.model_copy(update={"reference": reference}))
            solve(self.stack, trial, trial.options, _SECTIONS)
        except TooMuchWorkError:
            raise
        except InputError:
            return False
        return True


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
    choices: list[tuple[Fields, str]], request: Comparison, outcomes: _Outcomes
) -> Fields:
    """The best choice that can be posted, with as many of the request's own options as may stay."""
    options = request.reference.model_dump(
        include={*_SHARED, "doe_uncertainty"}, exclude_defaults=True
    )
    for dropped in (None, "doe_uncertainty", "leave_one_out"):
        kept = {name: value for name, value in options.items() if name != dropped}
        for fields, reason in choices:
            reference = {name: value for name, value in fields.items() if name != dropped} | kept
            if not outcomes.can_be_posted(request, Reference(**reference)):
                continue
            if dropped:
                reason += f" No method can take {dropped} here, so it is left out."
            return {"reference": reference, "reason": reason}
    fields, reason = choices[-1]
    if request.include:
        reason += " No method can give all that include asks for."
    return {"reference": fields | options, "reason": reason}
