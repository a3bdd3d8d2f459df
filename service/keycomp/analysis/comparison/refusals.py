"""Refusals of a solution for a number that cannot be stated. Only those in the answer count."""

from collections.abc import Collection

import numpy as np

from keycomp.analysis.comparison.methods.conventions import UNCERTAINTY
from keycomp.analysis.comparison.methods.method import SolveOptions
from keycomp.analysis.comparison.solution import Solution
from keycomp.core.arrays import Mask
from keycomp.core.coverage import Summary
from keycomp.core.error_sources import Owner
from keycomp.core.estimates import Estimates
from keycomp.errors import InputError

# A negative eigenvalue this far below the largest variance is rounding error.
_NEGLIGIBLE = 1e-9


def require_statable(
    solution: Solution, options: SolveOptions, wanted: Collection[str], matrices: Collection[str]
) -> None:
    if "degrees_of_equivalence" in wanted and options.reference.uncertainty != "propagated":
        _require_positive_variances(solution, options)
    if "degrees_of_equivalence" in wanted and "relative" in options.consequences:
        _require_reference_away_from_zero(solution)
    if "covariance" in matrices:
        equivalence = solution.equivalence
        _require_possible(equivalence.labs, equivalence.in_doe, solution, options)
        _require_possible(equivalence.by_artefact, solution.fit.results.in_doe, solution, options)


def _require_positive_variances(solution: Solution, options: SolveOptions) -> None:
    assert solution.summary
    results, summary = solution.fit.results, solution.summary
    failing = solution.equivalence.in_doe & _lacks_uncertainty(summary.labs)
    if summary.by_artefact:
        failing |= results.labels.any_of_lab(
            results.in_doe & _lacks_uncertainty(summary.by_artefact)
        )
    if failing.any():
        point, lab = np.argwhere(failing)[0]
        raise InputError(
            f"{results.labels.labs[lab]}{results.where(point)} has so much weight in the reference "
            f'value that with uncertainty "{options.reference.uncertainty}" its u²(d) is not '
            'positive. Set uncertainty to "larger", or doe_uncertainty to "independent".',
            UNCERTAINTY,
        )


def _lacks_uncertainty(differences: Summary) -> Mask:
    """A variance below zero, or of zero for a difference that is not exactly 0."""
    u = differences.standard_uncertainty
    lacking: Mask = np.isnan(u) | ((u == 0) & (differences.value != 0))
    return lacking


def _require_reference_away_from_zero(solution: Solution) -> None:
    assert solution.summary
    inputs = solution.summary.score_inputs
    assert inputs
    near = solution.equivalence.in_doe & (np.abs(inputs.reference) <= inputs.reference_expanded)
    if near.any():
        raise InputError(
            f"The reference value{solution.results.where(near.any(axis=1).argmax())} is within its "
            "own expanded uncertainty of zero, so nothing can be relative to it. Remove relative "
            "from include.",
            "/include",
        )


def _require_possible(
    differences: object, shown: Mask, solution: Solution, options: SolveOptions
) -> None:
    """Refuse a covariance that a variance below the propagated one has made impossible."""
    if not isinstance(differences, Estimates) or not differences.only(Owner.ADJUSTMENT).parts:
        return
    covariance = differences.covariance * (shown[:, :, None] & shown[:, None, :])
    terms = differences.without(Owner.ADJUSTMENT).variance.max(axis=1)
    impossible = np.linalg.eigvalsh(covariance)[:, 0] < -_NEGLIGIBLE * terms
    if impossible.any():
        reference = options.reference
        cause, remedy = str(reference.method), ""
        if reference.uncertainty == "dispersion":
            cause, remedy = 'uncertainty "dispersion"', 'uncertainty to "larger" or '
        raise InputError(
            f"{cause} gives the reference value{solution.results.where(impossible.argmax())} less "
            "variance than its contributors bring, so the degrees of equivalence have no possible "
            f'covariance matrix. Set {remedy}doe_uncertainty to "independent", or remove '
            "covariance from include.",
            "/include",
        )
