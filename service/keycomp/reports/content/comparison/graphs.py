"""The graphs of a comparison."""

from collections.abc import Callable, Sequence
from statistics import fmean

from keycomp.reports.content.comparison import scores
from keycomp.reports.content.comparison.points import EXCLUDED, OUTSIDE, SUPERSEDED, UNJUDGED, Point
from keycomp.reports.content.parts.along import figures_along
from keycomp.reports.content.parts.plots import Kind, Plotted, alone, plot_of, small_multiples
from keycomp.reports.document import Figure
from keycomp.reports.graphs.axes import year_of
from keycomp.reports.graphs.pictures import Band, Datum, Panels, Picture, Plot, Series
from keycomp_schemas import Quantity, Result
from keycomp_schemas.drift import Fit, StabilityReading

_BAND = "U of the reference value"
_CONTRIBUTING = Kind("In the reference value", "dot")
_OUTSIDE = Kind("Not in the reference value", "square")
_EXCLUDED = Kind("Excluded", "diamond")
_UNJUDGED = Kind("In the reference value, not judged", "cross")
_ANY = Kind("Laboratory", "dot")


def figures(points: Sequence[Point], unit: str | None) -> list[Figure]:
    by_point = [[*_results(point, unit), _equivalence(point, unit, "d")] for point in points]
    by_lab: dict[str, dict[str | None, Quantity]] = {}
    for point in points:
        for d in point.answer.degrees_of_equivalence:
            by_lab.setdefault(d.lab, {})[point.name] = d
    return [
        *small_multiples(
            "shows the results as they are compared, and the degrees of equivalence.",
            "Results and degrees of equivalence d. Bars are expanded uncertainties.",
            [plot for plots in by_point for plot in plots],
            # So that the plots of a point with two artefacts share a row.
            most_columns=3 if len(by_point[0]) == 3 else 2,
        ),
        *figures_along(by_lab, unit, "degree of equivalence"),
        *small_multiples(
            "shows each laboratory against the reference value, with or without an uncertainty.",
            "The laboratories against the reference value.",
            [scores.plot(point, unit) for point in points if point.answer.scores],
        ),
        *_drift_figures(points, unit),
    ]


def standing_alone(point: Point, unit: str | None) -> dict[str, Callable[[], Picture | None]]:
    labs = point.answer.degrees_of_equivalence

    def equivalence() -> Picture | None:
        if point.answer.scores and not labs:
            return Panels([scores.plot(point, unit)], 1, alone=True)
        return alone([_equivalence(point, unit, "Degree of equivalence")], labs)

    return {
        "equivalence": equivalence,
        "results": lambda: alone(_results(point, unit), point.corrected),
        "drift": lambda: Panels(plots, 1, alone=True) if (plots := _drift(point, unit)) else None,
    }


def _kind(point: Point, mark: str) -> Kind:
    if not point.from_results:
        return _ANY
    if mark == UNJUDGED:
        return _UNJUDGED
    if EXCLUDED in mark:
        return _EXCLUDED
    return _OUTSIDE if OUTSIDE in mark else _CONTRIBUTING


def _equivalence(point: Point, unit: str | None, quantity: str) -> Plot:
    references = point.answer.reference_values
    band = Band(_BAND, references[0].expanded_uncertainty) if len(references) == 1 else None
    entries = [
        Plotted(d.lab, d, _kind(point, "" if d.in_reference else OUTSIDE + point.mark_of_lab(d)))
        for d in point.answer.degrees_of_equivalence
    ]
    return plot_of(point.name or "", quantity, unit, entries, 0, band)


def _results(point: Point, unit: str | None) -> list[Plot]:
    """One for each artefact. A trend has one reference value for all, which fits none alone."""
    by_artefact: dict[str | None, list[Plotted]] = {}
    for each in point.corrected:
        entry = Plotted(each.lab, each, _kind(point, point.mark_of_corrected(each)))
        by_artefact.setdefault(each.artefact, []).append(entry)
    references = point.answer.reference_values
    plots = []
    for artefact, entries in by_artefact.items():
        if len(by_artefact) == len(references) == 1:
            title, own = point.name or "", references
        else:
            title = _title(point.name, artefact)
            own = [each for each in references if each.artefact == artefact]
        level = own[0].value if own else None
        band = Band(_BAND, own[0].expanded_uncertainty) if own else None
        plots.append(plot_of(title, "Result", unit, entries, level, band))
    return plots


def _title(point: str | None, artefact: str | None) -> str:
    return ", ".join(filter(None, [point, artefact and f"artefact {artefact}"]))


def _drift_figures(points: Sequence[Point], unit: str | None) -> list[Figure]:
    through = "the weighted mean of the results"
    if all(point.readings for point in points):
        through = "the mean of the stability series"
    elif any(point.readings for point in points):
        through = f"the mean of the stability series, or where there is none {through}"
    return small_multiples(
        "shows the results as reported against their dates, with the drift that is applied.",
        "The drift of the artefacts. Bars are standard uncertainties. The line has the applied "
        f"rate, and passes through {through}.",
        [plot for point in points for plot in _drift(point, unit)],
    )


def _drift(point: Point, unit: str | None) -> list[Plot]:
    used = [result for result in point.results if point.mark_of_result(result) != SUPERSEDED]
    return [
        _drift_plot(
            fit,
            unit,
            [result for result in used if result.artefact == fit.artefact],
            [reading for reading in point.readings if reading.artefact in (None, fit.artefact)],
        )
        for fit in point.answer.drift or ()
    ]


def _drift_plot(
    fit: Fit, unit: str | None, results: Sequence[Result], readings: Sequence[StabilityReading]
) -> Plot:
    """The line goes through the mean of the series, or of the results: weighted if all can be."""
    reported = [Datum(year_of(r.date), r.value, r.u, r.lab) for r in results if r.date]
    series = [Datum(year_of(reading.date), reading.value) for reading in readings]
    anchors, weights = series or reported, None
    if not series and (least := min(datum.error for datum in reported)):
        weights = [(least / datum.error) ** 2 for datum in reported]
    middle = fmean([datum.x for datum in anchors], weights)
    level = fmean([datum.y for datum in anchors], weights)
    years = [datum.x for datum in (*reported, *series)]
    line = [Datum(year, level + fit.rate * (year - middle)) for year in (min(years), max(years))]
    return Plot(
        _title(fit.point, fit.artefact),
        "Value",
        unit,
        [
            Series("Applied drift", "dashes", line),
            Series("Reported result ± u", "square", reported),
            Series("Stability series", "cross", series),
        ],
    )
