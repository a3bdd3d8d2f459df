"""Array types, and the few operations that several methods share."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

# Numbers in one working array: small enough to stay in the processor's cache.
BLOCK = 1 << 17


def blocks(count: int, width: int = 1) -> Iterator[slice]:
    """Slices of `count` items, each about one block if an item takes `width` numbers."""
    step = max(1, BLOCK // width)
    return (slice(start, min(start + step, count)) for start in range(0, count, step))


def outer(vectors: Floats) -> Floats:
    return vectors[..., :, None] * vectors[..., None, :]


def diagonal(matrices: Floats) -> Floats:
    return matrices.diagonal(axis1=-2, axis2=-1)


def ratio(numerator: Floats, denominator: Floats, otherwise: float) -> Floats:
    """The quotient, and `otherwise` where the denominator is not positive."""
    positive = denominator > 0
    if np.count_nonzero(positive) == positive.size:
        return numerator / denominator
    return np.where(positive, numerator / np.where(positive, denominator, 1.0), otherwise)


def run_starts(labels: Indices) -> Indices:
    """Where each run of equal labels starts."""
    return np.concatenate(([True], labels[1:] != labels[:-1])).nonzero()[0]


def power_of_two(size: Floats) -> Floats:
    """A unit near `size` that numbers can be divided by without rounding."""
    return np.ldexp(1.0, np.frexp(size)[1])


def bisect(above: Callable[[Floats], Mask], low: Floats, high: Floats, steps: int = 60) -> Floats:
    """Many roots at once. `above(x)` says where the root is above x.

    scipy's vectorised root finder takes longer to set up than this takes to finish.
    """
    for _ in range(steps):
        middle = (low + high) / 2
        higher = above(middle)
        low, high = np.where(higher, middle, low), np.where(higher, high, middle)
    return (low + high) / 2


def bracketed_root(
    falling: Callable[[Floats], Floats], low: Floats, high: Floats, tolerance: Floats
) -> Floats:
    """Many roots of a function that falls through zero, by false position in its Illinois form.

    Where it does not cross zero between the bounds, the bound that is nearest the root stands.
    """
    at_low, at_high = falling(low), falling(high)
    root, side = np.where(at_low > 0, high, low), np.zeros(low.shape)
    unsettled = (at_low > 0) & (at_high < 0)
    for _ in range(200):
        if not unsettled.any():
            break
        trial = low + (high - low) * ratio(at_low, at_low - at_high, 0.5)
        at_trial = falling(trial)
        above, below = at_trial > 0, at_trial <= 0
        # An end that stays twice counts for half, or it would stay for good.
        at_low = np.where(above, at_trial, np.where(side < 0, at_low / 2, at_low))
        at_high = np.where(below, at_trial, np.where(side > 0, at_high / 2, at_high))
        low, high, side = (
            np.where(above, trial, low),
            np.where(below, trial, high),
            np.sign(at_trial),
        )
        root = np.where(unsettled, trial, root)
        unsettled &= (high - low > tolerance) & (side != 0)
    return root
