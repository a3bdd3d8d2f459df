"""What the methods share whose reference value is a weighted sum of the results."""

from dataclasses import replace

import numpy as np

from keycomp.analysis.comparison.methods.method import ReferenceFit, SolveOptions
from keycomp.analysis.comparison.stacks.results import Results
from keycomp.core import covariance as cov
from keycomp.core.arrays import Floats, Mask
from keycomp.core.estimates import Estimates
from keycomp.core.estimators.least_squares import LeastSquares, least_squares, normalised


def consistency_test(results: Results, contributing: Mask) -> LeastSquares:
    """The fit of the contributors that have an uncertainty, whose χ² every method reports."""
    tested = contributing & results.has_uncertainty
    return least_squares(results.estimates, results.labels.artefact_of, tested)


def subtract_reference(results: Results, estimates: Estimates, reference: Estimates) -> Estimates:
    """Each result minus the reference value of its artefact."""
    several = len(results.labels.artefacts) > 1
    return estimates - (reference.take(results.labels.artefact_of) if several else reference)


def weighted_fit(
    results: Results, contributing: Mask, test: LeastSquares, weights: Floats
) -> ReferenceFit:
    """The fit whose reference values are these weighted sums of the results."""
    estimates = results.estimates
    reference = estimates.map(weights)
    differences = subtract_reference(results, estimates, reference)
    return ReferenceFit(results, contributing, test, reference, differences, estimates, weights)


def leave_each_out(fit: ReferenceFit, options: SolveOptions) -> ReferenceFit | None:
    """Leave out each contributor at once, or give None if that takes a fit for each.

    For independent results on one artefact, the others just keep their relative weights.
    """
    results, labels = fit.results, fit.results.labels
    if (
        fit.weights is None
        or results.stack.lacks_uncertainties
        or len(labels.artefacts) > 1
        or not cov.is_diagonal(results.estimates.compact_covariance)
        or fit.contributing.sum(axis=1).min() < 2
        or len(labels) > len(labels.labs)
    ):
        return None
    identity = np.eye(len(labels))
    others = normalised(fit.weights * (1 - identity))
    return replace(fit, differences=results.estimates.map(identity - others))
