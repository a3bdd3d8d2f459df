"""The graphs of a comparison."""

from collections.abc import Callable, Sequence

from keycomp.reports.content.comparison import scores
from keycomp.reports.content.comparison.points import EXCLUDED, OUTSIDE, SUPERSEDED, Point
from keycomp.reports.content.figures import (
    Marked,
    alone,
    drift_plot,
    plot_of,
    small_multiples,
    titled,
)
from keycomp.reports.document import Block
from keycomp.reports.graphs.pictures import Panels, Picture, Plot, Style
from keycomp_schemas import Result

_BAND = "U of the reference value"
_KINDS: dict[str, tuple[str, Style]] = {
    "": ("In the reference value", "dot"),
    OUTSIDE: ("Not in it", "square"),
    EXCLUDED: ("Excluded", "diamond"),
}


def figures(points: Sequence[Point], unit: str | None) -> list[Block]:
    each = [[*_results(point, unit), _equivalence(point, unit, "d")] for point in points]
    caption = (
        "Results and degrees of equivalence d. The results are as compared, after any correction "
        "and averaging, and stand beside their reference value. Bars are expanded uncertainties."
    )
    drift = (
        "Drift of the artefacts, by year. The results are as reported, with their standard "
        "uncertainties. The line has the applied rate, and passes through the mean of the "
        "stability series, or else the weighted mean of the results."
    )
    return [
        *small_multiples(caption, [plot for own in each for plot in own], len(each[0])),
        *small_multiples(
            "The scores of each laboratory, with or without an uncertainty.",
            [scores.plot(point, unit) for point in points if point.answer.scores],
            2,
        ),
        *small_multiples(drift, [plot for point in points for plot in _drift(point, unit)], 2),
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


def _kind(point: Point, mark: str) -> tuple[str, Style]:
    return _KINDS[mark] if point.from_results else ("Laboratory", "dot")


def _equivalence(point: Point, unit: str | None, quantity: str) -> Plot:
    references = point.answer.reference_values
    band = (_BAND, references[0].expanded_uncertainty) if len(references) == 1 else None
    marks: list[Marked] = [
        (d.lab, d, _kind(point, "" if d.in_reference else point.mark(d.lab, False)))
        for d in point.answer.degrees_of_equivalence
    ]
    return plot_of(point.name or "", quantity, unit, marks, 0, band)


def _results(point: Point, unit: str | None) -> list[Plot]:
    """One for each artefact. A trend has one reference value for all, which fits none alone."""
    references = {each.artefact: each for each in point.answer.reference_values}
    outside = {
        (r.lab, r.artefact, r.in_doe is False) for r in point.results if OUTSIDE in point.mark_of(r)
    }
    marks: dict[str | None, list[Marked]] = {}
    for each in point.corrected:
        unjudged = each.in_doe is False
        kept_out = each.lab not in point.chosen or (each.lab, each.artefact, unjudged) in outside
        mark = EXCLUDED if point.is_excluded(each.lab, each.artefact) else OUTSIDE * kept_out
        name = f"{each.lab} (not judged)" if unjudged else each.lab
        marks.setdefault(each.artefact, []).append((name, each, _kind(point, mark)))
    plots = []
    for artefact, own in marks.items():
        reference = references.get(artefact if len(marks) > 1 else next(iter(references)))
        band = (_BAND, reference.expanded_uncertainty) if reference else None
        title = titled(point.name, artefact if len(marks) > 1 else None)
        plots.append(
            plot_of(title, "Result", unit, own, reference.value if reference else None, band)
        )
    return plots


def _drift(point: Point, unit: str | None) -> list[Plot]:
    used: dict[str | None, list[Result]] = {}
    for result in point.results if point.answer.drift else ():
        if point.mark_of(result) != SUPERSEDED:
            used.setdefault(result.artefact, []).append(result)
    return [
        drift_plot(
            fit,
            unit,
            used[fit.artefact],
            [r for r in point.readings if r.artefact in (None, fit.artefact)],
        )
        for fit in point.answer.drift or ()
    ]
