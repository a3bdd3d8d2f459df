"""One degree of equivalence for a laboratory that measured several artefacts."""

from collections.abc import Iterator

import numpy as np

from keycomp.core import covariance as cov
from keycomp.core.arrays import Floats, Indices, Mask, ratio, run_starts
from keycomp.core.coverage import CoverageRule
from keycomp.core.estimates import Estimates
from keycomp.core.generalised_least_squares import generalised_least_squares


def left_out_of_merging(
    differences: Estimates, weights: Floats | None, artefact_of: Indices
) -> Mask:
    """The entries that say nothing of their laboratory, and would take all the weight.

    Those are the exact ones, and those of a result that alone sets its artefact's reference value.
    """
    exact: Mask = differences.variance == 0
    if weights is None:
        return exact
    counts = weights[:, artefact_of, np.arange(len(artefact_of))] != 0
    company = counts.astype(int) @ (artefact_of[:, None] == np.arange(weights.shape[1]))
    alone: Mask = counts & (company[:, artefact_of] == 1)
    return exact | alone


def merging_weights(
    differences: Estimates, lab_of: Indices, in_doe: Mask, left_out: Mask
) -> Floats:
    """(points, labs, results): the least-squares mean of each laboratory's judged entries.

    Those that are `left_out` count only if all are.
    """
    weights = np.zeros((len(in_doe), lab_of.max() + 1, len(lab_of)))
    informative = in_doe & ~left_out
    for labs, rows in _by_count(lab_of):
        used, count = informative[:, rows], rows.shape[1]
        solved = np.where(used.any(axis=2, keepdims=True), used, in_doe[:, rows]).astype(float)
        if count > 1:
            covariance = cov.among(
                differences.covariance[:, rows[:, :, None], rows[:, None, :]], used
            )
            values = np.where(used, differences.values[:, rows], 0.0)
            try:
                flat, _ = generalised_least_squares(
                    covariance.reshape(-1, count, count),
                    solved.reshape(-1, count, 1),
                    values.reshape(-1, count),
                    np.arange(count),
                )
            except cov.CovarianceError as error:
                point, lab = divmod(error.point, len(labs))
                raise cov.CovarianceError(point, rows[lab, error.members]) from None
            solved = flat.reshape(used.shape)
        weights[:, labs[:, None], rows] = ratio(solved, solved.sum(axis=2, keepdims=True), 0.0)
    return weights


def largest_fn(
    differences: Estimates, lab_of: Indices, in_doe: Mask, coverage: CoverageRule
) -> Floats:
    """(d_A − d_B) / U(d_A − d_B) of each laboratory's worst pair. NaN if it has none."""
    fn = np.full((len(in_doe), lab_of.max() + 1), np.nan)
    en = differences.pair_summary(coverage).en
    for labs, rows in _by_count(lab_of):
        first, second = (rows[:, side] for side in np.triu_indices(rows.shape[1], 1))
        if not first.size:
            continue
        each = np.where(in_doe[:, first] & in_doe[:, second], en[:, first, second], np.nan)
        worst = np.nan_to_num(np.abs(each), nan=-1.0).argmax(axis=2, keepdims=True)
        fn[:, labs] = np.take_along_axis(each, worst, axis=2)[:, :, 0]
    return fn


def _by_count(lab_of: Indices) -> Iterator[tuple[Indices, Indices]]:
    """Laboratories with equally many results, and their rows, so that they can be stacked."""
    starts, counts = run_starts(lab_of), np.bincount(lab_of)
    for count in sorted(set(counts.tolist())):
        labs = np.flatnonzero(counts == count)
        yield labs, starts[labs, None] + np.arange(count)
