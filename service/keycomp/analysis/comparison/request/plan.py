"""A comparison, checked and indexed, ready to be solved stack by stack."""

from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from functools import cached_property
from itertools import compress

from keycomp.analysis.answers import Fields
from keycomp.analysis.comparison.methods import METHODS
from keycomp.analysis.comparison.methods.method import SolveOptions
from keycomp.analysis.comparison.request.options import check_matrices, check_options
from keycomp.analysis.comparison.request.plausibility import check_plausible
from keycomp.analysis.comparison.request.sizes import matrix_cells, size_of
from keycomp.analysis.comparison.request.table import ResultTable
from keycomp.analysis.comparison.stacks.stack import Stack
from keycomp.analysis.comparison.transfer import Transfers
from keycomp.analysis.context import JobContext
from keycomp.analysis.cost.comparison import MethodTraits, drift_work, stack_work
from keycomp.analysis.cost.units import PER_MATRIX_CELL
from keycomp.analysis.lookup import MostSpecific
from keycomp.analysis.quantities import coverage_rule
from keycomp.analysis.stability import DriftModel, drift_method
from keycomp.core.arrays import BLOCK
from keycomp.errors import Mistake, TooLargeError
from keycomp.text.warnings import Notices
from keycomp_schemas import Comparison, Reference
from keycomp_schemas.reference import OWN_FIELDS


class Plan:
    def __init__(self, request: Comparison, context: JobContext) -> None:
        self.request, self.limits, self.notices = request, context.limits, context.notices
        self.options = SolveOptions(
            request.reference,
            coverage_rule(request.coverage),
            request.monte_carlo,
            MostSpecific(request.reference.values, "artefact", "/reference/values"),
            context,
            consequences=request.consequences,
        )
        self.table = ResultTable(request, self.limits)
        check_options(request, self.table, self.limits, self.notices)
        self.whole_stacks = self.table.stacks()
        check_plausible(self.table, self.whole_stacks, request.unit, self.notices)
        self.transfers = None
        if request.transfer_uncertainties:
            self.transfers = Transfers(
                request.transfer_uncertainties, request.results, self.notices
            )
        self.proficiency = {e.point: e.standard_deviation for e in request.proficiency or ()}

    @cached_property
    def drift(self) -> DriftModel | None:
        drift, table = self.request.drift, self.table
        if drift is None:
            return None
        return DriftModel(drift, "/drift", self.notices, table.artefacts, table.points)

    def for_trial(self, request: Comparison) -> "Plan":
        """The plan of the same results with another reference and `include`, which warns nobody."""
        check_matrices(request)
        trial = copy(self)
        trial.request, trial.notices = request, Notices()
        trial.options = replace(
            self.options,
            reference=request.reference,
            consequences=request.consequences,
            context=replace(self.options.context, notices=trial.notices),
        )
        return trial

    def stacks(self, *, singly: bool = False) -> Iterator[Stack]:
        """The stacks, in pieces of bounded memory. Draws and quadrature get one point at a time."""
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
        labs_at = {}
        for stack in self.whole_stacks:
            in_doe = stack.labels.any_of_lab(stack.has_uncertainty & stack.labels.in_doe).tolist()
            for point, marks in zip(stack.points, in_doe, strict=True):
                labs_at[point] = list(compress(stack.labels.labs, marks))
        return {point: labs_at[point] for point in self.table.points}

    def check_size(self, *, pairs: bool, runs: int = 1, more_work: float = 0) -> None:
        """Refuse a comparison that is past a limit. An audit evaluates it `runs` times."""
        reference, included = self.request.reference, len(self.request.matrices)
        if reference.sampled:
            self.check_draws()
        cells = sum(
            matrix_cells(each, pairs=pairs, included=included) for each in self.whole_stacks
        )
        try:
            remedy = "Send fewer points at a time, or leave out the pairs and include."
            self.limits.check_cells(cells, remedy)
        except TooLargeError as error:
            error.mistake = Mistake.TOO_MANY_MATRIX_CELLS
            raise
        work = self.work(reference, pairs=pairs or bool(included))
        self.limits.check_work(runs * (work + PER_MATRIX_CELL * cells) + more_work)

    def check_draws(self) -> None:
        draws = self.request.monte_carlo.draws
        self.limits.check_draws(draws)
        labs = max(s.labels.any_of_lab(s.present).sum(axis=1).max() for s in self.whole_stacks)
        # Leaving one out keeps a second set beside the first.
        sets = int(labs) * (2 if self.request.reference.leave_one_out else 1)
        what = f"draws held at once ({sets} sets of {draws:,})"
        self.limits.check(
            "max_kept_draws", draws * sets, what, "/monte_carlo/draws", "Ask for fewer."
        )

    def work(self, reference: Reference, *, pairs: bool) -> float:
        """The work of solving the comparison with this reference."""
        request, method = self.request, METHODS[reference.method]
        traits = MethodTraits(
            method.cost,
            method.takes_repeats,
            method.one_point_at_a_time(reference),
            method.closed_form(replace(self.options, reference=reference)) is not None,
        )
        sizes = map(size_of, self.whole_stacks)
        work = sum(stack_work(request, reference, size, traits, pairs=pairs) for size in sizes)
        return work + (drift_work(request.drift, len(self.table.artefacts)) if request.drift else 0)

    def method(self) -> Fields:
        """Every option with its default filled in, for the provenance."""
        request, reference = self.request, self.request.reference
        fields = {"method", "significance", "leave_one_out", *OWN_FIELDS[reference.method]}
        # Options that came after the first release are named only where they are used.
        if not reference.cut_off:
            fields.discard("cut_off")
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
