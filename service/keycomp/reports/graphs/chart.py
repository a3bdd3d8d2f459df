"""Tiles in rows and columns, as the summary shows En for laboratories by points."""

from keycomp.reports.graphs.frames import Drawing
from keycomp.reports.graphs.pictures import Chart, Tile
from keycomp.reports.graphs.shapes import BAND, BLACK, WHITE, Box, Shape, Text
from keycomp.reports.graphs.text_metrics import TEXT_WIDTH, shortened, width_of, wrapped

MOST_ROWS, MOST_COLUMNS = 28, 36
_LEAST_SIZE = 5.5
_SIZE, _EDGE, _HIGH, _LOW = 7.5, "#aab2bb", "#8c2d04", "#08306b"


def draw_chart(chart: Chart) -> Drawing:
    names = [shortened(name, _SIZE, 170 if len(chart.columns) < 9 else 95) for name in chart.rows]
    label_width = 8 + max(width_of(name, _SIZE) for name in names)
    width = min(70.0, (TEXT_WIDTH - label_width - 2) / len(chart.columns))
    height = max(10.0, min(16.0, 280 / len(chart.rows)))
    left = label_width + (TEXT_WIDTH - label_width - width * len(chart.columns)) / 2
    drawing = Drawing(TEXT_WIDTH)
    top = _draw_headings(drawing, chart, left, width)
    size = _size_that_fits(chart, width)
    for row, (key, name) in enumerate(zip(chart.rows, names, strict=True)):
        y = top + row * height
        drawing.shapes.append(Text(left - 5, y + height / 2, name, _SIZE, "end"))
        for column, heading in enumerate(chart.columns):
            x = left + column * width
            if tile := chart.tiles.get((key, heading)):
                drawing.shapes += _tile(tile, Box(x, y, width, height, _fill(tile), _EDGE), size)
    _draw_key(drawing, chart, top + height * len(names) + 13)
    return drawing


def _size_that_fits(chart: Chart, width: float) -> float | None:
    """The size of the tiles' numbers. None if they would be too small to read."""
    widest = max(width_of(_starred(tile.text, tile), 1) for tile in chart.tiles.values())
    size = min(_SIZE, round((width - 2) / widest - 0.05, 1))
    return size if size >= _LEAST_SIZE else None


def _starred(text: str, tile: Tile) -> str:
    return f"{text}*" if tile.starred else text


def _tile(tile: Tile, box: Box, size: float | None) -> list[Shape]:
    text = _starred(tile.text if size else _sign_if_dark(tile), tile)
    if not text:
        return [box]
    middle = box.x + box.width / 2, box.y + box.height / 2
    return [box, Text(*middle, text, size or _SIZE, colour=WHITE if tile.shade == 2 else BLACK)]


def _fill(tile: Tile) -> str:
    return (WHITE, BAND, _LOW if tile.negative else _HIGH)[tile.shade]


def _sign_if_dark(tile: Tile) -> str:
    if tile.shade < 2:
        return ""
    return "−" if tile.negative else "+"


def _draw_headings(drawing: Drawing, chart: Chart, left: float, width: float) -> float:
    """Draw the headings upright if each fits in four lines, or else turned. Gives their height."""
    size = _SIZE - 1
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
    light, middle, dark = chart.key
    used = {_fill(tile) for tile in chart.tiles.values()}
    high = f"{dark}, positive" if _LOW in used else dark
    meanings = {WHITE: light, BAND: middle, _LOW: f"{dark}, negative", _HIGH: high}
    # The first says what the others are of.
    key = {fill: words for fill, words in meanings.items() if fill in used or fill == WHITE}
    x = (TEXT_WIDTH - sum(width_of(words, _SIZE) + 30 for words in key.values()) + 15) / 2
    for fill, words in key.items():
        drawing.shapes += [
            Box(x, y - 4, 11, 8, fill, _EDGE),
            Text(x + 15, y, words, _SIZE, "start"),
        ]
        x += width_of(words, _SIZE) + 30
    if chart.notes:
        y += 12
        drawing.shapes.append(Text(TEXT_WIDTH / 2, y, " ".join(chart.notes), _SIZE))
    drawing.height = y + 8
