"""The report of a budget."""

from collections.abc import Iterator
from functools import partial

from keycomp.reports import graphs
from keycomp.reports.display import degrees_of_freedom, fixed, general, matched, two_digits
from keycomp.reports.document import (
    QUANTITY,
    Cell,
    Document,
    Figure,
    Section,
    Table,
    document,
    quantity_cells,
    yes_or_no,
)
from keycomp.wording import listed
from keycomp_schemas import Budget, CombinedBudget
from keycomp_schemas.budget import BudgetPoint, Contribution, PropagatedDistribution


def budget_document(request: Budget, answer: CombinedBudget) -> Document:
    sentences = [
        f"The measurand is {request.model}, and the sensitivities are its exact derivatives."
        if request.model
        else "The measurand is the sum of the components, each times its sensitivity.",
        "Uncertainties combine by the law of propagation of JCGM 100.",
        *(
            f"{listed(entry.components)} have a correlation of {entry.coefficient:g}."
            for entry in request.correlations or ()
        ),
        f"The components are {'otherwise ' * bool(request.correlations)}taken as independent.",
    ]
    if settings := request.monte_carlo:
        sentences.append(
            f"The Monte Carlo evaluation follows JCGM 101, with {settings.draws:,} draws and seed "
            f"{settings.seed}."
        )
    sections = [Section(point.point, _tables(point), [_figure(point)]) for point in answer.points]
    return document(answer, "Uncertainty budget", [" ".join(sentences)], sections)


def _tables(point: BudgetPoint) -> list[Table]:
    subtotals: list[list[Cell]] = [
        [name, "", two_digits(part.standard_uncertainty), "", "", degrees_of_freedom(part.dof)]
        for name, part in (("Type A", point.type_a), ("Type B", point.type_b))
    ]
    headings = ["Component", "Value", "u", "Sensitivity", "Contribution", "Share in %", "dof"]
    tables = [
        Table("Components", headings, list(_rows(point.components, ""))),
        Table(
            "Combined uncertainty",
            ["Quantity", *QUANTITY],
            [*subtotals, ["Combined", *quantity_cells(point.combined)]],
        ),
    ]
    return [*tables, _monte_carlo(point.monte_carlo)] if point.monte_carlo else tables


def _rows(components: list[Contribution], within: str) -> Iterator[list[Cell]]:
    for line in components:
        u = line.standard_uncertainty
        yield [
            *(within + line.name, matched(line.value, u), two_digits(u)),
            *(general(line.sensitivity, 4), two_digits(line.contribution)),
            *(fixed(100 * line.share, 1), degrees_of_freedom(line.dof)),
        ]
        yield from _rows(line.components or [], f"{within}{line.name} / ")


def _monte_carlo(drawn: PropagatedDistribution) -> Table:
    u = drawn.standard_uncertainty
    rows: list[list[Cell]] = [
        [
            *(f"{100 * drawn.probability:g} %, {kind}", matched(drawn.value, u), two_digits(u)),
            *(matched(end, (ends[1] - ends[0]) / 2) for end in ends),
            yes_or_no(drawn.gum_validated),
        ]
        for kind, ends in (("equal tails", drawn.interval), ("shortest", drawn.shortest_interval))
    ]
    headings = ["Quantity", "Value", "u", "Interval from", "Interval to", "Linear result validated"]
    return Table("Monte Carlo", headings, rows)


def _figure(point: BudgetPoint) -> Figure:
    shares = [(line.name, line.share) for line in point.components]
    caption = "Each component's share of the combined variance."
    return Figure("shares", caption, partial(graphs.shares, point.point, shares), len(shares))
