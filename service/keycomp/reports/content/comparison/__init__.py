"""The report of a comparison, in the order of a final report."""

from dataclasses import replace

from keycomp.reports.content.comparison import graphs, scores, statements
from keycomp.reports.content.comparison.assumptions import method_in_words
from keycomp.reports.content.comparison.equations import citations_of, equations_of
from keycomp.reports.content.comparison.inputs import input_tables
from keycomp.reports.content.comparison.listings import REPORTED, records_of
from keycomp.reports.content.comparison.participants import participant_blocks
from keycomp.reports.content.comparison.points import points_of
from keycomp.reports.content.comparison.results import (
    REFERENCE_VALUES,
    corrected_tables,
    result_tables,
)
from keycomp.reports.content.parts.charts import Standing, equivalence_findings
from keycomp.reports.content.parts.closing import closing_sections, messages_of, provenance_of
from keycomp.reports.content.parts.matrices import matrix_tables
from keycomp.reports.content.parts.methods import equation_blocks, reference_blocks
from keycomp.reports.content.parts.statements import (
    consistency_in_words,
    coverage_in_words,
    unit_in_words,
)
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
from keycomp_schemas import Comparison, Evaluation

_MOST_NAMED = 12


class ComparisonReport:
    """The parts of a comparison's report. The report of its link holds them too."""

    def __init__(self, request: Comparison, answer: Evaluation) -> None:
        self.request, self.answer = request, answer
        self.points = points_of(request, answer.points)

    def document(self) -> Document:
        points = self.points
        return Document(
            self.answer.name or "Comparison",
            [*method_in_words(self.request, points), self._unit_and_coverage()],
            messages_of(self.answer),
            provenance_of(self.answer),
            summary=self.summary,
            sections=self._sections,
            records=lambda: [Records(point.name, records_of(point.answer)) for point in points],
            inputs=lambda: [
                Records(point.name, [REPORTED.record(point.results).without_empty_columns()])
                for point in points
            ],
            graphs=graphs.standing_alone(points[0], self.answer.unit),
            request=self.request,
        )

    def summary(self) -> list[Block]:
        """The method, the reference value, the findings, and last one picture of the whole."""
        request, points = self.request, self.points
        description, *details = statements.method(request)
        method = [
            description,
            *statements.contributors(request, points, _MOST_NAMED),
            *details,
            *statements.exclusion(request, points, _MOST_NAMED),
            *statements.unjudged(points, _MOST_NAMED),
            *statements.adjustments_in_brief(request, points),
            self._unit_and_coverage(),
        ]
        values: Block = " ".join(statements.reference_values(points, request.unit))
        if not values:
            values = Paragraph([Mention(REFERENCE_VALUES), " gives the reference values."])
        findings = self._findings()
        words = [block for block in findings if not isinstance(block, Figure)]
        words += [*statements.artefacts_that_disagree(points), *scores.signals(points)]
        return [" ".join(method), values, *words, *(b for b in findings if isinstance(b, Figure))]

    def chapters(self, *, with_chart: bool = False) -> list[Section]:
        """`with_chart` puts the summary's picture among the graphs."""
        request, points = self.request, self.points
        figures = graphs.figures(points, request.unit)
        if with_chart:
            charts = [block for block in self._findings() if isinstance(block, Figure)]
            figures[:0] = [
                replace(each, lead="gives an overview of the comparison.") for each in charts
            ]
        has_equivalences = any(point.answer.degrees_of_equivalence for point in points)
        judged_by = "degrees of equivalence" if has_equivalences else "scores"
        return [
            Section("Participants", participant_blocks(request, points)),
            Section("Reported results", input_tables(request, points)),
            Section("Corrected results", corrected_tables(request, points)),
            Section(f"Reference values and {judged_by}", result_tables(request, points)),
            Section("Graphs", figures),
        ]

    def pairs(self) -> Section:
        tables = []
        for point in self.points:
            if pairs := getattr(point.answer, "pairwise", None):
                tables += matrix_tables(pairs, pairs.labs, point.name, self.request.unit)
        return Section("Pairwise degrees of equivalence", tables, appendix=True)

    def methods(self) -> list[Block]:
        return [
            Subheading("Assumptions"),
            *method_in_words(self.request, self.points),
            Subheading("Equations"),
            *equation_blocks(equations_of(self.request, self.points)),
        ]

    def citations(self) -> list[str]:
        return list(citations_of(self.request, self.points))

    def _sections(self) -> list[Section]:
        methods = [*self.methods(), *reference_blocks(self.citations())]
        return [
            *self.chapters(),
            self.pairs(),
            Section("Methods", methods, appendix=True),
            *closing_sections(self.answer),
        ]

    def _unit_and_coverage(self) -> str:
        coverage = coverage_in_words(self.answer, statements.quantities_by_draws(self.points))
        return " ".join([*unit_in_words(self.answer.unit), coverage])

    def _findings(self) -> list[Block]:
        points = self.points
        standings = [
            Standing(d.lab, p.name, d.en, p.from_results and d.lab not in p.contributing_labs)
            for p in points
            for d in p.answer.degrees_of_equivalence
        ]
        if not standings and any(point.answer.scores for point in points):
            return list(scores.figures(points))
        tests = {point.name: point.answer.consistency for point in points}
        return [
            consistency_in_words(tests, statements.tested(self.request)),
            *equivalence_findings(standings, list(tests), "Not in the reference value."),
        ]
