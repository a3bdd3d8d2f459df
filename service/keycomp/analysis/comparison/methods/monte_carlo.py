"""What the methods share that make Monte Carlo draws. They take one point at a time."""

from collections.abc import Callable

import numpy as np

from keycomp.analysis.comparison.methods.method import Cost, PointSize, ReferenceFit, SolveOptions
from keycomp.analysis.comparison.methods.weighting import consistency_test
from keycomp.analysis.comparison.stacks.results import Results
from keycomp.core import covariance as cov
from keycomp.core.arrays import Floats, Indices, Mask
from keycomp.core.draws import ErrorDistribution
from keycomp.core.error_sources import Owner
from keycomp.core.estimators.random_effects import consensus
from keycomp.core.sample import SampledConsensus
from keycomp_schemas import Reference

# From values and their errors, the order that they are in, a number of draws and a generator.
Draw = Callable[[Floats, ErrorDistribution, Indices, int, np.random.Generator], SampledConsensus]


def drawn(
    results: Results, contributing: Mask, options: SolveOptions, dof: Floats, draw: Draw
) -> ReferenceFit:
    test, own, settings = (
        consistency_test(results, contributing),
        results.with_own_errors,
        options.monte_carlo,
    )
    options.notices.warn_of_few_draws(settings.draws, options.coverage.probability)
    values, u = own.values[0], np.sqrt(own.variance[0])
    # In an order set by the data, so that the order of the request cannot matter.
    order = np.arange(len(u)) if options.smooth_draws else np.lexsort((dof, u, values))
    covariance = own.compact_covariance
    shared = [
        sensitivity[0, order] * np.sqrt(source.covariance[0])
        for source, sensitivity in results.estimates.only(Owner.CORRECTION).sensitivities()
    ]
    errors = ErrorDistribution(
        u[order],
        dof[order],
        contributing[0, order],
        None if cov.is_diagonal(covariance) else covariance[0][np.ix_(order, order)],
        np.hstack(shared) if shared else None,
    )
    generator = np.random.default_rng(settings.seed)
    found = draw(values[order], errors, order, settings.draws, generator)
    differences = found.equivalence.take(np.argsort(order))
    # Without a dark uncertainty to draw, the pairs are exact.
    for_pairs = results.estimates if found.dark_variance is None else differences
    weights = None
    if found.dark_variance is not None:
        variance = np.where(contributing, own.variance, np.inf)
        weights = consensus(variance, found.dark_variance).weights[:, None]
    return ReferenceFit(
        results,
        contributing,
        test,
        found.reference,
        differences,
        for_pairs,
        weights,
        found.dark_variance,
    )


def dof_of_student_draws(results: Results, options: SolveOptions) -> Floats:
    """For the methods that draw from Student's t with the standard deviation u."""
    dof, method = results.with_own_errors.dof[0], options.reference.method
    for few, words in (
        (
            dof <= 2,
            "with 2 or fewer degrees of freedom, Student's t has no standard deviation. "
            f"{method} draws from a normal distribution instead, so its tails are too light.",
        ),
        (
            (dof > 2) & (dof < 4),
            f"{method} draws from Student's t with the stated standard deviation. Below 4 degrees "
            "of freedom that lies in the far tails, so the intervals come out too narrow.",
        ),
    ):
        if few.any():
            who = f"{results.labels.named(np.flatnonzero(few))}{results.where()}"
            options.notices.warn("dof_not_covered", f"{who}: {words}", results.stack.points[0])
    return np.where(dof <= 2, np.inf, dof)


def cost_of_draws(shape: PointSize, reference: Reference) -> Cost:
    count = shape.results
    a_draw = 100 + 100 * count + 2 * count**2 * shape.correlated
    return Cost(a_fit=5e5 + shape.draws * a_draw, a_point=5 * shape.draws * count**2 * shape.pairs)
