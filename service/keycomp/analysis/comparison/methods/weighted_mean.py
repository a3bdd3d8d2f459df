"""The weighted mean, for any number of artefacts."""

from dataclasses import replace

import numpy as np

from keycomp.analysis.comparison.methods.conventions import require_scatter_dof
from keycomp.analysis.comparison.methods.equations import (
    CONSISTENCY,
    WEIGHTED_SUM,
    differences,
    differences_in_general,
    reference_variance,
)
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
from keycomp.text.equations import Equation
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


def _equations(reference: Reference) -> list[Equation]:
    if reference.cut_off:
        weights = Equation(
            "A result counts by the inverse of its variance. The laboratory's own part $s_i$ of "
            "$u_i$ is first raised to the cut-off $c$. The artefact's part $t_i$ is not.",
            r"g_i = \frac{1}{\max\left(s_i^2, c^2\right) + t_i^2}",
        )
    else:
        words = "A result counts by the inverse of its variance."
        weights = Equation(words, r"g_i = \frac{1}{u_i^2}")
    by_birge_ratio = r"\frac{\chi^2}{n - 1} u_\mathrm{p}^2"
    return [
        CONSISTENCY,
        weights,
        WEIGHTED_SUM,
        *reference_variance(reference, r"\sum_i{w_i^2 u_i^2}", by_birge_ratio),
        *differences(reference),
    ]


def _in_general(reference: Reference) -> list[Equation]:
    if reference.cut_off:
        return []
    return [
        Equation(
            r"The vector $\mathbf{x}$ holds the contributing results, and $\mathbf{V}$ is their "
            r"covariance matrix. $\mathbf{X}$ has a 1 where a result is on an artefact, and 0 "
            r"elsewhere. The fit gives the reference values $\mathbf{r}$, one for each artefact, "
            r"and their propagated covariance matrix $\mathbf{C}$.",
            r"\mathbf{C} = \left(\mathbf{X}^\mathrm{T} \mathbf{V}^{-1} \mathbf{X}\right)^{-1}, "
            r"\quad \mathbf{r} = \mathbf{C} \mathbf{X}^\mathrm{T} \mathbf{V}^{-1} \mathbf{x}",
        ),
        Equation(
            "The χ² test has as many degrees of freedom as there are contributing results, less "
            "one for each artefact.",
            r"\chi^2 = \left(\mathbf{x} - \mathbf{X} \mathbf{r}\right)^\mathrm{T} \mathbf{V}^{-1} "
            r"\left(\mathbf{x} - \mathbf{X} \mathbf{r}\right)",
        ),
        *differences_in_general(reference),
    ]


METHOD = ReferenceMethod(
    _fit,
    description="the weighted mean, by generalised least squares",
    equations=_equations,
    equations_in_general=_in_general,
    citation="M. G. Cox, Metrologia 39 (2002) 589",
    scatter_citation="R. T. Birge, Physical Review 40 (1932) 207",
    details=_details,
    cost=costs.weighted_mean,
    variants=[{}, {"exclusion": "stepwise"}, {"exclusion": "largest_consistent_subset"}],
    further_variants=[{"exclusion": "en"}, {"cut_off": True}],
    fixed_weights=True,
    leave_each_out=leave_each_out,
)
