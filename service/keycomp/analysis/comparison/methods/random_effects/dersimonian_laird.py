"""The DerSimonian-Laird mean, with uncertainties by propagation or by the bootstrap."""

import numpy as np

from keycomp.analysis.comparison.methods.equations import CONSISTENCY, WEIGHTED_SUM
from keycomp.analysis.comparison.methods.method import (
    ReferenceFit,
    ReferenceMethod,
    SolveOptions,
)
from keycomp.analysis.comparison.methods.monte_carlo import fit_by_draws
from keycomp.analysis.comparison.methods.random_effects import CITATION, by_estimator
from keycomp.analysis.comparison.methods.random_effects.equations import (
    DARK_WEIGHTS,
    KNAPP_HARTUNG,
    with_dark_weights,
)
from keycomp.analysis.comparison.stacks.results import Results
from keycomp.analysis.cost import methods as costs
from keycomp.core.arrays import Mask
from keycomp.core.estimators.random_effects.bootstrap import bootstrap
from keycomp.core.estimators.random_effects.dersimonian_laird import dersimonian_laird
from keycomp.errors import InputError
from keycomp.text.equations import Equation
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
    return ["Uncertainties come from a parametric bootstrap."] if reference.bootstrap else []


def _equations(reference: Reference) -> list[Equation]:
    by_moments = Equation(
        r"The dark uncertainty $\tau$ follows from the excess of χ².",
        r"S = \sum_i{\frac{1}{u_i^2}}, \quad Q = \sum_i{\frac{1}{u_i^4}}, \quad "
        r"\tau^2 = \max\left(0, \frac{\chi^2 - (n - 1)}{S - Q / S}\right)",
    )
    if not reference.bootstrap:
        return [CONSISTENCY, by_moments, *with_dark_weights(reference)]
    bootstrap = Equation(
        r"Each draw of the bootstrap takes a new $\tau$, new values and new variances, and fits "
        "them again. The uncertainties are the spread of the draws."
    )
    return [CONSISTENCY, by_moments, DARK_WEIGHTS, WEIGHTED_SUM, bootstrap]


METHOD = ReferenceMethod(
    _fit,
    description="the DerSimonian-Laird random-effects mean",
    equations=_equations,
    citation=f"R. DerSimonian and N. Laird, Controlled Clinical Trials 7 (1986) 177; {CITATION}",
    details=_details,
    scatter_citation=KNAPP_HARTUNG,
    cost=costs.dersimonian_laird,
    variants=[{}, {"bootstrap": True}],
    needs_independent=True,
    fewest_contributors=2,
)
