"""A drawing as SVG. Its text stays text."""

from collections.abc import Sequence
from html import escape

from keycomp.reports.graphs.frames import Drawing
from keycomp.reports.graphs.shapes import (
    BLACK,
    INK,
    RADIUS,
    Box,
    Line,
    Marker,
    Shape,
    Text,
    outline_of,
)
from keycomp.text.phrases import printable


def to_svg(drawing: Drawing, description: Sequence[str] = ()) -> str:
    width, height = f"{drawing.width:.0f}", f"{drawing.height:.0f}"
    lines = "\n".join(escape(printable(paragraph)) for paragraph in description)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{width}pt" height="{height}pt" '
        f'viewBox="0 0 {width} {height}" font-family="DejaVu Sans, Verdana, Arial, sans-serif" '
        f'fill="{BLACK}"><desc>{lines}</desc><rect width="100%" height="100%" fill="#fff"/>\n'
        + "\n".join(map(_element, drawing.all_shapes()))
        + "\n</svg>"
    )


def _element(shape: Shape) -> str:
    if isinstance(shape, Line):
        dashes = ' stroke-dasharray="3 2"' if shape.dashed else ""
        return (
            f'<path d="M{shape.x1:.1f} {shape.y1:.1f}L{shape.x2:.1f} {shape.y2:.1f}" '
            f'stroke="{shape.colour}" stroke-width="{shape.width}"{dashes}/>'
        )
    if isinstance(shape, Box):
        edge = f' stroke="{shape.outline}" stroke-width=".4"' if shape.outline else ""
        return (
            f'<rect x="{shape.x:.1f}" y="{shape.y:.1f}" width="{shape.width:.1f}" '
            f'height="{shape.height:.1f}" fill="{shape.fill}"{edge}/>'
        )
    return _marker(shape) if isinstance(shape, Marker) else _text(shape)


def _marker(marker: Marker) -> str:
    if marker.style == "dot":
        return f'<circle cx="{marker.x:.1f}" cy="{marker.y:.1f}" r="{RADIUS}" fill="{INK}"/>'
    a, b, c, d = (f"{x:.1f} {y:.1f}" for x, y in outline_of(marker))
    if marker.style == "cross":
        return f'<path d="M{a}L{c}M{b}L{d}" stroke="{BLACK}" stroke-width=".7"/>'
    return f'<path d="M{a}L{b}L{c}L{d}Z" fill="#fff" stroke="{INK}" stroke-width=".7"/>'


def _text(text: Text) -> str:
    more = ""
    if text.turned:
        more += f' transform="rotate(-90 {text.x:.1f} {text.y:.1f})"'
    if text.colour != BLACK:
        more += f' fill="{text.colour}"'
    return (
        f'<text x="{text.x:.1f}" y="{text.y + 0.35 * text.size:.1f}" font-size="{text.size}" '
        f'text-anchor="{text.anchor}"{more}>{escape(text.text)}</text>'
    )
