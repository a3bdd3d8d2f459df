"""A comparison, checked and indexed, ready to be solved stack by stack."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from keycomp.analysis.answers import Fields, coverage_rule
from keycomp.analysis.comparison.methods import METHODS
from keycomp.analysis.comparison.methods.method import SolveOptions
from keycomp.analysis.comparison.request.cost import comparison_work, matrix_cells
from keycomp.analysis.comparison.request.options import check_options
from keycomp.analysis.comparison.request.table import ResultTable
from keycomp.analysis.comparison.stacks.stack import Stack
from keycomp.analysis.comparison.transfer import Transfers
from keycomp.analysis.cost import A_CELL
from keycomp.analysis.lookup import MostSpecific
from keycomp.analysis.stability import DriftModel, drift_method, drift_work
from keycomp.core.arrays import BLOCK
from keycomp.limits import Limits
from keycomp.text.warnings import Notices
from keycomp_schemas import Comparison, Reference
from keycomp_schemas.reference import OWN_FIELDS


class Plan:
    def __init__(
        self, request: Comparison, limits: Limits, notices: Notices, smooth_draws: bool = False
    ) -> None:
        self.request, self.limits, self.notices = request, limits, notices
        self.options = SolveOptions(
            request.reference,
            coverage_rule(request.coverage),
            request.monte_carlo,
            MostSpecific(request.reference.values, "artefact", "/reference/values"),
            notices,
            smooth_draws,
            bool(request.consequences),
        )
        self.table = ResultTable(request, limits)
        check_options(request, self.table, limits, notices)
        self.whole_stacks = self.table.stacks()
        stated = request.transfer_uncertainties
        self.transfers = Transfers(stated, request.results, notices) if stated else None
        self.proficiency = {e.point: e.standard_deviation for e in request.proficiency or ()}

    @cached_property
    def drift(self) -> DriftModel | None:
        drift, table = self.request.drift, self.table
        if drift is None:
            return None
        return DriftModel(drift, "/drift", self.notices, table.artefacts, table.points)

    def stacks(self, *, singly: bool = False) -> Iterator[Stack]:
        """In pieces of bounded memory. Draws and quadrature take one point at a time."""
        reference = self.request.reference
        for stack in self.whole_stacks:
            if singly or METHODS[reference.method].one_point_at_a_time(reference):
                yield from stack.each_point()
            else:
                yield from stack.split(max(1, BLOCK // 2 // len(stack.labels) ** 2))
        if self.drift:
            self.drift.warn_of_unused()

    def labs_in_doe(self) -> dict[str | None, list[str]]:
        """The laboratories that have a degree of equivalence at each point."""
        found = {}
        for stack in self.whole_stacks:
            marks = stack.labels.any_of_lab(stack.present & stack.labels.in_doe).tolist()
            for point, own in zip(stack.points, marks, strict=True):
                found[point] = [
                    lab for lab, mark in zip(stack.labels.labs, own, strict=True) if mark
                ]
        return {point: found[point] for point in self.table.points}

    def check_size(self, *, pairs: bool, runs: int = 1, more_work: float = 0) -> None:
        """Refuse a comparison that is past a limit. An audit evaluates it `runs` times."""
        reference, matrices = self.request.reference, len(self.request.matrices)
        if reference.sampled:
            self.check_draws()
        cells = sum(matrix_cells(stack, pairs, matrices) for stack in self.whole_stacks)
        self.limits.check_cells(
            cells, "Send fewer points at a time, or use /v1/degrees-of-equivalence without include."
        )
        work = self.work(reference, pairs=pairs or bool(matrices))
        self.limits.check_work(runs * (work + A_CELL * cells) + more_work)

    def check_draws(self) -> None:
        draws = self.request.monte_carlo.draws
        self.limits.check_draws(draws)
        labs = max(s.labels.any_of_lab(s.present).sum(axis=1).max() for s in self.whole_stacks)
        # Leaving one out keeps a second set beside the first.
        sets = int(labs) * (1 + self.request.reference.leave_one_out)
        what = f"draws held at once ({sets} sets of {draws:,})"
        self.limits.check(
            "max_kept_draws", draws * sets, what, "/monte_carlo/draws", "Ask for fewer."
        )

    def work(self, reference: Reference, *, pairs: bool) -> float:
        drift = self.request.drift
        options = replace(self.options, reference=reference)
        return (drift_work(drift, len(self.table.artefacts)) if drift else 0.0) + sum(
            comparison_work(self.request, stack, options, pairs) for stack in self.whole_stacks
        )

    def method(self) -> Fields:
        """For the provenance: every choice, with its default filled in."""
        request, reference = self.request, self.request.reference
        fields = {"method", "significance", "leave_one_out", *OWN_FIELDS[reference.method]}
        # Options that came after the first release are named only where they are used.
        fields -= set() if reference.cut_off else {"cut_off"}
        method: Fields = {
            "reference": reference.model_dump(include=fields)
            | reference.conventions
            | {"labs": reference.labs or list(self.table.labs)},
            "same_lab_correlation": request.same_lab_correlation,
            "traceability_scope": request.traceability_scope,
        }
        if request.drift:
            method["drift"] = drift_method(request.drift)
        if reference.sampled:
            method["monte_carlo"] = request.monte_carlo.model_dump()
        return method
