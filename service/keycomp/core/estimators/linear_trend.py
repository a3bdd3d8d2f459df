"""A common slope for each artefact and an intercept for each laboratory (SIM.EM-K1, appendix A)."""

from dataclasses import dataclass

import numpy as np

from keycomp.core.arrays import Floats, Indices, Mask, ratio
from keycomp.core.estimates import Estimates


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


def linear_trend(
    results: Estimates,
    years: Floats,
    lab_of: Indices,
    artefact_of: Indices,
    present: Mask,
    pilot: int,
    contributing: Mask,
) -> Trend:
    """Fit the trend. At each point, a laboratory must have results on every artefact or on none.

    `contributing` is (points, labs).
    """
    labs, artefacts = int(lab_of.max()) + 1, int(artefact_of.max()) + 1
    by_lab = (len(years), labs, artefacts)
    cell_of = lab_of * artefacts + artefact_of
    on_artefact = artefact_of == np.arange(artefacts)[:, None]

    weight = present / results.variance
    in_cell = (cell_of == np.arange(labs * artefacts)[:, None]) * weight[:, None, :]
    cell_variance = ratio(np.ones(1), in_cell.sum(axis=2), 1.0)
    averaging = in_cell * cell_variance[:, :, None]
    means, mean_years = results.map(averaging), np.matvec(averaging, years)

    elapsed = years - mean_years[:, cell_of]
    leverage = on_artefact * (weight * elapsed)[:, None, :]
    slopes = results.map(leverage / np.matvec(leverage, elapsed)[:, :, None])

    residual = results.values - means.values[:, cell_of] - slopes.values[:, artefact_of] * elapsed
    of_pilot = on_artefact & (present & (lab_of == pilot))[:, None, :]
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
