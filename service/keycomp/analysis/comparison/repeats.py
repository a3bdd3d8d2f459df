"""Stage 5: the repeats of one laboratory on one artefact become their plain mean."""

from dataclasses import replace

import numpy as np

from keycomp.analysis.comparison.stacks.results import Results
from keycomp.analysis.comparison.stacks.stack import Labels
from keycomp.analysis.lookup import numbered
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
    in_reference_labs = results.in_reference_labs @ members
    if (
        disputed := results.present & (in_reference_labs[:, cell_of] != results.in_reference_labs)
    ).any():
        point, column = np.argwhere(disputed)[0]
        raise InputError(
            f"The results of {results.stack.describe(point, column)} are averaged, but only some "
            "are kept out of the reference. Mark them alike, or remove the doubtful one.",
            f"{results.stack.pointer(point, column)}/in_reference",
        )
    return replace(
        results,
        labels=Labels.of(list(index_of), labels.labs, labels.artefacts),
        estimates=results.estimates.map(matrix),
        present=present,
        in_reference=present & ~((results.present & ~results.in_reference) @ members),
        in_reference_labs=in_reference_labs,
        centre=results.centre.take(sorted({cell[1] for cell in index_of}), axis=1),
    )
