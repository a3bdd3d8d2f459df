"""Part of stage 6: who contributes to the reference values."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from keycomp.analysis.comparison.methods import reference_values, require_contributors
from keycomp.analysis.comparison.methods.method import Choices
from keycomp.analysis.comparison.stacks.results import Results
from keycomp.core.arrays import Floats, Mask
from keycomp.core.estimators.exclusion import Selection, exclude_in_turn
from keycomp.core.estimators.exclusion.largest_subset import largest_consistent_subset
from keycomp.core.estimators.exclusion.stepwise import exclude_stepwise
from keycomp.errors import InputError
from keycomp_schemas.reference import Exclusion


@dataclass(frozen=True)
class ExclusionRule:
    select: Callable[[Results, Mask, Choices], Selection]
    sentence: str
    """For a report."""
    tie: str
    """What else could have been excluded."""


def select_contributors(results: Results, choices: Choices) -> Selection:
    chosen, reference = results.chosen, choices.reference
    if reference.weights:
        chosen = chosen & [reference.weights.get(lab) != 0 for lab, _ in results.layout.labels()]
    require_contributors(results, chosen, reference)
    if reference.exclusion is None:
        return Selection.of_all(chosen)
    with results.naming_the_singular():
        return EXCLUSIONS[reference.exclusion].select(results, chosen, choices)


def _stepwise(results: Results, chosen: Mask, choices: Choices) -> Selection:
    significance = choices.reference.significance
    return exclude_stepwise(results.estimates, results.layout.artefact_of, chosen, significance)


def _by_en(results: Results, chosen: Mask, choices: Choices) -> Selection:
    def en(contributing: Mask, _: object) -> Floats:
        fit = reference_values(results, contributing, choices)
        differences = fit.by_convention or fit.differences
        return np.nan_to_num(np.abs(differences.summary(choices.expansion).en))

    level = choices.reference.significance
    return exclude_in_turn(results.estimates, results.layout.artefact_of, chosen, level, en)


def _largest_subsets(results: Results, chosen: Mask, choices: Choices) -> Selection:
    results.require_independent(chosen, "largest_consistent_subset", "/reference")
    selection = Selection.of_all(chosen)
    values, u = results.own.values, np.sqrt(results.own.variance)
    for point, own in enumerate(selection.contributing):
        columns = np.flatnonzero(own)
        if len(columns) == 1:
            continue
        found = largest_consistent_subset(
            values[point, columns], u[point, columns], choices.reference.significance
        )
        if found is None:
            raise InputError(
                f"No two results{results.where(point)} are consistent, so there is no subset to "
                "keep. Use a random-effects method, such as mandel_paule.",
                "/reference/exclusion",
            )
        own[columns], selection.tied[point] = found
        selection.excluded[point].extend(columns[~found[0]].tolist())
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
    ),
    "en": ExclusionRule(
        _by_en,
        "While the χ² test failed, the contributor with the largest |En| was excluded.",
        "another result had as large an |En|.",
    ),
}
