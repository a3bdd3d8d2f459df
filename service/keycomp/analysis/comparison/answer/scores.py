"""What follows from a degree of equivalence: its relative form, its scores, and a CMC."""

from typing import Any

import numpy as np

from keycomp.analysis.answers import Fields, nan_as_none, quantity_fields
from keycomp.analysis.comparison.request.plan import Plan
from keycomp.analysis.comparison.solution import ScoreInputs, Solution
from keycomp.core.arrays import Floats, ratio
from keycomp.core.coverage import Summary
from keycomp.errors import InputError
from keycomp.text.phrases import at


def add_scores(entries: list[Fields], solution: Solution, plan: Plan) -> None:
    """`entries` are the degrees of equivalence of a stack, point after point."""
    assert solution.summary
    assert solution.summary.score_inputs
    stated, score_inputs, in_doe = (
        solution.summary.labs,
        solution.summary.score_inputs,
        solution.equivalence.in_doe,
    )
    asked, scale = plan.request.include or (), solution.fit.results.scale[:, None]
    found: dict[str, list[Any]] = {}
    if "relative" in asked:
        relative = quantity_fields(_relative(stated, score_inputs, solution), in_doe)
        found["relative"] = [each for point in relative for each in point]
    if "cmc" in asked:
        both = zip(
            *((each * scale)[in_doe].tolist() for each in _cmc(stated, score_inputs)), strict=True
        )
        found["cmc"] = [{"consistent": first, "quadrature": second} for first, second in both]
    if plan.request.proficiency:
        sigma = _deviations_for_assessment(solution, plan)[:, None] / scale
        scores = {
            "z": stated.value / sigma,
            "z_prime": stated.value / np.hypot(sigma, score_inputs.reference_u),
            "zeta": ratio(stated.value, stated.standard_uncertainty, np.nan),
        }
        found |= {name: nan_as_none(score[in_doe]) for name, score in scores.items()}
    for name, column in found.items():
        for fields, entry in zip(entries, column, strict=True):
            fields[name] = entry


def _relative(stated: Summary, score_inputs: ScoreInputs, solution: Solution) -> Summary:
    size = np.abs(score_inputs.reference)
    if (near := solution.equivalence.in_doe & (size <= score_inputs.reference_expanded)).any():
        raise InputError(
            f"The reference value{solution.results.where(near.any(axis=1).argmax())} is within its "
            "own expanded uncertainty of zero, so nothing can be relative to it. Remove relative "
            "from include.",
            "/include",
        )
    value, u = (ratio(each, size, 0.0) for each in (stated.value, stated.standard_uncertainty))
    return Summary(value, u, stated.coverage_factor, stated.dof)


def _cmc(stated: Summary, score_inputs: ScoreInputs) -> tuple[Floats, Floats]:
    d, own = stated.value, score_inputs.own_u
    lacking = np.square(d / stated.coverage_factor) - np.square(stated.standard_uncertainty)
    added = ratio(np.maximum(lacking, 0.0), np.square(score_inputs.leverage), 0.0)
    return np.sqrt(np.square(own) + added), np.where(lacking > 0, np.hypot(own, d), own)


def _deviations_for_assessment(solution: Solution, plan: Plan) -> Floats:
    points, stated = solution.results.stack.points, plan.proficiency
    for point in points if None not in stated else ():
        if point not in stated:
            message = f"proficiency has no entry{at(point)}, so z and z_prime are null there."
            plan.notices.warn("no_proficiency", message, point)
    return np.array([stated.get(point, stated.get(None, np.nan)) for point in points])
