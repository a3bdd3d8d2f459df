"""A drawing as a picture for Word, at 360 dots an inch."""

import io
import math

from PIL import Image, ImageDraw

from keycomp.reports.graphs.frames import Drawing
from keycomp.reports.graphs.shapes import (
    BLACK,
    INK,
    RADIUS,
    WHITE,
    Box,
    Line,
    Marker,
    Text,
    outline_of,
)
from keycomp.reports.graphs.text_metrics import font

_DOTS = 5


def to_png(drawing: Drawing) -> bytes:
    image = Image.new("RGB", (round(_DOTS * drawing.width), round(_DOTS * drawing.height)), WHITE)
    pen = ImageDraw.Draw(image)
    for shape in drawing.all_shapes():
        if isinstance(shape, Line):
            _line(pen, shape)
        elif isinstance(shape, Box):
            corners = shape.x, shape.y, shape.x + shape.width, shape.y + shape.height
            pen.rectangle([_DOTS * each for each in corners], shape.fill, shape.outline, 2)
        elif isinstance(shape, Marker):
            _marker(pen, shape)
        else:
            _text(image, shape)
    image.save(output := io.BytesIO(), "png", compress_level=3)
    return output.getvalue()


def _line(pen: ImageDraw.ImageDraw, line: Line) -> None:
    across, down = line.x2 - line.x1, line.y2 - line.y1
    count = max(1, round(math.hypot(across, down) / 5)) if line.dashed else 1
    for dash in range(count):
        shares = dash / count, (dash + (0.6 if line.dashed else 1)) / count
        ends = [(_DOTS * (line.x1 + s * across), _DOTS * (line.y1 + s * down)) for s in shares]
        pen.line(ends, line.colour, round(_DOTS * line.width))


def _marker(pen: ImageDraw.ImageDraw, marker: Marker) -> None:
    corners = [(_DOTS * x, _DOTS * y) for x, y in outline_of(marker)]
    if marker.style == "dot":
        pen.circle((_DOTS * marker.x, _DOTS * marker.y), _DOTS * RADIUS, INK)
    elif marker.style == "cross":
        for ends in (corners[::2], corners[1::2]):
            pen.line(ends, BLACK, 3)
    else:
        pen.polygon(corners, WHITE)
        pen.line([*corners, *corners[:2]], INK, 3, joint="curve")


def _text(image: Image.Image, text: Text) -> None:
    letters = font(_DOTS * text.size, text.bold)
    length, height = math.ceil(letters.getlength(text.text)) + 2, round(1.5 * _DOTS * text.size)
    mask = Image.new("L", (length, height))
    ImageDraw.Draw(mask).text((1, height / 2), text.text, 255, letters, "lm")
    before = length * {"start": 0, "middle": 0.5, "end": 1}[text.anchor]
    x, y = _DOTS * text.x - before, _DOTS * text.y - height / 2
    if text.turned:
        mask = mask.transpose(Image.Transpose.ROTATE_90)
        x, y = _DOTS * text.x - height / 2, _DOTS * text.y - length + before
    image.paste(text.colour, (round(x), round(y)), mask)
