"""A drawing as a picture for Word, at 288 dots an inch."""

import io
import math
import zlib
from functools import cache

import numpy as np
from PIL import Image, ImageColor, ImageDraw

from keycomp.reports.graphs.frames import Drawing
from keycomp.reports.graphs.shapes import (
    BAND,
    BLACK,
    GRID,
    INK,
    RADIUS,
    RULE,
    WHITE,
    Box,
    Line,
    Marker,
    Text,
    outline_of,
)
from keycomp.reports.graphs.text_metrics import font

_DOTS = 4
# All that a plot is drawn in, from dark to light.
_INKS = (BLACK, INK, RULE, BAND, GRID, WHITE)


def to_png(drawing: Drawing) -> bytes:
    """A plot is drawn in the greys of its inks, and gets their colours back from a palette.

    That is more than twice as fast as drawing and packing three colours for each dot.
    """
    shapes = list(drawing.all_shapes())
    in_greys = all(
        shape.fill in _INKS and not shape.outline for shape in shapes if isinstance(shape, Box)
    )
    size = round(_DOTS * drawing.width), round(_DOTS * drawing.height)
    image = Image.new("L" if in_greys else "RGB", size, WHITE)
    pen, masks = ImageDraw.Draw(image), dict[tuple[str, float], Image.Image]()
    for shape in shapes:
        if isinstance(shape, Line):
            _line(pen, shape)
        elif isinstance(shape, Box):
            corners = shape.x, shape.y, shape.x + shape.width, shape.y + shape.height
            pen.rectangle([_DOTS * each for each in corners], shape.fill, shape.outline, 2)
        elif isinstance(shape, Marker):
            _marker(pen, shape)
        else:
            if (key := (shape.text, shape.size)) not in masks:
                masks[key] = _mask(*key)
            _text(image, shape, masks[key])
    if in_greys:
        image.putpalette(_palette())
    image.save(output := io.BytesIO(), "png", compress_level=1, compress_type=zlib.Z_RLE)
    return output.getvalue()


@cache
def _palette() -> bytes:
    """For each grey, the colour between the two inks that are nearest to it."""
    greys = [ImageColor.getcolor(ink, "L") for ink in _INKS]
    channels = np.array([ImageColor.getrgb(ink) for ink in _INKS]).T
    colours = np.array([np.interp(range(256), np.array(greys), each) for each in channels]).T
    return colours.round().astype(np.uint8).tobytes()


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


def _mask(text: str, size: float) -> Image.Image:
    letters = font(_DOTS * size)
    length, height = math.ceil(letters.getlength(text)) + 2, round(1.5 * _DOTS * size)
    mask = Image.new("L", (length, height))
    ImageDraw.Draw(mask).text((1, height / 2), text, 255, letters, "lm")
    return mask


def _text(image: Image.Image, text: Text, mask: Image.Image) -> None:
    length, height = mask.size
    before = length * {"start": 0, "middle": 0.5, "end": 1}[text.anchor]
    x, y = _DOTS * text.x - before, _DOTS * text.y - height / 2
    if text.turned:
        mask = mask.transpose(Image.Transpose.ROTATE_90)
        x, y = _DOTS * text.x - height / 2, _DOTS * text.y - length + before
    image.paste(text.colour, (round(x), round(y)), mask)
