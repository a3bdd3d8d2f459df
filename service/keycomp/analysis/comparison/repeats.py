"""Stage 5: the repeats of one laboratory on one artefact become their plain mean."""

from dataclasses import replace

import numpy as np

from keycomp.analysis.comparison.stacks.results import Results
from keycomp.analysis.comparison.stacks.stack import Labels
from keycomp.analysis.lookup import numbered
from keycomp.core.arrays import Mask
from keycomp.core.steps.corrections import averaging_matrix
from keycomp.errors import InputError


def average_repeats(results: Results) -> Results:
    labels, cells = results.labels, results.labels.cells()
    index_of = numbered(sorted(cells))
    if len(index_of) == len(cells) and labels is results.stack.labels:
        return results

    cell_of = np.array([index_of[cell] for cell in cells])
    matrix, present = averaging_matrix(cell_of, results.present)
    members = cell_of[:, None] == np.arange(len(index_of))

    def of_all_repeats(mask: Mask, field: str, difference: str) -> Mask:
        of_any: Mask = mask @ members
        if (disputed := results.present & (of_any[:, cell_of] != mask)).any():
            point, column = np.argwhere(disputed)[0]
            raise InputError(
                f"The results of {results.stack.describe(point, column)} are averaged, but only "
                f"some {difference}, or remove the doubtful one.",
                f"{results.stack.pointer(point, column)}/{field}",
            )
        return of_any

    return replace(
        results,
        labels=Labels.of(list(index_of), labels.labs, labels.artefacts),
        estimates=results.estimates.map(matrix),
        present=present,
        in_reference=present & ~((results.present & ~results.in_reference) @ members),
        in_reference_labs=of_all_repeats(
            results.in_reference_labs,
            "in_reference",
            "are kept out of the reference. Mark them alike",
        ),
        has_uncertainty=of_all_repeats(
            results.has_uncertainty, "standard_uncertainty", "have an uncertainty. Give each one"
        ),
        centre=results.centre.take(sorted({cell[1] for cell in index_of}), axis=1),
    )
