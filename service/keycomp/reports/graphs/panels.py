"""Plots side by side, with one legend."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, product

from keycomp.reports.graphs.axes import (
    Axis,
    date_axis,
    named_axis,
    numbered_axis,
    place_along,
    scale_axis,
)
from keycomp.reports.graphs.frames import Drawing, Frame
from keycomp.reports.graphs.pictures import Datum, Panels, Plot, Series, Style
from keycomp.reports.graphs.shapes import BAND, RULE, Box, Line, Marker, Shape, Text
from keycomp.reports.graphs.text_metrics import TEXT_WIDTH, shortened, width_of, wrapped

A_NAME = 9.0
"""The least width that a name on an axis needs."""
MARGIN = 45.0
_LONGEST_LABEL = 150
_MOST_LABELS = 80
# As a part of the axis.
_SERIES_APART = 0.028
Area = tuple[float, float, float, float]


def draw_panels(panels: Panels) -> Drawing:
    most = max(len(plot.names) for plot in panels.plots)
    drawing = Drawing(max(TEXT_WIDTH, 70 + 12 * most) if panels.alone else TEXT_WIDTH)
    size, height = (8.5, 190) if panels.alone else (7, 90)
    width = drawing.width / panels.columns
    for start in range(0, len(panels.plots), panels.columns):
        row = panels.plots[start : start + panels.columns]
        titles = [wrapped(plot.title, size + 0.5, width - 14, 2) for plot in row]
        title_lines = max(map(len, titles)) if any(plot.title for plot in row) else 0
        for_groups = size + 4 if any(plot.groups for plot in row) else 0
        top = drawing.height + 6 + (size + 2) * title_lines + for_groups
        below = 0.0
        for column, (plot, title) in enumerate(zip(row, titles, strict=True)):
            area = column * width, top, width - 6, height
            below = max(below, _draw_plot(drawing, plot, area, size, 140 if panels.alone else 62))
            if not plot.title:
                continue
            for number, line in enumerate(reversed(title)):
                y = top - for_groups - 3 - (size + 2) * (number + 0.5)
                drawing.shapes.append(Text((column + 0.5) * width + 5, y, line, size + 0.5))
        drawing.height = top + height + below + 3
    _draw_legend(drawing, panels, size)
    return drawing


def _draw_plot(drawing: Drawing, plot: Plot, area: Area, size: float, longest: float) -> float:
    """Draw one plot in its area, and give the height that its labels take below that."""
    left, top, width, height = area
    data = [datum for series in plot.series for datum in series.data]
    band = plot.band.half_width if plot.band else 0.0
    ends = [datum.y + side * datum.error for datum in data for side in (1, -1)]
    if plot.level is not None:
        ends += [plot.level - band, plot.level + band]
    y = numbered_axis(min(ends), max(ends), 6)
    label = wrapped(y.label(plot.quantity, plot.unit), size, height + 12, 3)
    for number, line in enumerate(label):
        place = left + (size + 1) * (number + 0.7), top + height / 2
        drawing.shapes.append(Text(*place, line, size, turned=True))
    inset = (size + 1) * len(label) + 9 + max(width_of(text, size) for _, text in y.ticks)
    x = _x_axis(plot, data, size, longest, width - inset)
    widest = max((width_of(text, size) for _, text in x.ticks), default=0.0)
    turned = bool(plot.names) and widest + 4 > (width - inset) / (len(plot.names) + 0.2)
    series = list(_placed(plot, y))
    level = None if plot.level is None else y.scaled(plot.level)
    frame = Frame(
        left + inset, top, width - inset, height, x, y, series, size, turned, level, band / y.unit
    )
    drawing.frames.append(frame)
    drawing.shapes += _labels(frame, size - 1.5)
    drawing.shapes += _group_headings(plot.groups, frame, size)
    return 7 + (widest if turned else size)


def _x_axis(plot: Plot, data: Sequence[Datum], size: float, longest: float, width: float) -> Axis:
    if plot.names:
        longest = max(longest, width / (len(plot.names) + 0.2) - 5)
        return named_axis([shortened(name, size, longest) for name in plot.names])
    if plot.scale:
        return scale_axis(plot.scale, width, size)
    years = [datum.x for datum in data]
    return date_axis(min(years), max(years), width, size)


def _placed(plot: Plot, y: Axis) -> Iterator[Series]:
    """The series in the axes' own numbers. Those along a scale stand a little apart."""
    for index, series in enumerate(plot.series):
        data = [d._replace(y=y.scaled(d.y), error=d.error / y.unit) for d in series.data]
        if scale := plot.scale:
            shift = _SERIES_APART * (index - (len(plot.series) - 1) / 2)
            data = [d._replace(x=place_along(scale, d.x) + shift) for d in data]
        if data:
            yield replace(series, data=data)


