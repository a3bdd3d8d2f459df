"""The Mandel-Paule mean."""

from keycomp.analysis.comparison.methods.equations import CONSISTENCY
from keycomp.analysis.comparison.methods.method import ReferenceMethod
from keycomp.analysis.comparison.methods.random_effects.correlated import for_any_covariance
from keycomp.analysis.comparison.methods.random_effects.equations import (
    KNAPP_HARTUNG,
    with_dark_weights,
    with_laboratory_effects,
)
from keycomp.analysis.comparison.stacks.results import Results
from keycomp.analysis.cost import methods as costs
from keycomp.core.arrays import Floats, Indices
from keycomp.core.estimators.random_effects.contrasts import Contrasts
from keycomp.core.estimators.random_effects.mandel_paule import (
    mandel_paule,
    mandel_paule_of_contrasts,
)
from keycomp.errors import InputError
from keycomp.text.equations import Equation
from keycomp_schemas import Reference


def _dark_variance(results: Results, contrasts: Contrasts, dof: Indices) -> Floats:
    if (out_of_reach := contrasts.within_labs >= dof).any():
        raise InputError(
            f"Results of one laboratory disagree{results.where(out_of_reach.argmax())}, so that no "
            "dark uncertainty between laboratories brings χ² down to n − 1. Use reml, or keep one "
            "of them out of the reference.",
            "/reference/method",
        )
    return mandel_paule_of_contrasts(contrasts, dof)


def _equations(reference: Reference) -> list[Equation]:
    about_tau = Equation(
        r"$\tau$ solves this equation, or is 0 if there is no solution.",
        r"\sum_i{g_i \left(x_i - x_\mathrm{ref}\right)^2} = n - 1",
    )
    return [CONSISTENCY, *with_dark_weights(reference, about_tau)]


METHOD = ReferenceMethod(
    for_any_covariance(mandel_paule, _dark_variance),
    description="the Mandel-Paule random-effects mean",
    equations=_equations,
    equations_in_general=lambda reference: with_laboratory_effects(
        reference, "makes the fit's χ² equal to its degrees of freedom, or else is 0."
    ),
    citation="R. C. Paule and J. Mandel, Journal of Research of the NBS 87 (1982) 377",
    scatter_citation=KNAPP_HARTUNG,
    cost=costs.dark_uncertainty_with_correlations,
    needs_one_artefact=True,
    fewest_contributors=2,
)
