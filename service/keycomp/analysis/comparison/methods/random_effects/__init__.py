"""The methods that estimate a dark uncertainty τ, and then take the weighted mean's linear maps."""

from collections.abc import Callable

import numpy as np

from keycomp.analysis.comparison.methods.method import Cost, PointSize, ReferenceFit, SolveOptions
from keycomp.analysis.comparison.methods.weighting import consistency_test
from keycomp.analysis.comparison.stacks.results import Results
from keycomp.core.arrays import Floats, Mask
from keycomp.core.error_sources import Owner, Source
from keycomp.core.estimators.random_effects import Consensus
from keycomp_schemas import Reference

CITATION = "A. Koepke, T. Lafarge, A. Possolo and B. Toman, Metrologia 54 (2017) S34"
WEIGHTS = "Then w_i = 1/(u_i² + τ²), x_ref = Σ w_i x_i / Σ w_i and u_ref² = 1/Σ w_i."


def own_variance(results: Results, contributing: Mask) -> Floats:
    return np.where(contributing, results.with_own_errors.variance, np.inf)


def by_estimator(
    estimator: Callable[[Floats, Floats], Consensus],
) -> Callable[[Results, Mask, SolveOptions], ReferenceFit]:
    def fit(results: Results, contributing: Mask, options: SolveOptions) -> ReferenceFit:
        found = estimator(results.with_own_errors.values, own_variance(results, contributing))
        return propagated(results, contributing, options, found)

    return fit


def propagated(
    results: Results, contributing: Mask, options: SolveOptions, found: Consensus
) -> ReferenceFit:
    """The errors of rates and coefficients go through the weights, on top of `found.variance`."""
    from_scatter = options.reference.uncertainty == "dispersion"
    if options.coverage.factor is None and found.dark_variance.any() and not from_scatter:
        options.notices.warn(
            "dof_not_covered",
            "The dark uncertainty is estimated from few results, but counts as having infinite "
            "degrees of freedom. The dersimonian_laird bootstrap allows for that.",
        )
    carried, own = results.estimates, results.with_own_errors.variance
    if options.reference.dark_uncertainty_in_doe and found.dark_variance.any():
        dark = np.broadcast_to(found.dark_variance[:, None], own.shape)
        carried, own = carried.with_source(Source(Owner.DARK, dark)), own + dark
    # The reference value has the method's own variance, whatever the laboratories carry into it.
    rest = found.variance - np.vecdot(np.square(found.weights), own)
    weights = found.weights[:, None, :]
    reference = carried.map(weights).with_source(Source(Owner.REFERENCE, rest[:, None]))
    test = consistency_test(results, contributing)
    return ReferenceFit(
        results,
        contributing,
        test,
        reference,
        carried - reference,
        carried,
        weights,
        found.dark_variance,
    )


def cost_of_search(shape: PointSize, reference: Reference) -> Cost:
    return Cost(a_stack=5e6, a_fit=1e4 * shape.results)
