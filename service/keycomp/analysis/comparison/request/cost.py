"""What a comparison will cost, worked out from its shape before any of it is done.

A unit of work is about a nanosecond. The constants were fitted roughly, erring high.
"""

import numpy as np

from keycomp.analysis.comparison.request.plan import Plan
from keycomp.analysis.comparison.request.stacks import Stack
from keycomp.analysis.comparison.stability import drift_work
from keycomp_schemas import Reference

A_STACK = 5e5
A_POINT = 5e4
A_RESULT = 2e4
A_CELL = 150


def check_size(plan: Plan, *, pairs: bool, runs: int = 1, more_work: float = 0) -> None:
    """Refuse a comparison that is past a limit. An audit evaluates it `runs` times."""
    request, reference = plan.request, plan.request.reference
    if reference.sampled:
        check_draws(plan)
    include, cells = set(request.include or ()), 0
    for stack in plan.table.stacks:
        labs, results = len(stack.layout.labs), len(stack.layout)
        matrices = 4 * labs**2 * pairs + (results**2 + labs**2) * len(include)
        if len(stack.layout.artefacts) > 1:
            matrices += 2 * results**2 * len(include)
        cells += len(stack.points) * matrices
    plan.limits.check_cells(
        cells, "Send fewer points at a time, or use /v1/degrees-of-equivalence without include."
    )
    work = comparison_work(plan, reference, pairs=pairs or bool(include))
    plan.limits.check_work(runs * (work + A_CELL * cells) + more_work)


def check_draws(plan: Plan) -> None:
    draws, labs = plan.request.monte_carlo.draws, max(len(s.layout.labs) for s in plan.table.stacks)
    plan.limits.check_draws(draws)
    # Leaving one out keeps a second set beside the first.
    sets = labs * (1 + plan.request.reference.leave_one_out)
    what = f"draws held at once ({sets} sets of {draws:,})"
    plan.limits.check("max_kept_draws", draws * sets, what, "/monte_carlo/draws", "Ask for fewer.")


def comparison_work(plan: Plan, reference: Reference, *, pairs: bool) -> float:
    drift = plan.request.drift
    work = drift_work(drift, len(plan.table.artefacts)) if drift else 0.0
    return work + sum(_stack_work(plan, stack, reference, pairs) for stack in plan.table.stacks)


def _stack_work(plan: Plan, stack: Stack, reference: Reference, pairs: bool) -> float:
    request, points = plan.request, len(stack.points)
    results, labs = len(stack.layout), len(stack.layout.labs)
    corrections = len(plan.corrections.at(stack.points[0]))
    options = len(plan.correlations.at(stack.points[0])) + len(request.bridges or ())
    options += 10 * len(plan.traceability.at(stack.points[0]))
    dense = bool(results > labs or options or corrections or request.drift)
    dense |= len(stack.layout.artefacts) > 1 or reference.method == "linear_trend"

    setup = A_STACK + 2e3 * options
    fit = 30 * results**2 + 0.5 * results**3 * dense
    point = A_POINT + A_RESULT * results + 500 * corrections * results + 100 * options
    point += results**2 * (corrections + 10 * len(request.bridges or ()))
    if pairs:
        point += 0.2 * results**3
    if np.isfinite(stack.dof).any() and (dense or pairs) and request.coverage.factor is None:
        point += 1000 * results**2 + 30 * labs * results**2 * dense

    if reference.exclusion == "stepwise":
        setup += 2e5 * results
        point += results * (fit if dense else 200 * results)
    elif reference.exclusion:
        point += 3e5 + 30 * results**3
    elif reference.sampled:
        draws = request.monte_carlo.draws
        fit += 5e5 + draws * (100 + 100 * labs)
        point += 5 * draws * labs**2 * pairs
    elif reference.method == "hierarchical_bayes":
        nodes = 3e4 + 6e3 * np.sqrt(labs)
        mixed = labs + 30 * int(np.isfinite(stack.dof).sum(axis=1).max())
        fit += 5e6 + nodes * mixed * (100 if reference.effects == "laplace" else 10)
    elif reference.dark_uncertainty_in_doe is not None:
        setup += 5e6
        fit += 1e4 * results
    fits = 1 + labs * reference.leave_one_out
    return float(fits * setup + points * (point + fits * fit))
