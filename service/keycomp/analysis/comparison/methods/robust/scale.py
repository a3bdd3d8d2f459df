"""What the methods share that take a location and a scale from the values alone."""

from collections.abc import Callable

import numpy as np

from keycomp.analysis.comparison.methods.method import ReferenceFit, SolveOptions
from keycomp.analysis.comparison.methods.weighting import consistency_test
from keycomp.analysis.comparison.stacks.results import Results
from keycomp.core.arrays import Floats, Mask
from keycomp.core.error_sources import Owner
from keycomp.core.estimates import Estimates
from keycomp.errors import InputError

# A scale this far below the smallest uncertainty is what rounding leaves of zero.
_NO_SPREAD = 1e-9


def by_scale(
    estimator: Callable[[Floats], tuple[Floats, Floats]], efficiency: float
) -> Callable[[Results, Mask, SolveOptions], ReferenceFit]:
    """A fit from an estimator of location and scale, with u_ref = efficiency × scale / √n."""

    def fit(results: Results, contributing: Mask, options: SolveOptions) -> ReferenceFit:
        estimates, count = results.estimates, contributing.sum(axis=1)
        value, scale = estimator(np.where(contributing, estimates.values, np.nan))
        no_spread = scale <= _NO_SPREAD * np.sqrt(
            results.contributors_variance(contributing).min(axis=1)
        )
        if no_spread.any():
            raise InputError(
                f"Most values{results.where(no_spread.argmax())} are equal, "
                f"so their spread is zero and gives {options.reference.method} no uncertainty. "
                'Use median or mean with "dispersion", or state one with assigned.',
                "/reference/method",
            )
        if options.coverage.factor is None:
            options.notices.warn(
                "dof_not_covered",
                "The reference value's uncertainty comes from the spread of the results, but "
                "counts as having infinite degrees of freedom. With few, it covers too seldom.",
            )
        # No spread shows the errors of rates and coefficients that all results share.
        shared = estimates.errors_of(Owner.CORRECTION).map((contributing / count[:, None])[:, None])
        variance = (np.square(efficiency * scale) / count)[:, None]
        reference = Estimates.independent(value[:, None], variance, owner=Owner.REFERENCE) + shared
        test = consistency_test(results, contributing)
        differences = estimates - reference
        return ReferenceFit(
            results, contributing, test, reference, differences, estimates, standard_deviation=scale
        )

    return fit
