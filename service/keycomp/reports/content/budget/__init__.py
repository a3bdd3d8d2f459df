"""The report of a budget."""

from keycomp.reports.content.budget import statements, tables
from keycomp.reports.content.budget.listings import records_of
from keycomp.reports.content.budget.measurands import measurands_of
from keycomp.reports.content.parts.charts import chart
from keycomp.reports.content.parts.closing import closing_sections, messages_of, provenance_of
from keycomp.reports.content.parts.methods import equation_blocks, reference_blocks
from keycomp.reports.content.parts.statements import MOST_VALUES_STATED, coverage_in_words
from keycomp.reports.document import (
    Block,
    Document,
    Figure,
    Mention,
    Paragraph,
    Records,
    Section,
    Subheading,
)
from keycomp.reports.graphs.pictures import Tile
from keycomp.reports.rounding import with_true_minus
from keycomp.text.phrases import clipped
from keycomp_schemas import Budget, CombinedBudget

_SHARES = "Each component's share of the combined variance"
_LONGEST_METHOD_IN_THE_SUMMARY = 900
_SMALL_SHARE, _LARGE_SHARE = 0.05, 0.25


class BudgetReport:
    def __init__(self, request: Budget, answer: CombinedBudget) -> None:
        self.request, self.answer = request, answer
        self.measurands = measurands_of(request, answer)
        self.method = " ".join(statements.method(request))
        self.coverage = " ".join([*statements.units(request), coverage_in_words(answer)])

    def document(self) -> Document:
        points, components = self.answer.points, self.request.components
        return Document(
            self.answer.name or "Uncertainty budget",
            [self.method, self.coverage],
            messages_of(self.answer),
            provenance_of(self.answer),
            summary=self._summary,
            sections=self._sections,
            records=lambda: [Records(each.point, records_of(each, components)) for each in points],
            graphs={"shares": lambda: self.measurands[0].bars},
            request=self.request,
        )

    def _summary(self) -> list[Block]:
        results: Block = Paragraph([Mention(tables.COMBINED), " gives the combined uncertainties."])
        if len(self.measurands) <= MOST_VALUES_STATED:
            with_value = tables.has_values(self.measurands)
            results = " ".join(
                statements.result(each, self.answer.unit, with_value=with_value)
                for each in self.measurands
            )
        method = clipped(self.method, _LONGEST_METHOD_IN_THE_SUMMARY)
        return [f"{method} {self.coverage}", results, self._picture()]

    def _picture(self) -> Figure:
        if len(self.measurands) == 1:
            return Figure(f"{_SHARES}.", self.measurands[0].bars)
        tiles, sizes = {}, {}
        for each in self.measurands:
            for line in each.answer.components:
                sizes[line.name, each.name] = size = abs(line.share)
                shade = 2 if size > _LARGE_SHARE else int(size > _SMALL_SHARE)
                text = with_true_minus(f"{100 * line.share:z.0f}")
                tiles[line.name, each.name] = Tile(text, shade, line.share < 0)
        key = "up to 5 %", "up to 25 %", "above 25 %"
        return Figure(f"{_SHARES}, in %.", chart(tiles, sizes, key, "components"))

    def _sections(self) -> list[Section]:
        request, measurands, unit = self.request, self.measurands, self.answer.unit
        components = [t for each in measurands for t in tables.component_tables(request, each)]
        combined = [
            *tables.combined_tables(measurands, unit),
            *tables.monte_carlo_tables(measurands, unit),
            *(table for point in self.answer.points for table in tables.correlation_tables(point)),
        ]
        # The summary has the only one.
        graphed = measurands if len(measurands) > 1 else []
        methods = [
            Subheading("Assumptions"),
            self.method,
            Subheading("Equations"),
            *equation_blocks(statements.EQUATIONS),
            *reference_blocks(statements.citations(request)),
        ]
        return [
            Section("Components", components),
            Section("Combined uncertainty", combined),
            Section("Graphs", [Figure(f"{_SHARES}{each.where}.", each.bars) for each in graphed]),
            Section("Methods", methods, appendix=True),
            *closing_sections(self.answer),
        ]
