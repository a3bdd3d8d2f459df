"""What each reference method costs beyond a weighted mean. The table of methods names these."""

import math
from dataclasses import dataclass

from keycomp_schemas import Reference

# The work of one term of a posterior's density, by the distribution of the laboratory effects.
PER_POSTERIOR_TERM = {"gaussian": 10, "laplace": 100}


@dataclass(frozen=True)
class PointSize:
    """One point, as far as a method's cost depends on it."""

    results: float
    with_finite_dof: int
    correlated: bool
    pairs: bool
    draws: int
    least_squares: float
    """The work of one such fit."""


@dataclass(frozen=True)
class MethodCost:
    """leave_one_out repeats the first two for each laboratory."""

    per_stack: float = 0
    per_fit: float = 0
    per_point: float = 0


def nothing_more(size: PointSize, reference: Reference) -> MethodCost:
    return MethodCost()


def weighted_mean(size: PointSize, reference: Reference) -> MethodCost:
    """An exclusion rule may fit again once for each result."""
    count = size.results
    if reference.exclusion == "largest_consistent_subset":
        return MethodCost(per_point=3e5 + 30 * count**3)
    if reference.exclusion == "en":
        return MethodCost(per_stack=1e6 * count, per_point=3 * count * size.least_squares)
    if reference.exclusion == "stepwise":
        per_step = size.least_squares if size.correlated else 200 * count
        return MethodCost(per_stack=2e5 * count, per_point=count * per_step)
    return MethodCost()


def laboratory_effects(size: PointSize, reference: Reference) -> MethodCost:
    return MethodCost(per_fit=3 * size.least_squares)


def algorithm_a(size: PointSize, reference: Reference) -> MethodCost:
    return MethodCost(per_stack=1e8, per_fit=2e4 * size.results)


def dark_uncertainty_search(size: PointSize, reference: Reference) -> MethodCost:
    return MethodCost(per_stack=5e6, per_fit=1e4 * size.results)


def dark_uncertainty_with_correlations(size: PointSize, reference: Reference) -> MethodCost:
    """Correlated results take a singular value decomposition, and a second fit."""
    search = dark_uncertainty_search(size, reference)
    more = 3 * size.least_squares if size.correlated else 0
    return MethodCost(search.per_stack, search.per_fit + more)


def monte_carlo(size: PointSize, reference: Reference) -> MethodCost:
    per_draw = 100 + 100 * size.results
    if size.correlated:
        per_draw += 2 * size.results**2
    pairs = 5 * size.draws * size.results**2 if size.pairs else 0
    return MethodCost(per_fit=5e5 + size.draws * per_draw, per_point=pairs)


def dersimonian_laird(size: PointSize, reference: Reference) -> MethodCost:
    if reference.bootstrap:
        return monte_carlo(size, reference)
    return MethodCost(per_fit=1e3 * size.results)


def hierarchical_bayes(size: PointSize, reference: Reference) -> MethodCost:
    """This is for a regular posterior. An irregular one takes more, which a `WorkMeter` counts."""
    grid_nodes = 3e4 + 6e3 * math.sqrt(size.results)
    terms_per_node = size.results + 30 * size.with_finite_dof
    work = 5e6 + grid_nodes * terms_per_node * PER_POSTERIOR_TERM[reference.effects or "gaussian"]
    if reference.doe_uncertainty == "independent":
        work = 3 * work + 3e6 * size.results
    # So much that the service never takes it for a small call.
    return MethodCost(per_stack=5e7, per_fit=work)
