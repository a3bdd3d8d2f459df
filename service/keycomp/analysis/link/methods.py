"""The link methods. Each gives groups of points, with their link and the unit that it is in."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from keycomp.analysis.comparison import METHODS, Plan, regional_for_link, solve
from keycomp.analysis.link.sides import EquivalenceTable, Group, LinkSides, columns, scaled
from keycomp.core.arrays import Floats, power_of_two
from keycomp.core.covariance import CovarianceError
from keycomp.core.estimates import Estimates
from keycomp.core.steps.linking import Linked, link_correlated, link_independent
from keycomp.errors import InputError, within
from keycomp.text.phrases import at, listed
from keycomp_schemas import Reference

REGIONAL = "/regional_comparison"


def link_tables(
    sides: LinkSides, table: EquivalenceTable
) -> Iterator[tuple[Group, Linked, Floats]]:
    """Link two tables of degrees of equivalence, by weighted_difference or reproducibility."""
    for group in sides.groups():
        numbers = columns(table, group.points, group.labs)
        scale = power_of_two(np.maximum(numbers[1].max(axis=1), group.key[1].max(axis=1)))
        regional = scaled(numbers, scale)
        differences = scaled(group.key, scale) - regional.take(group.columns)
        variance, dof = differences.variance, differences.dof
        if sides.link.method == "reproducibility":
            variance, dof = np.zeros(dof.shape), np.full(dof.shape, np.inf)
            variance[group.linking] = [
                sides.reproducibility_variance(group.points[point], group.linking_labs[column])
                for point, column in np.argwhere(group.linking).tolist()
            ]
            variance /= np.square(scale)[:, None]
        differences = Estimates.independent(differences.values, variance, dof)
        with _refusing_exact_differences(group):
            linked = link_independent(regional, differences, group.linking)
        yield group, linked, scale


def link_by_least_squares(sides: LinkSides, plan: Plan) -> Iterator[tuple[Group, Linked, Floats]]:
    """Link a whole regional comparison, so that its reference value does not matter."""
    _require_propagated_uncertainties(plan.request.reference)
    correlation = sides.link.link_correlation or 0.0
    stacks = (
        part
        for whole in plan.stacks()
        for part in (
            [whole] if all(p in sides.labs_at for p in whole.points) else whole.each_point()
        )
    )
    for stack in (each for each in stacks if each.points[0] in sides.labs_at):
        with within(REGIONAL):
            solution = solve(stack, plan, plan.options, ())
            regional = regional_for_link(solution, plan.options)
        group, scale = sides.group(stack.points, stack.labels.labs), solution.results.scale
        key = scaled(group.key, scale)
        finite = np.isfinite(np.minimum(key.dof, regional.own_errors.dof[:, group.columns]))
        if correlation and (finite & group.linking).any():
            sides.notices.warn(
                "dof_not_covered",
                "Welch-Satterthwaite does not cover a laboratory's correlated key and "
                "regional results. The effective dof are approximate.",
            )
        with _refusing_exact_differences(group):
            linked = link_correlated(regional, key, correlation, group.columns, group.linking)
        yield group, linked, scale


@contextmanager
def _refusing_exact_differences(group: Group) -> Iterator[None]:
    try:
        yield
    except CovarianceError as error:
        raise InputError(
            f"The differences of {listed([group.linking_labs[m] for m in error.members])}"
            f"{at(group.points[error.point])} have no uncertainty of their own, so they cannot be "
            "weighted. State one, or leave them out of linking_labs.",
            "/key",
        ) from None


def _require_propagated_uncertainties(reference: Reference) -> None:
    if not METHODS[reference.method].fixed_weights:
        suitable = [name for name, method in METHODS.items() if method.fixed_weights]
        raise InputError(
            f"least_squares needs one of the regional methods {listed(suitable)}. "
            "Its linked values do not depend on which.",
            f"{REGIONAL}/reference",
        )
    if reference.conventions:
        name, value = next(iter(reference.conventions.items()))
        raise InputError(
            "least_squares propagates the stated uncertainties, "
            f'so it cannot take {name} "{value}". Remove that, or link by weighted_difference.',
            f"{REGIONAL}/reference/{name}",
        )
