"""Horizontal bars, the largest first."""

from keycomp.reports.graphs.axes import named_axis, numbered_axis
from keycomp.reports.graphs.frames import Drawing, Frame
from keycomp.reports.graphs.pictures import Bars, Datum, Series
from keycomp.reports.graphs.shapes import Text
from keycomp.reports.graphs.text_metrics import TEXT_WIDTH, shortened, width_of

_MOST, _SIZE, _ROW = 24, 8, 13


def draw_bars(picture: Bars) -> Drawing:
    bars = sorted(picture.bars, key=lambda bar: -abs(bar[1]))
    if len(bars) > _MOST + 1:
        bars[_MOST:] = [(f"{len(bars) - _MOST} others", sum(size for _, size in bars[_MOST:]))]
    bars.reverse()
    names, sizes = [shortened(name, _SIZE, 220) for name, _ in bars], [size for _, size in bars]
    left, top = 10 + max(width_of(name, _SIZE) for name in names), 20 if picture.title else 4
    x = numbered_axis(min(0, *sizes), 1.1 * max(0, *sizes), 7)
    data = [Datum(x.scaled(size), row) for row, size in enumerate(sizes)]
    width, height = TEXT_WIDTH - left - 14, _ROW * (len(bars) + 0.2)
    frame = Frame(left, top, width, height, x, named_axis(names), [Series("", "bar", data)], _SIZE)
    drawing = Drawing(TEXT_WIDTH, top + height + 32, [frame])
    for datum, size in zip(data, sizes, strict=True):
        end, y = frame.place(max(datum.x, 0), datum.y)
        text = f"{size:z.1f}" if abs(size) < 1e4 else f"{size:.2g}"
        drawing.shapes.append(Text(end + 3, y, text.replace("-", "−"), _SIZE - 1, "start"))
    label = x.label(picture.quantity, "%")
    drawing.shapes.append(Text(left + width / 2, top + height + 23, label, _SIZE))
    if picture.title:
        title = shortened(picture.title, _SIZE + 1, TEXT_WIDTH - 10)
        drawing.shapes.append(Text(TEXT_WIDTH / 2, 9, title, _SIZE + 1))
    return drawing
