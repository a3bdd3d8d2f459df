"""A common slope for each artefact and an intercept for each laboratory (SIM.EM-K1, appendix A)."""

from dataclasses import dataclass

import numpy as np

from keycomp.core.arrays import Floats, Indices, Mask, ratio
from keycomp.core.estimates import Estimates
from keycomp.core.estimators.least_squares import variance_for_weights


@dataclass(frozen=True)
class Trend:
    slopes: Estimates
    scatter: Floats
    artefact_weights: Floats
    reference_years: Floats
    lab_weights: Floats
    corrected: Estimates
    """Each laboratory on each artefact at the reference date, laboratory by laboratory."""
    merging: Floats
    """The weights of each laboratory's mean over the artefacts."""


@dataclass(frozen=True)
class Visits:
    """When, by whom and on which artefact each result was measured."""

    years: Floats
    lab_of: Indices
    artefact_of: Indices

    @property
    def labs(self) -> int:
        return int(self.lab_of.max()) + 1

    @property
    def artefacts(self) -> int:
        return int(self.artefact_of.max()) + 1

    @property
    def cell_of(self) -> Indices:
        """One number for each laboratory on each artefact."""
        return self.lab_of * self.artefacts + self.artefact_of

    @property
    def on_artefact(self) -> Mask:
        mask: Mask = self.artefact_of == np.arange(self.artefacts)[:, None]
        return mask

    def averaging(self, weight: Floats) -> tuple[Floats, Floats]:
        """The map to each cell's weighted mean, and that mean's variance."""
        cells = np.arange(self.labs * self.artefacts)
        in_cell = (self.cell_of == cells[:, None]) * weight[:, None, :]
        variance = ratio(np.ones(1), in_cell.sum(axis=2), 1.0)
        return in_cell * variance[:, :, None], variance


def linear_trend(
    results: Estimates, visits: Visits, present: Mask, tying: Mask, pilot: int, contributing: Mask
) -> Trend:
    """Fit the trend. At each point, a laboratory must have results on every artefact or on none.

    The slopes rest on the results that are `tying`. `contributing` is (points, labs).
    """
    labs, artefacts = visits.labs, visits.artefacts
    by_lab = (len(present), labs, artefacts)
    weight = present / variance_for_weights(results, tying)
    averaging, cell_variance = visits.averaging(weight)
    means, mean_years = results.map(averaging), np.matvec(averaging, visits.years)

    slopes, residual = _slopes(results, visits, weight * tying)
    of_pilot = visits.on_artefact & (tying & (visits.lab_of == pilot))[:, None, :]
    scatter = np.matvec(of_pilot, np.square(residual)) / (of_pilot.sum(axis=2) - 2)
    # A pilot exactly on the line gives that artefact all the weight, not a division by zero.
    steadiness = 1 / np.maximum(scatter, 1e-18 * cell_variance.min(axis=1, keepdims=True))
    artefact_weights = steadiness / steadiness.sum(axis=1, keepdims=True)

    precision = contributing / np.matvec(cell_variance.reshape(by_lab), np.square(artefact_weights))
    lab_weights = precision / precision.sum(axis=1, keepdims=True)
    reference_years = np.vecmat(lab_weights, mean_years.reshape(by_lab))

    cell_artefact = np.tile(np.arange(artefacts), labs)
    to_reference = reference_years[:, cell_artefact] - mean_years
    corrected = means + slopes.take(cell_artefact).times(to_reference)
    cells_of_lab = np.repeat(np.eye(labs), artefacts, axis=1)
    merging = cells_of_lab * artefact_weights[:, None, cell_artefact]
    return Trend(
        slopes,
        np.sqrt(scatter),
        artefact_weights,
        reference_years,
        lab_weights,
        corrected,
        merging,
    )


def _slopes(results: Estimates, visits: Visits, weight: Floats) -> tuple[Estimates, Floats]:
    """Each artefact's slope, with an intercept for each laboratory, and the residuals."""
    averaging, _ = visits.averaging(weight)
    elapsed = visits.years - np.matvec(averaging, visits.years)[:, visits.cell_of]
    change = results.values - np.matvec(averaging, results.values)[:, visits.cell_of]
    leverage = visits.on_artefact * (weight * elapsed)[:, None, :]
    slopes = results.map(leverage / np.matvec(leverage, elapsed)[:, :, None])
    return slopes, change - slopes.values[:, visits.artefact_of] * elapsed
