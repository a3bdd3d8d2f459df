"""DerSimonian and Laird 1986, and its parametric bootstrap (Koepke et al. 2017)."""

import numpy as np

from keycomp.core.arrays import Floats, Mask, blocks
from keycomp.core.estimators.random_effects import Consensus, chi_squared, consensus, cross_sum
from keycomp.core.sample import Sample, SampledConsensus, empty_draws


def dersimonian_laird(values: Floats, variance: Floats) -> Consensus:
    """τ² = (χ² − (n − 1)) / (S₁ − S₂/S₁), or 0."""
    weight = 1 / variance
    excess = chi_squared(values, weight) - (np.isfinite(variance).sum(axis=1) - 1)
    return consensus(variance, np.maximum(excess * weight.sum(axis=1) / cross_sum(weight), 0.0))


def bootstrap(
    values: Floats,
    u: Floats,
    dof: Floats,
    contributing: Mask,
    dark_in_equivalence: bool,
    draws: int,
    generator: np.random.Generator,
) -> SampledConsensus:
    """At one point: redraw τ², the values and their uncertainties, and refit each time."""
    variance = np.where(contributing, np.square(u), np.inf)
    fit = dersimonian_laird(values[None], variance[None])
    estimate = fit.weights[0] @ values
    finite = np.isfinite(dof) & contributing
    reference, equivalence = empty_draws(1, draws), empty_draws(len(values), draws)
    for block in blocks(draws, len(values)):
        shape = (block.stop - block.start, len(values))
        dark = _draw_dark_variance(
            values[contributing], variance[contributing], shape[0], generator
        )
        if dark_in_equivalence:
            own = drawn = generator.standard_normal(shape) * np.sqrt(u**2 + dark[:, None])
        else:
            own = generator.standard_normal(shape) * u
            drawn = own + generator.standard_normal(shape) * np.sqrt(dark[:, None])
        redrawn = np.tile(variance, (shape[0], 1))
        redrawn[:, finite] *= dof[finite] / generator.chisquare(
            dof[finite], (shape[0], finite.sum())
        )
        refitted = np.vecdot(dersimonian_laird(drawn, redrawn).weights, drawn)
        reference[0, block], equivalence[:, block] = refitted, own.T - refitted
    return SampledConsensus(
        Sample(np.array([estimate]), reference, always_centred=True),
        Sample(values - estimate, equivalence, always_centred=True),
        fit.dark_variance,
    )


def _draw_dark_variance(
    values: Floats, variance: Floats, draws: int, generator: np.random.Generator
) -> Floats:
    """Through a gamma distribution with the mean and variance of χ² (Biggerstaff and Tweedie)."""
    weight, dof = 1 / variance[None], len(values) - 1
    observed, total = chi_squared(values[None], weight)[0], weight.sum()
    # χ² is Σ (1 + λ τ²) z² over the eigenvalues λ of diag(w) − w wᵀ/S₁.
    eigenvalue_sum = cross_sum(weight)[0] / total
    square_sum = (np.square(weight * (total - weight)).sum() + cross_sum(weight**2)[0]) / total**2
    untruncated = (observed - dof) / eigenvalue_sum
    spread = 2 * (observed**2 / dof + untruncated**2 * max(square_sum - eigenvalue_sum**2 / dof, 0))
    if observed == 0 or spread == 0:
        return np.zeros(draws)
    drawn = generator.gamma(observed**2 / spread, spread / observed, draws)
    dark: Floats = np.maximum((drawn - dof) / eigenvalue_sum, 0.0)
    return dark
