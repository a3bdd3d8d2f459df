"""What follows from a degree of equivalence: its relative form, its scores, and a CMC."""

from typing import Any

import numpy as np

from keycomp.analysis.answers import Fields
from keycomp.analysis.comparison.request.plan import Plan
from keycomp.analysis.comparison.solution import ScoreInputs, Solution
from keycomp.analysis.quantities import nan_as_none, quantity_fields
from keycomp.core.arrays import Floats, ratio
from keycomp.core.coverage import Summary
from keycomp.text.phrases import at


def add_scores(entries: list[Fields], solution: Solution, plan: Plan) -> None:
    """Add what the request asks for to a stack's degrees of equivalence, point after point."""
    assert solution.summary
    assert solution.summary.score_inputs
    differences, inputs = solution.summary.labs, solution.summary.score_inputs
    in_doe, scale = solution.equivalence.in_doe, solution.fit.results.scale[:, None]
    columns: dict[str, list[Any]] = {}
    if "relative" in plan.request.consequences:
        relative = quantity_fields(_relative(differences, inputs), in_doe)
        columns["relative"] = [each for point in relative for each in point]
    if "cmc" in plan.request.consequences:
        consistent, quadrature = ((u * scale)[in_doe].tolist() for u in _cmc(differences, inputs))
        columns["cmc"] = [
            {"consistent": first, "quadrature": second}
            for first, second in zip(consistent, quadrature, strict=True)
        ]
    if plan.request.proficiency:
        sigma = _deviations_for_assessment(solution, plan)[:, None] / scale
        scores = {
            "z": differences.value / sigma,
            "z_prime": differences.value / np.hypot(sigma, inputs.reference_u),
            "zeta": ratio(differences.value, differences.standard_uncertainty, np.nan),
        }
        columns |= {name: nan_as_none(score[in_doe]) for name, score in scores.items()}
    for name, column in columns.items():
        for fields, entry in zip(entries, column, strict=True):
            fields[name] = entry


def _relative(differences: Summary, inputs: ScoreInputs) -> Summary:
    size = np.abs(inputs.reference)
    value, u = (
        ratio(each, size, 0.0) for each in (differences.value, differences.standard_uncertainty)
    )
    return Summary(value, u, differences.coverage_factor, differences.dof)


def _cmc(differences: Summary, inputs: ScoreInputs) -> tuple[Floats, Floats]:
    """The smallest uncertainty that each result bears out: `consistent`, and `quadrature`."""
    d, u = differences.value, inputs.own_u
    lacking = np.square(d / differences.coverage_factor) - np.square(inputs.u_without_dark)
    added = ratio(np.maximum(lacking, 0.0), np.square(inputs.leverage), 0.0)
    return np.sqrt(np.square(u) + added), np.where(lacking > 0, np.hypot(u, d), u)


def _deviations_for_assessment(solution: Solution, plan: Plan) -> Floats:
    """The standard deviation for proficiency assessment at each point. NaN where there is none."""
    deviations = []
    for point in solution.results.stack.points:
        deviation = plan.proficiency.get(point, plan.proficiency.get(None))
        if deviation is None:
            message = f"proficiency has no entry{at(point)}, so z and z_prime are null there."
            plan.notices.warn("no_proficiency", message, point)
        deviations.append(deviation)
    return np.array(deviations, dtype=float)
