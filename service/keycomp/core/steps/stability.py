"""A straight line through the pilot's stability series, and the test of its slope."""

from dataclasses import dataclass

import numpy as np

from keycomp.core.arrays import Floats
from keycomp.core.coverage import student_factor

DAYS_A_YEAR = 365.25


@dataclass(frozen=True)
class FittedLine:
    slope: float
    slope_uncertainty: float
    dof: int
    critical_value: float
    residual_deviation: float
    sample_deviation: float

    @property
    def significant(self) -> bool:
        return abs(self.slope) > self.critical_value * self.slope_uncertainty


def fit_line(years: Floats, values: Floats, significance: float) -> FittedLine:
    """Ordinary least squares, for three or more dates."""
    time = years - years.mean()
    change = values - values[0]
    change -= change.mean()
    slope = time @ change / (time @ time)
    dof = len(values) - 2
    scatter = np.linalg.norm(change - slope * time) / np.sqrt(dof)
    if scatter <= 4 * np.finfo(float).eps * np.abs(values).max():
        scatter = 0.0
    return FittedLine(
        slope=float(slope),
        slope_uncertainty=float(scatter / np.linalg.norm(time)),
        dof=dof,
        critical_value=float(student_factor(1 - significance, np.array([float(dof)]))[0]),
        residual_deviation=float(scatter),
        sample_deviation=float(change.std(ddof=1)),
    )
