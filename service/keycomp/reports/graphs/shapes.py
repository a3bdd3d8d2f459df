"""Shapes on a sheet, in points from its top left corner."""

from typing import Literal, NamedTuple

from keycomp.reports.graphs.pictures import Style

INK, BAND, RULE, GRID, BLACK, WHITE = (
    f"#{each}" for each in ("123c69", "d5dde6", "555555", "e6e6e6", "1a1a1a", "ffffff")
)
Anchor = Literal["start", "middle", "end"]


class Line(NamedTuple):
    x1: float
    y1: float
    x2: float
    y2: float
    colour: str = RULE
    width: float = 0.6
    dashed: bool = False


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    fill: str
    outline: str | None = None


class Marker(NamedTuple):
    x: float
    y: float
    style: Style


class Text(NamedTuple):
    """Centred on y. Turned text reads upwards, and is centred on x."""

    x: float
    y: float
    text: str
    size: float
    anchor: Anchor = "middle"
    turned: bool = False
    colour: str = BLACK


Shape = Line | Box | Marker | Text
RADIUS = 2.1


def outline_of(marker: Marker) -> list[tuple[float, float]]:
    """The corners of a square or a diamond, and the ends of a cross."""
    x, y, r = marker.x, marker.y, RADIUS
    if marker.style == "diamond":
        return [(x - 1.3 * r, y), (x, y - 1.3 * r), (x + 1.3 * r, y), (x, y + 1.3 * r)]
    return [(x - r, y - r), (x + r, y - r), (x + r, y + r), (x - r, y + r)]
