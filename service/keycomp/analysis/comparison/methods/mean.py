"""The arithmetic mean, for any number of artefacts."""

from dataclasses import replace

import numpy as np

from keycomp.analysis.comparison.methods.conventions import UNCERTAINTY, require_scatter_dof
from keycomp.analysis.comparison.methods.equations import (
    CONSISTENCY,
    differences,
    reference_variance,
)
from keycomp.analysis.comparison.methods.method import ReferenceFit, ReferenceMethod, SolveOptions
from keycomp.analysis.comparison.methods.weighting import (
    consistency_test,
    leave_each_out,
    weighted_fit,
)
from keycomp.analysis.comparison.stacks.results import Results
from keycomp.core.arrays import Mask
from keycomp.core.estimators.least_squares import membership, normalised
from keycomp.core.steps.conventions import Scatter, scatter_variance
from keycomp.text.equations import Equation
from keycomp_schemas import Reference


def _fit(results: Results, contributing: Mask, options: SolveOptions) -> ReferenceFit:
    weights = normalised(membership(results.labels.artefact_of, contributing))
    fit = weighted_fit(results, contributing, consistency_test(results, contributing), weights)
    kind, count = options.reference.uncertainty, contributing.sum(axis=1)
    from_scatter = kind != "propagated"
    if from_scatter:
        remedy = "Use weighted_mean, leave out uncertainty"
        results.require_independent(contributing, f'mean with "{kind}"', UNCERTAINTY, remedy)
        require_scatter_dof(results, count - 1, options)
    elif not results.stack.lacks_uncertainties or len(results.labels.artefacts) > 1:
        return fit

    # The scores of results with no uncertainty need s, even where the reference value does not.
    of_mean = scatter_variance(results.estimates.values, weights[:, 0], count)
    propagated = results.with_own_errors.map(weights).variance[:, 0]
    return replace(
        fit,
        scatter=Scatter(of_mean / propagated, count - 1.0) if from_scatter else None,
        standard_deviation=np.sqrt(count * of_mean),
    )


def _equations(reference: Reference) -> list[Equation]:
    return [
        CONSISTENCY,
        Equation(
            "The contributing results have equal weights $w_i$, and any other has the weight 0.",
            r"w_i = \frac{1}{n}, \quad x_\mathrm{ref} = \sum_i{w_i x_i}",
        ),
        *reference_variance(reference, r"\sum_i{w_i^2 u_i^2}"),
        *differences(reference),
    ]


METHOD = ReferenceMethod(
    _fit,
    description="the arithmetic mean",
    equations=_equations,
    citation="JCGM 100:2008, section 5",
    fixed_weights=True,
    leave_each_out=leave_each_out,
)
