"""The tables that the report of a budget prints."""

from collections.abc import Sequence

from keycomp.reports.content.budget import listings
from keycomp.reports.content.budget.measurands import Measurand
from keycomp.reports.content.budget.statements import has_one_unit
from keycomp.reports.content.parts.views import Row, View, by_entries, in_unit
from keycomp.reports.document import Cell, Table
from keycomp.reports.rounding import fixed
from keycomp.text.phrases import at
from keycomp_schemas import Budget
from keycomp_schemas.budget import BudgetPoint

COMBINED = "combined"


def has_values(measurands: Sequence[Measurand]) -> bool:
    """Many budgets state uncertainties alone, and their values of 0 mean nothing."""
    return any(line.value for each in measurands for line in each.answer.components)


def component_tables(request: Budget, measurand: Measurand) -> list[Table]:
    lines = list(
        listings.lines_of(measurand.answer.components, request.components, measurand.point)
    )
    caption = in_unit(f"The components{measurand.where}", request.unit)
    if request.unit and not has_one_unit(request):
        caption = f"The components{measurand.where}. Contributions are in {request.unit}."
    columns = ["Value"] if any(line.found.value for line in lines) else []
    columns += ["Type", "Distribution", "Half-width", "u"]
    if any(line.found.sensitivity != 1 for line in lines):
        columns += ["Sensitivity", "Contribution"]
    view = View(
        f"gives each component's standard uncertainty u, and its share of the "
        f"variance{measurand.where}.",
        caption,
        ["Component"],
        [*columns, "Share in %", "dof"],
    )
    return by_entries(listings.COMPONENTS, [Row(None, line) for line in lines], view)


def combined_tables(measurands: Sequence[Measurand], unit: str | None) -> list[Table]:
    columns = ["Value", "u", "U", "k", "dof"] if has_values(measurands) else ["u", "U", "k", "dof"]
    lead = "gives the combined standard uncertainty u and the expanded uncertainty U."
    subtotals = (part for each in measurands for part in (each.answer.type_a, each.answer.type_b))
    if any(part.standard_uncertainty for part in subtotals):
        columns += ["Type A", "Type B"]
        lead += " Its last columns combine the components of each type alone."
    view = View(
        lead,
        in_unit("The combined uncertainty", unit),
        ["Quantity"] if any(each.output for each in measurands) else [],
        columns,
        key=COMBINED,
    )
    return by_entries(
        listings.COMBINED, [Row(each.point, each.answer) for each in measurands], view
    )


def monte_carlo_tables(measurands: Sequence[Measurand], unit: str | None) -> list[Table]:
    view = View(
        "gives the mean and the standard deviation of the draws, and two coverage intervals. The "
        "linear result is validated if its interval has the ends of the one with equal tails.",
        in_unit("The Monte Carlo evaluation", unit),
        ["Quantity"],
        ["Value", "u", "Interval from", "Interval to", "Linear result validated"],
        {"Point": "Of", "Quantity": "Interval", "Interval from": "From", "Interval to": "To"},
    )
    named = len(measurands) > 1
    rows = [
        Row((each.name or "the measurand") if named else None, drawn)
        for each in measurands
        for drawn in listings.intervals_of(each.answer.monte_carlo)
    ]
    return by_entries(listings.MONTE_CARLO, rows, view)


def correlation_tables(point: BudgetPoint) -> list[Table]:
    between = point.output_correlation
    if not between or len(between.names) < 2:
        return []
    tables = []
    for way, matrix in (("propagation", between.matrix), ("Monte Carlo", between.monte_carlo)):
        if matrix:
            rows: list[list[Cell]] = [
                [name, *(fixed(r, 3) for r in row)]
                for name, row in zip(between.names, matrix, strict=True)
            ]
            caption = f"Correlations between the outputs{at(point.point)}, by {way}."
            lead = f"gives the outputs' correlation coefficients, as {way} finds them."
            tables.append(Table(caption, ["Output", *between.names], rows, lead=lead))
    return tables
