"""The linear opinion pool (Stone 1961): the mixture of the laboratories' distributions."""

import numpy as np

from keycomp.core.arrays import Floats, blocks
from keycomp.core.draws import ErrorDistribution
from keycomp.core.sample import Sample, SampledConsensus, empty_draws


def linear_pool(
    values: Floats,
    errors: ErrorDistribution,
    weights: Floats,
    draws: int,
    generator: np.random.Generator,
) -> SampledConsensus:
    """The pool at one point. Means and variances are exact, and the intervals come from draws."""
    weights = weights / weights.sum()
    mean, covariance = weights @ values, errors.covariance
    offset, of_results = values - mean, covariance.diagonal()
    variance = weights @ (of_results + offset**2)
    reference, equivalence = empty_draws(1, draws), empty_draws(len(values), draws)
    for block in blocks(draws, len(values)):
        size = block.stop - block.start
        drawn = errors.draw(size, generator)
        chosen = generator.choice(len(values), size, p=weights)
        pooled = offset[chosen] + drawn[np.arange(size), chosen]
        reference[0, block], equivalence[:, block] = pooled, drawn.T - pooled
    of_differences = np.maximum(of_results - 2 * covariance @ weights + variance, 0.0)
    return SampledConsensus(
        Sample(np.array([mean]), reference, exact_variance=np.array([variance])),
        Sample(offset, equivalence, exact_variance=of_differences),
    )
