"""Each point's part of the request beside its part of the answer, and the marks of its results."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from keycomp.analysis.comparison import METHODS
from keycomp_schemas import Comparison, Result
from keycomp_schemas.drift import StabilityReading
from keycomp_schemas.evaluation import CorrectedResult, EquivalencePoint

OUTSIDE, EXCLUDED, SUPERSEDED, UNJUDGED = "*†‡§"
MARKS = {
    OUTSIDE: "Does not contribute to the reference value.",
    EXCLUDED: "Excluded from it by the exclusion rule.",
    SUPERSEDED: "Superseded: used nowhere.",
    UNJUDGED: "No part of its laboratory's degree of equivalence.",
}


@dataclass(frozen=True)
class Point:
    request: Comparison
    answer: EquivalencePoint
    results: list[Result]
    readings: list[StabilityReading]
    chosen: frozenset[str]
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
    def _excluded(self) -> dict[str, set[str | None]]:
        found: dict[str, set[str | None]] = {}
        for each in self.answer.excluded:
            found.setdefault(each.lab, set()).add(each.artefact)
        return found

    @cached_property
    def _carried_to(self) -> dict[str | None, str | None]:
        return {each.from_artefact: each.to_artefact for each in self.request.bridges or ()}

    def is_excluded(self, lab: str, artefact: str | None) -> bool:
        own = self._excluded.get(lab, set())
        while own and artefact not in own and artefact in self._carried_to:
            artefact = self._carried_to[artefact]
        return artefact in own

    def mark(self, lab: str, in_reference: bool) -> str:
        """Of a degree of equivalence."""
        if lab in self._excluded:
            return EXCLUDED
        return OUTSIDE * (self.from_results and not in_reference)

    def mark_of(self, result: Result) -> str:
        if result.in_reference is False and result.in_doe is False:
            return SUPERSEDED
        outside = self.from_results and (
            result.in_reference is False or result.lab not in self.chosen
        )
        mark = (
            EXCLUDED
            if not outside and self.is_excluded(result.lab, result.artefact)
            else OUTSIDE * outside
        )
        return mark + UNJUDGED * (result.in_doe is False)


def points_of(request: Comparison, answers: Sequence[EquivalencePoint]) -> list[Point]:
    results: dict[str | None, list[Result]] = {}
    for result in request.results:
        results.setdefault(result.point, []).append(result)
    readings: dict[str | None, list[StabilityReading]] = {}
    for reading in request.drift.stability or () if request.drift else ():
        readings.setdefault(reading.point or answers[0].point, []).append(reading)
    reference = request.reference
    labs = reference.labs or (result.lab for result in request.results)
    chosen = frozenset(lab for lab in labs if (reference.weights or {}).get(lab) != 0)
    return [Point(request, a, results[a.point], readings.get(a.point, []), chosen) for a in answers]
