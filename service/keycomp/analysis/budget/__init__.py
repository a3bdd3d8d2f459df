"""Combining an uncertainty budget (JCGM 100)."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from keycomp.analysis.answers import Fields, answer_fields, refusing_overflow, validate_answer
from keycomp.analysis.budget.checks import all_components, check_names
from keycomp.analysis.budget.combination import Combination
from keycomp.analysis.budget.components import ComponentTree
from keycomp.analysis.budget.correlations import Correlations
from keycomp.analysis.budget.measurand import Measurand, formulas_of, warn_about_models
from keycomp.analysis.budget.monte_carlo import monte_carlo
from keycomp.analysis.context import JobContext
from keycomp.analysis.cost.budget import BudgetCost, TreeSize
from keycomp.analysis.lookup import ByPoint, numbered
from keycomp.analysis.quantities import coverage_rule, nan_as_none
from keycomp.core.arrays import Floats, outer, ratio
from keycomp.core.propagation.monte_carlo import output_covariance
from keycomp.core.propagation.pairing import PairedDistribution
from keycomp.limits import DEFAULT_LIMITS, Limits
from keycomp.requests.validation import validate_request
from keycomp.text.phrases import at, listed, quoted
from keycomp_schemas import Budget, CombinedBudget


def combine(
    request: Budget | Mapping[str, Any], *, limits: Limits = DEFAULT_LIMITS
) -> CombinedBudget:
    """The combined uncertainty at each point, and each component's part in it.

    >>> components = [
    ...     {"name": "repeatability", "standard_uncertainty": 3, "type": "A"},
    ...     {"name": "reference", "standard_uncertainty": 4, "type": "B"},
    ... ]
    >>> combine({"components": components}).points[0].combined.standard_uncertainty
    5.0
    """
    budget, context = validate_request(Budget, request, limits), JobContext.within(limits)
    job = BudgetJob(budget, context)
    job.check_size()
    fields = answer_fields(budget, job.points(), context.notices, job.method())
    return validate_answer(CombinedBudget, fields)


class BudgetJob:
    """A budget whose names have been checked, ready to be combined point by point."""

    def __init__(self, budget: Budget, context: JobContext) -> None:
        self.budget, self.limits, self.notices = budget, context.limits, context.notices
        self.coverage = coverage_rule(budget.coverage)
        self.by_point = ByPoint(budget.components)
        components = all_components(budget, self.limits)
        named_points = numbered(each.point for each in components if each.point)
        self.point_names: list[str | None] = [*named_points] or [None]
        self.notices.warn_of_lookalikes(self.point_names, "points")
        check_names(budget, numbered(each.name for each in components))
        self.formulas = formulas_of(budget)

    def check_size(self, runs: int = 1, more_work: float = 0) -> None:
        """Refuse a budget that is past a limit. An audit combines it `runs` times."""
        budget, limits = self.budget, self.limits
        if budget.monte_carlo:
            limits.check_draws(budget.monte_carlo.draws)
        general = TreeSize([component for _, component in self.by_point.general])
        cost = BudgetCost(budget, general)
        lines, work = 0, 0.0
        for point in self.point_names:
            specific = TreeSize([each for _, each in self.by_point.specific.get(point, ())])
            count = general.components_at(point) + specific.components
            what = f"components{at(point)}"
            limits.check("max_results_per_point", count, what, "/components", "Group them first.")
            lines += count * cost.measurands
            work += cost.point_work(count, specific)
        limits.check("max_results", lines, "components over all points", "/components", "Split it.")
        limits.check_work(runs * work + more_work)

    def method(self) -> Fields:
        """The budget's options, for the provenance."""
        always = self.budget.model_dump(include={"model", "monte_carlo"})
        if_given = {"outputs", "paired_observations"}
        return always | self.budget.model_dump(include=if_given, exclude_none=True)

    def points(self) -> list[Fields]:
        with refusing_overflow():
            return [self._point(point) for point in self.point_names]

    def _point(self, point: str | None) -> Fields:
        budget = self.budget
        tree = ComponentTree(sorted(self.by_point.at(point), key=lambda entry: entry[0]), point)
        correlations = Correlations(tree, budget, self.notices)
        combination = Combination(tree, correlations, self.coverage)
        measurands = [
            Measurand(formula, tree, combination.u, bool(budget.monte_carlo), self.limits)
            for formula in self.formulas or (None,)
        ]
        warn_about_models(measurands, self.notices)
        self._warn_of_untyped(tree)
        combined = [combination.of(each) for each in measurands]
        inputs = None
        if budget.monte_carlo:
            distributions = [leaf.distribution for leaf in tree.leaves]
            inputs = PairedDistribution(
                distributions, correlations.matrix, correlations.groups, correlations.basis
            )
            for measurand, fields in zip(measurands, combined, strict=True):
                fields["monte_carlo"] = monte_carlo(
                    measurand, inputs, fields["combined"], budget, self.notices
                )
        answer: Fields = {"point": point} | combined[0]
        if budget.outputs:
            # The outputs come after the model, if there is one.
            names, first = list(budget.outputs), len(measurands) - len(budget.outputs)
            outputs = zip(names, combined[first:], strict=True)
            answer["outputs"] = [{"name": name} | fields for name, fields in outputs]
            matrices = self._output_correlation(measurands[first:], combination, inputs)
            answer["output_correlation"] = {"names": names} | matrices
        return answer

    def _warn_of_untyped(self, tree: ComponentTree) -> None:
        if untyped := quoted(leaf.name for leaf in tree.leaves if not any(leaf.type_fractions)):
            message = f"No type is stated for {listed(untyped)}, so neither subtotal includes them."
            self.notices.warn("untyped_components", message)

    def _output_correlation(
        self, outputs: list[Measurand], combination: Combination, inputs: PairedDistribution | None
    ) -> Fields:
        matrices = {"matrix": _correlation(combination.covariance(outputs))}
        if inputs and (settings := self.budget.monte_carlo):
            functions = [each.deviations for each in outputs]
            generator = np.random.default_rng(settings.seed)
            covariance = output_covariance(inputs, functions, settings.draws, generator)
            matrices["monte_carlo"] = _correlation(covariance)
        return matrices


def _correlation(covariance: Floats) -> list[list[float | None]]:
    """The correlation matrix, with None for a quantity that has no uncertainty."""
    variance = np.maximum(covariance.diagonal(), 0.0)
    return nan_as_none(ratio(covariance, np.sqrt(outer(variance)), np.nan).clip(-1, 1))
