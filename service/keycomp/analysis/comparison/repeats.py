"""Stage 5: the repeats of one laboratory on one artefact become their plain mean."""

from dataclasses import replace

import numpy as np

from keycomp.analysis.comparison.stacks.results import Results
from keycomp.analysis.comparison.stacks.stack import Layout
from keycomp.analysis.lookup import numbered
from keycomp.core.steps.corrections import averaging_matrix
from keycomp.errors import InputError


def averaged(results: Results) -> Results:
    layout, cells = results.layout, results.layout.cells()
    index_of = numbered(sorted(cells))
    if len(index_of) == len(cells) and layout is results.stack.layout:
        return results

    cell_of = np.array([index_of[cell] for cell in cells])
    matrix, present = averaging_matrix(cell_of, results.present)
    members = cell_of[:, None] == np.arange(len(index_of))
    chosen = results.chosen @ members
    if (disputed := results.present & (chosen[:, cell_of] != results.chosen)).any():
        point, column = np.argwhere(disputed)[0]
        raise InputError(
            f"The results of {results.stack.describe(point, column)} are averaged, but only some "
            "are kept out of the reference. Mark them alike, or remove the doubtful one.",
            f"{results.stack.pointer(point, column)}/in_reference",
        )
    return replace(
        results,
        layout=Layout.of(list(index_of), layout.labs, layout.artefacts),
        estimates=results.estimates.map(matrix),
        present=present,
        admitted=present & ~((results.present & ~results.admitted) @ members),
        chosen=chosen,
        centre=results.centre.take(sorted({cell[1] for cell in index_of}), axis=1),
    )
