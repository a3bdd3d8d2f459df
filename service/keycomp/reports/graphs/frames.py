"""A pair of axes with its data, and a whole drawing."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from keycomp.reports.graphs.axes import Axis
from keycomp.reports.graphs.pictures import Series
from keycomp.reports.graphs.shapes import BAND, GRID, INK, RULE, Box, Line, Marker, Shape, Text

BAR_HEIGHT = 0.64


@dataclass(frozen=True)
class Frame:
    """A pair of axes, placed on a sheet. Its data are in the axes' scaled numbers."""

    left: float
    top: float
    width: float
    height: float
    x: Axis
    y: Axis
    series: list[Series]
    size: float
    """Of the ticks' letters."""
    turned: bool = False
    level: float | None = None
    band: float | None = None

    @property
    def has_bars(self) -> bool:
        return any(series.style == "bar" for series in self.series)

    def place(self, x: float, y: float) -> tuple[float, float]:
        across, down = self.width * self.x.share(x), self.height * (1 - self.y.share(y))
        return self.left + across, self.top + down

    def shapes(self) -> Iterator[Shape]:
        left, right, bottom = self.left, self.left + self.width, self.top + self.height
        if self.level is not None and self.band:
            top, low = (self.place(0, self.level + side * self.band)[1] for side in (1, -1))
            yield Box(left, top, self.width, low - top, BAND)
        for value, text in self.y.ticks:
            y = self.place(0, value)[1]
            if not self.has_bars:
                yield Line(left, y, right, y, GRID, 0.4)
            yield Line(left - 2, y, left, y)
            yield Text(left - 4, y, text, self.size, "end")
        for value, text in self.x.ticks:
            x = self.place(value, 0)[0]
            if self.has_bars:
                yield Line(x, self.top, x, bottom, GRID, 0.4)
            yield Line(x, bottom, x, bottom + 2)
            if self.turned:
                yield Text(x, bottom + 4, text, self.size, "end", turned=True)
            else:
                yield Text(x, bottom + 4 + self.size / 2, text, self.size)
        yield from (Line(left, self.top, left, bottom), Line(left, bottom, right, bottom))
        if self.level is not None:
            y = self.place(0, self.level)[1]
            yield Line(left, y, right, y)
        for series in self.series:
            yield from self._shapes_of(series)

    def _shapes_of(self, series: Series) -> Iterator[Shape]:
        if series.style == "dashes":
            start, end = (self.place(each.x, each.y) for each in series.data)
            yield Line(*start, *end, RULE, 0.8, dashed=True)
            return
        for datum in series.data:
            x, y = self.place(datum.x, datum.y)
            if series.style == "bar":
                zero, top = self.place(0, datum.y + BAR_HEIGHT / 2)
                yield Box(min(x, zero), top, abs(x - zero), 2 * (y - top), INK)
                continue
            if datum.error:
                top, low = (self.place(0, datum.y + side * datum.error)[1] for side in (1, -1))
                yield Line(x, top, x, low, INK, 0.7)
                yield from (Line(x - 1.8, end, x + 1.8, end, INK, 0.7) for end in (top, low))
            yield Marker(x, y, series.style)


@dataclass
class Drawing:
    """A format that can plot takes `frames` as they are. The others take `all_shapes`."""

    width: float
    height: float = 0.0
    frames: list[Frame] = field(default_factory=list)
    shapes: list[Shape] = field(default_factory=list)

    def all_shapes(self) -> Iterator[Shape]:
        for frame in self.frames:
            yield from frame.shapes()
        yield from self.shapes
