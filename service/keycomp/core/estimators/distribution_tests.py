"""Tests of whether results look normal and symmetric. Each gives its statistic and p-value."""

import numpy as np

from keycomp.core.arrays import Floats, blocks, ratio

SYMMETRY_DRAWS = 10_000


def normality(values: Floats, u: Floats) -> tuple[float, float]:
    """Shapiro-Wilk, on the deviations from the median in units of their uncertainties."""
    from scipy import stats  # Slow to import, and needed only here.

    standardised = (values - np.median(values)) / u
    result = stats.shapiro(standardised / np.abs(standardised).max())
    return float(result.statistic), float(result.pvalue)


def symmetry(values: Floats, generator: np.random.Generator) -> tuple[float, float]:
    """Miao, Gel and Gastwirth 2006. Samples are small, so p is from a symmetrised bootstrap."""
    deviation = np.sort(values - np.median(values))
    observed = float(_skew(deviation[None])[0])
    mirrored = np.concatenate([deviation, -deviation])
    as_large = 0
    for block in blocks(SYMMETRY_DRAWS, len(values)):
        drawn = generator.choice(mirrored, (block.stop - block.start, len(values)))
        as_large += int((np.abs(_skew(drawn)) >= abs(observed) - 1e-9).sum())
    return observed, (as_large + 1) / (SYMMETRY_DRAWS + 1)


def _skew(samples: Floats) -> Floats:
    """Mean minus median over a robust spread, scaled to be standard normal for normal data."""
    deviation = samples - np.median(samples, axis=1, keepdims=True)
    spread = np.sqrt(np.pi / 2) * np.abs(deviation).mean(axis=1)
    scale = float(np.sqrt(samples.shape[1] / (np.pi / 2 - 1)))
    return scale * ratio(deviation.mean(axis=1), spread, 0.0)
