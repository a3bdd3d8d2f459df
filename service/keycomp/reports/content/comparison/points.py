"""Each point's part of the request beside its part of the answer, and the marks of its results."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from keycomp.analysis.comparison import METHODS
from keycomp_schemas import Comparison, Result
from keycomp_schemas.drift import StabilityReading
from keycomp_schemas.evaluation import CorrectedResult, DegreeOfEquivalence, EquivalencePoint

OUTSIDE, EXCLUDED, SUPERSEDED, UNJUDGED, OTHER_RESULT = "*†‡§¶"
MARKS = {
    OUTSIDE: "Does not contribute to the reference value.",
    EXCLUDED: "Taken out of the reference value by the exclusion rule.",
    SUPERSEDED: "Superseded: used nowhere.",
    UNJUDGED: "No part of its laboratory's degree of equivalence.",
}
MARKS_OF_LABS = {
    OUTSIDE: MARKS[OUTSIDE],
    EXCLUDED: "The exclusion rule took a result of this laboratory out of the reference value.",
    OTHER_RESULT: "The reference value holds another result of this laboratory.",
}


@dataclass(frozen=True)
class Point:
    request: Comparison
    answer: EquivalencePoint
    results: list[Result]
    readings: list[StabilityReading]
    in_reference_labs: frozenset[str]
    """The laboratories that may contribute."""

    @property
    def name(self) -> str | None:
        return self.answer.point

    @property
    def corrected(self) -> list[CorrectedResult]:
        return list(getattr(self.answer, "corrected_results", ()))

    @property
    def from_results(self) -> bool:
        return METHODS[self.request.reference.method].from_results

    @cached_property
    def contributing_labs(self) -> set[str]:
        return {result.lab for result in self.results if self.contributes(result)}

    @cached_property
    def has_repeats(self) -> bool:
        used = [result for result in self.results if self.mark_of_result(result) != SUPERSEDED]
        return len({(r.lab, self._counts_for(r.artefact)[-1], r.in_doe) for r in used}) < len(used)

    def contributes(self, result: Result) -> bool:
        return self.from_results and self.mark_of_result(result) in ("", UNJUDGED)

    def mark_of_result(self, result: Result) -> str:
        if result.in_reference is False and result.in_doe is False:
            return SUPERSEDED
        may_contribute = result.in_reference is not False and result.lab in self.in_reference_labs
        mark = self.mark_on_artefact(result.lab, result.artefact, may_contribute=may_contribute)
        return mark + UNJUDGED if result.in_doe is False else mark

    def mark_of_corrected(self, result: CorrectedResult) -> str:
        """A corrected result is the mean of reported ones, and has their mark."""
        marks = self._marks_of_means[result.lab, result.artefact, result.in_doe is False]
        return min(marks, key=len)

    def mark_of_lab(self, equivalence: DegreeOfEquivalence) -> str:
        if equivalence.lab in self._excluded:
            return EXCLUDED
        if equivalence.in_reference or not self.from_results:
            return ""
        return OTHER_RESULT if equivalence.lab in self.contributing_labs else OUTSIDE

    def mark_on_artefact(self, lab: str, artefact: str | None, *, may_contribute: bool) -> str:
        if not may_contribute:
            return OUTSIDE if self.from_results else ""
        return EXCLUDED if self.is_excluded(lab, artefact) else ""

    def is_excluded(self, lab: str, artefact: str | None) -> bool:
        return not self._excluded.get(lab, set()).isdisjoint(self._counts_for(artefact))

    def _counts_for(self, artefact: str | None) -> list[str | None]:
        """An artefact, and each that bridges carry its results to."""
        chain = [artefact]
        while chain[-1] in self._carried_to:
            chain.append(self._carried_to[chain[-1]])
        return chain

    @cached_property
    def _marks_of_means(self) -> dict[tuple[str, str | None, bool], set[str]]:
        marks: dict[tuple[str, str | None, bool], set[str]] = {}
        for result in self.results:
            if (mark := self.mark_of_result(result)) != SUPERSEDED:
                for artefact in self._counts_for(result.artefact):
                    key = result.lab, artefact, result.in_doe is False
                    marks.setdefault(key, set()).add(mark)
        return marks

    @cached_property
    def _excluded(self) -> dict[str, set[str | None]]:
        artefacts: dict[str, set[str | None]] = {}
        for each in self.answer.excluded:
            artefacts.setdefault(each.lab, set()).add(each.artefact)
        return artefacts

    @cached_property
    def _carried_to(self) -> dict[str | None, str | None]:
        return {each.from_artefact: each.to_artefact for each in self.request.bridges or ()}


def points_of(request: Comparison, answers: Sequence[EquivalencePoint]) -> list[Point]:
    results: dict[str | None, list[Result]] = {}
    for result in request.results:
        results.setdefault(result.point, []).append(result)
    readings: dict[str | None, list[StabilityReading]] = {}
    if request.drift:
        for reading in request.drift.stability or ():
            readings.setdefault(reading.point or answers[0].point, []).append(reading)
    reference = request.reference
    labs = reference.labs or (result.lab for result in request.results)
    chosen = frozenset(lab for lab in labs if (reference.weights or {}).get(lab) != 0)
    return [Point(request, a, results[a.point], readings.get(a.point, []), chosen) for a in answers]
