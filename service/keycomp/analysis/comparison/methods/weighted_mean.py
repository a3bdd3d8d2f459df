"""The weighted mean, for any number of artefacts."""

from keycomp.analysis.comparison.methods.method import Choices, Cost, Fit, ReferenceMethod, Shape
from keycomp.analysis.comparison.methods.weighting import consistency, weighted, without_each
from keycomp.analysis.comparison.results import Results
from keycomp.core.arrays import Mask
from keycomp_schemas import Reference


def _fit(results: Results, contributing: Mask, choices: Choices) -> Fit:
    test = consistency(results, contributing)
    return weighted(results, contributing, test, test.weights)


def _cost(shape: Shape, reference: Reference) -> Cost:
    count = shape.results
    if reference.exclusion == "largest_consistent_subset":
        return Cost(a_point=3e5 + 30 * count**3)
    if reference.exclusion:
        a_step = shape.least_squares if shape.correlated else 200 * count
        return Cost(a_stack=2e5 * count, a_point=count * a_step)
    return Cost()


METHOD = ReferenceMethod(
    _fit,
    description="the weighted mean, by generalised least squares",
    equations="x_ref = (Xᵀ V⁻¹ X)⁻¹ Xᵀ V⁻¹ x, where X says which artefact each result is on. For "
    "independent results on one artefact, w_i = 1/u_i², x_ref = Σ w_i x_i / Σ w_i and "
    "u_ref² = 1/Σ w_i.",
    citation="M. G. Cox, Metrologia 39 (2002) 589",
    cost=_cost,
    variants=[{}, {"exclusion": "stepwise"}, {"exclusion": "largest_consistent_subset"}],
    linear=True,
    without_each=without_each,
)
