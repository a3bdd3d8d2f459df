"""The reported results with their covariance, centred and scaled."""

from dataclasses import dataclass

import numpy as np

from keycomp.analysis.comparison.request.plan import Plan
from keycomp.analysis.comparison.request.stacks import Layout, Stack
from keycomp.analysis.comparison.traceability import inherited_covariance
from keycomp.core import covariance as cov
from keycomp.core.arrays import Floats, Mask, outer, power_of_two
from keycomp.core.estimates import Estimates, Inputs
from keycomp.errors import InputError
from keycomp.wording import at

# Past this ratio at one point, single-precision draws and fourth powers leave their range.
_WIDEST_RATIO = 1e30


@dataclass(frozen=True)
class Results:
    """A stack's results at some step. In the user's unit they are centre + scale × estimate."""

    stack: Stack
    layout: Layout
    estimates: Estimates
    chosen: Mask
    scale: Floats
    """(points,)"""
    centre: Floats
    """(points, artefacts)"""


def reported_results(plan: Plan, stack: Stack) -> Results:
    layout = stack.layout
    scale = power_of_two(stack.u.min(axis=1))
    # On each artefact, the most precise result: it is the one whose digits matter.
    most_precise = np.where(layout.on_artefact().T, stack.u[:, None, :], np.inf).argmin(axis=2)
    centre = stack.values[np.arange(len(scale))[:, None], most_precise]
    values = (stack.values - centre.take(layout.artefact_of, axis=1)) / scale[:, None]
    u = stack.u / scale[:, None]
    _require_comparable(stack, np.maximum(u, np.abs(values)))

    starts = layout.starts
    within = _within_labs(plan, stack, u, scale)
    between = _between_labs(plan, stack, u, scale)
    total = within if between is None else cov.add(within, between)
    if between is not None:
        _require_possible(plan, stack, total)
    inputs = Inputs(total, within, starts, np.minimum.reduceat(stack.dof, starts, axis=1))
    if inputs.finite_dof:
        _warn_of_dof(plan, stack, inputs, between)
    return Results(stack, layout, Estimates.of_inputs(values, inputs), stack.chosen, scale, centre)


def _require_comparable(stack: Stack, size: Floats) -> None:
    if size.max() > _WIDEST_RATIO:
        point, column = np.argwhere(size > _WIDEST_RATIO)[0]
        raise InputError(
            f"The result of {stack.describe(point, column)} is out of all proportion to the "
            "smallest uncertainty there. Check the exponents and units.",
            stack.pointer(point, column),
        )


def _within_labs(plan: Plan, stack: Stack, u: Floats, scale: Floats) -> Floats:
    layout, coefficient = stack.layout, plan.request.same_lab_correlation
    if len(layout) == len(layout.labs) or plan.request.reference.method == "linear_trend":
        return np.square(u)
    if coefficient is None:
        counts = np.bincount(layout.lab_of)
        lab = int((counts > 1).argmax())
        raise InputError(
            f"{layout.labs[lab]} has {counts[lab]} results{at(stack.points[0])}. Set "
            "same_lab_correlation: 1 if their errors are shared, 0 if independent.",
            "/same_lab_correlation",
        )
    if coefficient == 0:
        return np.square(u)
    if coefficient == "type_b":
        stated = np.array([[r.type_b for r in point] for point in stack.reported()], dtype=float)
        type_b = np.where(np.bincount(layout.lab_of)[layout.lab_of] > 1, stated, 0.0)
        stack.require(type_b, "type_b", 'same_lab_correlation "type_b"')
        shared = outer(type_b / scale[:, None])
    else:
        shared = coefficient * outer(u)
    covariance: Floats = shared * (layout.lab_of[:, None] == layout.lab_of)
    np.einsum("pii->pi", covariance)[:] = np.square(u)
    return covariance


def _between_labs(plan: Plan, stack: Stack, u: Floats, scale: Floats) -> Floats | None:
    layout = stack.layout
    by_result = (..., layout.lab_of[:, None], layout.lab_of)
    inherited = inherited_covariance(plan, stack)
    between = None if inherited is None else inherited[by_result] / np.square(scale)[:, None, None]
    entries = plan.correlations.at(stack.points[0])
    if not entries:
        return between

    index_of = {lab: index for index, lab in enumerate(layout.labs)}
    coefficients = np.zeros((len(index_of), len(index_of)))
    for index, entry in entries:
        first, second = (index_of.get(lab) for lab in entry.labs)
        if first is None or second is None:
            if entry.point is not None:
                message = f"Correlation {index} names a laboratory with no result{at(entry.point)}."
                plan.notices.warn("unused_option", message, entry.point)
            continue
        if inherited is not None and inherited[:, first, second].any():
            raise InputError(
                f"{entry.labs[0]} and {entry.labs[1]} are correlated through traceability already"
                f"{at(stack.points[0])}. State their correlation in one way.",
                f"/correlations/{index}",
            )
        coefficients[first, second] = coefficients[second, first] = entry.coefficient
    listed: Floats = coefficients[by_result] * outer(u)
    return listed if between is None else listed + between


def _require_possible(plan: Plan, stack: Stack, covariance: Floats) -> None:
    try:
        cov.require_possible(covariance)
    except cov.CovarianceError as error:
        remedies, pointer = [], "/traceability"
        if plan.request.correlations:
            remedies, pointer = ["Lower the coefficients."], "/correlations"
        if plan.request.traceability and plan.request.traceability_scope == "full":
            remedies.append(
                "A laboratory cannot claim less than it inherits: give a smaller "
                'shared_uncertainty, or set traceability_scope to "direct_pairs".'
            )
        raise InputError(
            f"The correlations of {stack.layout.named(error.members)}"
            f"{at(stack.points[error.point])} are impossible: their covariance matrix is not "
            f"positive semi-definite. {' '.join(remedies)}",
            pointer,
        ) from None


def _warn_of_dof(plan: Plan, stack: Stack, inputs: Inputs, between: Floats | None) -> None:
    layout = stack.layout
    if between is not None:
        affected = between.any(axis=2) & np.isfinite(stack.dof)
        for point in np.flatnonzero(affected.any(axis=1)):
            plan.notices.warn(
                "dof_not_covered",
                "Welch-Satterthwaite does not cover correlated laboratories with finite degrees "
                f"of freedom ({layout.named(np.flatnonzero(affected[point]))}"
                f"{at(stack.points[point])}). The effective dof are approximate.",
                stack.points[point],
            )
    if len(layout) > len(layout.labs):
        most = np.maximum.reduceat(stack.dof, inputs.starts, axis=1)
        for point, lab in np.argwhere(most != inputs.dof):
            plan.notices.warn(
                "dof_not_covered",
                f"The results of {layout.labs[lab]}{at(stack.points[point])} differ in their "
                f"degrees of freedom. The smallest, {inputs.dof[point, lab]:g}, is used for all.",
                stack.points[point],
                layout.labs[lab],
            )
