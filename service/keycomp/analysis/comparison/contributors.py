"""Part of stage 6: who contributes to the reference values."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from keycomp.analysis.comparison.methods import reference_values, require_contributors
from keycomp.analysis.comparison.methods.method import SolveOptions
from keycomp.analysis.comparison.stacks.results import Results
from keycomp.core.arrays import Floats, Mask
from keycomp.core.estimators.exclusion import Selection, exclude_in_turn
from keycomp.core.estimators.exclusion.largest_subset import largest_consistent_subset
from keycomp.core.estimators.exclusion.stepwise import exclude_stepwise
from keycomp.errors import InputError
from keycomp_schemas import Reference
from keycomp_schemas.quantity import WAYS
from keycomp_schemas.reference import Exclusion


@dataclass(frozen=True)
class ExclusionRule:
    select: Callable[[Results, Mask, SolveOptions], Selection]
    sentence: str
    """For a report."""
    tie: str
    """What else could have been excluded."""
    citation: str = ""


def select_contributors(results: Results, options: SolveOptions) -> Selection:
    candidates, reference = results.in_reference_labs, options.reference
    if reference.weights:
        candidates = candidates & [
            reference.weights.get(lab) != 0 for lab, _ in results.labels.labs_and_artefacts()
        ]
    require_contributors(results, candidates, reference)
    if reference.needs_uncertainties:
        _require_uncertainties(results, candidates, reference)
    if reference.exclusion is None:
        return Selection.of_all(candidates)
    with results.refusing_singular():
        selection = EXCLUSIONS[reference.exclusion].select(results, candidates, options)
    options.note_chosen(results, selection.contributing)
    return selection


def _require_uncertainties(results: Results, candidates: Mask, reference: Reference) -> None:
    if not (lacking := candidates & ~results.has_uncertainty).any():
        return
    stack, point = results.stack, int(lacking.any(axis=1).argmax())
    columns = np.flatnonzero(lacking[point])
    of_lab = stack.labels.lab_of == results.labels.lab_of[columns[0]]
    reported = int(
        (of_lab & stack.in_reference_labs[point] & ~stack.has_uncertainty[point]).argmax()
    )
    raise InputError(
        f"{reference.method} needs the uncertainty of each contributing result, and there is none "
        f"for {results.labels.named(columns)}{results.where(point)}. Give one of: {WAYS}. Or keep "
        "such results out of the reference, or use algorithm_a, sample_median, assigned, or mean "
        'with uncertainty "dispersion".',
        stack.pointer(point, reported),
    )


def _stepwise(results: Results, candidates: Mask, options: SolveOptions) -> Selection:
    significance = options.reference.significance
    return exclude_stepwise(results.estimates, results.labels.artefact_of, candidates, significance)


def _by_en(results: Results, candidates: Mask, options: SolveOptions) -> Selection:
    # An uncertainty that a convention has widened by an outlier's own scatter would hide it.
    propagated = options.as_propagated()

    def en(contributing: Mask, _: object) -> Floats:
        differences = reference_values(results, contributing, propagated).differences
        return np.nan_to_num(np.abs(differences.summary(options.coverage).en))

    level = options.reference.significance
    return exclude_in_turn(results.estimates, results.labels.artefact_of, candidates, level, en)


def _largest_subsets(results: Results, candidates: Mask, options: SolveOptions) -> Selection:
    results.require_independent(candidates, "largest_consistent_subset", "/reference")
    selection = Selection.of_all(candidates)
    values, u = results.with_own_errors.values, np.sqrt(results.with_own_errors.variance)
    for point, contributing in enumerate(selection.contributing):
        columns = np.flatnonzero(contributing)
        if len(columns) == 1:
            continue
        search = largest_consistent_subset(
            values[point, columns], u[point, columns], options.reference.significance
        )
        if search is None:
            raise InputError(
                f"No two results{results.where(point)} are consistent, so there is no subset to "
                "keep. Use a random-effects method, such as mandel_paule.",
                "/reference/exclusion",
            )
        kept, selection.tied[point] = search
        contributing[columns] = kept
        selection.excluded[point].extend(columns[~kept].tolist())
    return selection


EXCLUSIONS: dict[Exclusion, ExclusionRule] = {
    "stepwise": ExclusionRule(
        _stepwise,
        "While the χ² test failed, the result whose removal lowered χ² most was excluded.",
        "removing another result would have lowered χ² as much.",
    ),
    "largest_consistent_subset": ExclusionRule(
        _largest_subsets,
        "Only the largest subset that passes the χ² test contributes.",
        "another subset of the same size passes too. The smallest χ² was taken.",
        "M. G. Cox 2007, on the largest consistent subset",
    ),
    "en": ExclusionRule(
        _by_en,
        "While the χ² test failed, the contributor with the largest propagated |En| was excluded.",
        "another result had as large an |En|.",
    ),
}
