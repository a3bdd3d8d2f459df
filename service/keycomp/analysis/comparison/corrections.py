"""Corrections, drift, bridges and repeats: from reported results to one a lab and artefact."""

from dataclasses import replace

import numpy as np

from keycomp.analysis.answers import Fields
from keycomp.analysis.comparison.covariance import Results
from keycomp.analysis.comparison.request.plan import Plan
from keycomp.analysis.comparison.request.stacks import Layout, Stack
from keycomp.analysis.lookup import numbered
from keycomp.core.arrays import Floats, Indices
from keycomp.core.steps.corrections import averaging_matrix, bridge_matrix, subtract_effects
from keycomp.core.steps.stability import DAYS_A_YEAR
from keycomp.errors import InputError
from keycomp.wording import at
from keycomp_schemas.comparison import Correction


def correct_conditions(plan: Plan, results: Results) -> Results:
    stack = results.stack
    corrections = [entry for _, entry in plan.corrections.at(stack.points[0])]
    if not corrections:
        return results
    _warn_of_overlap(plan, stack, corrections)
    exposure = np.stack([_exposure(stack, correction) for correction in corrections], axis=2)
    coefficient = np.array([c.coefficient for c in corrections]) / results.scale[:, None]
    u = np.array([c.coefficient_uncertainty or 0 for c in corrections]) / results.scale[:, None]
    return replace(results, estimates=subtract_effects(results.estimates, exposure, coefficient, u))


def _exposure(stack: Stack, correction: Correction) -> Floats:
    name = correction.condition
    conditions = np.array(
        [[(r.conditions or {}).get(name, np.nan) for r in point] for point in stack.reported()]
    )
    applies = [correction.artefact in (None, artefact) for _, artefact in stack.layout.labels()]
    departure = np.where(applies, conditions - correction.reference_value, 0.0)
    stack.require(departure, f"conditions/{name}", "a correction")
    return departure ** int(correction.power)


def _warn_of_overlap(plan: Plan, stack: Stack, corrections: list[Correction]) -> None:
    seen: dict[tuple[str, float], set[str | None]] = {}
    for entry in corrections:
        artefacts = seen.setdefault((entry.condition, entry.power), set())
        if artefacts and (entry.artefact is None or artefacts & {None, entry.artefact}):
            plan.notices.warn(
                "overlapping_corrections",
                f"Two corrections for {entry.condition} to the power {entry.power:g} apply to the "
                f"same results{at(entry.point)}. Both are subtracted.",
                entry.point,
            )
        artefacts.add(entry.artefact)


def correct_drift(plan: Plan, results: Results) -> tuple[Results, list[list[Fields]] | None]:
    """Also gives the fit of each artefact at each point."""
    if plan.drift is None:
        return results, None
    stack, layout = results.stack, results.layout
    fits = [[plan.drift.fit(name, point) for name in layout.artefacts] for point in stack.points]
    rate, u, instability = (
        np.array([[fit[field] for fit in point] for point in fits]) / results.scale[:, None]
        for field in ("rate", "rate_uncertainty", "instability")
    )
    years = (stack.days("drift") - plan.drift.drift.reference_date.toordinal()) / DAYS_A_YEAR
    exposure = years[:, :, None] * layout.on_artefact()
    estimates = subtract_effects(results.estimates, exposure, rate, u)
    estimates = estimates.with_errors(np.square(instability)[:, layout.artefact_of])
    if plan.expansion.factor is None and plan.drift.fits:
        plan.notices.warn(
            "dof_not_covered",
            "The drift rates and instabilities come from few readings, but count as having "
            "infinite degrees of freedom. Coverage factors may be too small where they dominate.",
        )
    return replace(results, estimates=estimates), fits


def bridge_and_average(plan: Plan, results: Results) -> Results:
    layout = results.layout
    bridging, artefact_of = _bridging(plan, results.stack)
    cells = list(zip(layout.lab_of.tolist(), artefact_of.tolist(), strict=True))
    index_of = numbered(sorted(cells))
    if bridging is None and len(index_of) == len(layout):
        return results

    cell_of = np.array([index_of[cell] for cell in cells])
    matrix = averaging_matrix(cell_of)
    chosen = results.chosen.take(matrix.argmax(axis=1), axis=1)
    if np.count_nonzero(disputed := chosen.take(cell_of, axis=1) != results.chosen):
        point, column = np.argwhere(disputed)[0]
        raise InputError(
            f"The results of {results.stack.describe(point, column)} are averaged, but only some "
            "are kept out of the reference. Mark them alike, or remove the doubtful one.",
            f"{results.stack.pointer(point, column)}/in_reference",
        )
    averaged = Layout.of(list(index_of), layout.labs, layout.artefacts)
    estimates = results.estimates.map(matrix if bridging is None else matrix @ bridging)
    centre = results.centre.take(sorted({artefact for _, artefact in index_of}), axis=1)
    return Results(results.stack, averaged, estimates, chosen, results.scale, centre)


def _bridging(plan: Plan, stack: Stack) -> tuple[Floats | None, Indices]:
    """The matrix of all bridges, and the artefact that each result then counts for."""
    layout, matrix = stack.layout, None
    artefact_of = layout.artefact_of
    index_of = numbered(layout.artefacts)
    for index, bridge in enumerate(plan.request.bridges or ()):
        old, new = index_of.get(bridge.to_artefact), index_of.get(bridge.from_artefact)
        if old is None or new is None:
            continue
        lab = layout.labs.index(bridge.lab) if bridge.lab in layout.labs else -1
        own = np.where(layout.lab_of == lab, layout.artefact_of, -1)
        on_old, on_new = own == old, own == new
        if not (np.count_nonzero(on_old) and np.count_nonzero(on_new)):
            missing = bridge.from_artefact if on_old.any() else bridge.to_artefact
            raise InputError(
                f'{bridge.lab} bridges the artefacts, but has no result on "{missing}"'
                f"{at(stack.points[0])}. Add it, or choose a laboratory that measured both.",
                f"/bridges/{index}",
            )
        # Results that an earlier bridge moved go along, so the order of bridges cannot matter.
        matrix = np.eye(len(layout)) if matrix is None else matrix
        moved = artefact_of == artefact_of[on_new.argmax()]
        matrix += bridge_matrix(moved, on_old, on_new) @ matrix
        artefact_of = np.where(moved, artefact_of[on_old.argmax()], artefact_of)
    return matrix, artefact_of
