"""The means of observations that were taken together (JCGM 100, H.2)."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from keycomp.core.arrays import Floats, Indices, ratio
from keycomp.core.propagation.distributions import InputDistribution, JointDistribution


def sample_correlation(series: Floats) -> Floats:
    """Between the rows. One that does not vary is correlated with none."""
    offsets = series - series[:, :1]
    offsets -= offsets.mean(axis=1, keepdims=True)
    offsets = ratio(offsets, np.abs(offsets).max(axis=1, keepdims=True), 0.0)
    directions = ratio(offsets, np.linalg.norm(offsets, axis=1, keepdims=True), 0.0)
    correlation: Floats = (directions @ directions.T).clip(-1, 1)
    np.fill_diagonal(correlation, 1.0)
    return correlation


def telling_correlation(count: int) -> float:
    """Strong, and beyond what nine in ten independent series of this length show."""
    t = float(special.stdtrit(count - 2, 0.95))
    return max(0.7, t / float(np.hypot(t, np.sqrt(count - 2))))


class PairedDistribution(JointDistribution):
    """Each group is a multivariate t: normal draws over one shared χ², so that every linear
    function of the group is Student's t with the group's degrees of freedom."""

    def __init__(
        self,
        shapes: Sequence[InputDistribution],
        correlation: Floats | None,
        groups: Sequence[Indices],
    ) -> None:
        students = ([row for row in group if shapes[row].name == "student_t"] for group in groups)
        self.groups = [(rows, shapes[rows[0]].dof) for rows in students if rows]
        scaled = {row for rows, _ in self.groups for row in rows}
        normal = [
            InputDistribution("normal") if row in scaled else each
            for row, each in enumerate(shapes)
        ]
        super().__init__(normal, correlation)

    def draw(self, size: int, generator: np.random.Generator) -> Floats:
        draws = super().draw(size, generator)
        for rows, dof in self.groups:
            draws[rows] *= np.sqrt(dof / generator.chisquare(dof, size))
        return draws
