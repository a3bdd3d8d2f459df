"""The report of a budget."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from keycomp.reports.content.appendices import coverage_in_words, document
from keycomp.reports.content.comparison.equations import GUM
from keycomp.reports.content.quantities import QUANTITY, condensed, in_unit, quantity_cells
from keycomp.reports.content.summary import chart
from keycomp.reports.document import (
    Block,
    Cell,
    Document,
    Figure,
    Items,
    Records,
    Section,
    Table,
    yes_or_no,
)
from keycomp.reports.graphs.pictures import Bars, Tile
from keycomp.reports.rounding import degrees_of_freedom, exact, fixed, general, matched, two_digits
from keycomp.text.phrases import at, clipped, listed
from keycomp_schemas import Budget, CombinedBudget, Component
from keycomp_schemas.budget import BudgetOutput, BudgetPoint, Contribution, PropagatedDistribution

_COMPONENTS = ["Component", "Value", "u", "Sensitivity", "Contribution", "Share in %", "dof"]
_DRAWN = ["Quantity", "Value", "u", "Interval from", "Interval to", "Linear result validated"]
_SHARES = "Each component's share of the combined variance"
_MOST_IN_THE_SUMMARY = 12


@dataclass(frozen=True)
class _Measurand:
    point: str | None
    output: str | None
    found: BudgetPoint | BudgetOutput

    @property
    def name(self) -> str:
        return ", ".join(filter(None, [self.output, self.point]))

    @property
    def where(self) -> str:
        return (f" of {self.output}" if self.output else "") + at(self.point)

    @property
    def bars(self) -> Bars:
        shares = [(line.name, 100 * line.share) for line in self.found.components]
        return Bars(self.name, "Share of the variance", shares)


def budget_document(request: Budget, answer: CombinedBudget) -> Document:
    measurands, unit = [], answer.unit
    for point in answer.points:
        measurands += [_Measurand(point.point, None, point)] * (
            bool(request.model) or not point.outputs
        )
        measurands += [_Measurand(point.point, each.name, each) for each in point.outputs or ()]
    method = " ".join(_in_words(request))

    def summary() -> list[Block]:
        few = measurands[:_MOST_IN_THE_SUMMARY]
        words = f"{clipped(method, 900)} {coverage_in_words(answer)}"
        return [words, *_combined(few, unit, len(measurands)), _picture(measurands)]

    def sections() -> list[Section]:
        many = len(measurands) > _MOST_IN_THE_SUMMARY
        graphs: list[Block] = [Figure(f"{_SHARES}{each.where}.", each.bars) for each in measurands]
        return [
            Section(
                "Components", [t for each in measurands for t in _components(request, each, unit)]
            ),
            Section(
                "Combined uncertainties",
                [*_combined(measurands * many, unit, 0), *_further(answer, measurands)],
            ),
            Section("Graphs", graphs * (len(measurands) > 1)),
        ]

    found = document(
        answer,
        "Uncertainty budget",
        [method],
        summary=summary,
        sections=sections,
        equations=[method, *_equations(request)],
        records=lambda: [Records(point.point, _records(point)) for point in answer.points],
    )
    return replace(found, graphs={"shares": lambda: measurands[0].bars})


def _in_words(request: Budget) -> Iterator[str]:
    if request.model:
        yield f"The measurand is {request.model}, and the sensitivities are its exact derivatives."
    elif not request.outputs:
        yield "The measurand is the sum of the components, each times its sensitivity."
    if request.outputs:
        yield (
            f"The outputs are "
            f"{listed([f'{name} = {text}' for name, text in request.outputs.items()], 100)}."
        )
    yield "Uncertainties combine by the law of propagation of JCGM 100."
    for names in request.paired_observations or ():
        yield f"The observations of {listed(names, 100)} were taken together."
    for entry in request.correlations or ():
        yield f"{listed(entry.components)} have a correlation of {entry.coefficient:g}."
    otherwise = "otherwise " * bool(request.correlations or request.paired_observations)
    yield f"The components are {otherwise}taken as independent."
    if settings := request.monte_carlo:
        yield (
            f"The Monte Carlo evaluation follows JCGM 101, with {settings.draws:,} draws and "
            f"seed {settings.seed}."
        )


def _equations(request: Budget) -> list[Block]:
    equations = [
        "Combined variance: u² = Σ_i Σ_j c_i c_j u_i u_j r_ij, with the sensitivities c and the "
        "correlations r. A share is one i's terms over the whole.",
        "Effective degrees of freedom: ν = u⁴ / Σ (v_g²/ν_g), where correlated components are one "
        "group g with the variance v_g.",
    ]
    references = [f"{GUM}."]
    references += ["R. Willink, Metrologia 44 (2007) 340."] * bool(request.paired_observations)
    references += [
        "JCGM 101:2008, Propagation of distributions using a Monte Carlo method."
    ] * bool(request.monte_carlo)
    return [Items("Equations", equations, equations=True), Items("References", references)]


def _picture(measurands: Sequence[_Measurand]) -> Figure:
    if len(measurands) == 1:
        return Figure(f"{_SHARES}.", measurands[0].bars)
    tiles = {
        (line.name, each.name): (
            size,
            Tile(f"{100 * line.share:z.0f}", (size > 0.05) + (size > 0.25)),
        )
        for each in measurands
        for line in each.found.components
        for size in [abs(line.share)]
    }
    return Figure(
        f"{_SHARES}, in %.", chart(tiles, ("up to 5 %", "up to 25 %", "above"), "", "components")
    )


def _combined(measurands: Sequence[_Measurand], unit: str | None, total: int) -> list[Table]:
    rows: list[list[Cell]] = []
    for each in measurands:
        found = each.found
        value, *cells = quantity_cells(found.combined)
        parts = (found.type_a.standard_uncertainty, found.type_b.standard_uncertainty)
        subtotals = [two_digits(u) if any(parts) else "" for u in parts]
        rows.append([each.output or "", each.point or "", value, *cells, *subtotals])
    if not any(each.found.combined.value for each in measurands):
        rows = [[*row[:2], "", *row[3:]] for row in rows]
    first = f" These are the first {len(rows)} of {total}." * (total > len(rows))
    headings = ["Output", "Point", *QUANTITY, "Type A", "Type B"]
    return condensed(Table(in_unit("Combined uncertainty", unit) + first, headings, rows, stubs=3))


def _components(request: Budget, measurand: _Measurand, unit: str | None) -> list[Table]:
    stated = dict(_stated(request.components, "", measurand.point))
    rows = list(_rows(measurand.found.components, ""))
    valued = any(getattr(row[1], "value", 0) for row in rows)
    lines: list[list[Cell]] = [
        [name, value if valued else "", u, *others, *stated[str(name)]]
        for name, value, u, *others in rows
    ]
    words = f"The components{measurand.where}." + f" Contributions are in {unit}." * bool(unit)
    return condensed(
        Table(words, [*_COMPONENTS, "Type", "Distribution", "Half-width"], lines, stubs=1)
    )


def _stated(
    components: Sequence[Component], within: str, point: str | None
) -> Iterator[tuple[str, list[Cell]]]:
    for each in (component for component in components if component.point in (None, point)):
        shape = f"{len(each.observations)} readings" if each.observations else each.distribution
        yield (
            within + each.name,
            [each.type or "", (shape or "").replace("_", " "), exact(each.half_width)],
        )
        yield from _stated(each.components or (), f"{within}{each.name} / ", point)


def _further(answer: CombinedBudget, measurands: Sequence[_Measurand]) -> list[Block]:
    drawn: list[list[Cell]] = [
        [each.name, *row]
        for each in measurands
        if each.found.monte_carlo
        for row in _drawn(each.found.monte_carlo)
    ]
    headings = ["Of", "Interval", *_DRAWN[1:]]
    found: list[Block] = [
        *condensed(Table(in_unit("By Monte Carlo", answer.unit), headings, drawn, stubs=2))
    ]
    for point in answer.points:
        if (between := point.output_correlation) and len(between.names) > 1:
            for words, matrix in (("", between.matrix), (", by Monte Carlo", between.monte_carlo)):
                rows: list[list[Cell]] = [
                    [name, *(fixed(r, 3) for r in row)]
                    for name, row in zip(between.names, matrix or (), strict=False)
                ]
                title = f"Correlations between the outputs{at(point.point)}{words}."
                found += [Table(title, ["Output", *between.names], rows)] * bool(rows)
    return found


def _records(point: BudgetPoint) -> list[Table]:
    subtotals: list[list[Cell]] = [
        [name, "", two_digits(part.standard_uncertainty), "", "", degrees_of_freedom(part.dof)]
        for name, part in (("Type A", point.type_a), ("Type B", point.type_b))
    ]
    outputs, between = point.outputs or [], point.output_correlation
    correlations: list[list[Cell]] = [
        [first.name, second.name, fixed(r, 3)]
        for index, (first, row) in enumerate(
            zip(outputs, between.matrix if between else (), strict=True)
        )
        for second, r in zip(outputs[index + 1 :], row[index + 1 :], strict=True)
    ]
    tables = [
        Table("Components", _COMPONENTS, list(_rows(point.components, ""))),
        Table(
            "Combined uncertainty",
            ["Quantity", *QUANTITY],
            [*subtotals, ["Combined", *quantity_cells(point.combined)]],
        ),
        Table("Monte Carlo", _DRAWN, _drawn(point.monte_carlo)),
        Table(
            "Outputs",
            ["Quantity", *QUANTITY],
            [[o.name, *quantity_cells(o.combined)] for o in outputs],
        ),
        Table("Output correlation", ["Quantity", "Other", "Value"], correlations),
        Table(
            "Components by output",
            ["Output", *_COMPONENTS],
            [[o.name, *row] for o in outputs for row in _rows(o.components, "")],
        ),
        Table(
            "Monte Carlo by output",
            ["Output", *_DRAWN],
            [[o.name, *row] for o in outputs for row in _drawn(o.monte_carlo)],
        ),
    ]
    return [table for table in tables if table.rows]


def _rows(components: list[Contribution], within: str) -> Iterator[list[Cell]]:
    for line in components:
        u = line.standard_uncertainty
        yield [
            *(within + line.name, matched(line.value, u), two_digits(u)),
            *(general(line.sensitivity, 4), two_digits(line.contribution)),
            *(fixed(100 * line.share, 1), degrees_of_freedom(line.dof)),
        ]
        yield from _rows(line.components or [], f"{within}{line.name} / ")


def _drawn(drawn: PropagatedDistribution | None) -> list[list[Cell]]:
    if drawn is None:
        return []
    u = drawn.standard_uncertainty
    return [
        [
            *(f"{100 * drawn.probability:g} %, {kind}", matched(drawn.value, u), two_digits(u)),
            *(matched(end, (ends[1] - ends[0]) / 2) for end in ends),
            yes_or_no(drawn.gum_validated),
        ]
        for kind, ends in (("equal tails", drawn.interval), ("shortest", drawn.shortest_interval))
    ]
