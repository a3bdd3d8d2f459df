"""The hierarchical model of Koepke et al. 2017, integrated by quadrature.

xᵢ ~ N(μ + λᵢ, σᵢ²), with μ flat and τ, the standard deviation of λ, half-Cauchy. The grids are
uniform after a sinh or log map, where the trapezoidal rule converges fast and reaches far tails.
"""

import numpy as np
from scipy import special

from keycomp.core.arrays import Floats
from keycomp.core.estimators.hierarchical_bayes.grids import AroundResults, Centred, Grid
from keycomp.core.estimators.hierarchical_bayes.likelihood import HierarchicalModel
from keycomp.core.estimators.hierarchical_bayes.posterior import Posterior

_NODES = (41, 81, 161, 321, 641, 1281)
_STEPS = (0.4, 0.2, 0.1, 0.05, 0.025)

# The posterior and its integrals keep about seven arrays of this size, which is 700 MB.
_MOST_NODES = 12_000_000
# Two grids in a row must agree within this fraction of the posterior standard deviation.
_AGREEMENT = 1e-3
# A peak that adds less than this to the mass and to the variance may go unresolved.
_SLIGHT = 1e-7


class QuadratureError(ArithmeticError):
    """No grid that fits in memory agreed with the one before it."""


def hierarchical_bayes(model: HierarchicalModel) -> Posterior:
    """The posterior at one point. It takes three results: with two, μ has no finite variance."""
    return _with_one_peak(model) or _with_any_peaks(model)


def _with_one_peak(model: HierarchicalModel) -> Posterior | None:
    """Integrate on a grid about the peak in μ for each τ. None if there may be other peaks."""
    grid, before = Centred(model.normal_centre, model.normal_width, _NODES[0]), None
    for nodes in _NODES[1:] + _NODES[-1:]:
        posterior, log_mass = _integrate(model, grid)
        if _agree(posterior, before):
            return posterior if _sees_every_peak(model, grid, posterior, log_mass) else None
        if grid.count == nodes:
            break
        # Heavy tails move each row's peak away from the weighted mean: follow it.
        rowwise = special.softmax(log_mass, axis=1)
        centre = np.vecdot(rowwise, grid.mu)
        spread = np.sqrt(np.vecdot(rowwise, np.square(grid.mu - centre[:, None])))
        grid, before = Centred(centre, np.maximum(spread, model.normal_width / 2), nodes), posterior
    return None


def _with_any_peaks(model: HierarchicalModel) -> Posterior:
    before = None
    for step in _STEPS:
        grid = AroundResults(model.values, model.narrowest, 30 * model.normal_width.max(), step)
        if len(model.dark) * grid.mu.size > _MOST_NODES:
            break
        posterior, _ = _integrate(model, grid)
        if _agree(posterior, before):
            return posterior
        before = posterior
    raise QuadratureError


def _integrate(model: HierarchicalModel, grid: Grid) -> tuple[Posterior, Floats]:
    log_mass = model.log_density(grid.mu) + np.log(grid.spacing)
    return Posterior(model, grid, special.softmax(log_mass)), log_mass


def _agree(now: Posterior, before: Posterior | None) -> bool:
    if before is None:
        return False
    gaps = now.mean - before.mean, np.sqrt(now.variance) - np.sqrt(before.variance)
    return bool(np.abs(gaps).max() < _AGREEMENT * np.sqrt(now.variance))


def _sees_every_peak(
    model: HierarchicalModel, grid: Centred, posterior: Posterior, log_mass: Floats
) -> bool:
    """Whether the grid resolves every peak that matters. Any such lies near some result."""
    if model.is_normal:
        return True
    probes = np.unique(model.values)[None]
    narrowest = model.normal_width[:, None]
    share = np.exp(model.log_density(probes) - special.logsumexp(log_mass)) * narrowest
    matters = share * (1 + np.square(probes - posterior.mean) / posterior.variance) > _SLIGHT
    # Away from the results, a peak is wider than they are by the distance to the nearest.
    return not (matters & (grid.spacing_at(probes) > 1.5 * narrowest)).any()
