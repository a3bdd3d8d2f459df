"""Draws from the distributions of a budget's components, with unit standard uncertainty."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import hermite_e, polynomial
from scipy import special

from keycomp.core import covariance as cov
from keycomp.core.arrays import Floats, Indices, bisect

# Half-width over standard deviation.
DIVISORS = {"rectangular": 3**0.5, "triangular": 6**0.5, "arcsine": 2**0.5}
_HERMITE_TERMS = 24


@dataclass(frozen=True)
class InputDistribution:
    """A distribution. Student's t has scale 1, as in JCGM 101 6.4.9, so it is wider than that."""

    name: str
    dof: float = np.inf

    def draw(self, size: int, generator: np.random.Generator) -> Floats:
        if self.name == "normal":
            return generator.standard_normal(size)
        if self.name == "student_t":
            return generator.standard_t(self.dof, size)
        return self._bounded(2 * generator.random(size) - 1)

    def from_normal(self, z: Floats) -> Floats:
        """The values with the same quantiles as the standard normal `z`."""
        if self.name == "normal":
            return z
        if self.name == "student_t":
            return np.copysign(special.stdtrit(self.dof, special.ndtr(-np.abs(z))), z)
        return self._bounded(special.erf(z / np.sqrt(2)))

    def _bounded(self, uniform: Floats) -> Floats:
        if self.name == "triangular":
            uniform = np.copysign(1 - np.sqrt(1 - np.abs(uniform)), uniform)
        elif self.name == "arcsine":
            uniform = np.sin(np.pi / 2 * uniform)
        scaled: Floats = DIVISORS[self.name] * uniform
        return scaled


class JointDistribution:
    """Independent components are drawn directly; correlated ones through a Gaussian copula."""

    def __init__(self, shapes: Sequence[InputDistribution], correlation: Floats | None) -> None:
        self.shapes = shapes
        self.coupled: Indices = np.zeros(0, dtype=np.intp)
        self.factor = np.zeros((0, 0))
        self.shortfall = 0.0
        """How far the draws' correlations are from those asked for, at worst."""
        if correlation is not None:
            self.coupled = np.flatnonzero(np.count_nonzero(correlation, axis=1) > 1)
        if correlation is not None and len(self.coupled):
            self._couple(correlation[np.ix_(self.coupled, self.coupled)])

    def draw(self, size: int, generator: np.random.Generator) -> Floats:
        """(components, size)."""
        normal = self.factor @ generator.standard_normal((len(self.coupled), size))
        coupled = dict(zip(self.coupled.tolist(), normal, strict=True))
        draws = np.empty((len(self.shapes), size))
        for row, shape in enumerate(self.shapes):
            draws[row] = (
                shape.from_normal(coupled[row]) if row in coupled else shape.draw(size, generator)
            )
        return draws

    def _couple(self, wanted: Floats) -> None:
        """Reshaping normal draws weakens their correlation, so solve for the one to start from.

        By Mehler's formula the result is Σ aₖ bₖ ρᵏ, with the shapes' Hermite coefficients.
        """
        known = {shape: _hermite(shape) for shape in {self.shapes[row] for row in self.coupled}}
        coefficients = np.array([known[self.shapes[row]] for row in self.coupled])
        first, second = np.nonzero(np.triu(wanted, 1))
        series, target = (coefficients[first] * coefficients[second]).T, wanted[first, second]

        def reshaped(rho: Floats) -> Floats:
            return np.asarray(polynomial.polyval(rho, series, tensor=False))

        one = np.ones(len(target))
        start = np.eye(len(wanted))
        start[first, second] = start[second, first] = bisect(
            lambda rho: reshaped(rho) < target, -one, one
        )
        # Not Cholesky: a correlation of 1 is allowed.
        eigenvalues, eigenvectors = np.linalg.eigh(start)
        factor = eigenvectors * np.sqrt(np.where(eigenvalues > cov.NEGLIGIBLE, eigenvalues, 0.0))
        self.factor = factor / np.linalg.norm(factor, axis=1, keepdims=True)
        reached = reshaped((self.factor @ self.factor.T)[first, second])
        self.shortfall = float(np.abs(reached - target).max())


def _hermite(shape: InputDistribution) -> Floats:
    nodes, weights = special.roots_hermitenorm(100)
    basis = hermite_e.hermevander(nodes, _HERMITE_TERMS)
    norms = np.sqrt(special.factorial(np.arange(_HERMITE_TERMS + 1)))
    coefficients: Floats = (weights * shape.from_normal(nodes)) @ basis / norms
    return coefficients / np.linalg.norm(coefficients)
