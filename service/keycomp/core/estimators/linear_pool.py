"""The linear opinion pool (Stone 1961): the mixture of the laboratories' distributions."""

import numpy as np

from keycomp.core.arrays import Floats, blocks
from keycomp.core.sample import Sample, SampledConsensus, draw_errors, empty_draws


def linear_pool(
    values: Floats,
    u: Floats,
    dof: Floats,
    weights: Floats,
    draws: int,
    generator: np.random.Generator,
) -> SampledConsensus:
    """At one point. Means and variances are exact; only the intervals come from the draws."""
    weights = weights / weights.sum()
    mean = weights @ values
    offset = values - mean
    variance = weights @ (u**2 + offset**2)
    reference, equivalence = empty_draws(1, draws), empty_draws(len(values), draws)
    for block in blocks(draws, len(values)):
        size = block.stop - block.start
        errors = draw_errors(u, dof, size, generator)
        chosen = generator.choice(len(values), size, p=weights)
        pooled = offset[chosen] + errors[np.arange(size), chosen]
        reference[0, block], equivalence[:, block] = pooled, errors.T - pooled
    return SampledConsensus(
        Sample(np.array([mean]), reference, exact_variance=np.array([variance])),
        Sample(offset, equivalence, exact_variance=(1 - 2 * weights) * u**2 + variance),
    )
