"""Propagation of distributions by Monte Carlo, and its check of the linear result (JCGM 101)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from keycomp.core.arrays import Floats, blocks, outer, power_of_two
from keycomp.core.propagation.distributions import JointDistribution


@dataclass(frozen=True)
class Propagated:
    """The output's deviations from the linear estimate."""

    mean: float
    standard_uncertainty: float
    interval: tuple[float, float]
    shortest_interval: tuple[float, float]
    noise: float
    """The standard error of an end of `interval`."""


def propagate(
    inputs: JointDistribution,
    deviation_of: Callable[[Floats], Floats],
    probability: float,
    draws: int,
    generator: np.random.Generator,
) -> Propagated:
    """Only the output is kept whole; the inputs are drawn in blocks."""
    output = np.empty(draws)
    # Past 64 inputs, a longer block costs less than the calls that shorter ones take.
    for block in blocks(draws, min(len(inputs.shapes), 64)):
        output[block] = deviation_of(inputs.draw(block.stop - block.start, generator))
    output.sort()

    inside = min(round(probability * draws), draws - 1)
    low = (draws - inside - 1) // 2
    shortest = int((output[inside:] - output[: draws - inside]).argmin())
    # The rank of a quantile is binomial, which gives its standard error.
    step = max(1, round(np.sqrt(low * (1 - low / draws))))
    ends = np.array([low, low + inside])
    noise = output[np.minimum(ends + step, draws - 1)] - output[np.maximum(ends - step, 0)]
    return Propagated(
        float(output.mean()),
        float(output.std(ddof=1)),
        (float(output[low]), float(output[low + inside])),
        (float(output[shortest]), float(output[shortest + inside])),
        float(noise.max() / 2),
    )


def numerical_tolerance(u: float) -> float:
    """δ of JCGM 101 7.9.2, for two significant digits."""
    return 0.5 * 10.0 ** (int(f"{u:.1e}".partition("e")[2]) - 1) if u else 0.0


def output_covariance(
    inputs: JointDistribution,
    outputs: Sequence[Callable[[Floats], Floats]],
    draws: int,
    generator: np.random.Generator,
) -> Floats:
    """Of the draws that `propagate` makes, with each output in a unit of its own."""
    sums, products, units = np.zeros(len(outputs)), np.zeros((len(outputs),) * 2), None
    for block in blocks(draws, min(len(inputs.shapes), 64)):
        errors = inputs.draw(block.stop - block.start, generator)
        deviations = np.array([output(errors) for output in outputs])
        if units is None:
            units = power_of_two(np.abs(deviations).max(axis=1, keepdims=True))
        deviations /= units
        sums += deviations.sum(axis=1)
        products += np.einsum("ik,jk->ij", deviations, deviations)
    return (products - outer(sums) / draws) / (draws - 1)
