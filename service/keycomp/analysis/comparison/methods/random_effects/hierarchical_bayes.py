"""The hierarchical Bayesian model."""

from dataclasses import replace

import numpy as np

from keycomp.analysis.comparison.methods.equations import CONSISTENCY, differences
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
from keycomp.text.equations import Equation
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
    return [
        f"The laboratory effects are {(reference.effects or '').capitalize()}, "
        f"and the dark uncertainty has a half-Cauchy prior with scale {scale}."
    ]


def _equations(reference: Reference) -> list[Equation]:
    model = Equation(
        r"Each result is normal about $\mu + \lambda_i$, with the standard deviation $\sigma_i$. "
        r"The effects $\lambda_i$ have the standard deviation $\tau$. The prior of $\mu$ is flat, "
        r"and that of $\tau$ half-Cauchy. With infinite degrees of freedom $\sigma_i$ is $u_i$; "
        "otherwise it is unknown, and $u_i$ estimates it. The reference value and its standard "
        r"uncertainty are the posterior mean and standard deviation of $\mu$, by quadrature. The "
        r"$\tau$ that is given is the posterior median."
    )
    if reference.leave_one_out:
        return [CONSISTENCY, model, *differences(reference)]
    if reference.doe_uncertainty == "independent":
        uncertainty = "is that of the result minus its posterior prediction."
    else:
        uncertainty = (
            r"is an approximation: it is propagated with the weights at the median $\tau$, and "
            r"with the posterior variance of $\mu$."
        )
    words = "A degree of equivalence is the result minus the reference value. Its uncertainty"
    return [CONSISTENCY, model, Equation(f"{words} {uncertainty}", r"d_i = x_i - x_\mathrm{ref}")]


METHOD = ReferenceMethod(
    _fit,
    description="the posterior mean of a hierarchical Bayesian model",
    equations=_equations,
    independent_doe="A degree of equivalence is the result minus its posterior prediction.",
    citation=CITATION,
    details=_details,
    cost=costs.hierarchical_bayes,
    variants=[{"effects": "gaussian"}, {"effects": "laplace"}],
    needs_independent=True,
    fewest_contributors=3,
    weighted_sum=False,
    one_point_at_a_time=lambda _: True,
)
