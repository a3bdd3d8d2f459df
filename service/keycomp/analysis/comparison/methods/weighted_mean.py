"""The weighted mean, for any number of artefacts."""

from dataclasses import replace

import numpy as np

from keycomp.analysis.comparison.methods.conventions import require_scatter_dof
from keycomp.analysis.comparison.methods.method import (
    ReferenceFit,
    ReferenceMethod,
    SolveOptions,
)
from keycomp.analysis.comparison.methods.weighting import (
    consistency_test,
    leave_each_out,
    weighted_fit,
)
from keycomp.analysis.comparison.stacks.results import Results
from keycomp.analysis.cost import methods as costs
from keycomp.core.arrays import Floats, Mask
from keycomp.core.error_sources import Owner
from keycomp.core.estimators.least_squares import membership, normalised
from keycomp.core.estimators.robust import cut_off_of
from keycomp.core.steps.conventions import Scatter
from keycomp_schemas import Reference


def _fit(results: Results, contributing: Mask, options: SolveOptions) -> ReferenceFit:
    test = consistency_test(results, contributing)
    cut_off = options.reference.cut_off
    weights = _cut_weights(results, contributing, cut_off, options) if cut_off else test.weights
    fit = weighted_fit(results, contributing, test, weights)
    if options.reference.uncertainty == "propagated":
        return fit
    require_scatter_dof(results, test.dof, options)
    return replace(fit, scatter=Scatter(test.chi_squared / test.dof, test.dof.astype(float)))


def _cut_weights(
    results: Results, contributing: Mask, cut_off: float, options: SolveOptions
) -> Floats:
    """The weights of CCPR-G2. Each artefact has its own cut-off, and its errors come after it."""
    members = membership(results.labels.artefact_of, contributing)
    u = np.sqrt(results.estimates.only(Owner.LABORATORY).variance)[:, None, :]
    least = cut_off / results.scale
    if cut_off is True:
        least, smaller = cut_off_of(np.where(members, u, np.nan).reshape(-1, u.shape[2]))
        options.note_chosen(results, smaller.reshape(members.shape))
    cut = np.maximum(u, least.reshape(len(u), -1, 1))
    transfer = results.estimates.only(Owner.ARTEFACT).variance[:, None, :]
    return normalised(members / (np.square(cut) + transfer))


def _details(reference: Reference) -> list[str]:
    if not reference.cut_off:
        return []
    usual = "the mean of the uncertainties that are at most their median"
    return [
        "In the weights, no laboratory's uncertainty counts as less than "
        f"{usual if reference.cut_off is True else reference.cut_off} (CCPR-G2). The stated "
        "uncertainties are propagated through those weights."
    ]


METHOD = ReferenceMethod(
    _fit,
    description="the weighted mean, by generalised least squares",
    equations="x_ref = (Xᵀ V⁻¹ X)⁻¹ Xᵀ V⁻¹ x, where X says which artefact each result is on. For "
    "independent results on one artefact, w_i = 1/u_i², x_ref = Σ w_i x_i / Σ w_i and "
    "u_ref² = 1/Σ w_i.",
    citation="M. G. Cox, Metrologia 39 (2002) 589",
    details=_details,
    cost=costs.weighted_mean,
    variants=[{}, {"exclusion": "stepwise"}, {"exclusion": "largest_consistent_subset"}],
    further_variants=[{"exclusion": "en"}, {"cut_off": True}],
    fixed_weights=True,
    leave_each_out=leave_each_out,
)
