"""One dark effect for each laboratory, with correlated contributors or several artefacts."""

from collections.abc import Callable

import numpy as np

from keycomp.analysis.comparison.methods.method import ReferenceFit, SolveOptions
from keycomp.analysis.comparison.methods.random_effects import by_estimator, warn_of_infinite_dof
from keycomp.analysis.comparison.methods.weighting import consistency_test, subtract_reference
from keycomp.analysis.comparison.stacks.results import Results
from keycomp.core import covariance as cov
from keycomp.core.arrays import Floats, Indices, Mask
from keycomp.core.error_sources import Owner, Source
from keycomp.core.estimators.least_squares import contributors_covariance, least_squares, membership
from keycomp.core.estimators.random_effects import Consensus
from keycomp.core.estimators.random_effects.contrasts import Contrasts, contrasts
from keycomp.core.steps.conventions import Scatter
from keycomp.errors import InputError

# τ², from the results, their contrasts and the degrees of freedom of χ².
DarkVariance = Callable[[Results, Contrasts, Indices], Floats]


def for_any_covariance(
    if_independent: Callable[[Floats, Floats], Consensus], otherwise: DarkVariance
) -> Callable[[Results, Mask, SolveOptions], ReferenceFit]:
    """A fit from two forms of one estimator. Where the first holds, it halves a call's time."""

    def fit(results: Results, contributing: Mask, options: SolveOptions) -> ReferenceFit:
        labels = results.labels
        covariance = contributors_covariance(results.with_own_errors, contributing)
        one_result_each = len(labels.artefacts) == 1 and len(labels) == len(labels.labs)
        if one_result_each and cov.is_diagonal(covariance):
            return by_estimator(if_independent)(results, contributing, options)
        return _fit(results, contributing, options, cov.dense(covariance), otherwise)

    return fit


def _fit(
    results: Results,
    contributing: Mask,
    options: SolveOptions,
    covariance: Floats,
    estimator: DarkVariance,
) -> ReferenceFit:
    labels, test = results.labels, consistency_test(results, contributing)
    between_labs = contrasts(
        results.estimates.values * contributing,
        covariance,
        membership(labels.artefact_of, contributing).mT,
        membership(labels.lab_of, contributing).mT,
    )
    _require_comparable_labs(results, between_labs, options)
    dark_variance = estimator(results, between_labs, test.dof)
    warn_of_infinite_dof(dark_variance, options)

    effects = Source(Owner.DARK, np.repeat(dark_variance[:, None], len(labels.labs), axis=1))
    with_dark = results.estimates.with_source(
        effects, np.eye(len(labels.labs))[None, labels.lab_of]
    )
    fitted = least_squares(with_dark.without(Owner.CORRECTION), labels.artefact_of, contributing)
    estimates, reference = with_dark, with_dark.map(fitted.weights)
    if not options.reference.dark_uncertainty_in_doe:
        # The laboratories carry no dark effect, but the reference values keep their variance.
        estimates, dark_part = results.estimates, reference.only(Owner.DARK).covariance
        reference = reference.without(Owner.DARK).with_variance_adjusted(dark_part)
    lab_count = labels.any_of_lab(contributing).sum(axis=1)
    return ReferenceFit(
        results,
        contributing,
        test,
        reference,
        differences=subtract_reference(results, estimates, reference),
        for_pairs=estimates,
        weights=fitted.weights,
        dark_variance=dark_variance,
        scatter=Scatter(fitted.chi_squared / fitted.dof, lab_count - 1.0),
    )


def _require_comparable_labs(results: Results, between: Contrasts, options: SolveOptions) -> None:
    comparable = between.gains.any(axis=1)
    if not comparable.all():
        besides = ", besides the one left out" if options.reference.leave_one_out else ""
        raise InputError(
            f"{options.reference.method} needs two or more contributing laboratories on one "
            f"artefact{besides}, and has one{results.where(comparable.argmin())}. "
            "Add some, or use weighted_mean.",
            "/reference",
        )
