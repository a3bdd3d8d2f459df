"""Cox 2002, procedure B: the median of each Monte Carlo draw."""

import numpy as np

from keycomp.core.arrays import Floats, blocks
from keycomp.core.draws import ErrorDistribution
from keycomp.core.sample import Sample, SampledConsensus, empty_draws


def median(
    values: Floats, errors: ErrorDistribution, draws: int, generator: np.random.Generator
) -> SampledConsensus:
    """The median at one point. A degree of equivalence is the mean difference in the same draws."""
    contributing = errors.contributing
    centre, count = np.median(values[contributing]), int(contributing.sum())
    offset = values - centre
    medians, equivalence = np.empty(draws), empty_draws(len(values), draws)
    for block in blocks(draws, len(values)):
        drawn = errors.draw(block.stop - block.start, generator)
        ordered = np.sort((offset + drawn)[:, contributing], axis=1)
        medians[block] = (ordered[:, (count - 1) // 2] + ordered[:, count // 2]) / 2
        equivalence[:, block] = drawn.T - medians[block]
    shift, mean = medians.mean(), equivalence.mean(axis=1, dtype=float)
    medians -= shift
    equivalence -= mean[:, None].astype(np.float32)
    return SampledConsensus(
        Sample(np.array([centre + shift]), medians[None].astype(np.float32)),
        Sample(offset + mean, equivalence),
    )
