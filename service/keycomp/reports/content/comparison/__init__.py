"""The report of a comparison, in the order of a final report."""

from dataclasses import replace

from keycomp.reports.content.appendices import coverage_in_words, document
from keycomp.reports.content.comparison import equations, inputs, plots, records, results, scores
from keycomp.reports.content.comparison.assumptions import comparison_in_brief, comparison_in_words
from keycomp.reports.content.comparison.points import Point, points_of
from keycomp.reports.content.summary import Judged, findings
from keycomp.reports.document import Block, Document, Records, Section
from keycomp.text.phrases import clipped, counted, listed
from keycomp_schemas import Comparison, DegreesOfEquivalence, Evaluation


def comparison_document(request: Comparison, answer: Evaluation | DegreesOfEquivalence) -> Document:
    points, unit = points_of(request, answer.points), answer.unit

    def summary() -> list[Block]:
        words = f"{comparison_in_brief(request)} {coverage_in_words(answer)}"
        if excluded := [each.lab for point in points for each in point.answer.excluded]:
            labs = listed([clipped(lab, 30) for lab in dict.fromkeys(excluded)])
            words += f" The exclusion rule took out {counted(len(excluded), 'result')}, of {labs}."
        scored = [point for point in points if point.answer.scores]
        if scored and not any(point.answer.degrees_of_equivalence for point in points):
            return [words, scores.finding(scored), *scores.figures(scored)]
        judged = [_judged(point) for point in points]
        blocks = [words, *findings(judged, "contributing results", "Not in the reference value.")]
        return [*blocks, scores.finding(scored)] if scored else blocks

    def sections() -> list[Section]:
        return [
            Section("Reported results", inputs.blocks(request, points)),
            Section("Reference values and degrees of equivalence", results.blocks(request, points)),
            Section("Graphs", plots.figures(points, unit)),
            Section(
                "Pairwise degrees of equivalence", results.matrices(points, unit), appendix=True
            ),
        ]

    found = document(
        answer,
        "Comparison",
        comparison_in_words(request),
        summary=summary,
        sections=sections,
        equations=equations.blocks(request),
        records=lambda: [Records(point.name, records.tables(point.answer)) for point in points],
    )
    return replace(
        found,
        inputs=lambda: [Records(point.name, [records.reported(point.results)]) for point in points],
        graphs=plots.standing_alone(points[0], unit),
    )


def _judged(point: Point) -> Judged:
    labs = point.answer.degrees_of_equivalence
    return Judged(
        point.name,
        point.answer.consistency,
        labs,
        {d.lab for d in labs if point.mark(d.lab, d.in_reference)},
    )
