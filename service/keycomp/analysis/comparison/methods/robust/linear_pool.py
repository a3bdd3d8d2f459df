"""The mixture of the laboratories' distributions."""

from dataclasses import replace

import numpy as np

from keycomp.analysis.comparison.methods.equations import CONSISTENCY, differences_by_draws
from keycomp.analysis.comparison.methods.method import ReferenceFit, ReferenceMethod, SolveOptions
from keycomp.analysis.comparison.methods.monte_carlo import (
    dof_of_student_draws,
    fit_by_draws,
)
from keycomp.analysis.comparison.stacks.results import Results
from keycomp.analysis.cost import methods as costs
from keycomp.core.arrays import Floats, Mask
from keycomp.core.estimators.linear_pool import linear_pool
from keycomp.errors import InputError
from keycomp.text.equations import Equation
from keycomp.text.phrases import listed
from keycomp_schemas import Reference


def _fit(results: Results, contributing: Mask, options: SolveOptions) -> ReferenceFit:
    weights = _weights(results, contributing[0], options.reference)
    fit = fit_by_draws(
        results,
        contributing,
        options,
        dof_of_student_draws(results, options),
        lambda values, errors, order, draws, generator: linear_pool(
            values, errors, weights[order], draws, generator
        ),
    )
    return replace(fit, pool_weights=weights[None, None] / weights.sum())


def _weights(results: Results, contributing: Mask, reference: Reference) -> Floats:
    if reference.weights is None:
        return contributing.astype(float)
    given = [reference.weights.get(lab, np.nan) for lab, _ in results.labels.labs_and_artefacts()]
    weights = np.where(contributing, given, 0.0)
    if (missing := np.flatnonzero(np.isnan(weights))).size:
        message = f"There is no weight for {results.labels.named(missing)}."
        raise InputError(f"{message} Give each contributor one.", "/reference/weights")
    return weights


def _details(reference: Reference) -> list[str]:
    weights = [f"{lab} {weight:g}" for lab, weight in (reference.weights or {}).items()]
    return [f"The weights are {listed(weights, len(weights))}."] if weights else []


def _equations(reference: Reference) -> list[Equation]:
    mixture = Equation(
        "The pool is a mixture of the results' distributions, with weights $w_i$ that sum to 1. "
        "The reference value is its mean, and has its variance.",
        r"x_\mathrm{ref} = \sum_i{w_i x_i}, \quad "
        r"u_\mathrm{ref}^2 = \sum_i{w_i \left(u_i^2 + \left(x_i - x_\mathrm{ref}\right)^2\right)}",
    )
    return [CONSISTENCY, mixture, *differences_by_draws(reference)]


METHOD = ReferenceMethod(
    _fit,
    description="the mean of the linear pool of the laboratories' distributions",
    equations=_equations,
    citation="M. Stone, Annals of Mathematical Statistics 32 (1961) 1339",
    details=_details,
    cost=costs.monte_carlo,
    needs_independent=True,
    fewest_contributors=2,
)
