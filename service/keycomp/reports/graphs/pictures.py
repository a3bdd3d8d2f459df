"""What a picture shows, in the user's numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

Style = Literal["dot", "square", "diamond", "cross", "dashes", "bar", "band"]


class Datum(NamedTuple):
    x: float
    y: float
    error: float = 0.0
    name: str = ""


@dataclass(frozen=True)
class Series:
    label: str
    style: Style
    data: Sequence[Datum]


class Band(NamedTuple):
    label: str
    half_width: float


class Scale(NamedTuple):
    """A quantity that the points lie along."""

    ticks: Mapping[float, str]
    """Its values in order, each as its point's name has it."""
    logarithmic: bool


@dataclass(frozen=True)
class Plot:
    """With `names`, x counts them from 0. With a `scale` it is that quantity, and else a year."""

    title: str
    quantity: str
    unit: str | None
    series: list[Series]
    names: Sequence[str] = ()
    level: float | None = None
    band: Band | None = None
    """It lies about `level`."""
    groups: Sequence[str] = ()
    """For each name, what it belongs to. Each run gets one heading."""
    scale: Scale | None = None


@dataclass(frozen=True)
class Panels:
    plots: Sequence[Plot]
    columns: int
    note: str = ""
    alone: bool = False
    """It is not on a page, so it may be larger than one."""


@dataclass(frozen=True)
class Bars:
    title: str
    quantity: str
    bars: Sequence[tuple[str, float]]


class Tile(NamedTuple):
    """`shade` runs from 0 to 2, which is dark. A dark tile has a hue for each sign."""

    text: str
    shade: int
    negative: bool = False
    starred: bool = False


@dataclass(frozen=True)
class Chart:
    """Tiles in rows and columns. `key` names the three shades."""

    rows: Sequence[str]
    columns: list[str]
    tiles: dict[tuple[str, str], Tile]
    key: tuple[str, str, str]
    notes: list[str]


Picture = Panels | Bars | Chart
