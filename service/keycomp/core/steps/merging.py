"""One degree of equivalence for a laboratory that measured several artefacts."""

from collections.abc import Iterator

import numpy as np

from keycomp.core import covariance as cov
from keycomp.core.arrays import Floats, Indices, Mask, run_starts
from keycomp.core.coverage import Expansion
from keycomp.core.estimates import Estimates


def merging_weights(equivalence: Estimates, lab_of: Indices, informative: Mask) -> Floats:
    """(points, labs, results): the least-squares mean of each laboratory's own entries.

    Where a laboratory alone sets an artefact's reference value, its entry is not `informative`:
    it is zero by construction and would take all the weight. It counts only if all are so.
    """
    weights = np.zeros((len(informative), lab_of.max() + 1, len(lab_of)))
    for labs, rows in _by_count(lab_of):
        used = informative[:, rows]
        own = cov.among(equivalence.covariance[:, rows[:, :, None], rows[:, None, :]], used)
        singular = np.linalg.eigvalsh(cov.correlation(own))[..., 0] < cov.NEGLIGIBLE
        if singular.any():
            point, lab = np.argwhere(singular)[0]
            raise cov.CovarianceError(int(point), rows[lab])
        chosen = used | ~used.any(axis=2, keepdims=True)
        solved = np.linalg.solve(own, chosen[..., None].astype(float))[..., 0]
        weights[:, labs[:, None], rows] = solved / solved.sum(axis=2, keepdims=True)
    return weights


def largest_fn(equivalence: Estimates, lab_of: Indices, expansion: Expansion) -> Floats:
    """(d_A − d_B) / U(d_A − d_B) of each laboratory's worst pair. NaN if it has none."""
    fn = np.full((len(equivalence.values), lab_of.max() + 1), np.nan)
    en = equivalence.pair_summary(expansion).en
    for labs, rows in _by_count(lab_of):
        first, second = np.triu_indices(rows.shape[1], 1)
        if not len(first):
            continue
        each = en[:, rows[:, first], rows[:, second]]
        worst = np.nan_to_num(np.abs(each), nan=-1.0).argmax(axis=2, keepdims=True)
        fn[:, labs] = np.take_along_axis(each, worst, axis=2)[:, :, 0]
    return fn


def _by_count(lab_of: Indices) -> Iterator[tuple[Indices, Indices]]:
    """Laboratories with equally many results, and their rows, so that they can be stacked."""
    starts, counts = run_starts(lab_of), np.bincount(lab_of)
    for count in sorted(set(counts.tolist())):
        labs = np.flatnonzero(counts == count)
        yield labs, starts[labs, None] + np.arange(count)
