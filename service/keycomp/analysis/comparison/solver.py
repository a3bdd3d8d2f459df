"""The chain of steps from a stack of reported results to its solution."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from keycomp.analysis.comparison.corrections import (
    bridge_and_average,
    correct_conditions,
    correct_drift,
)
from keycomp.analysis.comparison.covariance import reported_results
from keycomp.analysis.comparison.methods.consensus import consensus_solution, require_independent
from keycomp.analysis.comparison.methods.fixed_effects import fixed_effects
from keycomp.analysis.comparison.methods.linear_trend import require_trend_options, trend
from keycomp.analysis.comparison.request.plan import Plan
from keycomp.analysis.comparison.request.stacks import Stack
from keycomp.analysis.comparison.solution import Solution
from keycomp.core.arrays import Mask
from keycomp.core.covariance import CovarianceError
from keycomp.core.estimates import Estimates
from keycomp.core.estimators.exclusion.largest_subset import largest_consistent_subset
from keycomp.core.estimators.exclusion.stepwise import Selection, exclude_stepwise
from keycomp.errors import InputError
from keycomp.wording import at, listed, on
from keycomp_schemas import Reference

FIXED_EFFECTS = ("weighted_mean", "mean", "assigned")
# Their weights do not rest on an estimate of the dark uncertainty, or on draws.
LINEAR = (*FIXED_EFFECTS, "linear_trend")


class Solver:
    """Corrects a stack's results and chooses the contributors; `solve` does the rest."""

    def __init__(self, plan: Plan, stack: Stack, reference: Reference) -> None:
        self.plan, self.stack, self.reference = plan, stack, reference
        if reference.method == "linear_trend":
            require_trend_options(plan.request)
        results = correct_conditions(plan, reported_results(plan, stack))
        results, self.fits = correct_drift(plan, results)
        if reference.method != "linear_trend":
            results = bridge_and_average(plan, results)
        self.results = results
        if len(results.layout.artefacts) > 1 and plan.traceability.at(stack.points[0]):
            self._refuse_direct_pairs()
        self.selection = self._select()

    def solve(self, contributing: Mask | None = None) -> Solution:
        if contributing is None:
            contributing = self.selection.contributing
        plan, results, reference = self.plan, self.results, self.reference
        if reference.pilot:
            return trend(plan, results, contributing, reference.pilot)
        with self._naming_the_singular():
            if reference.method in FIXED_EFFECTS:
                return fixed_effects(plan, results, contributing, reference.method)
            return consensus_solution(plan, results, contributing, reference)

    def with_everyone(self) -> Solution:
        """The least-squares solution that no choice of contributors affects."""
        everyone = np.ones_like(self.results.chosen)
        if self.reference.pilot:
            return self.solve(everyone)
        with self._naming_the_singular():
            return fixed_effects(self.plan, self.results, everyone, "weighted_mean")

    def leaving_each_out(self) -> Iterator[tuple[int, Solution]]:
        """Each contributing laboratory, and the solution without it."""
        results, contributing = self.results, self.selection.contributing
        lab_of = results.layout.lab_of
        for lab in dict.fromkeys(lab_of[contributing.any(axis=0)].tolist()):
            others = contributing & (lab_of != lab)
            self._require_contributors(others, without=results.layout.labs[lab])
            yield lab, self.solve(others)

    def _select(self) -> Selection:
        results, reference = self.results, self.reference
        chosen = results.chosen
        if reference.weights:
            chosen = chosen & [
                reference.weights.get(lab) != 0 for lab, _ in results.layout.labels()
            ]
        self._require_contributors(chosen)
        if reference.exclusion == "stepwise":
            with self._naming_the_singular():
                return exclude_stepwise(
                    results.estimates, results.layout.artefact_of, chosen, reference.significance
                )
        selection = Selection(
            chosen.copy(), [[] for _ in chosen], np.zeros(len(chosen), dtype=bool)
        )
        if reference.exclusion:
            self._keep_largest_subsets(selection)
        return selection

    def _keep_largest_subsets(self, selection: Selection) -> None:
        require_independent(self.plan, self.results, "largest_consistent_subset")
        values, u = self.results.estimates.values, np.sqrt(self.results.estimates.variance)
        for point, chosen in enumerate(selection.contributing):
            columns = np.flatnonzero(chosen)
            if len(columns) == 1:
                continue
            found = largest_consistent_subset(
                values[point, columns], u[point, columns], self.reference.significance
            )
            if found is None:
                raise InputError(
                    f"No two results{at(self.stack.points[point])} are consistent, so there is no "
                    "subset to keep. Use a random-effects method, such as mandel_paule.",
                    "/reference/exclusion",
                )
            chosen[columns], selection.tied[point] = found
            selection.excluded[point].extend(columns[~found[0]].tolist())

    def _require_contributors(self, contributing: Mask, without: str | None = None) -> None:
        layout = self.results.layout
        measured = contributing @ layout.on_artefact()
        if np.count_nonzero(measured) == measured.size or self.reference.method == "assigned":
            return
        point, artefact = np.argwhere(~measured)[0]
        place = f"{on(layout.artefacts[artefact])}{at(self.stack.points[point])}"
        if without:
            raise InputError(
                f"{without} is the only contributor{place}, so it cannot be left out. "
                "Add a contributor, or turn off leave_one_out.",
                "/reference/leave_one_out",
            )
        labs = layout.named(np.flatnonzero(layout.artefact_of == artefact))
        raise InputError(
            f"No laboratory contributes to the reference value{place}. Let one of those who "
            f"measured it ({labs}) contribute, or remove these results.",
            "/reference/labs" if self.reference.labs else "/results",
        )

    def _refuse_direct_pairs(self) -> None:
        if self.plan.request.traceability_scope == "direct_pairs":
            raise InputError(
                f"direct_pairs is defined for one artefact, and there are several"
                f'{at(self.stack.points[0])}. Use the scope "full", or bridge them.',
                "/traceability_scope",
            )

    @contextmanager
    def _naming_the_singular(self) -> Iterator[None]:
        try:
            yield
        except CovarianceError as error:
            layout = self.results.layout
            culprits = listed([layout.lab(c) + on(layout.artefact(c)) for c in error.members])
            one_lab = len(set(layout.lab_of[error.members].tolist())) == 1
            raise InputError(
                f"The results of {culprits}{at(self.stack.points[error.point])} are fully "
                "correlated, which leaves the fit singular. Lower the correlation, or keep one of "
                "them out of the reference.",
                "/same_lab_correlation" if one_lab else "/reference",
            ) from None


def linear(quantities: object) -> Estimates:
    """For callers that have already refused the sampled methods."""
    if not isinstance(quantities, Estimates):
        raise TypeError("These quantities are not linear in the results.")
    return quantities
