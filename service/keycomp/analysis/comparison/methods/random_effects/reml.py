"""The random-effects mean by restricted maximum likelihood."""

from keycomp.analysis.comparison.methods.equations import CONSISTENCY
from keycomp.analysis.comparison.methods.method import ReferenceMethod
from keycomp.analysis.comparison.methods.random_effects.correlated import for_any_covariance
from keycomp.analysis.comparison.methods.random_effects.equations import (
    KNAPP_HARTUNG,
    with_dark_weights,
    with_laboratory_effects,
)
from keycomp.analysis.cost import methods as costs
from keycomp.core.estimators.random_effects.reml import reml, reml_of_contrasts
from keycomp.text.equations import Equation
from keycomp_schemas import Reference


def _equations(reference: Reference) -> list[Equation]:
    about_tau = Equation(
        r"$\tau$ maximises the restricted likelihood. So it is 0, or it solves this equation.",
        r"\sum_i{g_i^2 \left(x_i - x_\mathrm{ref}\right)^2} = \sum_i{g_i (1 - w_i)}",
    )
    return [CONSISTENCY, *with_dark_weights(reference, about_tau)]


METHOD = ReferenceMethod(
    for_any_covariance(reml, lambda results, contrasts, dof: reml_of_contrasts(contrasts)),
    description="the random-effects mean by restricted maximum likelihood",
    equations=_equations,
    equations_in_general=lambda reference: with_laboratory_effects(
        reference, "maximises the restricted likelihood."
    ),
    citation="D. A. Harville, Journal of the American Statistical Association 72 (1977) 320",
    scatter_citation=KNAPP_HARTUNG,
    cost=costs.dark_uncertainty_with_correlations,
    fewest_contributors=2,
)
