"""What a careful pilot would want to be told about a solution."""

from collections.abc import Collection

import numpy as np

from keycomp.analysis.comparison.contributors import EXCLUSIONS
from keycomp.analysis.comparison.methods import METHODS
from keycomp.analysis.comparison.methods.method import ReferenceFit, SolveOptions, as_linear
from keycomp.analysis.comparison.solution import Solution
from keycomp.analysis.comparison.stacks.results import Results
from keycomp.analysis.quantities import describe_test
from keycomp.core.arrays import Floats, Indices, Mask
from keycomp.core.error_sources import Owner
from keycomp.core.estimators.least_squares import ZERO_WEIGHT
from keycomp.core.steps.merging import left_out_of_merging
from keycomp.text.phrases import on
from keycomp.text.warnings import Notices


def warn_about(solution: Solution, options: SolveOptions, wanted: Collection[str]) -> None:
    fit, notices = solution.fit, options.notices
    results, merging = fit.results, solution.equivalence.merging
    labels = results.labels
    _warn_of_inconsistency(fit, options)
    _warn_of_ties(solution, options)
    reference = options.reference
    if reference.uncertainty == "dispersion" or METHODS[reference.method].from_scatter:
        _warn_of_small_scatter(fit, options)
    if "cmc" in options.consequences:
        _warn_of_unstable_artefact(solution, notices)
    if results.stack.lacks_uncertainties:
        _warn_of_no_uncertainty(results, wanted, notices)
    if fit.by_lab is None:
        _warn_of_negative(results, fit.weights, labels.artefact_of, "the reference value", notices)
    if merging is not None:
        words = "its merged degree of equivalence"
        _warn_of_negative(results, merging, labels.lab_of, words, notices)
    if merging is not None and fit.by_lab is None:
        _warn_of_merging(solution, merging, notices)


def _warn_of_no_uncertainty(results: Results, wanted: Collection[str], notices: Notices) -> None:
    # Where nobody states one, as in a proficiency test, only empty pairs or links are a surprise.
    for point, stated in enumerate(results.has_uncertainty):
        if "reference_values" in wanted and not stated.any():
            continue
        labs = results.labels.named(np.flatnonzero(results.present[point] & ~stated))
        notices.warn(
            "no_uncertainty",
            f"There are results with no uncertainty{results.where(point)}, from {labs}. Those are "
            "no part of χ², of a degree of equivalence or of a pair, and only get scores.",
            results.stack.points[point],
        )


def _warn_of_inconsistency(fit: ReferenceFit, options: SolveOptions) -> None:
    results, test, reference = fit.results, fit.test, options.reference
    p_value = test.p_value
    for point in np.flatnonzero(p_value < reference.significance).tolist():
        described = describe_test(test.chi_squared[point], test.dof[point], p_value[point])
        message = f"The results{results.where(point)} are not consistent ({described})."
        if METHODS[reference.method].fixed_weights and reference.uncertainty == "propagated":
            message += " Look for a cause, or consider an exclusion rule or another method."
        options.notices.warn("inconsistent", message, results.stack.points[point])


def _warn_of_ties(solution: Solution, options: SolveOptions) -> None:
    results, rule = solution.results, options.reference.exclusion
    if rule is None:
        return
    for point in np.flatnonzero(solution.selection.tied).tolist():
        message = f"The exclusion{results.where(point)} is not the only one possible: "
        options.notices.warn(
            "exclusion_tie", message + EXCLUSIONS[rule].tie, results.stack.points[point]
        )


