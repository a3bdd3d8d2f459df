"""The comparison, link or budget under audit, evaluated again with its inputs slightly moved."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from keycomp.analysis.answers import Fields
from keycomp.analysis.audit.locating import sections_for
from keycomp.analysis.audit.rounding import RoundedInput, batches, moved, rounded_inputs
from keycomp.analysis.budget import BudgetJob
from keycomp.analysis.comparison import METHODS, Plan, comparison_points
from keycomp.analysis.context import JobContext
from keycomp.analysis.cost.comparison import audit_rows_work
from keycomp.analysis.link import LinkJob
from keycomp.core.arrays import Floats
from keycomp.errors import InputError, TooMuchWorkError, within
from keycomp.text.warnings import Notices
from keycomp_schemas import Audit, Budget, Comparison, Link
from keycomp_schemas.audit import PrintedNumber

# Derivatives are taken over this fraction of half a step: near enough for first order, and wide
# enough that a kink, such as the square root of zero, does not look infinitely steep. Draws and
# quadrature take the whole half step, since a narrow one would magnify their noise.
_NUDGE = 1 / 16

# From the points of an answer to the numbers that are of interest in it.
Measure = Callable[[list[Fields]], Floats]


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
        self._batches = batches(self._inputs)

    def evaluate(self) -> list[Fields]:
        """The points of the answer, once the whole audit is known to be within the limits."""
        evaluations = len(self._batches)
        with within(f"/{self.kind}"):
            self._first_job = self._job(self._context)
            # This one, and one more with smooth draws, come before those with moved inputs.
            work = audit_rows_work(self._row_count, evaluations)
            self._first_job.check_size(evaluations + 2, work)
            return self._first_job.points()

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

    def effects_of_rounding(self, measure: Measure, points: list[Fields]) -> Floats:
        """The first-order effect of half a step in each input, summed in magnitude."""
        noisy = self._is_noisy()
        unmoved = measure(self._evaluate_again() if noisy else points)
        nudge = 1.0 if noisy else _NUDGE
        total = np.zeros(len(unmoved))
        for batch in self._batches:
            moved_points = self._evaluate_moved(batch, nudge / 2)
            if moved_points is None:
                self._context.notices.warn(
                    "allowance_incomplete",
                    "Some inputs cannot be varied either way, so the allowances leave them out.",
                )
            else:
                total += np.nan_to_num(np.abs(measure(moved_points) - unmoved)) / nudge
        return total

    def _evaluate_moved(self, batch: list[RoundedInput], steps: float) -> list[Fields] | None:
        # An input may sit on a bound, as when a laboratory claims just what it inherits.
        for direction in (1, -1):
            try:
                with moved(batch, direction * steps):
                    return self._evaluate_again()
            except TooMuchWorkError:
                raise
            except InputError:
                continue
        return None

    def _evaluate_again(self) -> list[Fields]:
        return self._job(replace(self._context, notices=Notices(), smooth_draws=True)).points()

    def _job(self, context: JobContext) -> _ComparisonJob | LinkJob | BudgetJob:
        if isinstance(self.request, Link):
            return LinkJob(self.request, context)
        if isinstance(self.request, Budget):
            return BudgetJob(self.request, context)
        return _ComparisonJob(Plan(self.request, context), self._sections)

    def _is_noisy(self) -> bool:
        """Whether the numbers come from draws or from quadrature."""
        request = self.request
        comparison = request.regional_comparison if isinstance(request, Link) else request
        if not isinstance(comparison, Comparison):
            return False
        return METHODS[comparison.reference.method].one_point_at_a_time(comparison.reference)


def _private_copy(
    request: Comparison | Link | Budget, rows: list[PrintedNumber]
) -> Comparison | Link | Budget:
    """A copy that asks for the parts of an answer that printed rows can name, and no others."""
    fields = request.model_dump(exclude_unset=True)
    if isinstance(request, Budget):
        fields.pop("monte_carlo", None)
    elif isinstance(request, Comparison):
        named = {row.field.partition(".")[0] for row in rows} | set(request.include or ())
        fields["include"] = sorted(named & {"relative", "cmc"}) or None
    return type(request).model_validate(fields)
