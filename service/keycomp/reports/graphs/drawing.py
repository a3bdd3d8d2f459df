"""Any picture as a drawing."""

from keycomp.reports.graphs.bars import draw_bars
from keycomp.reports.graphs.chart import draw_chart
from keycomp.reports.graphs.frames import Drawing
from keycomp.reports.graphs.panels import draw_panels
from keycomp.reports.graphs.pictures import Bars, Chart, Picture


def draw(picture: Picture) -> Drawing:
    """Lay a picture out as shapes, which SVG, PNG and pgfplots all draw alike."""
    if isinstance(picture, Chart):
        return draw_chart(picture)
    return draw_bars(picture) if isinstance(picture, Bars) else draw_panels(picture)
