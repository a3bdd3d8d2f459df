"""Every reference method on the same results, with tests that help to choose."""

from dataclasses import replace
from typing import Any

import numpy as np

from keycomp.analysis.answers import Fields, arithmetic, enveloped, finished
from keycomp.analysis.comparison import ComparisonLike, solve
from keycomp.analysis.comparison.answer.sections import points_of
from keycomp.analysis.comparison.methods import METHODS
from keycomp.analysis.comparison.request.plan import Plan
from keycomp.analysis.comparison.solution import Solution
from keycomp.analysis.comparison.stack import Stack
from keycomp.core.estimators import shape_tests
from keycomp.errors import InputError
from keycomp.limits import DEFAULT_LIMITS, Limits
from keycomp.notices import Notices
from keycomp.validation import validated
from keycomp_schemas import Comparison, MethodComparison, Reference
from keycomp_schemas.reference import OWN_FIELDS, Method

_VARIANTS = [(name, options) for name, method in METHODS.items() for options in method.variants]
# What the request's own reference passes on to each method that takes it.
_PASSED_ON = ("values", "pilot", "weights", "dark_uncertainty_scale")
_SECTIONS = ("reference_values", "degrees_of_equivalence")
_TESTS = {"normality": "Shapiro-Wilk", "symmetry": "Miao-Gel-Gastwirth"}


def compare_methods(
    request: ComparisonLike, *, limits: Limits = DEFAULT_LIMITS
) -> MethodComparison:
    """Each method's reference value and discrepant laboratories, or why it does not apply."""
    comparison, notices = validated(Comparison, request, limits), Notices()
    if comparison.include:
        notices.warn("unused_option", "include is not used when methods are compared.")
    plan = Plan(comparison.model_copy(update={"include": None}), limits, notices)
    own = comparison.reference
    references = [_variant(own, method, options) for method, options in _VARIANTS]
    plan.check_draws()
    work = sum(plan.work(each, pairs=False) for each in references if each)
    limits.check_work(work + 100 * shape_tests.SYMMETRY_DRAWS * len(comparison.results))

    # Whatever is wrong for the plainest method is wrong with the request itself.
    plain = own if METHODS[own.method].needs else _variant(own, "weighted_mean", {}) or own
    points: dict[str | None, Fields] = {point: {} for point in plan.table.points}
    with arithmetic():
        for stack in plan.stacks(singly=True):
            solution = solve(stack, plan, replace(plan.choices, reference=plain), ())
            [tested] = points_of(solution, plan, ["reference_values"])
            points[stack.points[0]] = {
                "point": stack.points[0],
                "homogeneity": tested["consistency"],
                **_shape(solution, plain, comparison.monte_carlo.seed),
                "methods": [
                    {"method": method, "options": options}
                    | _outcome(plan, stack, method, reference)
                    for (method, options), reference in zip(_VARIANTS, references, strict=True)
                ],
            }
    method = plan.method() | {"monte_carlo": comparison.monte_carlo.model_dump()}
    return finished(MethodComparison, enveloped(comparison, list(points.values()), notices, method))


def _variant(own: Reference, method: Method, options: Fields) -> Reference | None:
    if METHODS[method].needs and own.method != method:
        return None
    fields: dict[str, Any] = {
        name: getattr(own, name) for name in _PASSED_ON if name in OWN_FIELDS[method]
    }
    # Only a departure from its own method's default is a choice to pass on.
    choice = "dark_uncertainty_in_doe"
    if choice in OWN_FIELDS[method] and getattr(own, choice) != OWN_FIELDS[own.method].get(choice):
        fields[choice] = getattr(own, choice)
    shared = own.model_dump(include={"labs", "significance", "leave_one_out"})
    return Reference(method=method, **shared, **fields, **options)


def _outcome(plan: Plan, stack: Stack, method: Method, reference: Reference | None) -> Fields:
    if reference is None:
        needed = METHODS[method].needs
        reason = f"It needs {needed}. Make it the request's own method to include it."
        return {"applicable": False, "reason": reason}
    try:
        solution = solve(stack, plan, replace(plan.choices, reference=reference), _SECTIONS)
        [solved] = points_of(solution, plan, _SECTIONS)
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


def _shape(solution: Solution, reference: Reference, seed: int) -> dict[str, Fields]:
    results, contributing = solution.results, solution.selection.contributing
    values, u = results.own.values[contributing], np.sqrt(results.own.variance[contributing])
    try:
        if METHODS[reference.method].takes_repeats:
            raise InputError("The test takes one result a laboratory, not a trend.")
        results.require_independent(contributing, "The test", "")
        if len(values) < 3 or not np.ptp(values):
            raise InputError("The test takes three or more results that are not all equal.")
    except InputError as error:
        untested = dict.fromkeys(("statistic", "p_value", "passed"))
        reason = str(error).partition(" Use ")[0]
        return {kind: {"name": name, "reason": reason} | untested for kind, name in _TESTS.items()}
    generator = np.random.default_rng(seed)
    outcomes = shape_tests.normality(values, u), shape_tests.symmetry(values, generator)
    level = reference.significance
    return {
        kind: {"name": name, "statistic": statistic, "p_value": p, "passed": p >= level}
        for (kind, name), (statistic, p) in zip(_TESTS.items(), outcomes, strict=True)
    }
