"""The comparison, link or budget under audit, evaluated again with its inputs slightly moved."""

from dataclasses import dataclass, replace
from functools import cached_property

from keycomp.analysis.answers import Fields
from keycomp.analysis.audit.locating import sections_for
from keycomp.analysis.audit.rounding import RoundedInput, batches, moved, rounded_inputs
from keycomp.analysis.budget import BudgetJob
from keycomp.analysis.comparison import METHODS, Plan, comparison_points
from keycomp.analysis.context import Decisions, JobContext
from keycomp.analysis.cost.comparison import audit_rows_work
from keycomp.analysis.link import LinkJob
from keycomp.errors import InputError, TooMuchWorkError, within
from keycomp.requests.point_names import in_key_names
from keycomp.text.warnings import Notices
from keycomp_schemas import Audit, Budget, Comparison, Link, Reference
from keycomp_schemas.audit import PrintedNumber


@dataclass(frozen=True)
class Variant:
    """One evaluation: the points of its answer, and what was decided at each."""

    points: list[Fields]
    decisions: Decisions


@dataclass(frozen=True)
class _ComparisonJob:
    """Gives a comparison the methods that the jobs of links and budgets have."""

    plan: Plan
    sections: set[str]

    def check_size(self, runs: int, more_work: float) -> None:
        self.plan.check_size(pairs="pairwise" in self.sections, runs=runs, more_work=more_work)

    def points(self) -> list[Fields]:
        return comparison_points(self.plan, self.sections)

    def method(self) -> Fields:
        return self.plan.method()


class Subject:
    def __init__(self, audit: Audit, context: JobContext) -> None:
        self.kind = next(name for name in ("comparison", "link", "budget") if getattr(audit, name))
        self._sections = sections_for(audit.printed, self.kind) | {"reference_values"}
        # A copy, because its inputs are moved in place.
        self.request = _private_copy(getattr(audit, self.kind), audit.printed)
        self._context, self._row_count = context, len(audit.printed)
        self._inputs = rounded_inputs(self.request, audit.input_resolution)
        self.batches = batches(self._inputs)

    def evaluate(self) -> list[Fields]:
        """The points of the answer, once the whole audit is known to be within the limits."""
        # Each batch is nudged, and where a rule chooses results also moved half a step either way.
        evaluations = len(self.batches) * (3 if self.chooses_results else 1)
        decisions: Decisions = {}
        with within(f"/{self.kind}"):
            self._first_job = self._job(replace(self._context, decisions=decisions))
            # This one, and one more with smooth draws, come before those with moved inputs.
            work = audit_rows_work(self._row_count, evaluations)
            self._first_job.check_size(evaluations + 2, work)
            self._first = Variant(self._first_job.points(), decisions)
        return self._first.points

    def unmoved(self) -> Variant:
        """The evaluation that those with moved inputs are set against."""
        return self._evaluate_again() if self.is_noisy else self._first

    def with_moved(self, batch: list[RoundedInput], steps: float) -> Variant | None:
        """The evaluation with these inputs moved by so many steps. None if that is refused."""
        try:
            with moved(batch, steps):
                return self._evaluate_again()
        except TooMuchWorkError:
            raise
        except InputError:
            return None

    def _evaluate_again(self) -> Variant:
        decisions: Decisions = {}
        context = replace(self._context, notices=Notices(), smooth_draws=True, decisions=decisions)
        return Variant(self._job(context).points(), decisions)

    def method(self) -> Fields:
        """The options and the steps that were used, stated or inferred, for the provenance."""
        steps = {
            kind: sorted({each.step for each in self._inputs if each.kind == kind})
            for kind in ("value", "uncertainty")
        }
        return {
            self.kind: self._first_job.method(),
            "input_resolution": steps,
            "coverage": self.request.coverage.model_dump(),
        }

    def _job(self, context: JobContext) -> _ComparisonJob | LinkJob | BudgetJob:
        if isinstance(self.request, Link):
            return LinkJob(self.request, context)
        if isinstance(self.request, Budget):
            return BudgetJob(self.request, context)
        return _ComparisonJob(Plan(self.request, context), self._sections)

    @property
    def is_noisy(self) -> bool:
        """Whether the numbers come from draws or from quadrature."""
        return METHODS[self._reference.method].one_point_at_a_time(self._reference)

    @property
    def chooses_results(self) -> bool:
        """Whether a rule chooses who is excluded, or who sets the cut-off."""
        return bool(self._reference.exclusion) or self._reference.cut_off is True

    @cached_property
    def _reference(self) -> Reference:
        request = self.request
        comparison = request.regional_comparison if isinstance(request, Link) else request
        return comparison.reference if isinstance(comparison, Comparison) else Reference()


def _private_copy(
    request: Comparison | Link | Budget, rows: list[PrintedNumber]
) -> Comparison | Link | Budget:
    """A copy that asks for the parts of an answer that printed rows can name, and no others."""
    if isinstance(request, Link):
        with within("/link"):
            request = in_key_names(request)
    fields = request.model_dump(exclude_unset=True)
    if isinstance(request, Budget):
        fields.pop("monte_carlo", None)
    elif isinstance(request, Comparison):
        named = {row.field.partition(".")[0] for row in rows} | set(request.include or ())
        fields["include"] = sorted(named & {"relative", "cmc"}) or None
    return type(request).model_validate(fields)
