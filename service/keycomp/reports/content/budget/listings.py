"""The tables of a budget, and one point as records."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from keycomp.reports.content.parts.listings import Listing, quantity_columns
from keycomp.reports.document import Cell, Table, yes_or_no
from keycomp.reports.rounding import degrees_of_freedom, exact, fixed, general, matched, two_digits
from keycomp_schemas import Component
from keycomp_schemas.budget import BudgetOutput, BudgetPoint, Contribution, PropagatedDistribution


class Line(NamedTuple):
    path: str
    """A nested component's name follows those that hold it."""
    found: Contribution
    stated: Component


class Drawn(NamedTuple):
    kind: str
    ends: Sequence[float]
    distribution: PropagatedDistribution

    def end(self, index: int) -> Cell:
        return matched(self.ends[index], (self.ends[1] - self.ends[0]) / 2)


def _distribution(component: Component) -> str:
    if component.observations:
        return f"{len(component.observations)} readings"
    return (component.distribution or "").replace("student_t", "Student's t")


COMPONENTS = Listing[Line](
    "Components",
    {
        "Component": lambda line: line.path,
        "Value": lambda line: matched(line.found.value, line.found.standard_uncertainty),
        "u": lambda line: two_digits(line.found.standard_uncertainty),
        "Sensitivity": lambda line: general(line.found.sensitivity, 4),
        "Contribution": lambda line: two_digits(line.found.contribution),
        "Share in %": lambda line: fixed(100 * line.found.share, 1),
        "dof": lambda line: degrees_of_freedom(line.found.dof),
    },
    {
        "Type": lambda line: line.stated.type or "",
        "Distribution": lambda line: _distribution(line.stated),
        "Half-width": lambda line: exact(line.stated.half_width),
    },
)
COMBINED = Listing[BudgetPoint | BudgetOutput](
    "Combined uncertainty",
    {
        "Quantity": lambda each: each.name if isinstance(each, BudgetOutput) else "Combined",
        **quantity_columns(lambda each: each.combined),
    },
    {
        "Type A": lambda each: two_digits(each.type_a.standard_uncertainty),
        "Type B": lambda each: two_digits(each.type_b.standard_uncertainty),
    },
)
MONTE_CARLO = Listing[Drawn](
    "Monte Carlo",
    {
        "Quantity": lambda each: f"{100 * each.distribution.probability:g} %, {each.kind}",
        "Value": lambda each: matched(
            each.distribution.value, each.distribution.standard_uncertainty
        ),
        "u": lambda each: two_digits(each.distribution.standard_uncertainty),
        "Interval from": lambda each: each.end(0),
        "Interval to": lambda each: each.end(1),
        "Linear result validated": lambda each: yes_or_no(each.distribution.gum_validated),
    },
)


def lines_of(
    found: Sequence[Contribution], stated: Sequence[Component], point: str | None, within: str = ""
) -> Iterator[Line]:
    by_name = {each.name: each for each in stated if each.point in (None, point)}
    for each in found:
        component, path = by_name[each.name], within + each.name
        yield Line(path, each, component)
        yield from lines_of(each.components or (), component.components or (), point, f"{path} / ")


def intervals_of(drawn: PropagatedDistribution | None) -> list[Drawn]:
    if drawn is None:
        return []
    return [
        Drawn("equal tails", drawn.interval, drawn),
        Drawn("shortest", drawn.shortest_interval, drawn),
    ]


def records_of(point: BudgetPoint, stated: Sequence[Component]) -> list[Table]:
    def components(of: BudgetPoint | BudgetOutput) -> Table:
        return COMPONENTS.record(lines_of(of.components, stated, point.point))

    outputs = point.outputs or []
    tables = [
        components(point),
        _combined_with_subtotals(point),
        MONTE_CARLO.record(intervals_of(point.monte_carlo)),
        replace(COMBINED.record(outputs), title="Outputs"),
        _correlations(point),
        *_by_output({each.name: components(each) for each in outputs}),
        *_by_output(
            {each.name: MONTE_CARLO.record(intervals_of(each.monte_carlo)) for each in outputs}
        ),
    ]
    return [table for table in tables if table.rows]


def _combined_with_subtotals(point: BudgetPoint) -> Table:
    subtotals: list[list[Cell]] = [
        [name, "", two_digits(part.standard_uncertainty), "", "", degrees_of_freedom(part.dof)]
        for name, part in (("Type A", point.type_a), ("Type B", point.type_b))
    ]
    combined = COMBINED.record([point])
    return replace(combined, rows=[*subtotals, *combined.rows])


def _correlations(point: BudgetPoint) -> Table:
    rows: list[list[Cell]] = []
    if between := point.output_correlation:
        for (i, first), (j, second) in combinations(enumerate(between.names), 2):
            rows.append([first, second, fixed(between.matrix[i][j], 3)])
    return Table("Output correlation", ["Quantity", "Other", "Value"], rows)


def _by_output(tables: dict[str, Table]) -> list[Table]:
    """Tables of one kind as one, with a first column for the output."""
    if not tables:
        return []
    first = next(iter(tables.values()))
    rows: list[list[Cell]] = [[name, *row] for name, table in tables.items() for row in table.rows]
    return [Table(f"{first.title} by output", ["Output", *first.headings], rows)]
