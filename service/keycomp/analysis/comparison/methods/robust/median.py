"""The median of Monte Carlo draws."""

from keycomp.analysis.comparison.methods.equations import CONSISTENCY, differences_by_draws
from keycomp.analysis.comparison.methods.method import ReferenceFit, ReferenceMethod, SolveOptions
from keycomp.analysis.comparison.methods.monte_carlo import (
    dof_of_student_draws,
    fit_by_draws,
)
from keycomp.analysis.comparison.stacks.results import Results
from keycomp.analysis.cost import methods as costs
from keycomp.core.arrays import Mask
from keycomp.core.estimators.median import median
from keycomp.text.equations import Equation
from keycomp_schemas import Reference


def _fit(results: Results, contributing: Mask, options: SolveOptions) -> ReferenceFit:
    return fit_by_draws(
        results,
        contributing,
        options,
        dof_of_student_draws(results, options),
        lambda values, errors, _, draws, generator: median(values, errors, draws, generator),
    )


def _equations(reference: Reference) -> list[Equation]:
    medians = Equation(
        "Each draw takes every result from its own distribution, and forms the median of those "
        "that contribute. The reference value and its standard uncertainty are the mean and the "
        "standard deviation of those medians."
    )
    return [CONSISTENCY, medians, *differences_by_draws(reference)]


METHOD = ReferenceMethod(
    _fit,
    description="the mean of the medians of Monte Carlo draws (Cox's procedure B)",
    equations=_equations,
    citation="M. G. Cox, Metrologia 39 (2002) 589",
    cost=costs.monte_carlo,
    needs_independent=True,
    fewest_contributors=2,
)
