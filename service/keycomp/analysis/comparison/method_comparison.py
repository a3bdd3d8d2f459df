"""Every reference method on the same results, with tests that help to choose."""

from typing import Any

import numpy as np

from keycomp.analysis.answers import Fields, arithmetic, enveloped, finished
from keycomp.analysis.comparison import ComparisonLike, solved_sections
from keycomp.analysis.comparison.methods.consensus import require_independent
from keycomp.analysis.comparison.request.cost import check_draws, comparison_work
from keycomp.analysis.comparison.request.plan import Plan
from keycomp.analysis.comparison.request.stacks import Stack
from keycomp.analysis.comparison.solver import Solver
from keycomp.core.estimators import shape_tests
from keycomp.errors import InputError
from keycomp.limits import DEFAULT_LIMITS, Limits
from keycomp.notices import Notices
from keycomp.validation import validated
from keycomp_schemas import Comparison, MethodComparison, Reference
from keycomp_schemas.reference import OWN_FIELDS, Method

_VARIANTS: list[tuple[Method, Fields]] = [
    ("weighted_mean", {}),
    ("weighted_mean", {"exclusion": "stepwise"}),
    ("weighted_mean", {"exclusion": "largest_consistent_subset"}),
    ("mean", {}),
    ("median", {}),
    ("dersimonian_laird", {}),
    ("dersimonian_laird", {"bootstrap": True}),
    ("mandel_paule", {}),
    ("reml", {}),
    ("power_moderated_mean", {}),
    ("linear_pool", {}),
    ("hierarchical_bayes", {"effects": "gaussian"}),
    ("hierarchical_bayes", {"effects": "laplace"}),
    ("assigned", {}),
    ("linear_trend", {}),
]
# What the request's own reference passes on to each method that takes it.
_PASSED_ON = ("values", "pilot", "weights", "dark_uncertainty_scale")
_NEEDS = {"assigned": "values", "linear_trend": "pilot"}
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
    check_draws(plan)
    work = sum(comparison_work(plan, each, pairs=False) for each in references if each)
    limits.check_work(work + 100 * shape_tests.SYMMETRY_DRAWS * len(comparison.results))

    # Whatever is wrong for the plainest method is wrong with the request itself.
    plain = own if own.method in _NEEDS else _variant(own, "weighted_mean", {}) or own
    points: dict[str | None, Fields] = {point: {} for point in plan.table.points}
    with arithmetic():
        for stack in (one for many in plan.stacks(plain) for one in many.split(1)):
            solver = Solver(plan, stack, plain)
            tested = solved_sections(solver, solver.solve(), ["reference_values"])
            points[stack.points[0]] = {
                "point": stack.points[0],
                "homogeneity": tested["consistency"][0],
                **_shape(solver),
                "methods": [
                    {"method": method, "options": options}
                    | _outcome(plan, stack, method, reference)
                    for (method, options), reference in zip(_VARIANTS, references, strict=True)
                ],
            }
    method = plan.method() | {"monte_carlo": comparison.monte_carlo.model_dump()}
    return finished(MethodComparison, enveloped(comparison, list(points.values()), notices, method))


def _variant(own: Reference, method: Method, options: Fields) -> Reference | None:
    if method in _NEEDS and own.method != method:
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
        reason = f"It needs {_NEEDS[method]}. Make it the request's own method to include it."
        return {"applicable": False, "reason": reason}
    try:
        solver = Solver(plan, stack, reference)
        solved = solved_sections(solver, solver.solve(), _SECTIONS)
    except InputError as error:
        return {"applicable": False, "reason": str(error)}
    values, labs = solved["reference_values"][0], solved["degrees_of_equivalence"][0]
    return {
        "applicable": True,
        "reference_values": values,
        "dark_uncertainty": values[0].get("dark_uncertainty"),
        "discrepant_labs": [lab["lab"] for lab in labs if abs(lab["en"] or 0) > 1],
        "excluded": solved["excluded"][0],
    }


def _shape(solver: Solver) -> dict[str, Fields]:
    estimates, chosen = solver.results.estimates, solver.selection.contributing[0]
    values, u = estimates.values[0, chosen], np.sqrt(estimates.variance[0, chosen])
    try:
        if solver.reference.pilot:
            raise InputError("The test takes one result a laboratory, not a trend.")
        require_independent(solver.plan, solver.results, "The test")
        if len(values) < 3 or not np.ptp(values):
            raise InputError("The test takes three or more results that are not all equal.")
    except InputError as error:
        untested = dict.fromkeys(("statistic", "p_value", "passed"))
        reason = str(error).partition(" Use ")[0]
        return {kind: {"name": name, "reason": reason} | untested for kind, name in _TESTS.items()}
    generator = np.random.default_rng(solver.plan.request.monte_carlo.seed)
    outcomes = shape_tests.normality(values, u), shape_tests.symmetry(values, generator)
    level = solver.reference.significance
    return {
        kind: {"name": name, "statistic": statistic, "p_value": p, "passed": p >= level}
        for (kind, name), (statistic, p) in zip(_TESTS.items(), outcomes, strict=True)
    }
