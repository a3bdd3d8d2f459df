"""Stages 2 and 3: corrections to the reference conditions, and for drift to the reference date."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from keycomp.analysis.answers import Fields
from keycomp.analysis.comparison.stacks.results import Results
from keycomp.analysis.comparison.stacks.stack import Stack
from keycomp.analysis.context import JobContext
from keycomp.analysis.stability import DriftModel
from keycomp.core.arrays import Floats
from keycomp.core.coverage import CoverageRule
from keycomp.core.steps.corrections import subtract_effects, with_artefact_errors
from keycomp.core.steps.stability import DAYS_A_YEAR
from keycomp.text.phrases import at
from keycomp.text.warnings import Notices
from keycomp_schemas.comparison import Correction


def at_reference_conditions(
    results: Results, corrections: Sequence[Correction], notices: Notices
) -> Results:
    if not corrections:
        return results
    _warn_of_overlap(corrections, notices)
    exposure = np.stack([_exposure(results.stack, each) for each in corrections], axis=2)
    coefficient = np.array([c.coefficient for c in corrections]) / results.scale[:, None]
    u = np.array([c.coefficient_uncertainty or 0 for c in corrections]) / results.scale[:, None]
    return replace(results, estimates=subtract_effects(results.estimates, exposure, coefficient, u))


def at_reference_date(
    results: Results, drift: DriftModel | None, coverage: CoverageRule, context: JobContext
) -> tuple[Results, list[list[Fields]] | None]:
    """Correct the results for drift. Also gives the fit of each artefact at each point."""
    if drift is None:
        return results, None
    stack, labels = results.stack, results.labels
    fits = [[drift.fit(name, point) for name in labels.artefacts] for point in stack.points]
    for point, of_point in zip(stack.points, fits, strict=True):
        # A rate that is not significant is taken as 0.
        context.note_decision(point, tuple(fit["rate"] == 0 for fit in of_point))
    rate, u, instability = (
        np.array([[fit[field] for fit in point] for point in fits]) / results.scale[:, None]
        for field in ("rate", "rate_uncertainty", "instability")
    )
    days = (stack.days("drift") - drift.drift.reference_date.toordinal()) * stack.present
    exposure = days[:, :, None] / DAYS_A_YEAR * labels.on_artefact()
    estimates = subtract_effects(results.estimates, exposure, rate, u)
    estimates = with_artefact_errors(estimates, np.square(instability)[:, labels.artefact_of])
    if coverage.factor is None and drift.fits:
        context.notices.warn(
            "dof_not_covered",
            "The drift rates and instabilities come from few readings, but count as having "
            "infinite degrees of freedom. Coverage factors may be too small where they dominate.",
        )
    return replace(results, estimates=estimates), fits


def _exposure(stack: Stack, correction: Correction) -> Floats:
    name = correction.condition
    conditions = stack.numbers(lambda result: (result.conditions or {}).get(name))
    applies = [
        correction.artefact in (None, artefact) for _, artefact in stack.labels.labs_and_artefacts()
    ]
    departure = np.where(stack.present & applies, conditions - correction.reference_value, 0.0)
    stack.require(departure, f"conditions/{name}", "a correction")
    return departure ** int(correction.power)


def _warn_of_overlap(corrections: Sequence[Correction], notices: Notices) -> None:
    seen: dict[tuple[str, float], set[str | None]] = {}
    for entry in corrections:
        artefacts = seen.setdefault((entry.condition, entry.power), set())
        if artefacts and (entry.artefact is None or artefacts & {None, entry.artefact}):
            notices.warn(
                "overlapping_corrections",
                f"Two corrections for {entry.condition} to the power {entry.power:g} apply to the "
                f"same results{at(entry.point)}. Both are subtracted.",
                entry.point,
            )
        artefacts.add(entry.artefact)
