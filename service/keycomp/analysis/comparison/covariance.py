"""Stage 1: the reported results with their covariance, centred and scaled."""

import numpy as np

from keycomp.analysis.comparison.stacks.results import Results
from keycomp.analysis.comparison.stacks.stack import Stack
from keycomp.analysis.comparison.stacks.traceability import Inheritance
from keycomp.core import covariance as cov
from keycomp.core.arrays import Floats, outer, power_of_two
from keycomp.core.error_sources import Owner, Source
from keycomp.core.estimates import Estimates
from keycomp.errors import InputError
from keycomp.text.phrases import at
from keycomp.text.warnings import Notices

# Past this ratio at one point, single-precision draws and fourth powers leave their range.
_WIDEST_RATIO = 1e30


def reported_results(
    stack: Stack, same_lab: float | str | None, scope: str, notices: Notices
) -> Results:
    labels, present = stack.labels, stack.present
    u = _with_stand_ins(stack) if stack.lacks_uncertainties else stack.u
    scale = power_of_two(u.min(axis=1))
    centre = _centres(stack)
    values = (stack.values - centre.take(labels.artefact_of, axis=1)) * present / scale[:, None]
    u = u / scale[:, None]
    _require_comparable(stack, np.maximum(u, np.abs(values)) * present)

    within = _within_labs(stack, same_lab, u, scale)
    between, inherited, direct_pairs = None, None, None
    if inheritance := Inheritance.of(stack, scale):
        inheritance.warn_of_claims(notices)
        if scope == "full":
            inherited = inheritance.between_labs
            inheritance.require_known_sources()
            within = inheritance.within_labs(within)
            between = inherited[:, labels.lab_of[:, None], labels.lab_of]
        else:
            direct_pairs = inheritance
    if stack.correlations:
        stated = _stated_correlations(stack, u, inherited, notices)
        between = stated if between is None else stated + between

    source = Source(Owner.LABORATORY, within, stack.dof, labels.starts)
    if between is not None:
        both = stack.has_uncertainty[:, :, None] & stack.has_uncertainty[:, None, :]
        between = np.where(both, between, 0.0)
        source = Source(source.owner, cov.add(within, between), stack.dof, labels.starts, within)
        _require_possible(stack, source.covariance, inherited is not None)
    if source.finite_dof is not None:
        _warn_of_dof(stack, between, notices)
    return Results(
        stack,
        labels,
        Estimates.of(values, source),
        present=present,
        has_uncertainty=stack.has_uncertainty,
        in_reference=stack.in_reference,
        in_reference_labs=stack.in_reference_labs,
        scale=scale,
        centre=centre,
        reported=source,
        direct_pairs=direct_pairs,
    )


def _with_stand_ins(stack: Stack) -> Floats:
    """The uncertainties, with the finest difference between values for those that are not stated.

    No answer rests on a stand-in. It keeps the matrices regular, and is too small to cost digits.
    """
    gaps = np.diff(np.sort(stack.values, axis=1), axis=1)
    finest = np.where(gaps > 0, gaps, np.inf).min(axis=1, initial=np.inf)
    least_stated = np.where(stack.u > 0, stack.u, np.inf).min(axis=1)
    # Rounding can leave a difference that is out of all proportion to the others.
    least_allowed = np.ptp(stack.values, axis=1) / np.sqrt(_WIDEST_RATIO)
    stand_in = np.minimum(np.maximum(finest, least_allowed), least_stated)
    return np.where(stack.u > 0, stack.u, np.where(stand_in < np.inf, stand_in, 1.0)[:, None])


def _centres(stack: Stack) -> Floats:
    """(points, artefacts): the most precise result, since it is the one whose digits matter.

    One that is kept out of the reference may be wild, and is taken only if all are kept out.
    """
    on_artefact = stack.labels.on_artefact().T
    trusted = on_artefact & stack.in_reference[:, None, :]
    measured = on_artefact & stack.present[:, None, :]
    candidates = np.where(trusted.any(axis=2, keepdims=True), trusted, measured)
    # Of results with no uncertainty, the one nearest zero takes the fewest digits from the others.
    blur = np.where(stack.u > 0, stack.u, np.abs(stack.values))
    most_precise = np.where(candidates, blur[:, None, :], np.inf).argmin(axis=2)
    return np.take_along_axis(stack.values, most_precise, axis=1)


