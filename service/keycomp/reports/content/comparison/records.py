"""One point of a comparison as plain tables."""

from collections.abc import Sequence
from dataclasses import replace

from keycomp.reports.content.comparison import scores
from keycomp.reports.content.quantities import QUANTITY, consistency_tables, quantity_cells
from keycomp.reports.document import Cell, Table, without_empty_columns, yes_or_no
from keycomp.reports.rounding import as_stated, exact, fixed, general, matched, two_digits
from keycomp.text.phrases import on
from keycomp_schemas import Result
from keycomp_schemas.drift import Fit
from keycomp_schemas.evaluation import (
    DegreeOfEquivalence,
    EquivalencePoint,
    Pairwise,
    ReferenceValue,
)

INTERVAL = ["Interval from", "Interval to"]
_FOLLOWING = ["Relative value", "Relative U", "CMC consistent", "CMC quadrature", "z", "z′", "zeta"]


def tables(point: EquivalencePoint) -> list[Table]:
    labs = point.degrees_of_equivalence
    excluded = [entry.lab + on(entry.artefact) for entry in point.excluded]
    found = [
        Table(
            "Reference values",
            ["Artefact", *QUANTITY, "Dark uncertainty", *INTERVAL, "Standard deviation"],
            [
                [
                    r.artefact or "–",
                    *quantity_cells(r),
                    dark(r),
                    *interval(r),
                    scale_for_scores(r, point),
                ]
                for r in point.reference_values
            ],
            f"Excluded, in order: {'; '.join(excluded)}." if excluded else "",
        ),
        *consistency_tables(point.consistency),
        Table(
            "Degrees of equivalence",
            ["Laboratory", *QUANTITY, "En", "Fn", *INTERVAL, "In reference", *_FOLLOWING],
            [
                [
                    *(d.lab, *quantity_cells(d), fixed(d.en), fixed(d.fn)),
                    *(*interval(d), yes_or_no(d.in_reference), *_following(d)),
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
        scores.record(point),
        drift_table(point.drift or []),
    ]
    rows: list[list[Cell]] = [
        [result.lab, result.artefact or "", *quantity_cells(result), yes_or_no(result.in_doe)]
        for result in getattr(point, "corrected_results", ())
    ]
    found.append(
        Table("Results as compared", ["Laboratory", "Artefact", *QUANTITY, "Judged"], rows)
    )
    found = [without_empty_columns(table) for table in found if table.rows]
    pairs = getattr(point, "pairwise", None)
    return [*found, matrix(pairs)] if pairs and pairs.labs else found


def dark(reference: ReferenceValue) -> Cell:
    return "" if reference.dark_uncertainty is None else two_digits(reference.dark_uncertainty)


def scale_for_scores(reference: ReferenceValue, point: EquivalencePoint) -> Cell:
    if not point.scores or reference.standard_deviation is None:
        return ""
    return matched(reference.standard_deviation, reference.expanded_uncertainty)


def interval(quantity: ReferenceValue | DegreeOfEquivalence) -> Sequence[Cell]:
    if quantity.interval is None:
        return ["", ""]
    return [matched(end, quantity.expanded_uncertainty) for end in quantity.interval]


def drift_table(fits: list[Fit]) -> Table:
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


def matrix(pairs: Pairwise) -> Table:
    count = range(len(pairs.labs))

    def cells(i: int, j: int) -> list[Cell]:
        expanded = pairs.expanded_uncertainty[i][j]
        both = matched(pairs.value[i][j], expanded), two_digits(expanded)
        if abs(pairs.en[i][j] or 0) > 1:
            return [replace(cell, strong=True) for cell in both]
        return [*both] if i != j else ["", ""]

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


def _following(d: DegreeOfEquivalence) -> list[Cell]:
    relative = quantity_cells(d.relative)[0:3:2] if d.relative else ["", ""]
    cmc = [two_digits(d.cmc.consistent), two_digits(d.cmc.quadrature)] if d.cmc else ["", ""]
    return [*relative, *cmc, *map(fixed, (d.z, d.z_prime, d.zeta))]


def reported(results: Sequence[Result]) -> Table:
    rows: list[list[Cell]] = [
        [
            *(
                r.lab,
                r.artefact or "",
                str(r.date or ""),
                as_stated(r.value, r.u),
                as_stated(r.u, r.u) if r.has_uncertainty else "",
            ),
            *(exact(r.dof), yes_or_no(r.in_reference), yes_or_no(r.in_doe)),
        ]
        for r in results
    ]
    headings = ["Laboratory", "Artefact", "Date", "Value", "u", "dof", "In reference", "Judged"]
    return without_empty_columns(Table("Reported results", headings, rows))
