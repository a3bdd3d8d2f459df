"""What the methods share whose reference value is a weighted sum of the results."""

from dataclasses import replace

import numpy as np

from keycomp.analysis.comparison.methods.method import Choices, Fit
from keycomp.analysis.comparison.stacks.results import Results
from keycomp.core import covariance as cov
from keycomp.core.arrays import Floats, Mask
from keycomp.core.estimates import Estimates
from keycomp.core.estimators.least_squares import LeastSquares, least_squares, normalised


def consistency(results: Results, contributing: Mask) -> LeastSquares:
    return least_squares(results.estimates, results.layout.artefact_of, contributing)


def against(results: Results, carried: Estimates, reference: Estimates) -> Estimates:
    several = len(results.layout.artefacts) > 1
    return carried - (reference.take(results.layout.artefact_of) if several else reference)


def weighted(results: Results, contributing: Mask, test: LeastSquares, weights: Floats) -> Fit:
    estimates = results.estimates
    reference = estimates.map(weights)
    differences = against(results, estimates, reference)
    return Fit(results, contributing, test, reference, differences, estimates, weights)


def without_each(fit: Fit, choices: Choices) -> Fit | None:
    """For independent results on one artefact, the others just keep their relative weights."""
    results, layout = fit.results, fit.results.layout
    if (
        fit.weights is None
        or len(layout.artefacts) > 1
        or not cov.is_diagonal(results.estimates.compact_covariance)
        or fit.contributing.sum(axis=1).min() < 2
        or len(layout) > len(layout.labs)
    ):
        return None
    identity = np.eye(len(layout))
    others = normalised(fit.weights * (1 - identity))
    return replace(fit, differences=results.estimates.map(identity - others))
