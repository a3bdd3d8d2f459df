"""The hierarchical model of Koepke et al. 2017, integrated by quadrature.

xᵢ ~ N(μ + λᵢ, σᵢ²), with μ flat and τ, the standard deviation of λ, half-Cauchy. The grids are
uniform after a sinh or log map, where the trapezoidal rule converges fast and reaches far tails.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from keycomp.core.arrays import Floats, Mask, bisect, blocks
from keycomp.core.coverage import Expansion, Summary

_NODES = (41, 81, 161, 321, 641, 1281)
_REACH = 5.0
# Two grids in a row must agree within this fraction of the posterior standard deviation.
_AGREEMENT = 1e-3


class QuadratureError(ArithmeticError):
    """The finest grid still did not agree with the one before."""


def median_absolute_deviation(values: Floats) -> float:
    """Scaled to estimate the standard deviation of a normal distribution."""
    return 1.4826 * float(np.median(np.abs(values - np.median(values))))


@dataclass(frozen=True)
class Posterior:
    """`mass` is (τ nodes, μ nodes); in each row μ = centre + width × sinh(z)."""

    mean: float
    variance: float
    dark_uncertainty: float
    mass: Floats
    centre: Floats
    width: Floats

    @property
    def covariance(self) -> Floats:
        return np.full((1, 1, 1), self.variance)

    def summary(self, expansion: Expansion) -> Summary:
        u, tail = np.sqrt(self.variance), (1 - expansion.probability) / 2
        area = _Area(self.mass)
        last = self.mass.shape[1] - 1

        def falls_short(trial: Floats) -> Mask:
            # The three roots: both ends of the interval, and the centred half-width.
            offsets = np.array([-trial[0], trial[1], -trial[2], trial[2]])
            z = np.arcsinh((self.mean + offsets - self.centre[:, None]) / self.width[:, None])
            below = area.up_to((z / _REACH + 1) / 2 * last).sum(axis=0)
            beyond = np.array([below[0], 1 - below[1], (below[2] + 1 - below[3]) / 2])
            return beyond > tail

        # Chebyshev's inequality bounds all three.
        bound = np.full(3, u / np.sqrt(tail))
        low, high, half_width = bisect(falls_short, -bound, bound, steps=28)
        one = np.ones((1, 1))
        return Summary(
            self.mean * one,
            u * one,
            (expansion.factor or half_width / u) * one,
            np.inf * one,
            np.array([[[self.mean - low, self.mean + high]]]),
        )


def hierarchical_bayes(
    values: Floats, u: Floats, dof: Floats, laplace: bool, dark_scale: float
) -> Posterior:
    """At one point, for three or more results: with two, μ has no finite variance."""
    count, span = len(values), float(np.ptp(values))
    unit = min(dark_scale, u.min()) / 2
    step = min(0.25, 0.5 / np.sqrt(count))
    top = max(span, dark_scale, u.max()) * np.exp(1.5 + 12 / (count - 2))
    t = np.arange(step / 2, np.arcsinh(top / unit), step)
    dark = unit * np.sinh(t)
    log_prior = np.log(np.cosh(t)) - np.log1p(np.square(dark / dark_scale))
    # Blaming one result's σ competes with raising τ for all, which costs at most this much.
    depth = 25 + count * np.log1p(span / u.min())
    sigmas = [_sigma_nodes(u[i], dof[i], float(np.median(u)), span, depth) for i in range(count)]

    weight = 1 / (np.square(u) + np.square(dark)[:, None])
    centre, normal_width = weight @ values / weight.sum(axis=1), weight.sum(axis=1) ** -0.5
    width, before = normal_width, np.full(2, np.inf)
    for nodes in _NODES:
        z = np.linspace(-_REACH, _REACH, nodes)
        mu = centre[:, None] + width[:, None] * np.sinh(z)
        log_mass = (log_prior + np.log(width))[:, None] + np.log(np.cosh(z))
        for value, (sigma, log_weight) in zip(values, sigmas, strict=True):
            for rows in blocks(len(dark), nodes * len(sigma)):
                log_mass[rows] += _log_likelihood(
                    value - mu[rows], dark[rows], sigma, log_weight, laplace
                )
        mass = special.softmax(log_mass)
        mean = float((mass * mu).sum())
        variance = float((mass * np.square(mu - mean)).sum())
        now = np.array([mean, np.sqrt(variance)])
        if np.abs(now - before).max() < _AGREEMENT * now[1]:
            median = unit * np.sinh(step * (_median_position(mass.sum(axis=1)) + 0.5))
            return Posterior(mean, variance, float(median), mass, centre, width)
        # Heavy tails move each row's peak away from the weighted mean: follow it.
        rowwise = special.softmax(log_mass, axis=1)
        centre, before = np.vecdot(rowwise, mu), now
        spread = np.sqrt(np.vecdot(rowwise, np.square(mu - centre[:, None])))
        width = np.maximum(spread, normal_width / 2)
    raise QuadratureError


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


def _log_likelihood(
    deviation: Floats, dark: Floats, sigma: Floats, log_weight: Floats, laplace: bool
) -> Floats:
    """Of one result at each (τ, μ), up to a constant, with σ integrated out."""
    sigma, log_weight, dark = sigma[:, None, None], log_weight[:, None, None], dark[:, None]
    if laplace:
        rate = np.sqrt(2) / dark
        z, pull = deviation / sigma, sigma * rate
        terms = np.logaddexp(_one_side(z, pull), _one_side(-z, pull)) + np.log(rate) + log_weight
    else:
        variance = np.square(sigma) + np.square(dark)
        terms = np.square(deviation) * (-0.5 / variance) + (log_weight - np.log(variance) / 2)
    peak: Floats = terms.max(axis=0)
    if len(terms) == 1:
        return peak
    # Clipped, because exp is slow where it underflows.
    summed: Floats = peak + np.log(np.exp(np.maximum(terms - peak, -60.0)).sum(axis=0))
    return summed


def _one_side(z: Floats, pull: Floats) -> Floats:
    """log[exp(p²/2 − p z) Φ(z − p)], half of a normal convolved with a Laplace distribution."""
    gap = (pull - z) / np.sqrt(2)
    # Past this point erfcx overflows, and Φ is 1.
    inside = np.log(special.erfcx(np.maximum(gap, -6.0)) / 2) - np.square(z) / 2
    return np.where(gap > -6, inside, pull * (pull / 2 - z))


class _Area:
    """The integral along each row of node masses, interpolated to fourth order."""

    def __init__(self, mass: Floats) -> None:
        self.mass = mass
        self.total = mass.cumsum(axis=1) - mass / 2 - np.gradient(mass, axis=1) / 12

    def up_to(self, position: Floats) -> Floats:
        last = self.mass.shape[1] - 1
        position = position.clip(0, last)
        row, left = np.arange(len(self.mass))[:, None], np.minimum(position.astype(int), last - 1)
        s = position - left
        start, rise = self.total[row, left], self.total[row, left + 1] - self.total[row, left]
        bend = (1 - s) * (self.mass[row, left] - rise) - s * (self.mass[row, left + 1] - rise)
        area: Floats = start + s * (rise + (1 - s) * bend)
        return area


def _median_position(mass: Floats) -> float:
    # The density is even in τ, so mirroring it keeps the interpolation right near zero.
    area = _Area(np.concatenate([mass[::-1], mass])[None])
    ends = np.full((1, 1), len(mass) - 0.5), np.full((1, 1), 2.0 * len(mass))
    return float(bisect(lambda at: area.up_to(at) < 1.5, *ends, steps=24)[0, 0]) - len(mass)
