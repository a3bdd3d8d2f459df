"""The methods for results that disagree. They take independent results on one artefact."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from keycomp.analysis.comparison.covariance import Results
from keycomp.analysis.comparison.request.plan import Plan
from keycomp.analysis.comparison.solution import Solution
from keycomp.core import covariance as cov
from keycomp.core.arrays import Floats, Indices, Mask
from keycomp.core.estimates import Estimates
from keycomp.core.estimators import hierarchical_bayes as bayes
from keycomp.core.estimators.least_squares import least_squares
from keycomp.core.estimators.linear_pool import linear_pool
from keycomp.core.estimators.median import median
from keycomp.core.estimators.random_effects import Consensus, consensus
from keycomp.core.estimators.random_effects.dersimonian_laird import bootstrap, dersimonian_laird
from keycomp.core.estimators.random_effects.mandel_paule import mandel_paule
from keycomp.core.estimators.random_effects.power_moderated_mean import power_moderated_mean
from keycomp.core.estimators.random_effects.reml import reml
from keycomp.core.sample import Sample, SampledConsensus
from keycomp.errors import InputError
from keycomp.wording import at, listed
from keycomp_schemas import Reference

_ESTIMATORS: dict[str, Callable[[Floats, Floats], Consensus]] = {
    "dersimonian_laird": dersimonian_laird,
    "mandel_paule": mandel_paule,
    "reml": reml,
    "power_moderated_mean": power_moderated_mean,
}
_FEWEST = {"hierarchical_bayes": 3}


@dataclass(frozen=True)
class _Outcome:
    reference: Estimates | Sample | bayes.Posterior
    equivalence: Estimates | Sample
    comparable: Estimates | Sample
    dark_variance: Floats | None


def require_independent(plan: Plan, results: Results, method: str) -> None:
    layout, where = results.layout, at(results.stack.points[0])
    if len(layout.artefacts) > 1:
        raise InputError(
            f"{method} takes one artefact, and there are {len(layout.artefacts)}{where}. "
            "Use weighted_mean, or evaluate each artefact on its own.",
            "/reference",
        )
    covariance = results.estimates.compact_covariance
    if not cov.is_diagonal(covariance):
        tied = np.count_nonzero(np.abs(cov.correlation(covariance)) > 1e-13, axis=2) > 1
        point = int(tied.any(axis=1).argmax())
        labs, where = layout.named(np.flatnonzero(tied[point])), at(results.stack.points[point])
        raise InputError(
            f"{method} takes independent results, and those of {labs}{where} are correlated "
            "(through correlations, traceability, corrections, drift or a bridge). "
            "Use weighted_mean.",
            "/reference",
        )
    if plan.traceability.at(results.stack.points[0]) and (
        plan.request.traceability_scope == "direct_pairs"
    ):
        raise InputError(
            f"{method} takes independent results, and some{where} are correlated through "
            "traceability. Use weighted_mean.",
            "/reference",
        )


def consensus_solution(
    plan: Plan, results: Results, contributing: Mask, reference: Reference
) -> Solution:
    method, counts = reference.method, contributing.sum(axis=1)
    require_independent(plan, results, method)
    if counts.min() < (fewest := _FEWEST.get(method, 2)):
        raise InputError(
            f"{method} needs {fewest} or more contributing laboratories"
            f"{', besides the one left out' * reference.leave_one_out}, and has {counts.min()}"
            f"{at(results.stack.points[int(counts.argmin())])}. Add some, or use weighted_mean.",
            "/reference",
        )
    test = least_squares(results.estimates, results.layout.artefact_of, contributing)
    if reference.sampled:
        outcome = _sampled(plan, results, contributing[0], reference)
    else:
        outcome = _propagated(plan, results, contributing, reference)
    return Solution(
        corrected=results,
        contributing=contributing,
        test=test,
        reference=outcome.reference,
        artefacts=results.layout.artefacts,
        centre=results.centre,
        equivalence=outcome.equivalence,
        comparable=outcome.comparable,
        dark_variance=outcome.dark_variance,
    )


def _propagated(plan: Plan, results: Results, contributing: Mask, reference: Reference) -> _Outcome:
    """Estimate τ, then go through the same linear maps as the weighted mean."""
    labs, posterior = results.estimates, None
    variance = np.where(contributing, labs.variance, np.inf)
    if reference.method == "hierarchical_bayes":
        posterior = _posterior(results, contributing[0], reference)
        fit = consensus(variance, np.array([posterior.dark_uncertainty**2]))
    else:
        fit = _ESTIMATORS[reference.method](labs.values, variance)
    if plan.expansion.factor is None and fit.dark_variance.any():
        plan.notices.warn(
            "dof_not_covered",
            "The dark uncertainty is estimated from few results, but counts as having infinite "
            "degrees of freedom. The dersimonian_laird bootstrap allows for that.",
        )

    if reference.dark_uncertainty_in_doe:
        dark = np.broadcast_to(fit.dark_variance[:, None], labs.values.shape)
        labs = labs + labs.new_independent(np.zeros_like(dark), dark, np.full(dark.shape, np.inf))
    mean = labs.map(fit.weights[:, None, :])
    # The reference value has the method's own variance, whatever the laboratories carry into it.
    rest, shift = fit.variance[:, None] - mean.variance, np.zeros_like(mean.values)
    if posterior is not None:
        rest = np.maximum(posterior.variance - mean.variance, 0.0)
        shift = posterior.mean - mean.values
    mean = mean + mean.new_independent(shift, rest, np.full(rest.shape, np.inf))
    return _Outcome(posterior or mean, labs - mean, labs, fit.dark_variance)


def _own_numbers(results: Results) -> tuple[Floats, Floats, Floats]:
    """Value, uncertainty and degrees of freedom of each laboratory at the stack's only point."""
    estimates = results.estimates
    return estimates.values[0], np.sqrt(estimates.variance[0]), estimates.dof[0]


