"""The hierarchical Bayesian model."""

from dataclasses import replace

import numpy as np

from keycomp.analysis.comparison.methods.method import (
    ReferenceFit,
    ReferenceMethod,
    SolveOptions,
    as_linear,
)
from keycomp.analysis.comparison.methods.random_effects import (
    CITATION,
    fit_of_consensus,
)
from keycomp.analysis.comparison.stacks.results import Results
from keycomp.analysis.cost import methods as costs
from keycomp.core.arrays import Floats, Mask
from keycomp.core.error_sources import Owner
from keycomp.core.estimators.hierarchical_bayes import QuadratureError, hierarchical_bayes
from keycomp.core.estimators.hierarchical_bayes.likelihood import HierarchicalModel
from keycomp.core.estimators.hierarchical_bayes.posterior import Posterior
from keycomp.core.estimators.hierarchical_bayes.predictive import Predictive
from keycomp.core.estimators.random_effects import consensus, median_absolute_deviation
from keycomp.errors import InputError
from keycomp_schemas import Reference

# In units of the smallest uncertainty. Past this, the grid's fourth powers leave their range.
_WIDEST_SCALE = 1e30


def _fit(results: Results, contributing: Mask, options: SolveOptions) -> ReferenceFit:
    """The degrees of equivalence take the weights at the median τ, and the variance of μ."""
    reference = options.reference
    posterior = _posterior(results, contributing[0], options)
    dark_variance = np.array([posterior.dark_uncertainty**2])
    at_median = consensus(results.contributors_variance(contributing), dark_variance)
    propagated = at_median.variance
    if not reference.dark_uncertainty_in_doe:
        propagated = np.vecdot(np.square(at_median.weights), results.with_own_errors.variance)
    at_median = replace(at_median, variance=np.maximum(propagated, posterior.variance))
    fit = fit_of_consensus(results, contributing, options, at_median)

    mean = as_linear(fit.reference)
    posterior = replace(
        posterior, shared_variance=float(mean.only(Owner.CORRECTION).variance[0, 0])
    )
    differences = as_linear(fit.differences).shifted(mean.values - posterior.mean)
    fit = replace(fit, reference=posterior, differences=differences)
    if reference.doe_uncertainty == "propagated":
        return fit
    predictive = Predictive(
        posterior,
        results.estimates.values[0],
        np.sqrt(results.with_own_errors.variance[0]),
        differences.only(Owner.CORRECTION),
        contributing[0],
        bool(reference.dark_uncertainty_in_doe),
        np.arange(contributing.shape[1]),
    )
    return replace(fit, by_convention=predictive)


def _posterior(results: Results, contributing: Mask, options: SolveOptions) -> Posterior:
    estimates, effects = results.with_own_errors, options.reference.effects or "gaussian"
    values = estimates.values[0, contributing]
    model = HierarchicalModel(
        values,
        np.sqrt(estimates.variance[0, contributing]),
        estimates.dof[0, contributing],
        laplace=effects == "laplace",
        dark_scale=_prior_scale(results, values, options.reference),
        count_terms=lambda terms: options.context.meter.spend(
            terms * costs.PER_POSTERIOR_TERM[effects]
        ),
    )
    try:
        return hierarchical_bayes(model)
    except QuadratureError:
        raise InputError(
            f"The posterior{results.where()} is too irregular to integrate reliably. "
            "Use another method.",
            "/reference",
        ) from None


def _prior_scale(results: Results, values: Floats, reference: Reference) -> float:
    if reference.dark_uncertainty_scale:
        scale = float(reference.dark_uncertainty_scale / results.scale[0])
        problem = (
            "dark_uncertainty_scale is out of all proportion "
            f"to the uncertainties{results.where()}."
        )
    else:
        scale = median_absolute_deviation(values)
        problem = (
            f"Most values{results.where()} are equal, so their median absolute deviation is zero "
            "and gives the prior no scale. Set dark_uncertainty_scale."
        )
    if not 1 / _WIDEST_SCALE < scale < _WIDEST_SCALE:
        raise InputError(problem, "/reference/dark_uncertainty_scale")
    return scale


def _details(reference: Reference) -> list[str]:
    scale = reference.dark_uncertainty_scale or "1.4826 times the median absolute deviation"
    sentences = [
        f"The laboratory effects are {(reference.effects or '').capitalize()}, "
        f"and the dark uncertainty has a half-Cauchy prior with scale {scale}."
    ]
    if reference.doe_uncertainty == "independent":
        sentences.append(
            "A degree of equivalence is the result minus its posterior prediction, and U is the "
            "half-width of the centred coverage interval, which holds 95 % where a factor is named."
        )
    return sentences


METHOD = ReferenceMethod(
    _fit,
    description="the posterior mean of a hierarchical Bayesian model",
    equations="x_i ~ N(μ + λ_i, σ_i²), where the effects λ_i have the standard deviation τ. The "
    "prior of μ is flat, and that of τ half-Cauchy. σ_i = u_i with infinite degrees of freedom; "
    "otherwise ν_i u_i²/σ_i² ~ χ²(ν_i). x_ref and u_ref are the posterior mean and standard "
    "deviation of μ, by quadrature.",
    citation=CITATION,
    details=_details,
    cost=costs.hierarchical_bayes,
    variants=[{"effects": "gaussian"}, {"effects": "laplace"}],
    needs_independent=True,
    fewest_contributors=3,
    weighted_sum=False,
    one_point_at_a_time=lambda _: True,
)
