"""A budget by Monte Carlo, and its verdict on the linear result (JCGM 101)."""

import math

import numpy as np

from keycomp.analysis.answers import Fields, expansion_of
from keycomp.analysis.budget.components import Tree
from keycomp.analysis.budget.measurand import Measurand
from keycomp.core.arrays import Floats
from keycomp.core.coverage import student_factor
from keycomp.core.propagation.distributions import JointDistribution
from keycomp.core.propagation.monte_carlo import numerical_tolerance, propagate
from keycomp.errors import InputError
from keycomp.notices import Notices
from keycomp.wording import at, listed
from keycomp_schemas.budget import Budget, BudgetMonteCarlo


def monte_carlo(
    measurand: Measurand,
    correlation: Floats | None,
    combined: Fields,
    budget: Budget,
    notices: Notices,
) -> Fields:
    settings, tree = budget.monte_carlo or BudgetMonteCarlo(), measurand.tree
    probability, point = expansion_of(budget.coverage).probability, tree.point
    u, dof = combined["standard_uncertainty"], np.array([combined["dof"] or math.inf])
    if not math.isfinite(u):
        raise OverflowError
    ignores_dof = _check_shapes(tree, notices)
    notices.warn_of_few_draws(settings.draws, probability)
    inputs = JointDistribution([leaf.shape for leaf in tree.leaves], correlation)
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
    if abs(gap - tolerance) < 2 * drawn.noise:
        notices.warn(
            "too_few_draws",
            f"gum_validated{at(point)} could go either way with another seed: the intervals differ "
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
            f"The linear result's interval{at(point)} is off by {gap:.2g}, where {tolerance:.2g} "
            f"is tolerated. {advice}",
            point,
        )
    return {
        "value": measurand.value + drawn.mean,
        "standard_uncertainty": drawn.standard_uncertainty,
        "probability": probability,
        "interval": [measurand.value + end for end in drawn.interval],
        "shortest_interval": [measurand.value + end for end in drawn.shortest_interval],
        "gum_validated": gap <= tolerance,
        "tolerance": tolerance,
    }


def _check_shapes(tree: Tree, notices: Notices) -> bool:
    """Whether the draws ignore any degrees of freedom."""
    leaf_nodes = [node for node in tree.nodes if not node.children]
    ignored = []
    for leaf, node in zip(tree.leaves, leaf_nodes, strict=True):
        if leaf.shape.dof <= 2:
            raise InputError(
                f'"{leaf.name}"{at(tree.point)} is a t distribution with {leaf.dof:g} degrees of '
                "freedom, which has no standard deviation. Monte Carlo needs more than 2: add "
                "observations, or set another distribution.",
                node.pointer,
            )
        if leaf.dof < math.inf and leaf.shape.name != "student_t":
            ignored.append(f'"{leaf.name}"')
    if ignored:
        notices.warn(
            "dof_not_covered",
            f"The draws ignore the degrees of freedom of {listed(ignored)}. Set the distribution "
            "student_t to draw with them.",
        )
    return bool(ignored)
