"""What the laboratories reported, and what was applied to it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from keycomp.reports.content.comparison.listings import DRIFT, REPORTED
from keycomp.reports.content.comparison.points import MARKS, Point
from keycomp.reports.content.parts.listings import Listing
from keycomp.reports.content.parts.views import Row, View, by_entries, by_points, in_unit
from keycomp.reports.document import Cell, Table
from keycomp.reports.rounding import exact
from keycomp_schemas import Comparison, Result
from keycomp_schemas.comparison import Correction, Correlation, Traceability, TransferUncertainty
from keycomp_schemas.drift import StabilityReading, Term

Option = TypeVar("Option", Correction, Correlation, Traceability, TransferUncertainty)

_MOST_CONDITIONS = 6
# A date names a row, unless that would make so many times more rows.
_MOST_ROWS_FOR_DATES = 1.5

_READINGS = Listing[StabilityReading](
    "Stability series",
    {
        "Date": lambda reading: str(reading.date),
        "Artefact": lambda reading: reading.artefact or "",
        "Value": lambda reading: exact(reading.value),
    },
)
_TERMS = Listing[Term](
    "Derived rates",
    {"Follows": lambda term: term.point, "Factor": lambda term: exact(term.factor)},
)
_CORRECTIONS = Listing[Correction](
    "Corrections",
    {
        "Condition": lambda entry: entry.condition,
        "Artefact": lambda entry: entry.artefact or "each",
        "Coefficient": lambda entry: exact(entry.coefficient),
        "u(coefficient)": lambda entry: exact(entry.coefficient_uncertainty),
        "Reference": lambda entry: exact(entry.reference_value),
        "Power": lambda entry: exact(entry.power),
    },
)
_TRACEABILITY = Listing[Traceability](
    "Traceability",
    {
        "Laboratory": lambda entry: entry.lab,
        "Source": lambda entry: entry.source,
        "Inherited u": lambda entry: exact(entry.shared_uncertainty) or "all",
    },
)
_CORRELATIONS = Listing[Correlation](
    "Correlations",
    {
        "Laboratory": lambda entry: entry.labs[0],
        "Other": lambda entry: entry.labs[1],
        "Coefficient": lambda entry: exact(entry.coefficient),
    },
)
_TRANSFERS = Listing[TransferUncertainty](
    "Transfer uncertainties",
    {
        "Laboratory": lambda entry: entry.lab or "each",
        "Artefact": lambda entry: entry.artefact or "each",
        "u": lambda entry: exact(entry.standard_uncertainty),
    },
)


def input_tables(request: Comparison, points: Sequence[Point]) -> list[Table]:
    return [
        *_reported(request, points),
        *_readings(points, request.unit),
        *_drift(points, request.unit),
        *_derived_rates(request, points),
        *_options(request, {None, *(point.name for point in points)}),
    ]


def _reported(request: Comparison, points: Sequence[Point]) -> list[Table]:
    results = [result for point in points for result in point.results]
    uncertainty, its_words = _uncertainty_as_reported(results)
    columns = ["Value", *uncertainty]
    if any(result.dof for result in results):
        columns.append("dof or ∞")
    stubs = ["Laboratory", "Artefact"]
    visits = {(result.lab, result.artefact, result.date) for result in results}
    few_visits = len(visits) <= _MOST_ROWS_FOR_DATES * max(len(point.results) for point in points)
    (stubs if few_visits else columns).append("Date")

    names = list(dict.fromkeys(each.condition for each in request.corrections or ()))
    # A condition may be named like a column, so each has a key of its own.
    conditions = {f"condition {name}": name for name in names[:_MOST_CONDITIONS]}
    more = {key: _condition(name) for key, name in conditions.items()}
    listing = replace(REPORTED, printed_only={**REPORTED.printed_only, **more})
    lead = f"gives the results as the laboratories reported them{its_words}."
    if conditions:
        lead += " The conditions of measurement are in their own units."
    view = View(
        lead,
        in_unit("The results as reported", request.unit),
        stubs,
        [*columns, *conditions],
        {"dof or ∞": "dof", **conditions},
        MARKS,
    )
    rows = [Row(p.name, result, p.mark_of_result(result)) for p in points for result in p.results]
    return by_points(listing, rows, view)


def _condition(name: str) -> Callable[[Result], Cell]:
    return lambda result: exact((result.conditions or {}).get(name))


def _uncertainty_as_reported(results: Sequence[Result]) -> tuple[list[str], str]:
    """Its columns and their words: in the form that all results share, or else as u."""
    stating = [result for result in results if result.has_uncertainty]
    if not stating:
        return [], ", with no uncertainties"
    if all(result.expanded_uncertainty for result in stating):
        return ["U", "k"], ", with their expanded uncertainties U"
    if all(result.type_a is not None for result in stating):
        return ["Type A", "Type B"], ", with their standard uncertainties of each type"
    return ["u"], ", with their standard uncertainties u"


def _readings(points: Sequence[Point], unit: str | None) -> list[Table]:
    rows = [Row(point.name, reading) for point in points for reading in point.readings]
    view = View(
        "gives the readings that the drift is fitted to.",
        in_unit("The stability series", unit),
        ["Date", "Artefact"],
        ["Value"],
    )
    rank = {point.name: index for index, point in enumerate(points)}
    rows.sort(key=lambda row: (rank[row.point], row.entry.date))
    return by_points(_READINGS, rows, view)


def _drift(points: Sequence[Point], unit: str | None) -> list[Table]:
    rows = [Row(point.name, fit) for point in points for fit in point.answer.drift or ()]
    lead = "gives the rate of drift that is applied, and the scatter about it (the instability)."
    if any(row.entry.significant is not None for row in rows):
        lead += " A fitted rate is applied only where Student's t shows it to be significant."
        if any(row.entry.significant is None for row in rows):
            lead += (
                " A rate with no fit of its own is stated, or follows from those at other points."
            )
    view = View(
        lead,
        in_unit("The drift of the artefacts", unit),
        ["Artefact"] if any(row.entry.artefact for row in rows) else [],
        [
            *("Rate a year", "u(rate)", "Instability", "Fitted rate", "u(fitted)", "t"),
            *("Significant", "Reference date", "Weight"),
        ],
    )
    return by_entries(DRIFT, rows, view)


def _derived_rates(request: Comparison, points: Sequence[Point]) -> list[Table]:
    if not request.drift:
        return []
    shown = {point.name for point in points}
    derived = [each for each in request.drift.derived_points or () if each.point in shown]
    view = View(
        "gives the points whose rate is a sum over other points: each one's rate times the factor.",
        "Rates that follow from those at other points.",
        ["Follows"],
        ["Factor"],
    )
    return by_entries(_TERMS, [Row(d.point, term) for d in derived for term in d.terms], view)


def _options(request: Comparison, shown: set[str | None]) -> list[Table]:
    corrections = View(
        "gives the corrections. The condition's departure from its reference is raised to the "
        "power, multiplied by the coefficient, and subtracted from the result.",
        "Corrections to reference conditions.",
        ["Condition", "Artefact"],
        ["Coefficient", "u(coefficient)", "Reference", "Power"],
    )
    traceability = View(
        "says which laboratories take the unit from another, and how much of that source's "
        "standard uncertainty they inherit.",
        in_unit("Traceability", request.unit),
        ["Laboratory", "Source"],
        ["Inherited u"],
    )
    correlations = View(
        "gives the stated correlations between the results of two laboratories.",
        "Correlations between laboratories.",
        ["Laboratory", "Other"],
        ["Coefficient"],
    )
    transfers = View(
        "gives the standard uncertainties that are added for the artefacts' travel.",
        in_unit("Transfer uncertainties", request.unit),
        ["Laboratory", "Artefact"],
        ["u"],
    )

    def rows(entries: Sequence[Option] | None) -> list[Row[Option]]:
        return [Row(entry.point, entry) for entry in entries or () if entry.point in shown]

    return [
        *by_entries(_CORRECTIONS, rows(request.corrections), corrections),
        *by_entries(_TRACEABILITY, rows(request.traceability), traceability),
        *by_entries(_CORRELATIONS, rows(request.correlations), correlations),
        *by_entries(_TRANSFERS, rows(request.transfer_uncertainties), transfers),
    ]