def _posterior(results: Results, contributing: Mask, reference: Reference) -> bayes.Posterior:
    values, u, dof = (numbers[contributing] for numbers in _own_numbers(results))
    where = at(results.stack.points[0])
    stated = reference.dark_uncertainty_scale
    scale = stated / results.scale[0] if stated else bayes.median_absolute_deviation(values)
    if not 1e-30 < scale < 1e30:
        raise InputError(
            f"dark_uncertainty_scale is out of all proportion to the uncertainties{where}."
            if stated
            else f"Most values{where} are equal, so their median absolute deviation is zero and "
            "gives the prior no scale. Set dark_uncertainty_scale.",
            "/reference/dark_uncertainty_scale",
        )
    try:
        return bayes.hierarchical_bayes(values, u, dof, reference.effects == "laplace", scale)
    except bayes.QuadratureError:
        raise InputError(
            f"The posterior{where} is too irregular to integrate reliably. Use another method.",
            "/reference",
        ) from None


def _sampled(plan: Plan, results: Results, contributing: Mask, reference: Reference) -> _Outcome:
    values, u, dof = _own_numbers(results)
    dof = _dof_to_draw_with(plan, results, dof, reference)
    settings = plan.request.monte_carlo
    plan.notices.warn_of_few_draws(settings.draws, plan.expansion.probability)
    # Drawn in an order set by the data, so that the order of the request cannot matter.
    order = np.lexsort((dof, u, values))
    data = values[order], u[order], dof[order]
    drawing = settings.draws, np.random.default_rng(settings.seed)
    drawn: SampledConsensus
    if reference.method == "median":
        drawn = median(*data, contributing[order], *drawing)
    elif reference.method == "linear_pool":
        drawn = linear_pool(*data, _pool_weights(results, contributing, reference)[order], *drawing)
    else:
        dark_in_equivalence = bool(reference.dark_uncertainty_in_doe)
        drawn = bootstrap(*data, contributing[order], dark_in_equivalence, *drawing)
    back: Indices = np.argsort(order)
    equivalence = replace(drawn.equivalence, rows=back)
    # Without a dark uncertainty to draw, the pairs are exact.
    comparable = equivalence if reference.bootstrap else results.estimates
    return _Outcome(drawn.reference, equivalence, comparable, drawn.dark_variance)


def _dof_to_draw_with(plan: Plan, results: Results, dof: Floats, reference: Reference) -> Floats:
    too_few = dof <= (0.5 if reference.bootstrap else 2)
    if not too_few.any():
        return dof
    point = results.stack.points[0]
    who = f"{results.layout.named(np.flatnonzero(too_few))}{at(point)}"
    if reference.bootstrap:
        raise InputError(
            f"{who}: the bootstrap needs more than 0.5 degrees of freedom to draw a variance. "
            "Turn it off, or use another method.",
            "/reference",
        )
    plan.notices.warn(
        "dof_not_covered",
        f"{who}: with 2 or fewer degrees of freedom, Student's t has no standard deviation. "
        f"{reference.method} draws from a normal distribution instead, so its tails are too light.",
        point,
    )
    return np.where(too_few, np.inf, dof)


def _pool_weights(results: Results, contributing: Mask, reference: Reference) -> Floats:
    if reference.weights is None:
        return contributing.astype(float)
    weights = np.array([reference.weights.get(lab, np.nan) for lab in results.layout.labs])
    weights = np.where(contributing, weights, 0.0)
    if np.isnan(weights).any():
        missing = [lab for lab, w in zip(results.layout.labs, weights, strict=True) if np.isnan(w)]
        message = f"There is no weight for {listed(missing)}. Give each contributor one."
        raise InputError(message, "/reference/weights")
    return weights