def _require_comparable(stack: Stack, size: Floats) -> None:
    if size.max() > _WIDEST_RATIO:
        point, column = np.argwhere(size > _WIDEST_RATIO)[0]
        raise InputError(
            f"The result of {stack.describe(point, column)} is out of all proportion to the "
            "smallest uncertainty there. Check the exponents and units.",
            stack.pointer(point, column),
        )


def _within_labs(stack: Stack, coefficient: float | str | None, u: Floats, scale: Floats) -> Floats:
    """The variances, and the covariance between the results of one laboratory."""
    labels = stack.labels
    if len(labels) == len(labels.labs) or coefficient == 0:
        return np.square(u)
    repeats = stack.repeats()
    if coefficient is None:
        if not repeats.any():
            return np.square(u)
        point, column = np.argwhere(repeats.any(axis=2))[0]
        raise InputError(
            f"{labels.lab(column)} has {repeats[point, column].sum() + 1} results"
            f"{at(stack.points[point])}. "
            "Set same_lab_correlation: 1 if their errors are shared, 0 if independent.",
            "/same_lab_correlation",
        )
    if isinstance(coefficient, str):
        type_b = np.where(repeats.any(axis=2), stack.numbers(lambda result: result.type_b), 0.0)
        stack.require(type_b, "type_b", 'same_lab_correlation "type_b"')
        shared = outer(type_b / scale[:, None])
    else:
        shared = coefficient * outer(u)
    covariance: Floats = shared * repeats
    np.einsum("pii->pi", covariance)[:] = np.square(u)
    return covariance


def _stated_correlations(
    stack: Stack, u: Floats, inherited: Floats | None, notices: Notices
) -> Floats:
    """The covariance from the request's `correlations`."""
    labels = stack.labels
    index_of = {lab: index for index, lab in enumerate(labels.labs)}
    coefficients = np.zeros((len(index_of), len(index_of)))
    for index, entry in stack.correlations:
        first, second = (index_of.get(lab) for lab in entry.labs)
        if first is None or second is None:
            if entry.point is not None:
                message = f"Correlation {index} names a laboratory with no result{at(entry.point)}."
                notices.warn("unused_option", message, entry.point)
            continue
        if inherited is not None and (twice := inherited[:, first, second]).any():
            raise InputError(
                f"{entry.labs[0]} and {entry.labs[1]} are correlated through traceability already"
                f"{at(stack.points[twice.argmax()])}. State their correlation in one way.",
                f"/correlations/{index}",
            )
        coefficients[first, second] = coefficients[second, first] = entry.coefficient
    listed: Floats = coefficients[labels.lab_of[:, None], labels.lab_of] * outer(u)
    return listed


def _require_possible(stack: Stack, covariance: Floats, traceable: bool) -> None:
    try:
        cov.require_possible(covariance)
    except cov.CovarianceError as error:
        remedies, pointer = [], "/traceability"
        if stack.correlations:
            remedies, pointer = ["Lower the coefficients."], "/correlations"
        if traceable:
            remedies.append(
                "A laboratory cannot claim less than it inherits: give a smaller "
                'shared_uncertainty, or set traceability_scope to "direct_pairs".'
            )
        raise InputError(
            f"The correlations of {stack.labels.named(error.members)}"
            f"{at(stack.points[error.point])} are impossible: their covariance matrix is not "
            f"positive semi-definite. {' '.join(remedies)}",
            pointer,
        ) from None


def _warn_of_dof(stack: Stack, between: Floats | None, notices: Notices) -> None:
    labels = stack.labels
    if between is not None:
        affected = between.any(axis=2) & np.isfinite(stack.dof)
        for point in np.flatnonzero(affected.any(axis=1)):
            notices.warn(
                "dof_not_covered",
                "Welch-Satterthwaite does not cover correlated laboratories with finite degrees "
                f"of freedom ({labels.named(np.flatnonzero(affected[point]))}"
                f"{at(stack.points[point])}). The effective dof are approximate.",
                stack.points[point],
            )
    if len(labels) > len(labels.labs):
        least = np.minimum.reduceat(stack.dof, labels.starts, axis=1)
        most = np.maximum.reduceat(
            np.where(stack.has_uncertainty, stack.dof, 0), labels.starts, axis=1
        )
        for point, lab in np.argwhere(most > least):
            notices.warn(
                "dof_not_covered",
                f"The results of {labels.labs[lab]}{at(stack.points[point])} differ in their "
                f"degrees of freedom, from {least[point, lab]:g} up. A quantity that rests on "
                "several of them takes the smallest for all.",
                stack.points[point],
                labels.labs[lab],
            )
