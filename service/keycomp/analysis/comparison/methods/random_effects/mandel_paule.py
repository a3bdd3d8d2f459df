"""The Mandel-Paule mean."""

from keycomp.analysis.comparison.methods.method import ReferenceMethod
from keycomp.analysis.comparison.methods.random_effects import WEIGHTS
from keycomp.analysis.comparison.methods.random_effects.correlated import for_any_covariance
from keycomp.analysis.comparison.stacks.results import Results
from keycomp.analysis.cost import methods as costs
from keycomp.core.arrays import Floats, Indices
from keycomp.core.estimators.random_effects.contrasts import Contrasts
from keycomp.core.estimators.random_effects.mandel_paule import (
    mandel_paule,
    mandel_paule_of_contrasts,
)
from keycomp.errors import InputError


def _dark_variance(results: Results, contrasts: Contrasts, dof: Indices) -> Floats:
    if (out_of_reach := contrasts.within_labs >= dof).any():
        raise InputError(
            f"Results of one laboratory disagree{results.where(out_of_reach.argmax())}, so that no "
            "dark uncertainty between laboratories brings χ² down to n − 1. Use reml, or keep one "
            "of them out of the reference.",
            "/reference/method",
        )
    return mandel_paule_of_contrasts(contrasts, dof)


METHOD = ReferenceMethod(
    for_any_covariance(mandel_paule, _dark_variance),
    description="the Mandel-Paule random-effects mean",
    equations="For independent results, τ² solves Σ (x_i − x_ref)²/(u_i² + τ²) = n − 1, or is 0. "
    f"{WEIGHTS} In general, χ² and x_ref are those of generalised least squares under the "
    "covariance V + τ² Z Zᵀ, where Z marks the laboratories.",
    citation="R. C. Paule and J. Mandel, Journal of Research of the NBS 87 (1982) 377",
    cost=costs.dark_uncertainty_with_correlations,
    needs_one_artefact=True,
    fewest_contributors=2,
)
