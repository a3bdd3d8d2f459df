"""The report of a comparison."""

from collections.abc import Sequence
from functools import partial

from keycomp.reports import graphs
from keycomp.reports.assumptions import comparison_in_words
from keycomp.reports.display import fixed, general, matched, two_digits
from keycomp.reports.document import (
    QUANTITY,
    Cell,
    Document,
    Figure,
    Section,
    Table,
    consistency_tables,
    document,
    quantity_cells,
    without_empty_columns,
    yes_or_no,
)
from keycomp.wording import on
from keycomp_schemas import Comparison, DegreesOfEquivalence, Evaluation, Result
from keycomp_schemas.drift import Fit, StabilityReading
from keycomp_schemas.evaluation import (
    DegreeOfEquivalence,
    EquivalencePoint,
    EvaluationPoint,
    Pairwise,
    ReferenceValue,
)

_INTERVAL = ["Interval from", "Interval to"]


def comparison_document(request: Comparison, answer: Evaluation | DegreesOfEquivalence) -> Document:
    results: dict[str | None, list[Result]] = {}
    for result in request.results:
        results.setdefault(result.point, []).append(result)
    series: dict[str | None, list[StabilityReading]] = {}
    for reading in request.drift.stability or () if request.drift else ():
        series.setdefault(reading.point or answer.points[0].point, []).append(reading)

    sections = []
    for point in answer.points:
        figures = [_equivalence_figure(point, answer.unit)]
        if point.drift:
            own = results[point.point], series.get(point.point, [])
            figures.append(_drift_figure(request, point, *own))
        sections.append(Section(point.point, _tables(point), figures))
    return document(answer, "Comparison", comparison_in_words(request), sections)


def _tables(point: EquivalencePoint) -> list[Table]:
    labs = point.degrees_of_equivalence
    excluded = [entry.lab + on(entry.artefact) for entry in point.excluded]
    tables = [
        Table(
            "Reference values",
            ["Artefact", *QUANTITY, "Dark uncertainty", *_INTERVAL],
            [
                [r.artefact or "–", *quantity_cells(r), _dark(r), *_interval(r)]
                for r in point.reference_values
            ],
            f"Excluded, in order: {'; '.join(excluded)}." if excluded else "",
        ),
        *consistency_tables(point.consistency),
        Table(
            "Degrees of equivalence",
            ["Laboratory", *QUANTITY, "En", "Fn", *_INTERVAL, "In reference"],
            [
                [
                    *(d.lab, *quantity_cells(d), fixed(d.en), fixed(d.fn)),
                    *(*_interval(d), yes_or_no(d.in_reference)),
                ]
                for d in labs
            ],
        ),
        Table(
            "By artefact",
            ["Laboratory", "Artefact", *QUANTITY, "En", "In reference"],
            [
                [
                    d.lab,
                    a.artefact or "",
                    *quantity_cells(a),
                    fixed(a.en),
                    yes_or_no(a.in_reference),
                ]
                for d in labs
                for a in d.by_artefact or ()
            ],
        ),
        _drift_table(point.drift or []),
    ]
    tables = [without_empty_columns(table) for table in tables if table.rows]
    if isinstance(point, EvaluationPoint):
        rows: list[list[Cell]] = [
            [result.lab, result.artefact or "", *quantity_cells(result)]
            for result in point.corrected_results
        ]
        compared = Table("Results as compared", ["Laboratory", "Artefact", *QUANTITY], rows)
        tables += [without_empty_columns(compared), _matrix(point.pairwise)]
    return tables


def _dark(reference: ReferenceValue) -> Cell:
    return "" if reference.dark_uncertainty is None else two_digits(reference.dark_uncertainty)


def _interval(quantity: ReferenceValue | DegreeOfEquivalence) -> Sequence[Cell]:
    if quantity.interval is None:
        return ["", ""]
    return [matched(end, quantity.expanded_uncertainty) for end in quantity.interval]


def _drift_table(fits: list[Fit]) -> Table:
    headings = ["Artefact", "Rate a year", "u(rate)", "Instability", "t", "Significant"]
    rows: list[list[Cell]] = [
        [
            *(fit.artefact or "–", matched(fit.rate, fit.rate_uncertainty)),
            *(two_digits(fit.rate_uncertainty), two_digits(fit.instability)),
            *(fixed(fit.t_statistic), yes_or_no(fit.significant)),
            *(str(fit.reference_date or ""), general(fit.weight)),
        ]
        for fit in fits
    ]
    return Table("Drift", [*headings, "Reference date", "Weight"], rows)


def _matrix(pairs: Pairwise) -> Table:
    count = range(len(pairs.labs))

    def cells(i: int, j: int) -> list[Cell]:
        expanded = pairs.expanded_uncertainty[i][j]
        return [matched(pairs.value[i][j], expanded), two_digits(expanded)] if i != j else ["", ""]

    def long_form() -> Table:
        rows: list[list[Cell]] = [
            [
                *(pairs.labs[i], pairs.labs[j], *cells(i, j)),
                *(two_digits(pairs.standard_uncertainty[i][j]), fixed(pairs.en[i][j])),
            ]
            for i in count
            for j in count
            if i != j
        ]
        return Table("Pairs", ["Laboratory", "Other", "Value", "U", "u", "En"], rows)

    return Table(
        "Matrix of equivalence",
        ["Laboratory", *(heading for lab in pairs.labs for heading in (lab, "U"))],
        [[pairs.labs[i], *(cell for j in count for cell in cells(i, j))] for i in count],
        "Each pair of columns is the row's laboratory minus the column's, and its U.",
        long_form,
    )


def _equivalence_figure(point: EquivalencePoint, unit: str | None) -> Figure:
    references = point.reference_values
    band = references[0].expanded_uncertainty if len(references) == 1 else None
    labs = [(d, d.in_reference) for d in point.degrees_of_equivalence]
    legend = ("In the reference value", "Not in it", "U of the reference value")
    draw = partial(graphs.equivalence, point.point, unit, labs, band, legend)
    caption = "Degrees of equivalence, with their expanded uncertainties."
    return Figure("equivalence", caption, draw, len(labs))


def _drift_figure(
    request: Comparison,
    point: EquivalencePoint,
    results: list[Result],
    series: list[StabilityReading],
) -> Figure:
    panels = []
    for fit in point.drift or ():
        own = [result for result in results if result.artefact == fit.artefact]
        readings = [r for r in series if r.artefact in (None, fit.artefact)]
        marks = [(r.date, graphs.Mark(r.lab, r.value, r.u, False)) for r in own if r.date]
        panels.append(
            graphs.DriftPanel(fit.artefact, fit.rate, marks, [(r.date, r.value) for r in readings])
        )
    caption = (
        "Results as reported, with their standard uncertainties. The line has the applied rate, "
        "and passes through the mean of the stability series, or else the weighted mean of the "
        "results."
    )
    draw = partial(graphs.drift, point.point, request.unit, panels)
    return Figure("drift", caption, draw, len(results) + len(series) + 50 * len(panels))
