"""Tiles in rows and columns, as the summary shows En for laboratories by points."""

from keycomp.reports.graphs.frames import Drawing
from keycomp.reports.graphs.pictures import Chart, Tile
from keycomp.reports.graphs.shapes import BAND, BLACK, WHITE, Box, Text
from keycomp.reports.graphs.text_metrics import TEXT_WIDTH, shortened, width_of, wrapped

MOST_ROWS, MOST_COLUMNS = 28, 36
_SIZE, _EDGE, _HIGH, _LOW = 7.5, "#aab2bb", "#8c2d04", "#08306b"


def draw_chart(chart: Chart) -> Drawing:
    names = [shortened(name, _SIZE, 170 if len(chart.columns) < 9 else 95) for name in chart.rows]
    label_width = 8 + max(width_of(name, _SIZE) for name in names)
    width = min(70.0, (TEXT_WIDTH - label_width - 2) / len(chart.columns))
    height = max(10.0, min(16.0, 280 / len(chart.rows)))
    left = label_width + (TEXT_WIDTH - label_width - width * len(chart.columns)) / 2
    drawing = Drawing(TEXT_WIDTH)
    top = _draw_headings(drawing, chart, left, width)
    fits = all(1.15 * width_of(tile.text, _SIZE) < width - 2 for tile in chart.tiles.values())
    for row, (key, name) in enumerate(zip(chart.rows, names, strict=True)):
        y = top + row * height
        drawing.shapes.append(Text(left - 5, y + height / 2, name, _SIZE, "end"))
        for column, heading in enumerate(chart.columns):
            x = left + column * width
            if tile := chart.tiles.get((key, heading)):
                dark = tile.shade == 2
                text = tile.text if fits else _sign_if_dark(tile)
                drawing.shapes.append(Box(x, y, width, height, _fill(tile), _EDGE))
                if text:
                    middle = x + width / 2, y + height / 2
                    colour = WHITE if dark else BLACK
                    drawing.shapes.append(Text(*middle, text, _SIZE, colour=colour, bold=dark))
    _draw_key(drawing, chart, top + height * len(names) + 13)
    return drawing


def _fill(tile: Tile) -> str:
    return (WHITE, BAND, _LOW if tile.negative else _HIGH)[tile.shade]


def _sign_if_dark(tile: Tile) -> str:
    if tile.shade < 2:
        return ""
    return "−" if tile.negative else "+"


def _draw_headings(drawing: Drawing, chart: Chart, left: float, width: float) -> float:
    """Draw the headings upright if each fits in four lines, or else turned. Gives their height."""
    size = _SIZE - 0.5
    lines = [wrapped(heading, size, width - 3, 4) for heading in chart.columns]
    upright = all("…" not in line for each in lines for line in each)
    turned = [shortened(heading, size, 90) for heading in chart.columns]
    widest = max(width_of(text, size) for text in turned)
    height = (size + 1.5) * max(map(len, lines)) if upright else widest
    top = 6 + height if any(chart.columns) else 6
    for column, (heading_lines, text) in enumerate(zip(lines, turned, strict=True)):
        x = left + (column + 0.5) * width
        if not upright:
            drawing.shapes.append(Text(x, top - 3, text, size, "start", turned=True))
        elif text:
            for number, line in enumerate(reversed(heading_lines)):
                drawing.shapes.append(Text(x, top - 2 - (size + 1.5) * (number + 0.5), line, size))
    return top


def _draw_key(drawing: Drawing, chart: Chart, y: float) -> None:
    signed = any(tile.negative for tile in chart.tiles.values())
    fills = [[WHITE], [BAND], [_LOW, _HIGH] if signed else [_HIGH]]
    x = (TEXT_WIDTH - sum(width_of(words, _SIZE) + 32 for words in chart.key)) / 2
    for words, swatches in zip(chart.key, fills, strict=True):
        for fill in swatches:
            drawing.shapes.append(Box(x, y - 4, 11, 8, fill, _EDGE))
            x += 11
        drawing.shapes.append(Text(x + 4, y, words, _SIZE, "start"))
        x += width_of(words, _SIZE) + 19
    if chart.note:
        y += 12
        drawing.shapes.append(Text(TEXT_WIDTH / 2, y, chart.note, _SIZE))
    drawing.height = y + 8
