"""Nodes for μ, and integrals along them. Arrays have one row, or one for each τ."""

import numpy as np

from keycomp.core.arrays import Floats

_REACH = 5.0


class Centred:
    """μ = centre + width × sinh(z), about one peak for each τ."""

    def __init__(self, centre: Floats, width: Floats, count: int) -> None:
        self.centre, self.width, self.count = centre[:, None], width[:, None], count
        z, self.step = np.linspace(-_REACH, _REACH, count), 2 * _REACH / (count - 1)
        self.mu: Floats = self.centre + self.width * np.sinh(z)
        self.spacing: Floats = self.width * np.cosh(z) * self.step

    def position(self, mu: Floats) -> Floats:
        """Where each μ lies on the grid, counted in nodes."""
        return (np.arcsinh((mu - self.centre) / self.width) + _REACH) / self.step

    def spacing_at(self, mu: Floats) -> Floats:
        """The distance between the nodes at each μ. It is infinite beyond the last node."""
        spacing = np.hypot(self.width, mu - self.centre)
        return np.where(spacing < self.width * np.cosh(_REACH), spacing * self.step, np.inf)


class AroundResults:
    """μ = result + width × sinh(z) about the nearest result, where narrow peaks can be."""

    def __init__(self, values: Floats, width: float, reach: float, step: float) -> None:
        self.centres, self.width, self.step = np.unique(values), width, step
        self.borders = (self.centres[1:] + self.centres[:-1]) / 2
        half = np.arcsinh(np.diff(self.centres) / 2 / width)
        tail = np.arcsinh(reach / width)
        self.anchors = tail + np.concatenate([[0.0], np.cumsum(2 * half)])
        z = np.arange(0, self.anchors[-1] + tail + step, step)
        nearest = np.searchsorted(self.anchors[:-1] + half, z)
        z -= self.anchors[nearest]
        self.mu: Floats = (self.centres[nearest] + width * np.sinh(z))[None]
        self.spacing: Floats = (width * np.cosh(z) * step)[None]

    def position(self, mu: Floats) -> Floats:
        nearest = np.searchsorted(self.borders, mu)
        z: Floats = self.anchors[nearest] + np.arcsinh((mu - self.centres[nearest]) / self.width)
        return z / self.step


Grid = Centred | AroundResults


class RunningIntegral:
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
