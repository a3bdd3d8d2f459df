"""The parametric bootstrap of the DerSimonian-Laird mean (Koepke et al. 2017)."""

import numpy as np
from scipy import special

from keycomp.core.arrays import Floats, blocks
from keycomp.core.draws import ErrorDistribution
from keycomp.core.estimators.random_effects import chi_squared, cross_sum
from keycomp.core.estimators.random_effects.dersimonian_laird import dersimonian_laird
from keycomp.core.sample import Sample, SampledConsensus, empty_draws

_QUANTILES = np.linspace(-6, 6, 241)


def bootstrap(
    values: Floats,
    errors: ErrorDistribution,
    dark_in_equivalence: bool,
    smooth: bool,
    draws: int,
    generator: np.random.Generator,
) -> SampledConsensus:
    """At one point: redraw τ², the values and their uncertainties, and refit each time.

    With `smooth`, a small change in the inputs leaves every random number in its place.
    """
    u, dof, contributing = errors.u, errors.dof, errors.contributing
    variance = np.where(contributing, np.square(u), np.inf)
    fit = dersimonian_laird(values[None], variance[None])
    estimate = fit.weights[0] @ values
    finite = np.isfinite(dof) & contributing
    reference, equivalence = empty_draws(1, draws), empty_draws(len(values), draws)
    for block in blocks(draws, len(values)):
        size = block.stop - block.start
        shape = (size, len(values))
        dark = _draw_dark_variance(
            values[contributing], variance[contributing], smooth, size, generator
        )[:, None]
        if dark_in_equivalence and errors.own_covariance is None:
            in_doe = drawn = generator.standard_normal(shape) * np.sqrt(u**2 + dark)
        else:
            in_doe = errors.own_errors(generator.standard_normal(shape))
            drawn = in_doe + generator.standard_normal(shape) * np.sqrt(dark)
            in_doe = drawn if dark_in_equivalence else in_doe
        redrawn = np.tile(variance, (size, 1))
        redrawn[:, finite] *= dof[finite] / generator.chisquare(dof[finite], (size, finite.sum()))
        weights = dersimonian_laird(drawn, redrawn).weights
        if errors.shared is not None:
            shared = errors.draw_shared(size, generator)
            in_doe, drawn = in_doe + shared, drawn + shared
        refitted = np.vecdot(weights, drawn)
        reference[0, block], equivalence[:, block] = refitted, in_doe.T - refitted
    return SampledConsensus(
        Sample(np.array([estimate]), reference, always_centred=True),
        Sample(values - estimate, equivalence, always_centred=True),
        fit.dark_variance,
    )


def _draw_dark_variance(
    values: Floats, variance: Floats, smooth: bool, draws: int, generator: np.random.Generator
) -> Floats:
    """Through a gamma distribution with the mean and variance of χ² (Biggerstaff and Tweedie)."""
    weight, dof = 1 / variance[None], len(values) - 1
    observed, total = chi_squared(values[None], weight)[0], weight.sum()
    # χ² is Σ (1 + λ τ²) z² over the eigenvalues λ of diag(w) − w wᵀ/S₁.
    eigenvalue_sum = cross_sum(weight)[0] / total
    square_sum = (np.square(weight * (total - weight)).sum() + cross_sum(weight**2)[0]) / total**2
    untruncated = (observed - dof) / eigenvalue_sum
    spread = 2 * (observed**2 / dof + untruncated**2 * max(square_sum - eigenvalue_sum**2 / dof, 0))
    # numpy's gamma draws by rejection, so how many random numbers it takes depends on its shape.
    normal = generator.standard_normal(draws if smooth else 0)
    if observed == 0 or spread == 0:
        return np.zeros(draws)
    shape, scale = observed**2 / spread, spread / observed
    if smooth:
        quantiles = special.gammaincinv(shape, special.ndtr(_QUANTILES))
        drawn = scale * np.interp(normal, _QUANTILES, quantiles)
    else:
        drawn = generator.gamma(shape, scale, draws)
    dark: Floats = np.maximum((drawn - dof) / eigenvalue_sum, 0.0)
    return dark
