"""The plot of a point's laboratories, and plots as figures of small multiples."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from keycomp.reports.document import Figure
from keycomp.reports.graphs.panels import A_NAME, MARGIN
from keycomp.reports.graphs.pictures import Band, Datum, Panels, Plot, Series, Style
from keycomp.reports.graphs.text_metrics import TEXT_WIDTH
from keycomp_schemas import Quantity

_MOST_NAMES = int((TEXT_WIDTH - MARGIN) / A_NAME) - 1
_ROWS_OF_A_FIGURE = 2


class Kind(NamedTuple):
    """A kind of result: its words in the legend, and its marker."""

    label: str
    style: Style


class Plotted(NamedTuple):
    name: str
    quantity: Quantity
    kind: Kind


def plot_of(
    title: str,
    quantity: str,
    unit: str | None,
    entries: Sequence[Plotted],
    level: float | None,
    band: Band | None,
) -> Plot:
    by_kind: dict[Kind, list[Datum]] = {}
    for x, each in enumerate(entries):
        datum = Datum(x, each.quantity.value, each.quantity.expanded_uncertainty)
        by_kind.setdefault(each.kind, []).append(datum)
    dots_first = sorted(by_kind, key=lambda kind: kind.style != "dot")
    series = [Series(kind.label, kind.style, by_kind[kind]) for kind in dots_first]
    return Plot(title, quantity, unit, series, [each.name for each in entries], level, band)


def alone(plots: Sequence[Plot], quantities: Sequence[Quantity]) -> Panels | None:
    """Plots that may be printed with no caption, and so say what their bars are."""
    if not plots or not quantities:
        return None
    factors = [each.coverage_factor for each in quantities]
    ends = dict.fromkeys(f"{k:.3g}" for k in (min(factors), max(factors)))
    return Panels(plots, 1, f"Bars: expanded uncertainty U, with k = {' to '.join(ends)}", True)


def small_multiples(
    lead: str, caption: str, plots: Sequence[Plot], most_columns: int = 2
) -> list[Figure]:
    """Figures of a few rows each, so that pages fill. Only the first has the whole caption."""
    plots = [part for plot in plots if plot.series for part in _narrow_parts(plot)]
    needed = MARGIN + A_NAME * max((len(plot.names) for plot in plots), default=0)
    columns = max(1, min(most_columns, int(TEXT_WIDTH / needed), len(plots)))
    size = _ROWS_OF_A_FIGURE * columns
    panels = [Panels(plots[start : start + size], columns) for start in range(0, len(plots), size)]
    again = caption.partition(". ")[0].rstrip(".") + ", continued."
    return [
        Figure(again, each) if index else Figure(caption, each, lead)
        for index, each in enumerate(panels)
    ]


def _narrow_parts(plot: Plot) -> Iterator[Plot]:
    if len(plot.names) <= _MOST_NAMES:
        yield plot
        return
    size = math.ceil(len(plot.names) / math.ceil(len(plot.names) / _MOST_NAMES))
    for start in range(0, len(plot.names), size):
        series = [
            replace(
                each, data=[d._replace(x=d.x - start) for d in each.data if 0 <= d.x - start < size]
            )
            for each in plot.series
        ]
        part = slice(start, start + size)
        yield replace(plot, series=series, names=plot.names[part], groups=plot.groups[part])
