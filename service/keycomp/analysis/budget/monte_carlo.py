"""A budget by Monte Carlo, and its verdict on the linear result (JCGM 101)."""

import math
from dataclasses import dataclass

import numpy as np

from keycomp.analysis.answers import Fields
from keycomp.analysis.budget.components import ComponentTree
from keycomp.analysis.budget.measurand import Measurand
from keycomp.analysis.quantities import coverage_rule
from keycomp.core.coverage import CoverageRule, student_factor
from keycomp.core.propagation.distributions import JointDistribution
from keycomp.core.propagation.monte_carlo import Propagated, numerical_tolerance, propagate
from keycomp.text.phrases import at, listed, quoted
from keycomp.text.warnings import Notices
from keycomp_schemas.budget import Budget, BudgetMonteCarlo

# Below this, a correlation that the draws miss would round to the one that was stated.
_NOTICEABLE_SHORTFALL = 0.005


@dataclass(frozen=True)
class _Validation:
    """The linear result's interval against that of the draws (JCGM 101, section 8)."""

    gap: float
    """The larger of the distances between their ends."""
    tolerance: float
    noise: float

    @staticmethod
    def of(combined: Fields, drawn: Propagated, probability: float) -> "_Validation":
        u, dof = combined["standard_uncertainty"], np.array([combined["dof"] or math.inf])
        half_width = u * float(student_factor(probability, dof)[0])
        low, high = drawn.interval
        gap = max(abs(low + half_width), abs(high - half_width))
        return _Validation(gap, numerical_tolerance(u), drawn.noise)

    @property
    def passed(self) -> bool:
        return self.gap <= self.tolerance

    @property
    def depends_on_the_seed(self) -> bool:
        return abs(self.gap - self.tolerance) < 2 * self.noise


def monte_carlo(
    measurand: Measurand,
    inputs: JointDistribution,
    combined: Fields,
    budget: Budget,
    notices: Notices,
) -> Fields:
    """Propagate the distributions. For a model with no derivative, this also mends `combined`."""
    settings, coverage = budget.monte_carlo or BudgetMonteCarlo(), coverage_rule(budget.coverage)
    if not math.isfinite(combined["standard_uncertainty"]):
        raise OverflowError
    _warn_of_dof(measurand.tree, notices)
    notices.warn_of_few_draws(settings.draws, coverage.probability)
    _warn_of_shortfall(inputs, measurand.tree.point, notices)
    generator = np.random.default_rng(settings.seed)
    drawn = propagate(inputs, measurand.deviations, coverage.probability, settings.draws, generator)

    validation = _Validation.of(combined, drawn, coverage.probability)
    if measurand.underived:
        combined |= _uncertainty_from_draws(drawn, coverage)
        _warn_of_no_derivative(measurand, notices)
    else:
        _warn_about_validation(validation, measurand, notices)
    return {
        "value": measurand.value + drawn.mean,
        "standard_uncertainty": drawn.standard_uncertainty,
        "probability": coverage.probability,
        "interval": [measurand.value + end for end in drawn.interval],
        "shortest_interval": [measurand.value + end for end in drawn.shortest_interval],
        "gum_validated": validation.passed and not measurand.underived,
        "tolerance": validation.tolerance,
    }


def _uncertainty_from_draws(drawn: Propagated, coverage: CoverageRule) -> Fields:
    """The draws' root mean square about the estimate."""
    u = math.hypot(drawn.mean, drawn.standard_uncertainty)
    factor = float(coverage.coverage_factor(np.array([math.inf]))[0])
    return {
        "standard_uncertainty": u,
        "expanded_uncertainty": factor * u,
        "coverage_factor": factor,
        "dof": None,
    }


def _warn_of_no_derivative(measurand: Measurand, notices: Notices) -> None:
    point = measurand.tree.point
    notices.warn(
        "gum_not_validated",
        f"The model{measurand.of} has no finite derivative with respect to "
        f"{listed(measurand.underived)}{at(point)}, so the law of propagation does not apply. "
        "The combined uncertainty is the draws' root mean square about the estimate, "
        "and those sensitivities are shown as 0. Quote the Monte Carlo interval.",
        point,
    )


def _warn_about_validation(validation: _Validation, measurand: Measurand, notices: Notices) -> None:
    point, gap, tolerance = measurand.tree.point, validation.gap, validation.tolerance
    if validation.depends_on_the_seed:
        notices.warn(
            "too_few_draws",
            f"gum_validated{measurand.of}{at(point)} could go either way with another seed: "
            f"the intervals differ by {gap:.2g}, the tolerance is {tolerance:.2g}, "
            f"and the draws' own noise is {validation.noise:.2g}. Raise monte_carlo.draws.",
            point,
        )
    elif not validation.passed:
        advice = "Quote the Monte Carlo interval."
        if _drawn_without_their_dof(measurand.tree):
            advice = "The cause may be the degrees of freedom that the draws ignore."
        notices.warn(
            "gum_not_validated",
            f"The linear result's interval{measurand.of}{at(point)} is off by {gap:.2g}, "
            f"where {tolerance:.2g} is tolerated. {advice}",
            point,
        )


def _warn_of_shortfall(inputs: JointDistribution, point: str | None, notices: Notices) -> None:
    if inputs.shortfall > _NOTICEABLE_SHORTFALL:
        notices.warn(
            "correlation_not_reached",
            f"These distributions cannot be as strongly correlated as stated{at(point)}. "
            f"The draws' correlations fall short by up to {inputs.shortfall:.2g}.",
            point,
        )


def _warn_of_dof(tree: ComponentTree, notices: Notices) -> None:
    if too_wide := quoted(leaf.name for leaf in tree.leaves if leaf.distribution.dof <= 2):
        notices.warn(
            "dof_not_covered",
            "With 2 or fewer degrees of freedom, Student's t has no standard deviation, "
            f"and with 1 no mean ({listed(too_wide)}). The Monte Carlo intervals hold, "
            "but do not quote the draws' standard uncertainty or value.",
        )
    if ignored := _drawn_without_their_dof(tree):
        notices.warn(
            "dof_not_covered",
            f"The draws ignore the degrees of freedom of {listed(quoted(ignored))}. "
            "Set the distribution student_t to draw with them.",
        )


def _drawn_without_their_dof(tree: ComponentTree) -> list[str]:
    finite = (leaf for leaf in tree.leaves if leaf.dof < math.inf)
    return [leaf.name for leaf in finite if leaf.distribution.name != "student_t"]
