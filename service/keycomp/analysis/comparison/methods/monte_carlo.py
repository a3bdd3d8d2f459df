"""What the methods share that make Monte Carlo draws. They take one point at a time."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from keycomp.analysis.comparison.methods.method import ReferenceFit, SolveOptions
from keycomp.analysis.comparison.methods.weighting import consistency_test
from keycomp.analysis.comparison.stacks.results import Results
from keycomp.core import covariance as cov
from keycomp.core.arrays import Floats, Indices, Mask
from keycomp.core.draws import ErrorDistribution
from keycomp.core.error_sources import Owner
from keycomp.core.estimators.random_effects import consensus
from keycomp.core.sample import SampledConsensus

# From values and their errors, the order that they are in, a number of draws and a generator.
Draw = Callable[[Floats, ErrorDistribution, Indices, int, np.random.Generator], SampledConsensus]


def fit_by_draws(
    results: Results, contributing: Mask, options: SolveOptions, dof: Floats, draw: Draw
) -> ReferenceFit:
    test, settings = consistency_test(results, contributing), options.monte_carlo
    options.notices.warn_of_few_draws(settings.draws, options.coverage.probability)
    estimates = results.with_own_errors
    values, u = estimates.values[0], np.sqrt(estimates.variance[0])
    # In an order set by the data, so that the order of the request cannot matter.
    order = np.arange(len(u)) if options.context.smooth_draws else np.lexsort((dof, u, values))
    errors = _error_distribution(results, contributing[0], dof, order)
    sample = draw(
        values[order], errors, order, settings.draws, np.random.default_rng(settings.seed)
    )
    differences = sample.equivalence.take(np.argsort(order))
    # Without a dark uncertainty to draw, the pairs are exact.
    fit = ReferenceFit(
        results, contributing, test, sample.reference, differences, results.estimates
    )
    if sample.dark_variance is None:
        return fit
    variance = results.contributors_variance(contributing)
    weights = consensus(variance, sample.dark_variance).weights[:, None]
    return replace(fit, for_pairs=differences, weights=weights, dark_variance=sample.dark_variance)


def _error_distribution(
    results: Results, contributing: Mask, dof: Floats, order: Indices
) -> ErrorDistribution:
    covariance = results.with_own_errors.compact_covariance
    shared = [
        sensitivity[0, order] * np.sqrt(source.covariance[0])
        for source, sensitivity in results.estimates.only(Owner.CORRECTION).sensitivities()
    ]
    return ErrorDistribution(
        np.sqrt(results.with_own_errors.variance[0, order]),
        dof[order],
        contributing[order],
        None if cov.is_diagonal(covariance) else covariance[0][np.ix_(order, order)],
        np.hstack(shared) if shared else None,
    )


def dof_of_student_draws(results: Results, options: SolveOptions) -> Floats:
    """The degrees of freedom to draw Student's t with, so that its standard deviation is u."""
    dof, method = results.with_own_errors.dof[0], options.reference.method

    def warn(concerned: Mask, words: str) -> None:
        if concerned.any():
            who = f"{results.labels.named(np.flatnonzero(concerned))}{results.where()}"
            options.notices.warn("dof_not_covered", f"{who}: {words}", results.stack.points[0])

    warn(
        dof <= 2,
        "with 2 or fewer degrees of freedom, Student's t has no standard deviation. "
        f"{method} draws from a normal distribution instead, so its tails are too light.",
    )
    warn(
        (dof > 2) & (dof < 4),
        f"{method} draws from Student's t with the stated standard deviation. "
        "Below 4 degrees of freedom that lies in the far tails, "
        "so the intervals come out too narrow.",
    )
    return np.where(dof <= 2, np.inf, dof)
