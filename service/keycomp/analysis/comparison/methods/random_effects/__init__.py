"""The methods that estimate a dark uncertainty τ, and then take the weighted mean's linear maps."""

from collections.abc import Callable

import numpy as np

from keycomp.analysis.comparison.methods.method import ReferenceFit, SolveOptions
from keycomp.analysis.comparison.methods.weighting import consistency_test
from keycomp.analysis.comparison.stacks.results import Results
from keycomp.core.arrays import Floats, Mask
from keycomp.core.estimators.random_effects import Consensus
from keycomp.core.steps.conventions import Scatter, scatter_variance

CITATION = "A. Koepke, T. Lafarge, A. Possolo and B. Toman, Metrologia 54 (2017) S34"


def by_estimator(
    estimator: Callable[[Floats, Floats], Consensus],
) -> Callable[[Results, Mask, SolveOptions], ReferenceFit]:
    """A fit from an estimator that takes the values and their variances."""

    def fit(results: Results, contributing: Mask, options: SolveOptions) -> ReferenceFit:
        consensus = estimator(results.estimates.values, results.contributors_variance(contributing))
        return fit_of_consensus(results, contributing, options, consensus)

    return fit


def fit_of_consensus(
    results: Results, contributing: Mask, options: SolveOptions, consensus: Consensus
) -> ReferenceFit:
    """Propagate through a consensus's weights. Shared errors come on top of its variance."""
    warn_of_infinite_dof(consensus.dark_variance, options)
    estimates, variance = results.estimates, results.with_own_errors.variance
    if options.reference.dark_uncertainty_in_doe and consensus.dark_variance.any():
        estimates = results.with_dark_effects(consensus.dark_variance)
        variance = variance + consensus.dark_variance[:, None]
    # The reference value has the method's own variance, whatever the laboratories carry into it.
    lacking = consensus.variance - np.vecdot(np.square(consensus.weights), variance)
    weights = consensus.weights[:, None, :]
    reference = estimates.map(weights).with_variance_adjusted(lacking[:, None])
    scatter = None
    if options.reference.uncertainty != "propagated":
        count = contributing.sum(axis=1)
        knapp_hartung = scatter_variance(estimates.values, consensus.weights, count)
        scatter = Scatter(knapp_hartung / consensus.variance, count - 1.0)
    return ReferenceFit(
        results,
        contributing,
        consistency_test(results, contributing),
        reference,
        differences=estimates - reference,
        for_pairs=estimates,
        weights=weights,
        dark_variance=consensus.dark_variance,
        scatter=scatter,
    )


def warn_of_infinite_dof(dark_variance: Floats, options: SolveOptions) -> None:
    propagated = options.reference.uncertainty == "propagated"
    if options.coverage.factor is None and dark_variance.any() and propagated:
        options.notices.warn(
            "dof_not_covered",
            "The dark uncertainty is estimated from few results, but counts as having infinite "
            'degrees of freedom. uncertainty: "larger" allows for that, with dersimonian_laird, '
            "mandel_paule or reml.",
        )
