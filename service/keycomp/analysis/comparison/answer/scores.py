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
        sigma = _deviations_for_assessment(solution, plan)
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


def plain_scores(solution: Solution, plan: Plan) -> list[list[Fields]]:
    """At each point, the scores of every judged laboratory, with or without an uncertainty."""
    assert solution.summary
    plain, results = solution.summary.plain, solution.fit.results
    assert plain
    sigma = _deviations_for_assessment(solution, plan)
    differences = (plain.difference * results.scale[:, None]).tolist()
    z = nan_as_none(plain.difference / sigma)
    z_prime = nan_as_none(plain.difference / np.hypot(sigma, plain.reference_u))
    return [
        [
            {
                "lab": results.labels.labs[lab],
                "difference": differences[point][lab],
                "z": z[point][lab],
                "z_prime": z_prime[point][lab],
            }
            for lab in np.flatnonzero(judged).tolist()
        ]
        for point, judged in enumerate(results.labels.any_of_lab(results.judged))
    ]


def _deviations_for_assessment(solution: Solution, plan: Plan) -> Floats:
    """σ of ISO 13528 in the scaled unit, by point or by laboratory. NaN if there is none."""
    assert solution.summary
    results, plain = solution.fit.results, solution.summary.plain
    points = results.stack.points
    stated = [plan.proficiency.get(point, plan.proficiency.get(None)) for point in points]
    sigma = (np.array(stated, dtype=float) / results.scale)[:, None]
    if plain:
        own_scale = np.where(plain.standard_deviation > 0, plain.standard_deviation, np.nan)
        sigma = np.where(np.isnan(sigma), own_scale, sigma)
    for index in np.flatnonzero(np.isnan(sigma).any(axis=1)).tolist():
        message = f"proficiency has no entry{at(points[index])}, so z and z_prime are null there."
        plan.notices.warn("no_proficiency", message, points[index])
    return sigma
