"""The means of observations that were taken together (JCGM 100, H.2)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from keycomp.core.arrays import Floats, Indices, ratio
from keycomp.core.propagation.distributions import InputDistribution, JointDistribution

# Below this, a singular value's square is too small for a correlation matrix to hold its digits.
_NEARLY_COLLINEAR = 1e-4
# And below this, it is the residue of zero.
_RESIDUE = 1e-14


def _directions(series: Floats) -> Floats:
    """Each row's departures from its mean, as a unit vector, or zeros if it does not vary."""
    offsets = series - series[:, :1]
    offsets -= offsets.mean(axis=1, keepdims=True)
    offsets = ratio(offsets, np.abs(offsets).max(axis=1, keepdims=True), 0.0)
    return ratio(offsets, np.linalg.norm(offsets, axis=1, keepdims=True), 0.0)


def sample_correlation(series: Floats) -> Floats:
    """Between the rows. One that does not vary is correlated with none."""
    directions = _directions(series)
    correlation: Floats = (directions @ directions.T).clip(-1, 1)
    np.fill_diagonal(correlation, 1.0)
    return correlation


def telling_correlation(count: int) -> float:
    """Strong, and beyond what nine in ten independent series of this length show."""
    t = float(special.stdtrit(count - 2, 0.95))
    return max(0.7, t / float(np.hypot(t, np.sqrt(count - 2))))


@dataclass(frozen=True)
class Basis:
    """The leaves' errors as `mixing` times other errors, which have this `correlation`.

    Series that wander together have a correlation of 1 but for its last digits, and all of their
    difference is in those. In this basis they are independent, and the difference keeps its digits.
    """

    mixing: Floats
    correlation: Floats

    def coefficients(self, rows: Floats) -> Floats:
        """Rows of coefficients on the leaves, as coefficients on the other errors."""
        mixed = rows @ self.mixing
        terms = np.abs(rows) @ (self.mixing != 0)
        return np.where(np.abs(mixed) > _RESIDUE * terms, mixed, 0.0)


def basis_for(correlation: Floats, groups: Sequence[tuple[Indices, Floats]]) -> Basis | None:
    """A basis for groups of leaves with their series. None if the correlations lose no digits."""
    mixing, unmixing, unpaired = np.eye(len(correlation)), np.eye(len(correlation)), []
    for leaves, series in groups:
        directions = _directions(series)
        vectors, sizes, _ = np.linalg.svd(directions, full_matrices=False)
        sizes = np.where(sizes > _RESIDUE, sizes, 0.0)
        if ((sizes > 0) & (sizes < _NEARLY_COLLINEAR)).any():
            block, columns = np.ix_(leaves, leaves), leaves[: len(sizes)]
            mixing[block] = unmixing[block] = 0.0
            mixing[np.ix_(leaves, columns)] = vectors * sizes
            unmixing[np.ix_(columns, leaves)] = ratio(vectors, sizes, 0.0).T
            unpaired.append(leaves)
    if not unpaired:
        return None
    correlation = unmixing @ correlation @ unmixing.T
    for leaves in unpaired:
        correlation[np.ix_(leaves, leaves)] = np.eye(len(leaves))
    return Basis(mixing, correlation)


class PairedDistribution(JointDistribution):
    """Each group is a multivariate t: normal draws over one shared χ², so that every linear
    function of the group is Student's t with the group's degrees of freedom."""

    def __init__(
        self,
        shapes: Sequence[InputDistribution],
        correlation: Floats | None,
        groups: Sequence[Indices],
        basis: Basis | None,
    ) -> None:
        self.basis = basis
        students = ([row for row in group if shapes[row].name == "student_t"] for group in groups)
        self.groups = [(rows, shapes[rows[0]].dof) for rows in students if rows]
        scaled = {row for rows, _ in self.groups for row in rows}
        normal = [
            InputDistribution("normal") if row in scaled else each
            for row, each in enumerate(shapes)
        ]
        super().__init__(normal, basis.correlation if basis else correlation)

    def draw(self, size: int, generator: np.random.Generator) -> Floats:
        draws = super().draw(size, generator)
        if self.basis:
            draws = self.basis.mixing @ draws
        for rows, dof in self.groups:
            draws[rows] *= np.sqrt(dof / generator.chisquare(dof, size))
        return draws
