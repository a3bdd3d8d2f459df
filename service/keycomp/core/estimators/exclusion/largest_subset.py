"""The largest consistent subset (Cox 2007), found exactly without visiting 2ⁿ subsets.

For any trial mean, the best subset of each size is the nearest results in units of u. That order
changes only where two results are equally near, so one trial between such crossings is enough.
"""

import numpy as np
from scipy import special

from keycomp.core.arrays import Floats, Indices, Mask


def largest_consistent_subset(
    values: Floats, u: Floats, significance: float
) -> tuple[Mask, bool] | None:
    """The subset at one point, and whether another of its size passes too. None if no two agree."""
    count = len(values)
    # The critical χ² by size, from 1. One result alone is no subset.
    critical = np.concatenate([[-1.0], special.chdtri(np.arange(1, count), significance)])
    if _running_chi_squared(values[None] - values[u.argmin()], u[None])[0, -1] <= critical[-1]:
        return np.ones(count, dtype=bool), False

    trials = _trial_means(values, u)
    batches = np.array_split(trials, max(1, len(trials) // max(count, 64)))
    bounds = _size_bounds(values, u, batches, critical)
    size, passing = 0, dict[bytes, tuple[float, Indices]]()
    for batch in np.argsort(-bounds, kind="stable"):
        if bounds[batch] < max(size, 2):
            break
        offset = values - batches[batch][:, None]
        order = np.argsort(np.abs(offset) / u, axis=1, kind="stable")
        chi_squared = _running_chi_squared(np.take_along_axis(offset, order, axis=1), u[order])
        reach = _largest_passing(chi_squared, critical)
        if reach.max() > size:
            size, passing = int(reach.max()), {}
        if size:
            for trial in np.flatnonzero(reach == size):
                members = np.sort(order[trial, :size])
                passing.setdefault(members.tobytes(), (chi_squared[trial, size - 1], members))
    if not size:
        return None

    # Equal χ² goes by the data, so that the order of the request cannot matter.
    least = min(chi for chi, _ in passing.values())
    best = min(
        (members for chi, members in passing.values() if chi <= least + 1e-9),
        key=lambda members: (u[members].sum(), values[members].sum()),
    )
    subset = np.isin(np.arange(count), best)
    return subset, len(passing) > 1 or _a_swap_passes(values, u, subset, critical[size - 1])


def _trial_means(values: Floats, u: Floats) -> Floats:
    first, second = np.triu_indices(len(values), 1)
    gap, unequal = values[second] - values[first], u[first] != u[second]
    between = values[first] + gap * u[first] / (u[first] + u[second])
    beyond = values[first][unequal] + (gap * u[first])[unequal] / (u[first] - u[second])[unequal]
    crossings = np.unique(
        np.concatenate([values, between, beyond]).clip(values.min(), values.max())
    )
    between_crossings: Floats = (crossings[1:] + crossings[:-1]) / 2
    return between_crossings


def _size_bounds(values: Floats, u: Floats, batches: list[Floats], critical: Floats) -> Indices:
    """No subset with its mean in a batch's range can be larger. Ranges overlap to leave no gap."""
    low = np.array([-np.inf, *(batch[-1] for batch in batches[:-1])])[:, None]
    high = np.array([*(batch[0] for batch in batches[1:]), np.inf])[:, None]
    nearest = np.square((values - values.clip(low, high)) / u)
    return _largest_passing(np.sort(nearest, axis=1).cumsum(axis=1), critical)


def _running_chi_squared(offset: Floats, u: Floats) -> Floats:
    """χ² of the first 1, 2, 3, ... results of each row about their own weighted mean."""
    weight = 1 / np.square(u)
    moment = weight * offset
    chi_squared: Floats = (moment * offset).cumsum(axis=1)
    about_own_mean: Floats = chi_squared - np.square(moment.cumsum(axis=1)) / weight.cumsum(axis=1)
    return about_own_mean


def _largest_passing(chi_squared: Floats, critical: Floats) -> Indices:
    sizes: Indices = ((chi_squared <= critical) * np.arange(1, len(critical) + 1)).max(axis=1)
    return sizes


def _a_swap_passes(values: Floats, u: Floats, subset: Mask, critical: float) -> bool:
    """The runner-up is the best at some trial mean, or else one swap away from the winner."""
    weight = 1 / np.square(u)
    offset = values - np.average(values[subset], weights=weight[subset])
    total, first, second = (
        term[subset].sum() - term[subset][:, None] + term[~subset]
        for term in (weight, weight * offset, weight * offset**2)
    )
    return bool((second - first**2 / total <= critical).any())
