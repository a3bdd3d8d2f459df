"""A budget by Monte Carlo, and its verdict on the linear result (JCGM 101)."""

import math

import numpy as np

from keycomp.analysis.answers import Fields, coverage_rule
from keycomp.analysis.budget.components import ComponentTree
from keycomp.analysis.budget.measurand import Measurand
from keycomp.core.coverage import student_factor
from keycomp.core.propagation.distributions import JointDistribution
from keycomp.core.propagation.monte_carlo import numerical_tolerance, propagate
from keycomp.text.phrases import at, listed
from keycomp.text.warnings import Notices
from keycomp_schemas.budget import Budget, BudgetMonteCarlo


def monte_carlo(
    measurand: Measurand,
    inputs: JointDistribution,
    combined: Fields,
    budget: Budget,
    notices: Notices,
) -> Fields:
    settings, tree = budget.monte_carlo or BudgetMonteCarlo(), measurand.tree
    probability, point = coverage_rule(budget.coverage).probability, tree.point
    u, dof = combined["standard_uncertainty"], np.array([combined["dof"] or math.inf])
    if not math.isfinite(u):
        raise OverflowError
    ignores_dof = _check_shapes(tree, notices)
    notices.warn_of_few_draws(settings.draws, probability)
    if inputs.shortfall > 0.005:
        notices.warn(
            "correlation_not_reached",
            f"These distributions cannot be as strongly correlated as stated{at(point)}. The "
            f"draws' correlations fall short by up to {inputs.shortfall:.2g}.",
            point,
        )
    generator = np.random.default_rng(settings.seed)
    drawn = propagate(inputs, measurand.deviations, probability, settings.draws, generator)

    half_width = u * float(student_factor(probability, dof)[0])
    gap = max(abs(drawn.interval[0] + half_width), abs(drawn.interval[1] - half_width))
    tolerance = numerical_tolerance(u)
    if measurand.underived:
        _take_from_draws(combined, math.hypot(drawn.mean, drawn.standard_uncertainty), budget)
        notices.warn(
            "gum_not_validated",
            f"The model{measurand.of} has no finite derivative with respect to "
            f"{listed(measurand.underived)}{at(point)}, so the law of propagation does not apply. "
            "The combined uncertainty is the draws' root mean square about the estimate, and "
            "those sensitivities are shown as 0. Quote the Monte Carlo interval.",
            point,
        )
    elif abs(gap - tolerance) < 2 * drawn.noise:
        notices.warn(
            "too_few_draws",
            f"gum_validated{measurand.of}{at(point)} could go either way with another seed: the "
            f"intervals differ "
            f"by {gap:.2g}, the tolerance is {tolerance:.2g}, and the draws' own noise is "
            f"{drawn.noise:.2g}. Raise monte_carlo.draws.",
            point,
        )
    elif gap > tolerance:
        advice = (
            "The cause may be the degrees of freedom that the draws ignore."
            if ignores_dof
            else "Quote the Monte Carlo interval."
        )
        notices.warn(
            "gum_not_validated",
            f"The linear result's interval{measurand.of}{at(point)} is off by {gap:.2g}, where "
            f"{tolerance:.2g} "
            f"is tolerated. {advice}",
            point,
        )
    return {
        "value": measurand.value + drawn.mean,
        "standard_uncertainty": drawn.standard_uncertainty,
        "probability": probability,
        "interval": [measurand.value + end for end in drawn.interval],
        "shortest_interval": [measurand.value + end for end in drawn.shortest_interval],
        "gum_validated": gap <= tolerance and not measurand.underived,
        "tolerance": tolerance,
    }


def _take_from_draws(combined: Fields, u: float, budget: Budget) -> None:
    factor = float(coverage_rule(budget.coverage).coverage_factor(np.array([math.inf]))[0])
    combined |= {"standard_uncertainty": u, "coverage_factor": factor, "dof": None}
    combined["expanded_uncertainty"] = factor * u


def _check_shapes(tree: ComponentTree, notices: Notices) -> bool:
    """Whether the draws ignore any degrees of freedom."""
    if wide := [f'"{leaf.name}"' for leaf in tree.leaves if leaf.shape.dof <= 2]:
        notices.warn(
            "dof_not_covered",
            f"With 2 or fewer degrees of freedom, Student's t has no standard deviation, and with "
            f"1 no mean ({listed(wide)}). The Monte Carlo intervals hold, but do not quote the "
            "draws' standard uncertainty or value.",
        )
    ignored = [
        f'"{leaf.name}"'
        for leaf in tree.leaves
        if leaf.dof < math.inf and leaf.shape.name != "student_t"
    ]
    if ignored:
        notices.warn(
            "dof_not_covered",
            f"The draws ignore the degrees of freedom of {listed(ignored)}. Set the distribution "
            "student_t to draw with them.",
        )
    return bool(ignored)
