"""The matrices of pairs. They stay arrays until it is known whether JSON or a model is wanted."""

from itertools import compress
from typing import NamedTuple

import numpy as np

from keycomp.analysis.answers import Fields
from keycomp.analysis.comparison.solution import Solution
from keycomp.analysis.quantities import nan_as_none
from keycomp.core.arrays import Floats, ratio


class PairMatrices(NamedTuple):
    """The fields of `Pairwise` at one point. All are finite, but for the NaN of an absent En."""

    labs: list[str]
    value: Floats
    standard_uncertainty: Floats
    expanded_uncertainty: Floats
    en: Floats

    def as_lists(self) -> Fields:
        return {
            "labs": self.labs,
            "value": self.value.tolist(),
            "standard_uncertainty": self.standard_uncertainty.tolist(),
            "expanded_uncertainty": self.expanded_uncertainty.tolist(),
            "en": nan_as_none(self.en),
        }


def pair_matrices(solution: Solution) -> list[PairMatrices]:
    """The pairs at each point, of the laboratories that have a degree of equivalence there."""
    assert solution.pairs
    results, in_doe = solution.fit.results, solution.equivalence.in_doe
    pairs = solution.pairs.unscaled(results.scale)
    expanded = pairs.expanded_uncertainty
    en = ratio(pairs.value, expanded, np.nan)
    finite = np.isfinite(pairs.value) & np.isfinite(expanded) & ~np.isinf(en)
    if (in_doe[:, :, None] & in_doe[:, None, :] & ~finite).any():
        raise OverflowError
    points = []
    for point, shown in enumerate(in_doe.tolist()):
        matrices = [each[point] for each in (pairs.value, pairs.standard_uncertainty, expanded, en)]
        if not all(shown):
            matrices = [each.compress(shown, axis=0).compress(shown, axis=1) for each in matrices]
        labs = list(compress(results.labels.labs, shown))
        # orjson takes no other arrays.
        points.append(PairMatrices(labs, *map(np.ascontiguousarray, matrices)))
    return points
