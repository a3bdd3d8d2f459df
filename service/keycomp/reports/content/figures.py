"""The plots of a point, and plots as figures of small multiples."""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import fmean

from keycomp.reports.document import Figure
from keycomp.reports.graphs.panels import A_NAME, MARGIN
from keycomp.reports.graphs.pictures import Datum, Panels, Plot, Series, Style
from keycomp.reports.graphs.text_metrics import TEXT_WIDTH
from keycomp_schemas import Quantity, Result
from keycomp_schemas.drift import Fit, StabilityReading

# A laboratory, its quantity, and the label and style of its mark.
Marked = tuple[str, Quantity, tuple[str, Style]]
_MOST_NAMES = int((TEXT_WIDTH - MARGIN) / A_NAME) - 1


def plot_of(
    title: str,
    quantity: str,
    unit: str | None,
    marks: Sequence[Marked],
    level: float | None,
    band: tuple[str, float] | None,
) -> Plot:
    kinds: dict[tuple[str, Style], list[Datum]] = {}
    for x, (_, each, kind) in enumerate(marks):
        kinds.setdefault(kind, []).append(Datum(x, each.value, each.expanded_uncertainty))
    series = [Series(*kind, kinds[kind]) for kind in sorted(kinds, key=lambda k: k[1] != "dot")]
    return Plot(title, quantity, unit, series, [lab for lab, *_ in marks], level, band)


def alone(plots: Sequence[Plot], quantities: Sequence[Quantity]) -> Panels | None:
    """It may be printed with no caption, so it says what its bars are."""
    if not plots or not quantities:
        return None
    factors = [each.coverage_factor for each in quantities]
    ends = dict.fromkeys(f"{k:.3g}" for k in (min(factors), max(factors)))
    return Panels(plots, 1, f"Bars: expanded uncertainty U, with k = {' to '.join(ends)}", True)


def small_multiples(caption: str, plots: Sequence[Plot], a_point: int) -> list[Figure]:
    """Two rows to a figure, so that pages fill. If they fit, a point's plots share a row."""
    plots = [part for plot in plots if plot.series for part in _narrow(plot)]
    needed = MARGIN + A_NAME * max((len(plot.names) for plot in plots), default=0)
    columns = max(1, min(3 if a_point == 3 else 2, int(TEXT_WIDTH / needed), len(plots)))
    size = 2 * columns
    again = caption.partition(". ")[0].rstrip(".") + ", continued."
    return [
        Figure(again if start else caption, Panels(plots[start : start + size], columns))
        for start in range(0, len(plots), size)
    ]


def _narrow(plot: Plot) -> Iterator[Plot]:
    count = -(-len(plot.names) // _MOST_NAMES)
    if count < 2:
        yield plot
        return
    size = -(-len(plot.names) // count)
    for start in range(0, len(plot.names), size):
        series = [
            replace(
                each, data=[d._replace(x=d.x - start) for d in each.data if 0 <= d.x - start < size]
            )
            for each in plot.series
        ]
        yield replace(plot, series=series, names=plot.names[start : start + size])


def titled(point: str | None, artefact: str | None) -> str:
    return ", ".join(filter(None, [point, artefact and f"artefact {artefact}"]))


def drift_plot(
    fit: Fit, unit: str | None, results: Sequence[Result], readings: Sequence[StabilityReading]
) -> Plot:
    """The line goes through the mean of the series, or of the results: weighted if all can be."""
    marks = [Datum(_year(r.date), r.value, r.u, r.lab) for r in results if r.date]
    series = [Datum(_year(reading.date), reading.value) for reading in readings]
    weights = [1.0] * len(series or marks)
    if not series and (least := min(mark.error for mark in marks)):
        weights = [(least / mark.error) ** 2 for mark in marks]
    middle = fmean([datum.x for datum in series or marks], weights)
    level = fmean([datum.y for datum in series or marks], weights)
    years = [datum.x for datum in (*marks, *series)]
    line = [Datum(year, level + fit.rate * (year - middle)) for year in (min(years), max(years))]
    return Plot(
        titled(fit.point, fit.artefact),
        "Value",
        unit,
        [
            Series("Applied drift", "dashes", line),
            Series("Reported result ± u", "square", marks),
            Series("Stability series", "cross", series),
        ],
    )


def _year(date: datetime.date) -> float:
    return date.year + (date.timetuple().tm_yday - 1) / 365.25
