"""The report of a link. If the regional comparison is given whole, its evaluation comes first."""

from functools import cached_property

from keycomp.reports.content.comparison import ComparisonReport
from keycomp.reports.content.comparison.assumptions import method_in_words
from keycomp.reports.content.comparison.results import EQUIVALENCES
from keycomp.reports.content.link import tables
from keycomp.reports.content.link.listings import as_published, records_of
from keycomp.reports.content.link.methods import CROSS_PAIRS, LINK_METHODS, OFFSET_IN_WORDS
from keycomp.reports.content.link.regional import regional_report
from keycomp.reports.content.parts.along import figures_along
from keycomp.reports.content.parts.charts import Standing, equivalence_findings
from keycomp.reports.content.parts.closing import closing_sections, messages_of, provenance_of
from keycomp.reports.content.parts.methods import equation_blocks, reference_blocks
from keycomp.reports.content.parts.plots import Kind, Plotted, alone, plot_of, small_multiples
from keycomp.reports.content.parts.statements import (
    MOST_VALUES_STATED,
    consistency_in_words,
    coverage_in_words,
    labs_in_words,
    number,
    unit_in_words,
    value_with_u,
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
from keycomp.reports.graphs.pictures import Band, Plot
from keycomp.reports.scope import Scope
from keycomp.requests.point_names import in_key_names
from keycomp.text.phrases import at, clipped, listed
from keycomp_schemas import Link, LinkedComparison, Quantity
from keycomp_schemas.link import LinkPoint

_STAR, _LINKED_VALUE = "A linking laboratory: its key result.", "linked degree of equivalence"
_LINKING = Kind("Linking laboratory: its key result", "dot")
_LINKED = Kind("Linked through them", "square")


class LinkReport:
    def __init__(self, request: Link, answer: LinkedComparison, scope: Scope) -> None:
        self._as_given, self.request, self.answer = request, in_key_names(request), answer
        self._scope = scope
        self.points, self.words = answer.points, LINK_METHODS[request.method]
        whole = request.regional_comparison
        self.unit = answer.unit or (whole.unit if whole else None)

    @cached_property
    def regional(self) -> ComparisonReport | None:
        whole = self.request.regional_comparison
        return regional_report(whole, self.unit, self._scope) if whole else None

    def document(self) -> Document:
        first = self.points[0]
        plot = self._plot(first, "Degree of equivalence")
        return Document(
            self.answer.name or "Link to the key comparison",
            [self._method(), *self._regional_method(), self._unit_and_coverage()],
            messages_of(self.answer),
            provenance_of(self.answer),
            summary=self._summary,
            sections=self._sections,
            records=lambda: [Records(point.point, records_of(point)) for point in self.points],
            graphs={"equivalence": lambda: alone([plot], as_published(first))},
            request=self._as_given,
        )

    def _method(self) -> str:
        weights = self.words.weights.format(correlation=number(self.request.link_correlation or 0))
        return f"{OFFSET_IN_WORDS} {weights}"

    def _regional_method(self) -> list[str]:
        if not self.regional:
            return []
        paragraphs = method_in_words(self.regional.request, self.regional.points)
        return [f"In the regional comparison: {' '.join(paragraphs)}"]

    def _unit_and_coverage(self) -> str:
        return " ".join([*unit_in_words(self.unit), coverage_in_words(self.answer)])

    def _summary(self) -> list[Block]:
        points = self.points
        linking = labs_in_words(each.lab for point in points for each in point.linking_labs)
        standings = [
            Standing(d.lab, point.point, d.en, d.linking)
            for point in points
            for d in as_published(point)
        ]
        tests = {point.point: point.consistency for point in points}
        blocks = [
            f"The link to the key comparison goes through {linking}. {self._method()} "
            f"{self._unit_and_coverage()}",
            self._offsets_in_words(),
            consistency_in_words(tests, "linking laboratories"),
            *equivalence_findings(standings, list(tests), _STAR, _LINKED_VALUE),
        ]
        if not self.regional:
            return blocks
        regional = [block for block in self.regional.summary() if not isinstance(block, Figure)]
        return [Subheading("The regional comparison"), *regional, Subheading("The link"), *blocks]

    def _offsets_in_words(self) -> Block:
        if len(self.points) > MOST_VALUES_STATED:
            return Paragraph([Mention(tables.OFFSETS), " gives the offsets."])
        return " ".join(
            f"The offset{at(p.point and clipped(p.point))} is {value_with_u(p.offset, self.unit)}."
            for p in self.points
        )

    def _sections(self) -> list[Section]:
        points, unit, regional = self.points, self.unit, self.regional
        pairs = [table for point in points for table in tables.cross_pair_tables(point, unit)]
        link = [
            Section("The results that are linked", self._inputs()),
            Section(
                "Offsets and linked degrees of equivalence", tables.result_tables(points, unit)
            ),
            Section("Graphs of the link", self._figures()),
        ]
        cross_pairs = Section("Pairs across the two comparisons", pairs, appendix=True)
        equations = [*self.words.equations, CROSS_PAIRS] if pairs else self.words.equations
        methods = [Subheading("The link"), self._method(), *equation_blocks(equations)]
        if not regional:
            methods += reference_blocks([self.words.citation])
            appendices = [cross_pairs, Section("Methods", methods, appendix=True)]
            return [*link, *appendices, *closing_sections(self.answer)]
        references = reference_blocks([*regional.citations(), self.words.citation])
        warnings = {each.message: each for each in regional.answer.warnings + self.answer.warnings}
        return [
            *regional.chapters(with_chart=True),
            *link,
            regional.pairs(),
            cross_pairs,
            Section("Methods", [*regional.methods(), *methods, *references], appendix=True),
            *closing_sections(self.answer, list(warnings.values())),
        ]

    def _inputs(self) -> list[Block]:
        blocks: list[Block] = []
        if names := self._as_given.point_names:
            renamed = listed([f'"{own}" is "{key}"' for own, key in names.items()], len(names))
            blocks.append(f"This report names each point as the key comparison does: {renamed}.")
        if self.regional and not self.regional.request.reference.leave_one_out:
            blocks.append(Paragraph([Mention(EQUIVALENCES), " gave the regional results."]))
        elif self.regional:
            blocks.append(
                "For the link, each regional result is set against the reference value of all "
                "contributors, and not against one that is made without it."
            )
        return [*blocks, *tables.input_tables(self.request, self.points, self.unit)]

    def _figures(self) -> list[Figure]:
        by_lab: dict[str, dict[str | None, Quantity]] = {}
        for point in self.points:
            for d in as_published(point):
                by_lab.setdefault(d.lab, {})[point.point] = d
        by_point = small_multiples(
            "shows the degrees of equivalence with the key comparison's reference value.",
            "Linked degrees of equivalence d. Bars are expanded uncertainties.",
            [self._plot(point, "d") for point in self.points],
        )
        return [*by_point, *figures_along(by_lab, self.unit, _LINKED_VALUE)]

    def _plot(self, point: LinkPoint, quantity: str) -> Plot:
        entries = [
            Plotted(d.lab, d, _LINKING if d.linking else _LINKED) for d in as_published(point)
        ]
        band = Band("U of the offset", point.offset.expanded_uncertainty)
        return plot_of(point.point or "", quantity, self.unit, entries, 0, band)
