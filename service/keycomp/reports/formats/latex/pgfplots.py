"""A drawing as pgfplots axes, with its data in the file, in one TikZ picture."""

from collections.abc import Iterator

from keycomp.reports.formats.latex.escaping import escaped
from keycomp.reports.graphs.frames import BAR_HEIGHT, Drawing, Frame
from keycomp.reports.graphs.pictures import Datum, Series
from keycomp.reports.graphs.shapes import BAND, GRID, INK, RULE, Box, Line, Marker, Shape

_MARKS = {
    "dot": "mark=*",
    "square": "mark=square*,mark options={fill=white}",
    "diamond": "mark=diamond*,mark options={fill=white,scale=1.4}",
    "cross": "mark=x,mark options={black,scale=1.3}",
}
_ANCHORS = {"start": "west", "middle": "", "end": "east"}


def to_pgfplots(drawing: Drawing) -> Iterator[str]:
    yield r"\begin{tikzpicture}[mark size=1.9pt]"
    yield rf"\useasboundingbox (0,0) rectangle {_at(drawing.width, drawing.height)};"
    for frame in drawing.frames:
        yield from _axis(frame)
    yield from map(_shape, drawing.shapes)
    yield r"\end{tikzpicture}"


def _at(x: float, y: float) -> str:
    return f"({x:.1f}pt,{-y:.1f}pt)"


def _colour(code: str) -> str:
    red, green, blue = bytes.fromhex(code[1:])
    return f"{{rgb,255:red,{red};green,{green};blue,{blue}}}"


def _font(size: float) -> str:
    return rf"font=\sffamily\fontsize{{{size}}}{{{size}}}\selectfont"


def _axis(frame: Frame) -> Iterator[str]:
    yield (
        rf"\begin{{axis}}[at={{{_at(frame.left, frame.top)}}},anchor=north west,scale only axis,"
        f"width={frame.width:.1f}pt,height={frame.height:.1f}pt,"
        "axis lines*=left,scaled ticks=false,"
    )
    for name, axis in (("x", frame.x), ("y", frame.y)):
        ticks = ",".join(f"{value:.8g}" for value, _ in axis.ticks)
        labels = ",".join(f"{{{escaped(text)}}}" for _, text in axis.ticks)
        yield f"  {name}min={axis.low:.8g},{name}max={axis.high:.8g},{name}tick={{{ticks}}},"
        yield f"  {name}ticklabels={{{labels}}},"
    turned = ",x tick label style={rotate=90,anchor=east}" if frame.turned else ""
    yield (
        f"  tick label style={{{_font(frame.size)},inner sep=2pt}},tick align=outside,"
        f"major tick length=2pt,{'x' if frame.has_bars else 'y'}majorgrids,"
        f"grid style={{draw={_colour(GRID)}}}{turned}]"
    )
    if (level := frame.level) is not None:
        left, right = f"(axis cs:{frame.x.low:.8g},", f"(axis cs:{frame.x.high:.8g},"
        if frame.band:
            low, high = level - frame.band, level + frame.band
            yield rf"\fill[fill={_colour(BAND)}] {left}{low:.7f}) rectangle {right}{high:.7f});"
        yield rf"\draw[draw={_colour(RULE)}] {left}{level:.7f}) -- {right}{level:.7f});"
    yield from map(_plot, frame.series)
    yield r"\end{axis}"


def _plot(series: Series) -> str:
    if series.style == "bar":
        style = f"xbar,bar width={BAR_HEIGHT},draw=none,fill={_colour(INK)}"
    elif series.style == "dashes":
        style = f"dashed,color={_colour(RULE)}"
    else:
        style = f"only marks,color={_colour(INK)},{_MARKS[series.style]}"
    if any(datum.error for datum in series.data):
        style += ",error bars/.cd,y dir=both,y explicit"
    return rf"\addplot[{style}] coordinates {{{' '.join(map(_coordinate, series.data))}}};"


def _coordinate(datum: Datum) -> str:
    place = f"({datum.x:.8g},{datum.y:.7f})"
    return f"{place} +- (0,{datum.error:.7f})" if datum.error else place


def _shape(shape: Shape) -> str:
    if isinstance(shape, Line):
        style = f"draw={_colour(shape.colour)}" + (",dashed" if shape.dashed else "")
        return rf"\draw[{style}] {_at(shape.x1, shape.y1)} -- {_at(shape.x2, shape.y2)};"
    if isinstance(shape, Box):
        style = f"fill={_colour(shape.fill)},draw={_colour(shape.outline or shape.fill)}"
        corner = _at(shape.x + shape.width, shape.y + shape.height)
        return rf"\path[{style}] {_at(shape.x, shape.y)} rectangle {corner};"
    if isinstance(shape, Marker):
        style = f"color={_colour(INK)},{_MARKS[shape.style]}"
        return rf"\draw[{style}] plot coordinates {{{_at(shape.x, shape.y)}}};"
    style = f"inner sep=0,anchor=mid {_ANCHORS[shape.anchor]}".rstrip()
    if shape.turned:
        style += ",rotate=90"
    style += f",text={_colour(shape.colour)},{_font(shape.size)}"
    return rf"\node[{style}] at {_at(shape.x, shape.y)} {{{escaped(shape.text)}}};"
