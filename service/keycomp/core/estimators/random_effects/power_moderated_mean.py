"""Pommé and Keightley 2015: between the Mandel-Paule mean and the plain one."""

import numpy as np

from keycomp.core.arrays import Floats
from keycomp.core.estimators.random_effects import Consensus, sample_variance
from keycomp.core.estimators.random_effects.mandel_paule import mandel_paule


def power_moderated_mean(values: Floats, variance: Floats) -> Consensus:
    count = np.isfinite(variance).sum(axis=1)
    power = (2 - 3 / count)[:, None]
    start = mandel_paule(values, variance)
    typical = np.maximum(sample_variance(values, variance), count * start.variance)[:, None]
    weight = (typical / (variance + start.dark_variance[:, None])) ** (power / 2) / typical
    total = weight.sum(axis=1)
    return Consensus(start.dark_variance, weight / total[:, None], 1 / total)
