"""The DerSimonian-Laird mean, with uncertainties by propagation or by the bootstrap."""

import numpy as np

from keycomp.analysis.comparison.methods.method import (
    ReferenceFit,
    ReferenceMethod,
    SolveOptions,
)
from keycomp.analysis.comparison.methods.monte_carlo import fit_by_draws
from keycomp.analysis.comparison.methods.random_effects import CITATION, WEIGHTS, by_estimator
from keycomp.analysis.comparison.stacks.results import Results
from keycomp.analysis.cost import methods as costs
from keycomp.core.arrays import Mask
from keycomp.core.estimators.random_effects.bootstrap import bootstrap
from keycomp.core.estimators.random_effects.dersimonian_laird import dersimonian_laird
from keycomp.errors import InputError
from keycomp_schemas import Reference

_ENOUGH_FOR_THE_BOOTSTRAP = 10


def _fit(results: Results, contributing: Mask, options: SolveOptions) -> ReferenceFit:
    reference = options.reference
    if not reference.bootstrap:
        return by_estimator(dersimonian_laird)(results, contributing, options)
    dof = results.with_own_errors.dof[0]
    if (dof <= 0.5).any():
        raise InputError(
            f"{results.labels.named(np.flatnonzero(dof <= 0.5))}{results.where()}: the bootstrap "
            "needs more than 0.5 degrees of freedom to draw a variance. Turn it off, or use "
            "another method.",
            "/reference",
        )
    if contributing.sum() < _ENOUGH_FOR_THE_BOOTSTRAP:
        options.notices.warn(
            "few_laboratories",
            f"With under ten contributors{results.where()}, the bootstrap's 95 % interval may hold "
            'the true value only 80 to 90 % of the time. In its place, uncertainty: "larger" with '
            "a coverage probability covers better.",
            results.stack.points[0],
        )
    with_dark, smooth = bool(reference.dark_uncertainty_in_doe), options.context.smooth_draws
    return fit_by_draws(
        results,
        contributing,
        options,
        dof,
        lambda values, errors, _, draws, generator: bootstrap(
            values, errors, with_dark, smooth, draws, generator
        ),
    )


def _details(reference: Reference) -> list[str]:
    words = (
        "Uncertainties come from a parametric bootstrap. U is the half-width of the centred "
        "coverage interval, which holds 95 % where a factor is named."
    )
    return [words] if reference.bootstrap else []


METHOD = ReferenceMethod(
    _fit,
    description="the DerSimonian-Laird random-effects mean",
    equations="τ² = max(0, (χ² − (n − 1)) / (S₁ − S₂/S₁)), "
    f"with S₁ = Σ 1/u_i² and S₂ = Σ 1/u_i⁴. {WEIGHTS}",
    citation=f"R. DerSimonian and N. Laird, Controlled Clinical Trials 7 (1986) 177; {CITATION}",
    details=_details,
    cost=costs.dersimonian_laird,
    variants=[{}, {"bootstrap": True}],
    needs_independent=True,
    fewest_contributors=2,
)
