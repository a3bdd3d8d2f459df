"""One effect for each laboratory, common to all artefacts or loops."""

from dataclasses import replace

import numpy as np

from keycomp.analysis.comparison.methods.method import (
    ReferenceFit,
    ReferenceMethod,
    SolveOptions,
)
from keycomp.analysis.comparison.methods.weighting import consistency_test, weighted_fit
from keycomp.analysis.comparison.stacks.results import Results
from keycomp.analysis.cost import methods as costs
from keycomp.core.arrays import Indices, Mask
from keycomp.core.estimates import Estimates
from keycomp.core.estimators.laboratory_effects import connected, effect_weights, laboratory_effects
from keycomp.core.steps.merging import merging_weights
from keycomp.errors import InputError
from keycomp.text.phrases import listed


def _fit(results: Results, contributing: Mask, options: SolveOptions) -> ReferenceFit:
    labels, estimates, present = results.labels, results.estimates, results.present
    # A laboratory's results that are not in its degree of equivalence have another effect.
    kinds, effect_of = np.unique(2 * labels.lab_of + ~labels.in_doe, return_inverse=True)
    weights = effect_weights(estimates.variance, effect_of, contributing)
    test = consistency_test(results, contributing)
    if len(labels.artefacts) == 1:
        return weighted_fit(results, contributing, test, weights[:, None, effect_of])

    _require_alike(results, contributing, weights[:, effect_of] > 0)
    _require_connected(results, effect_of)
    to_reference, to_effects = laboratory_effects(
        estimates, labels.artefact_of, effect_of, present, weights
    )
    fit = weighted_fit(results, contributing, test, to_reference)
    residuals = Estimates(
        estimates.values - np.matvec(to_reference, estimates.values)[:, labels.artefact_of],
        estimates.parts,
    )
    return replace(
        fit,
        by_lab=estimates.map(
            to_effects[:, np.searchsorted(kinds, 2 * np.arange(len(labels.labs)))]
        ),
        merging=merging_weights(residuals, labels.lab_of, results.in_doe, np.zeros_like(present)),
    )


def _require_alike(results: Results, contributing: Mask, of_contributor: Mask) -> None:
    if (odd := results.present & of_contributor & ~contributing).any():
        point, column = np.argwhere(odd)[0]
        raise InputError(
            f"With laboratory_effects, all results of {results.labels.lab(column)}"
            f"{results.where(point)} contribute or none does. Mark them alike in in_reference, or "
            "set in_doe to false too, which supersedes a result.",
            "/reference/method",
        )


def _require_connected(results: Results, effect_of: Indices) -> None:
    labels = results.labels
    tied = connected(labels.artefact_of, effect_of, results.present)
    if not tied.all():
        point = tied.all(axis=1).argmin()
        apart = [f'"{labels.artefacts[each]}"' for each in np.flatnonzero(~tied[point])]
        raise InputError(
            f'No laboratory connects {listed(apart)} with "{labels.artefacts[0]}"'
            f"{results.where(point)}, so laboratory_effects cannot fit them together. Add the "
            "results of one that measured both, or use weighted_mean.",
            "/reference/method",
        )


METHOD = ReferenceMethod(
    _fit,
    description="fitted over all artefacts at once, with one effect for each laboratory",
    equations="x_il = θ_l + δ_i for laboratory i on artefact l, by generalised least squares under "
    "Σ w_i δ_i = 0 over the contributors, with w_i ∝ 1/(the mean of its u²). θ are the reference "
    "values, and δ the degrees of equivalence.",
    citation="JCGM 100:2008, section 5",
    cost=costs.laboratory_effects,
    fixed_weights=True,
    ties_artefacts=True,
    pools_artefacts=True,
)
