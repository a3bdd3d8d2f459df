"""A comparison, checked and indexed, ready to be solved stack by stack."""

from collections.abc import Iterator
from functools import cached_property

from keycomp.analysis.answers import Fields, expansion_of
from keycomp.analysis.comparison.request.options import check_options
from keycomp.analysis.comparison.request.stacks import ResultTable, Stack
from keycomp.analysis.comparison.stability import DriftModel, drift_method
from keycomp.analysis.lookup import ByPoint, MostSpecific
from keycomp.core.arrays import BLOCK
from keycomp.limits import Limits
from keycomp.notices import Notices
from keycomp_schemas import Comparison, Reference
from keycomp_schemas.reference import OWN_FIELDS


class Plan:
    def __init__(self, request: Comparison, limits: Limits, notices: Notices) -> None:
        self.request, self.limits, self.notices = request, limits, notices
        self.expansion = expansion_of(request.coverage)
        self.correlations = ByPoint(request.correlations)
        self.traceability = ByPoint(request.traceability)
        self.corrections = ByPoint(request.corrections)
        self.assigned = MostSpecific(request.reference.values, "artefact", "/reference/values")
        alone = {
            *self.correlations.specific,
            *self.traceability.specific,
            *self.corrections.specific,
        }
        self.table = ResultTable(request, alone, limits)
        check_options(request, self.table, limits, notices)

    @cached_property
    def drift(self) -> DriftModel | None:
        drift, table = self.request.drift, self.table
        if drift is None:
            return None
        return DriftModel(drift, "/drift", self.notices, table.artefacts, table.points)

    def stacks(self, reference: Reference) -> Iterator[Stack]:
        """In pieces of bounded memory. Draws and quadrature take one point at a time."""
        singly = reference.sampled or reference.method == "hierarchical_bayes"
        for stack in self.table.stacks:
            yield from stack.split(1 if singly else max(1, BLOCK // 4 // len(stack.layout) ** 2))
        if self.drift:
            self.drift.warn_of_unused()

    def method(self) -> Fields:
        """For the provenance: every choice, with its default filled in."""
        request, reference = self.request, self.request.reference
        fields = {"method", "significance", "leave_one_out", *OWN_FIELDS[reference.method]}
        method: Fields = {
            "reference": reference.model_dump(include=fields)
            | {"labs": reference.labs or list(self.table.labs)},
            "same_lab_correlation": request.same_lab_correlation,
            "traceability_scope": request.traceability_scope,
        }
        if request.drift:
            method["drift"] = drift_method(request.drift)
        if reference.sampled:
            method["monte_carlo"] = request.monte_carlo.model_dump()
        return method
