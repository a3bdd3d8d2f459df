"""The arithmetic mean, for any number of artefacts."""

from keycomp.analysis.comparison.methods.method import ReferenceFit, ReferenceMethod, SolveOptions
from keycomp.analysis.comparison.methods.weighting import (
    consistency_test,
    leave_each_out,
    weighted_fit,
)
from keycomp.analysis.comparison.stacks.results import Results
from keycomp.core.arrays import Mask
from keycomp.core.estimators.least_squares import membership, normalised


def _fit(results: Results, contributing: Mask, options: SolveOptions) -> ReferenceFit:
    weights = normalised(membership(results.labels.artefact_of, contributing))
    return weighted_fit(results, contributing, consistency_test(results, contributing), weights)


METHOD = ReferenceMethod(
    _fit,
    description="the arithmetic mean",
    equations="x_ref = Σ x_i / n. For independent results, propagation gives u_ref² = Σ u_i² / n².",
    citation="JCGM 100:2008, section 5",
    fixed_weights=True,
    leave_each_out=leave_each_out,
)
