"""The report of a network: one table and one graph, as the KCDB shows a key comparison."""

from collections.abc import Iterator
from dataclasses import replace

from keycomp.reports.content.link.methods import LINK_METHODS
from keycomp.reports.content.network import listings, tables
from keycomp.reports.content.parts.charts import Standing, equivalence_findings
from keycomp.reports.content.parts.closing import closing_sections, messages_of, provenance_of
from keycomp.reports.content.parts.matrices import matrix_tables
from keycomp.reports.content.parts.methods import equation_blocks, reference_blocks
from keycomp.reports.content.parts.plots import Kind, Plotted, alone, plot_of, small_multiples
from keycomp.reports.content.parts.statements import (
    coverage_in_words,
    labs_in_words,
    number,
    places_in_words,
    unit_in_words,
)
from keycomp.reports.document import (
    Block,
    Document,
    Mention,
    Paragraph,
    Records,
    Section,
    Subheading,
)
from keycomp.reports.graphs.pictures import Plot
from keycomp.text.equations import Equation
from keycomp.text.phrases import clipped, counted, listed
from keycomp_schemas import LinkedNetwork, Network
from keycomp_schemas.choices import LinkMethod
from keycomp_schemas.network import NetworkPoint

_MOST_LINKS_IN_THE_SUMMARY = 6
_IN_KEY, _LINKED = Kind("In the key comparison", "dot"), Kind("Linked to it", "square")
_METHOD = (
    "The key comparison's results do not change. Each other comparison is linked to the unlinked "
    "degrees of equivalence of its parent, through the laboratories that took part in both."
)
_CHAIN = Equation(
    "Below, the parent stands for the key comparison. If it is linked in its turn, its own offset "
    "is then added, and the variance of that offset once. Offsets count as independent."
)
_PAIRS = Equation(
    "A pair has the variances of its two entries, less twice that of each offset which both hold. "
    "Two laboratories of a comparison that is given whole keep that comparison's own pair."
)


class NetworkReport:
    def __init__(self, request: Network, answer: LinkedNetwork) -> None:
        self.request, self.answer, self.points = request, answer, answer.points

    def document(self) -> Document:
        first = self.points[0]
        plot = self._plot(first, "Degree of equivalence")
        return Document(
            self.answer.name or f"{self.request.key_name} and its linked comparisons",
            [" ".join([_METHOD, *self._links_in_words()]), self._unit_and_coverage()],
            messages_of(self.answer),
            provenance_of(self.answer),
            summary=self._summary,
            sections=self._sections,
            records=lambda: [Records(p.point, listings.records_of(p)) for p in self.points],
            graphs={"equivalence": lambda: alone([plot], first.degrees_of_equivalence)},
            request=self.request,
        )

    def _unit_and_coverage(self) -> str:
        return " ".join([*unit_in_words(self.answer.unit), coverage_in_words(self.answer)])

    def _links_in_words(self) -> Iterator[str]:
        carriers: dict[tuple[str, str], list[str]] = {}
        for offset in (offset for point in self.points for offset in point.offsets):
            labs = carriers.setdefault((offset.name, offset.linked_to), [])
            labs += [each.lab for each in offset.linking_labs]
        for (name, parent), labs in carriers.items():
            yield f"{clipped(name)} is linked to {clipped(parent)} through {labs_in_words(labs)}."

    def _summary(self) -> list[Block]:
        links = list(self._links_in_words())
        if len(links) > _MOST_LINKS_IN_THE_SUMMARY:
            links = [f"{counted(len(links), 'comparison')} are linked."]
        names = listings.entry_names(self.points)
        rank = {name: index for index, name in enumerate(self._comparisons())}
        entries = [(point, d) for point in self.points for d in point.degrees_of_equivalence]
        entries.sort(key=lambda entry: rank[entry[1].comparison])
        standings = [Standing(names[d.lab, d.comparison], p.point, d.en) for p, d in entries]
        return [
            " ".join([*links, _METHOD, self._unit_and_coverage()]),
            Paragraph([Mention(tables.EQUIVALENCES), " gives all the degrees of equivalence."]),
            self._tests_in_words(),
            *equivalence_findings(standings, [point.point for point in self.points], ""),
        ]

    def _tests_in_words(self) -> str:
        tests = [(p.point, each) for p in self.points for each in listings.link_tests(p)]
        failing: dict[str, list[str | None]] = {}
        for point, each in tests:
            if not each.test.consistent:
                failing.setdefault(each.comparison, []).append(point)
        if failing:
            where = places_in_words(failing, len(self.points))
            return f"The χ² test of the linking laboratories fails for {where}."
        if tests:
            return "The χ² test of the linking laboratories passes wherever it can be made."
        return "There are too few linking laboratories for a χ² test."

    def _comparisons(self) -> list[str]:
        return [self.request.key_name, *(each.name for each in self.request.comparisons)]

    def _sections(self) -> list[Section]:
        points, unit = self.points, self.answer.unit
        figures = small_multiples(
            "shows the degrees of equivalence, with the laboratories grouped by comparison.",
            "Graphs of equivalence. Bars are expanded uncertainties.",
            [self._plot(point, "d") for point in points],
            most_columns=1,
        )
        pairs = [
            table
            for point in points
            for table in matrix_tables(point.pairwise, listings.names_at(point), point.point, unit)
        ]
        equivalences = tables.equivalence_tables(points, self._comparisons(), unit)
        return [
            Section("Degrees of equivalence", equivalences),
            Section("Graphs", figures),
            Section(
                "The links", [" ".join(self._links_in_words()), *tables.link_tables(points, unit)]
            ),
            Section("Pairwise degrees of equivalence", pairs, appendix=True),
            Section("Methods", self._methods(with_pairs=bool(pairs)), appendix=True),
            *closing_sections(self.answer),
        ]

    def _methods(self, *, with_pairs: bool) -> list[Block]:
        blocks: list[Block] = [
            _METHOD,
            *equation_blocks([_CHAIN, _PAIRS] if with_pairs else [_CHAIN]),
        ]
        groups: dict[tuple[LinkMethod, float], list[str]] = {}
        for each in self.request.comparisons:
            groups.setdefault((each.method, each.link_correlation or 0), []).append(each.name)
        for (method, correlation), names in groups.items():
            words = LINK_METHODS[method]
            blocks.append(Subheading(f"The link of {listed(names, len(names))}"))
            blocks.append(words.weights.format(correlation=number(correlation)))
            blocks += equation_blocks(words.equations)
        return [*blocks, *reference_blocks(LINK_METHODS[method].citation for method, _ in groups)]

    def _plot(self, point: NetworkPoint, quantity: str) -> Plot:
        labs, key = point.degrees_of_equivalence, self.request.key_name
        entries = [Plotted(d.lab, d, _IN_KEY if d.comparison == key else _LINKED) for d in labs]
        plot = plot_of(point.point or "", quantity, self.answer.unit, entries, 0, None)
        return replace(plot, groups=[d.comparison for d in labs])
