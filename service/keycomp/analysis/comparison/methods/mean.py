"""The arithmetic mean, for any number of artefacts."""

from keycomp.analysis.comparison.methods.method import Choices, Fit, ReferenceMethod
from keycomp.analysis.comparison.methods.weighting import consistency, weighted, without_each
from keycomp.analysis.comparison.stacks.results import Results
from keycomp.core.arrays import Mask
from keycomp.core.estimators.least_squares import membership, normalised


def _fit(results: Results, contributing: Mask, choices: Choices) -> Fit:
    weights = normalised(membership(results.layout.artefact_of, contributing))
    return weighted(results, contributing, consistency(results, contributing), weights)


METHOD = ReferenceMethod(
    _fit,
    description="the arithmetic mean",
    equations="x_ref = Σ x_i / n. For independent results, propagation gives u_ref² = Σ u_i² / n².",
    citation="JCGM 100:2008, section 5",
    linear=True,
    without_each=without_each,
)
