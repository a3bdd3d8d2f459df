"""What the laboratories reported, and what was applied to it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from keycomp.reports.content.comparison.points import MARKS, Point, points_of
from keycomp.reports.content.comparison.records import drift_table
from keycomp.reports.content.grids import Entry, grid, key_of
from keycomp.reports.content.quantities import condensed, in_unit
from keycomp.reports.document import Block, Cell, Table
from keycomp.reports.rounding import as_stated, degrees_of_freedom, exact, matched, two_digits
from keycomp_schemas import Comparison, Result
from keycomp_schemas.evaluation import EquivalencePoint


def blocks(request: Comparison, points: Sequence[Point]) -> list[Block]:
    tables = [_drift(points, request.unit), *_options(request, {point.name for point in points})]
    applied = (part for table in tables for part in condensed(table))
    return [*_reported(request, points), *_readings(points, request.unit), *applied]


def of_regional(request: Comparison, shown: set[str | None]) -> list[Block]:
    """In a link, whose answer does not hold the regional evaluation."""
    names = dict.fromkeys(result.point for result in request.results if result.point in shown)
    unsolved = [
        EquivalencePoint(
            point=name,
            reference_values=[],
            consistency=None,
            excluded=[],
            degrees_of_equivalence=[],
        )
        for name in names
    ]
    return blocks(request, points_of(request, unsolved))


def _reported(request: Comparison, points: Sequence[Point]) -> list[Table]:
    results = [result for point in points for result in point.results]
    stating = [result for result in results if result.has_uncertainty]
    expanded = all(result.expanded_uncertainty for result in stating)
    by_type = all(result.type_a is not None for result in stating)
    conditions = list(dict.fromkeys(each.condition for each in request.corrections or ()))[:6]
    # A date names the row, unless it changes from point to point.
    visits = max(len(point.results) for point in points)
    dated_rows = len({(r.lab, r.artefact, r.date) for r in results}) <= 1.5 * visits
    any_dof = any(result.dof for result in results)

    def cells(result: Result, mark: str) -> list[Cell]:
        stated = [result.expanded_uncertainty if expanded else result.u]
        own = result.conditions or {}
        return [
            replace(as_stated(result.value, result.u), mark=mark),
            *(
                as_stated(u or 0, u or 0) if result.has_uncertainty else ""
                for u in ([result.type_a, result.type_b] if by_type else stated)
            ),
            exact(result.coverage_factor) if expanded else "",
            degrees_of_freedom(result.dof) if any_dof and result.has_uncertainty else "",
            "" if dated_rows else str(result.date or ""),
            *(exact(own.get(name)) for name in conditions),
        ]

    entries: list[Entry] = []
    marks = set()
    for point in points:
        seen = Counter[tuple[str, ...]]()
        for result in point.results:
            row = result.lab, result.artefact or "", str(result.date or "") * dated_rows
            seen[row] += 1
            marks.add(mark := point.mark_of(result))
            entries.append(((*row, seen[row]), point.name, cells(result, mark)))
    uncertainty = ["Type A", "Type B"] if by_type else ["U" if expanded else "u"]
    return grid(
        in_unit("The results as reported", request.unit),
        ["Laboratory", "Artefact", "Date"],
        ["Value", *uncertainty, "k", "dof", "Date", *conditions],
        entries,
        key_of(MARKS, marks),
    )


def _readings(points: Sequence[Point], unit: str | None) -> list[Table]:
    entries: list[Entry] = []
    for point in points:
        seen = Counter[tuple[str, str]]()
        for reading in point.readings:
            seen[row := (str(reading.date), reading.artefact or "")] += 1
            entries.append(((*row, seen[row]), point.name, [exact(reading.value)]))
    entries.sort(key=lambda entry: entry[0])
    return grid(in_unit("The stability series", unit), ["Date", "Artefact"], ["Value"], entries)


def _drift(points: Sequence[Point], unit: str | None) -> Table:
    fits = [fit for point in points for fit in point.answer.drift or ()]
    table = drift_table(fits)
    rows: list[list[Cell]] = []
    for fit, (_, *cells) in zip(fits, table.rows, strict=True):
        u = fit.fitted_rate_uncertainty or 0
        fitted = (
            ["", ""] if fit.fitted_rate is None else [matched(fit.fitted_rate, u), two_digits(u)]
        )
        rows.append([fit.point or "", fit.artefact or "", *cells[:3], *fitted, *cells[3:]])
    headings = ["Point", *table.headings[:4], "Fitted rate", "u(fitted)", *table.headings[4:]]
    words = in_unit("Stability of the artefacts: the rate that was applied, and the fit", unit)
    return Table(words, headings, rows, stubs=2)


def _options(request: Comparison, shown: set[str | None]) -> Iterator[Table]:
    def table(title: str, headings: list[str], rows: list[tuple[str | None, list[Cell]]]) -> Table:
        each = "each" if any(point for point, _ in rows) else ""
        own = [[*cells, point or each] for point, cells in rows if point is None or point in shown]
        return Table(title, [*headings, "Point"], own, stubs=2)

    yield table(
        "Corrections: the coefficient times the departure from the reference, to the power, is "
        "subtracted.",
        ["Condition", "Artefact", "Coefficient", "u(coefficient)", "Reference", "Power"],
        [
            (
                c.point,
                [
                    c.condition,
                    c.artefact or "each",
                    *map(
                        exact,
                        (c.coefficient, c.coefficient_uncertainty, c.reference_value, c.power),
                    ),
                ],
            )
            for c in request.corrections or ()
        ],
    )
    yield table(
        "Traceability: who takes the unit from whom.",
        ["Laboratory", "Source", "Inherited u"],
        [
            (t.point, [t.lab, t.source, exact(t.shared_uncertainty) or "all"])
            for t in request.traceability or ()
        ],
    )
    yield table(
        "Correlations between laboratories.",
        ["Laboratory", "Other", "Coefficient"],
        [(c.point, [*c.labs, exact(c.coefficient)]) for c in request.correlations or ()],
    )
    yield table(
        in_unit("Transfer uncertainties", request.unit),
        ["Laboratory", "Artefact", "u"],
        [
            (t.point, [t.lab or "each", t.artefact or "each", exact(t.standard_uncertainty)])
            for t in request.transfer_uncertainties or ()
        ],
    )