def _warn_of_small_scatter(fit: ReferenceFit, options: SolveOptions) -> None:
    results, reference = fit.results, options.reference
    stated = as_linear(fit.reference).without(Owner.CORRECTION).variance
    least = results.with_own_errors.map(fit.test.weights).variance
    remedy = (
        'Set uncertainty to "larger".' if reference.takes_scatter else "Consider weighted_mean."
    )
    all_stated = (results.has_uncertainty | ~fit.contributing).all(axis=1, keepdims=True)
    for point, artefact in np.argwhere(all_stated & (4 * stated < least)).tolist():
        u, least_u = (
            np.sqrt([stated[point, artefact], least[point, artefact]]) * results.scale[point]
        )
        options.notices.warn(
            "small_scatter",
            f"The scatter{on(fit.artefacts[artefact])}{results.where(point)} gives "
            f"{reference.method} an uncertainty of {u:.2g}, where the stated uncertainties allow "
            f"no less than {least_u:.2g}. The results may agree by chance, or share an error. "
            f"{remedy}",
            results.stack.points[point],
        )


def _warn_of_unstable_artefact(solution: Solution, notices: Notices) -> None:
    results, inputs = solution.fit.results, solution.summary and solution.summary.score_inputs
    if not inputs:
        return
    swamped = solution.equivalence.in_doe & (inputs.artefact_u > inputs.own_u)
    for point, lab in np.argwhere(swamped).tolist():
        name, scale = results.labels.labs[lab], results.scale[point]
        notices.warn(
            "cmc_not_tested",
            f"The artefact adds {inputs.artefact_u[point, lab] * scale:.2g} to the result of {name}"
            f"{results.where(point)}, more than its own {inputs.own_u[point, lab] * scale:.2g}. "
            "The comparison cannot show whether so small a CMC holds.",
            results.stack.points[point],
            name,
        )


def _warn_of_negative(
    results: Results, weights: Floats | None, rows: Indices, where: str, notices: Notices
) -> None:
    if weights is None or not np.count_nonzero(weights < 0):
        return
    labels = results.labels
    weight = weights[:, rows, np.arange(len(labels))]
    for point, column in np.argwhere(weight < -ZERO_WEIGHT).tolist():
        notices.warn(
            "negative_weight",
            f"{labels.lab(column)}{on(labels.artefact(column))}{results.where(point)} has the "
            f"weight {weight[point, column]:.2g} in {where}, because it is strongly correlated "
            "with a more precise result. Check the correlation.",
            results.stack.points[point],
            labels.lab(column),
        )


def _warn_of_merging(solution: Solution, merging: Floats, notices: Notices) -> None:
    results, summary, equivalence = solution.results, solution.summary, solution.equivalence
    differences = (equivalence.propagated or equivalence).by_artefact
    if not (summary and summary.by_artefact and differences):
        return
    labels, in_doe, parts = results.labels, results.in_doe, summary.by_artefact

    def warn(code: str, cells: Mask, message: str) -> None:
        for point, column in np.argwhere(cells).tolist():
            lab, place = labels.lab(column), on(labels.artefact(column)) + results.where(point)
            notices.warn(code, message.format(lab, place), results.stack.points[point], lab)

    unmerged = merging[:, labels.lab_of, np.arange(len(labels))] == 0
    warn(
        "sole_contributor",
        in_doe
        & unmerged
        & left_out_of_merging(differences, solution.fit.weights, labels.artefact_of),
        "{} alone sets the reference value{}, so that artefact is left out of its merged result.",
    )
    u = np.sqrt(differences.variance) if equivalence.propagated else parts.standard_uncertainty
    dominant = in_doe & ~unmerged & (u < np.sqrt(results.estimates.variance) / 2)
    if dominant.any():
        discrepant = (in_doe & (np.abs(parts.en) > 1)).astype(int)
        elsewhere = (
            np.add.reduceat(discrepant, labels.starts, axis=1)[:, labels.lab_of] > discrepant
        )
        warn(
            "merge_hides_difference",
            dominant & elsewhere & (np.abs(summary.labs.en) <= 1)[:, labels.lab_of],
            "{} dominates the reference value{}, so its small, precise difference there hides "
            "one with |En| above 1 on another artefact. See by_artefact, or use the method "
            "laboratory_effects.",
        )