def _group_headings(groups: Sequence[str], frame: Frame, size: float) -> Iterator[Shape]:
    """A heading over each run of names, and a line between two runs."""
    start, top = 0, frame.top - size - 3
    for name, run in groupby(groups):
        end = start + len(list(run))
        left, right = (frame.place(edge - 0.5, 0)[0] for edge in (start, end))
        if start:
            yield Line(left, top, left, frame.top + frame.height, RULE, 0.5, dashed=True)
        text = shortened(name, size, right - left - 3)
        yield Text((left + right) / 2, top + size / 2, text, size)
        start = end


def _labels(frame: Frame, size: float) -> Iterator[Text]:
    """Each name in the nearest free place. One that finds none is left out."""
    data = [datum for series in frame.series if series.style != "dashes" for datum in series.data]
    named = [datum for datum in data if datum.name]
    if not named or len(named) > _MOST_LABELS or len(data) > 5 * _MOST_LABELS:
        return
    taken: list[Area] = []
    for datum in data:
        (x, top), (_, low) = (frame.place(datum.x, datum.y + s * datum.error) for s in (1, -1))
        taken.append((x - 2, top - 2, x + 2, low + 2))
    for datum in named:
        text = shortened(datum.name, size, 9 * size)
        (x, y), width = frame.place(datum.x, datum.y), width_of(text, size) + 2
        reach = y - frame.place(datum.x, datum.y + datum.error)[1] + size / 2 + 2.5
        beside = product((0, -size, size), (width / 2 + 3, -width / 2 - 3))
        over = product((-reach, reach, -reach - size, reach + size), (0, width / 3, -width / 3))
        for down, across in (*over, *beside):
            box = (
                x + across - width / 2,
                y + down - size / 2,
                x + across + width / 2,
                y + down + size / 2,
            )
            if _is_free(box, taken, frame):
                taken.append(box)
                yield Text(x + across, y + down, text, size)
                break


def _is_free(box: Area, taken: list[Area], frame: Frame) -> bool:
    left, top, right, low = box
    across = frame.left + 1 < left and right < frame.left + frame.width + 5
    inside = across and frame.top - 3 < top and low < frame.top + frame.height
    return inside and not any(
        left < r and a < right and top < b and t < low for a, t, r, b in taken
    )


def _draw_legend(drawing: Drawing, panels: Panels, size: float) -> None:
    entries: dict[str, Style] = {
        shortened(series.label, size, _LONGEST_LABEL): series.style
        for plot in panels.plots
        for series in plot.series
        if series.data and series.label
    }
    entries |= {plot.band.label: "band" for plot in panels.plots if plot.band}
    x = (drawing.width - sum(width_of(label, size) + 26 for label in entries)) / 2
    y = drawing.height + size + 1
    for label, style in entries.items():
        drawing.shapes += [_sample(x + 8, y, style), Text(x + 17, y, label, size, "start")]
        x += width_of(label, size) + 26
    if panels.note:
        y += size + 4
        drawing.shapes.append(Text(drawing.width / 2, y, panels.note, size))
    drawing.height = y + size


def _sample(x: float, y: float, style: Style) -> Shape:
    if style == "band":
        return Box(x - 6, y - 3, 12, 6, BAND)
    return Line(x - 6, y, x + 6, y, RULE, 0.8, True) if style == "dashes" else Marker(x, y, style)
