"""The hierarchical Bayesian model."""

from dataclasses import replace

import numpy as np

from keycomp.analysis.comparison.methods.method import (
    Cost,
    PointSize,
    ReferenceFit,
    ReferenceMethod,
    SolveOptions,
    as_linear,
)
from keycomp.analysis.comparison.methods.random_effects import CITATION, own_variance, propagated
from keycomp.analysis.comparison.stacks.results import Results
from keycomp.core.arrays import Mask
from keycomp.core.error_sources import Owner
from keycomp.core.estimators.hierarchical_bayes import QuadratureError, hierarchical_bayes
from keycomp.core.estimators.hierarchical_bayes.posterior import Posterior
from keycomp.core.estimators.hierarchical_bayes.predictive import Predictive
from keycomp.core.estimators.random_effects import consensus, median_absolute_deviation
from keycomp.errors import InputError
from keycomp_schemas import Reference


def _fit(results: Results, contributing: Mask, options: SolveOptions) -> ReferenceFit:
    """The degrees of equivalence take the weights at the median τ, and the variance of μ."""
    posterior = _posterior(results, contributing[0], options.reference)
    found = consensus(
        own_variance(results, contributing), np.array([posterior.dark_uncertainty**2])
    )
    carried = found.variance
    if not options.reference.dark_uncertainty_in_doe:
        carried = np.vecdot(np.square(found.weights), results.with_own_errors.variance)
    found = replace(found, variance=np.maximum(carried, posterior.variance))
    fit = propagated(results, contributing, options, found)
    mean = as_linear(fit.reference)
    shared = float(mean.only(Owner.CORRECTION).variance[0, 0])
    posterior, predictive = replace(posterior, shared_variance=shared), None
    if options.reference.doe_uncertainty == "independent":
        predictive = Predictive(
            posterior,
            results.with_own_errors.values[0],
            np.sqrt(results.with_own_errors.variance[0]),
            results.estimates.only(Owner.CORRECTION).variance[0],
            contributing[0],
            bool(options.reference.dark_uncertainty_in_doe),
            np.arange(contributing.shape[1]),
        )
    return replace(
        fit,
        reference=posterior,
        by_convention=predictive,
        differences=as_linear(fit.differences).shifted(mean.values - posterior.mean),
    )


def _posterior(results: Results, contributing: Mask, reference: Reference) -> Posterior:
    own, stated = results.with_own_errors, reference.dark_uncertainty_scale
    values, u, dof = (
        each[0, contributing] for each in (own.values, np.sqrt(own.variance), own.dof)
    )
    scale = stated / results.scale[0] if stated else median_absolute_deviation(values)
    if not 1e-30 < scale < 1e30:
        raise InputError(
            f"dark_uncertainty_scale is out of all proportion to the "
            f"uncertainties{results.where()}."
            if stated
            else f"Most values{results.where()} are equal, so their median absolute deviation is "
            "zero and gives the prior no scale. Set dark_uncertainty_scale.",
            "/reference/dark_uncertainty_scale",
        )
    try:
        return hierarchical_bayes(values, u, dof, reference.effects == "laplace", scale)
    except QuadratureError:
        raise InputError(
            f"The posterior{results.where()} is too irregular to integrate reliably. Use another "
            "method.",
            "/reference",
        ) from None


def _details(reference: Reference) -> list[str]:
    scale = reference.dark_uncertainty_scale or "1.4826 times the median absolute deviation"
    predictive = (
        "A degree of equivalence is the result minus its posterior prediction, and U is the "
        "half-width of the centred coverage interval, which holds 95 % where a factor is named."
    )
    return [
        f"The laboratory effects are {(reference.effects or '').capitalize()}, and the dark "
        f"uncertainty has a half-Cauchy prior with scale {scale}."
    ] + [predictive] * (reference.doe_uncertainty == "independent")


def _cost(shape: PointSize, reference: Reference) -> Cost:
    nodes = 3e4 + 6e3 * np.sqrt(shape.results)
    mixed = shape.results + 30 * shape.with_finite_dof
    work = 5e6 + nodes * mixed * (100 if reference.effects == "laplace" else 10)
    predictive = reference.doe_uncertainty == "independent"
    # An irregular posterior takes many times this, so the service must never count it as small.
    return Cost(a_stack=5e7, a_fit=work + predictive * (2 * work + 3e6 * shape.results))


METHOD = ReferenceMethod(
    _fit,
    description="the posterior mean of a hierarchical Bayesian model",
    equations="x_i ~ N(μ + λ_i, σ_i²), where the effects λ_i have the standard deviation τ. The "
    "prior of μ is flat, and that of τ half-Cauchy. σ_i = u_i with infinite degrees of freedom; "
    "otherwise ν_i u_i²/σ_i² ~ χ²(ν_i). x_ref and u_ref are the posterior mean and standard "
    "deviation of μ, by quadrature.",
    citation=CITATION,
    details=_details,
    cost=_cost,
    variants=[{"effects": "gaussian"}, {"effects": "laplace"}],
    needs_independent=True,
    fewest_contributors=3,
    weighted_sum=False,
    one_point_at_a_time=lambda _: True,
)
