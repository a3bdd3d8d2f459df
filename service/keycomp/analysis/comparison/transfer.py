"""Part of stage 4: the artefact's transfer uncertainty, an independent error on each result."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from keycomp.analysis.comparison.stacks.results import Results
from keycomp.core.steps.corrections import with_artefact_errors
from keycomp.text.phrases import listed
from keycomp.text.warnings import Notices
from keycomp_schemas import Result
from keycomp_schemas.comparison import TransferUncertainty

Names = tuple[str | None, str | None, str | None]


class Transfers:
    """The transfer `variance` of each result of the request."""

    def __init__(
        self, entries: Sequence[TransferUncertainty], results: Sequence[Result], notices: Notices
    ) -> None:
        indexes_of: dict[Names, list[int]] = {}
        for index, entry in enumerate(entries):
            indexes_of.setdefault((entry.point, entry.artefact, entry.lab), []).append(index)
        squares = {
            names: sum(entries[index].standard_uncertainty ** 2 for index in indexes)
            for names, indexes in indexes_of.items()
        }
        self.variance, unused = np.zeros(len(results)), dict(indexes_of)
        for row, result in enumerate(results):
            forms = product(*({None, name} for name in (result.point, result.artefact, result.lab)))
            fitting = sorted(indexes_of.keys() & forms, key=lambda names: indexes_of[names][0])
            self.variance[row] = sum(squares[names] for names in fitting)
            first_two = [index for names in fitting for index in indexes_of[names][:2]][:2]
            if len(first_two) > 1:
                notices.warn(
                    "overlapping_transfers",
                    f"Transfer uncertainties {listed(first_two)} name the same results. "
                    "Both are added.",
                )
            for names in fitting:
                unused.pop(names, None)
        for indexes in unused.values():
            notices.warn("unused_option", f"Transfer uncertainty {indexes[0]} names no result.")


def with_transfer(results: Results, transfers: Transfers | None) -> Results:
    if transfers is None:
        return results
    stack = results.stack
    variance = transfers.variance[stack.rows] * stack.present / np.square(results.scale)[:, None]
    return replace(results, estimates=with_artefact_errors(results.estimates, variance))
