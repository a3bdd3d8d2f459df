"""Cox 2002, procedure B: the median of each Monte Carlo draw."""

import numpy as np

from keycomp.core.arrays import Floats, Mask, blocks
from keycomp.core.sample import Sample, SampledConsensus, draw_errors, empty_draws


def median(
    values: Floats,
    u: Floats,
    dof: Floats,
    contributing: Mask,
    draws: int,
    generator: np.random.Generator,
) -> SampledConsensus:
    """At one point. The degrees of equivalence come from the same draws."""
    centre, count = np.median(values[contributing]), int(contributing.sum())
    medians, equivalence = np.empty(draws), empty_draws(len(values), draws)
    for block in blocks(draws, len(values)):
        errors = draw_errors(u, dof, block.stop - block.start, generator)
        ordered = np.sort((values - centre + errors)[:, contributing], axis=1)
        medians[block] = (ordered[:, (count - 1) // 2] + ordered[:, count // 2]) / 2
        equivalence[:, block] = errors.T - medians[block]
    shift = medians.mean()
    medians -= shift
    equivalence += np.float32(shift)
    return SampledConsensus(
        Sample(np.array([centre + shift]), medians[None].astype(np.float32)),
        Sample(values - centre - shift, equivalence),
    )
