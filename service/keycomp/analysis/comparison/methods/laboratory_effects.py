"""One effect for each laboratory, common to all artefacts or loops."""

from dataclasses import replace

import numpy as np

from keycomp.analysis.comparison.methods.equations import differences
from keycomp.analysis.comparison.methods.method import (
    ReferenceFit,
    ReferenceMethod,
    SolveOptions,
    as_linear,
)
from keycomp.analysis.comparison.methods.weighting import consistency_test, weighted_fit
from keycomp.analysis.comparison.stacks.results import Results
from keycomp.analysis.cost import methods as costs
from keycomp.core.arrays import Indices, Mask
from keycomp.core.estimates import Estimates
from keycomp.core.estimators.laboratory_effects import connected, effect_weights, laboratory_effects
from keycomp.core.estimators.least_squares import variance_for_weights
from keycomp.core.steps.merging import left_out_of_merging, merging_weights
from keycomp.errors import InputError
from keycomp.text.equations import Equation
from keycomp.text.phrases import listed, quoted
from keycomp_schemas import Reference


def _fit(results: Results, contributing: Mask, options: SolveOptions) -> ReferenceFit:
    labels, estimates, tying = results.labels, results.estimates, results.tying
    # A laboratory's results that are not in its degree of equivalence have another effect.
    kinds, effect_of = np.unique(2 * labels.lab_of + ~labels.in_doe, return_inverse=True)
    variance = variance_for_weights(estimates, contributing)
    weights = effect_weights(variance, effect_of, contributing)
    test = consistency_test(results, contributing)
    if len(labels.artefacts) == 1:
        return weighted_fit(results, contributing, test, weights[:, None, effect_of])

    _require_alike(results, contributing, weights[:, effect_of] > 0)
    _require_connected(results, effect_of)
    to_reference, to_effects = laboratory_effects(
        estimates, labels.artefact_of, effect_of, tying, weights
    )
    fit = weighted_fit(results, contributing, test, to_reference)
    differences = as_linear(fit.differences)
    to_labs = to_effects[:, np.searchsorted(kinds, 2 * np.arange(len(labels.labs)))]
    residuals = Estimates(differences.values, estimates.parts)
    merging = merging_weights(residuals, labels.lab_of, results.in_doe, np.zeros_like(tying))

    # A laboratory that the fit leaves out is set against the reference values of the others.
    outside = labels.any_of_lab(results.in_doe & ~tying)[:, :, None]
    if outside.any():
        of_outsiders = results.in_doe & outside[:, labels.lab_of, 0]
        exact = left_out_of_merging(differences, None, labels.artefact_of)
        merged = merging_weights(differences, labels.lab_of, of_outsiders, exact)
        to_differences = np.eye(len(labels)) - to_reference[:, labels.artefact_of]
        to_labs = np.where(outside, merged @ to_differences, to_labs)
        merging = np.where(outside, merged, merging)
    return replace(fit, by_lab=estimates.map(to_labs), merging=merging)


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
    tied = connected(labels.artefact_of, effect_of, results.tying)
    if tied.all():
        return
    point = tied.all(axis=1).argmin()
    first, *others = labels.artefacts
    apart = quoted(
        name for name, is_tied in zip(others, tied[point, 1:], strict=True) if not is_tied
    )
    message = (
        f'No laboratory connects {listed(apart)} with "{first}"{results.where(point)}, so '
        "laboratory_effects cannot fit them together. Add the results of one that measured both, "
        "or use weighted_mean."
    )
    if (results.present[point] & ~results.tying[point]).any():
        message += " A result with in_reference: false or with no uncertainty connects nothing."
    raise InputError(message, "/reference/method")


def _equations(reference: Reference) -> list[Equation]:
    equations = [
        Equation(
            "Each result is modelled as its artefact's reference value plus its laboratory's "
            "degree of equivalence $d_i$. Both are fitted at once, by generalised least squares."
        )
    ]
    if reference.leave_one_out:
        return [*equations, *differences(reference)]
    constraint = Equation(
        "One constraint on the contributors makes the fit unique. In it, $q_i$ is the mean of the "
        "variances of a laboratory's results.",
        r"\sum_i{\frac{d_i}{q_i}} = 0",
    )
    return [*equations, constraint]


METHOD = ReferenceMethod(
    _fit,
    description="fitted over all artefacts at once, with one effect for each laboratory",
    equations=_equations,
    equations_in_general=_equations,
    citation="JCGM 100:2008, section 5",
    cost=costs.laboratory_effects,
    fixed_weights=True,
    ties_artefacts=True,
    pools_artefacts=True,
)
