"""The density of μ and τ, with each σ integrated out."""

from collections.abc import Callable

import numpy as np
from scipy import special

from keycomp.core.arrays import Floats, blocks


class HierarchicalModel:
    """The data and priors, with the nodes `dark` of τ = unit × sinh(t), at even steps in t.

    `count_terms` is told how many terms of the density are about to be worked out, and may raise
    to prevent that. Their number depends on the data, and has no useful bound.
    """

    def __init__(
        self,
        values: Floats,
        u: Floats,
        dof: Floats,
        laplace: bool,
        dark_scale: float,
        count_terms: Callable[[float], None],
    ) -> None:
        self.values, self.laplace, self.count_terms = values, laplace, count_terms
        count, span = len(values), float(np.ptp(values))
        self.unit, self.step = min(dark_scale, u.min()) / 2, min(0.25, 0.5 / np.sqrt(count))
        top = max(span, dark_scale, u.max()) * np.exp(1.5 + 12 / (count - 2))
        t = np.arange(self.step / 2, np.arcsinh(top / self.unit), self.step)
        self.dark: Floats = self.unit * np.sinh(t)
        self.log_prior = np.log(np.cosh(t)) - np.log1p(np.square(self.dark / dark_scale))
        # Blaming one result's σ competes with raising τ for all, which costs at most this much.
        depth, typical = 25 + count * np.log1p(span / u.min()), float(np.median(u))
        self.sigmas = [_sigma_nodes(u[i], dof[i], typical, span, depth) for i in range(count)]
        self.is_normal = not laplace and all(len(sigma) == 1 for sigma, _ in self.sigmas)
        """Whether μ is normal for each τ, with the next two as its mean and standard deviation."""
        weight = 1 / (np.square(u) + np.square(self.dark)[:, None])
        self.normal_centre: Floats = weight @ values / weight.sum(axis=1)
        self.normal_width: Floats = weight.sum(axis=1) ** -0.5
        self.narrowest = float(self.normal_width.min())

    def log_density(self, mu: Floats) -> Floats:
        """The log density, up to a constant, at (τ nodes, μ nodes). One row of μ serves all τ."""
        mu = np.broadcast_to(mu, (len(self.dark), mu.shape[1]))
        self.count_terms(mu.size * sum(len(sigma) for sigma, _ in self.sigmas))
        total = np.tile(self.log_prior[:, None], mu.shape[1])
        for value, (sigma, log_weight) in zip(self.values, self.sigmas, strict=True):
            for rows in blocks(len(self.dark), mu.shape[1] * len(sigma)):
                terms = self.log_terms(value - mu[rows], self.dark[rows], sigma, log_weight)
                total[rows] += _log_sum(terms)
        return total

    def log_terms(
        self, deviation: Floats, dark: Floats, sigma: Floats, log_weight: Floats
    ) -> Floats:
        """The likelihood of one result at each (σ, τ, μ)."""
        sigma, log_weight, dark = sigma[:, None, None], log_weight[:, None, None], dark[:, None]
        if self.laplace:
            rate = np.sqrt(2) / dark
            z, pull = deviation / sigma, sigma * rate
            both: Floats = np.logaddexp(one_side(z, pull), one_side(-z, pull))
            return np.asarray(both + np.log(rate) + log_weight)
        variance = np.square(sigma) + np.square(dark)
        terms: Floats = np.square(deviation) * (-0.5 / variance)
        return np.asarray(terms + (log_weight - np.log(variance) / 2))


def one_side(z: Floats, pull: Floats) -> Floats:
    """log[exp(p²/2 − p z) Φ(z − p)], half of a normal convolved with a Laplace distribution."""
    gap = (pull - z) / np.sqrt(2)
    # Past this point erfcx overflows, and Φ is 1.
    inside = np.log(special.erfcx(np.maximum(gap, -6.0)) / 2) - np.square(z) / 2
    return np.where(gap > -6, inside, pull * (pull / 2 - z))


def _log_sum(terms: Floats) -> Floats:
    peak: Floats = terms.max(axis=0)
    if len(terms) == 1:
        return peak
    # Clipped, because exp is slow where it underflows.
    summed: Floats = peak + np.log(np.exp(np.maximum(terms - peak, -60.0)).sum(axis=0))
    return summed


def _sigma_nodes(
    u: float, dof: float, prior_scale: float, span: float, depth: float
) -> tuple[Floats, Floats]:
    """Nodes and log weights for σ, given that ν u²/σ² is χ² and σ is half-Cauchy."""
    if dof > 1e8:
        return np.array([u]), np.zeros(1)
    step = min(0.35, 0.7 / np.sqrt(dof))
    t = step * np.arange(-40, 400)
    log_weight = (
        t - dof * (t + np.expm1(-2 * t) / 2) - np.log1p(np.square(u * np.exp(t) / prior_scale))
    )
    log_weight -= log_weight.max()
    could_explain = (t > 0) & (t < np.log1p(span / u) + 2) & (log_weight > -depth)
    kept = (log_weight > -18) | could_explain
    return u * np.exp(t[kept]), log_weight[kept]
