"""What a picture shows, in the user's numbers."""

from collections.abc import Sequence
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


@dataclass(frozen=True)
class Plot:
    """With `names`, x counts them from 0. Otherwise it is a year."""

    title: str
    quantity: str
    unit: str | None
    series: list[Series]
    names: Sequence[str] = ()
    level: float | None = None
    band: tuple[str, float] | None = None
    """Its label, and its half-width about `level`."""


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


@dataclass(frozen=True)
class Chart:
    """Tiles in rows and columns. `key` names the three shades."""

    rows: Sequence[str]
    columns: Sequence[str]
    tiles: dict[tuple[str, str], Tile]
    key: tuple[str, str, str]
    note: str = ""


Picture = Panels | Bars | Chart
