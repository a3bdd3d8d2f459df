"""Robust means of the values alone, for stacked points. NaN marks one that does not contribute."""

import numpy as np

from keycomp.core.arrays import Floats, Mask, ratio

_CLIP, _CONSISTENCY = 1.5, 1.134
_MOST_ROUNDS = 5000


def _median(values: Floats) -> Floats:
    """The median of each row, without its NaN. numpy's nanmedian takes six times as long."""
    ordered, count = np.sort(values, axis=1), np.count_nonzero(~np.isnan(values), axis=1)
    rows = np.arange(len(values))
    middle: Floats = (ordered[rows, (count - 1) // 2] + ordered[rows, count // 2]) / 2
    return middle


def sample_median(values: Floats) -> tuple[Floats, Floats]:
    """The median, and MADe = 1.4826 MAD."""
    centre = _median(values)
    return centre, 1.4826 * _median(np.abs(values - centre[:, None]))


def algorithm_a(values: Floats) -> tuple[Floats, Floats]:
    """x* and s* of ISO 13528, annex C. s* is 0 where it shrinks without end, or never settles."""
    start, scale = sample_median(values)
    used = ~np.isnan(values)
    offsets, count = np.where(used, values - start[:, None], 0.0), used.sum(axis=1)
    # The standard's remedy for a median absolute deviation of zero.
    scale = np.where(scale > 0, scale, np.nanstd(values, axis=1, ddof=1))
    centre, vanished = np.zeros(len(values)), 1e-9 * scale
    moving = np.flatnonzero(scale > 0)
    for _ in range(_MOST_ROUNDS):
        if not len(moving):
            break
        x, s, present = centre[moving], scale[moving], used[moving]
        clipped = (
            np.clip(offsets[moving], (x - _CLIP * s)[:, None], (x + _CLIP * s)[:, None]) * present
        )
        centre[moving] = mean = clipped.sum(axis=1) / count[moving]
        residual = (clipped - mean[:, None]) * present
        spread = _CONSISTENCY * np.sqrt(np.vecdot(residual, residual) / (count[moving] - 1))
        scale[moving] = spread = np.where(spread > vanished[moving], spread, 0.0)
        moving = moving[ratio(np.abs(mean - x) + np.abs(spread - s), spread, 0.0) > 1e-13]
    scale[moving] = 0.0
    return start + centre, scale


def cut_off_of(u: Floats) -> tuple[Floats, Mask]:
    """The mean of the uncertainties that are at most their median (CCPR-G2), and a mask of them."""
    smaller = u <= _median(u)[:, None] * (1 + 1e-12)
    return np.where(smaller, u, 0.0).sum(axis=1) / smaller.sum(axis=1), smaller
