"""The link methods. Each gives, for each group of points, the link and its unit."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from keycomp.analysis.comparison import solved_sections
from keycomp.analysis.comparison.request.plan import Plan
from keycomp.analysis.comparison.solver import LINEAR, Solver, linear
from keycomp.analysis.link.tables import Group, Sides, Table, columns, scaled
from keycomp.core.arrays import Floats, power_of_two
from keycomp.core.covariance import CovarianceError
from keycomp.core.estimates import Estimates
from keycomp.core.steps.linking import Linked, link_correlated, link_independent
from keycomp.errors import InputError, within
from keycomp.wording import at, listed

REGIONAL = "/regional_comparison"


def from_table(sides: Sides, table: Table) -> Iterator[tuple[Group, Linked, Floats]]:
    """weighted_difference and reproducibility."""
    for group in sides.groups(table):
        numbers = columns(table, group.points, group.labs)
        key = columns(sides.key, group.points, group.linking)
        scale = power_of_two(np.maximum(numbers[1].max(axis=1), key[1].max(axis=1)))
        regional, linking = scaled(numbers, scale), group.linking_columns
        keyed = scaled(key, scale)
        keyed = regional.new_independent(keyed.values, keyed.variance, keyed.inputs.dof)
        differences = keyed - regional.take(linking)
        variance, dof = differences.variance, differences.dof
        if sides.link.method == "reproducibility":
            stated = sides.reproducibility_variance
            variance = np.array([[stated(p, lab) for lab in group.linking] for p in group.points])
            variance, dof = variance / np.square(scale)[:, None], np.full(dof.shape, np.inf)
        differences = regional.new_independent(differences.values, variance, dof)
        with _naming_the_exact(group):
            linked = link_independent(regional, differences)
        yield group, linked, scale


def from_comparison(sides: Sides, plan: Plan) -> Iterator[tuple[Group, Linked, Floats]]:
    """least_squares."""
    reference, correlation = plan.request.reference, sides.link.link_correlation or 0.0
    if reference.method not in LINEAR or reference.leave_one_out:
        raise InputError(
            f"least_squares needs one of the regional methods {listed(LINEAR)}, without "
            "leave_one_out. Its linked values do not depend on which.",
            f"{REGIONAL}/reference",
        )
    for stack in plan.stacks(reference):
        with within(REGIONAL):
            solver = Solver(plan, stack, reference)
            forms = _regional_forms(solver)
        for group in sides.groups(stack.points):
            own, neutral, regional = (form.at(group.rows) for form in forms)
            scale, linking = solver.results.scale[group.rows], group.linking_columns
            key = scaled(columns(sides.key, group.points, group.linking), scale)
            if correlation and np.isfinite([key.dof, own.dof[:, linking]]).any():
                sides.notices.warn(
                    "dof_not_covered",
                    "Welch-Satterthwaite does not cover a laboratory's correlated key and "
                    "regional results. The effective dof are approximate.",
                )
            with _naming_the_exact(group):
                linked = link_correlated(own, neutral, regional, linking, key, correlation)
            yield group, linked, scale


def _regional_forms(solver: Solver) -> tuple[Estimates, Estimates, Estimates]:
    """The three forms of the regional results that `link_correlated` takes."""
    chosen = solver.solve()
    solved_sections(solver, chosen, ())  # For its warnings.
    regional, results = linear(chosen.equivalence), solver.results
    if len(results.layout.artefacts) == 1 and not solver.reference.pilot:
        return results.estimates, results.estimates, regional
    # What ties the artefacts or dates together must not rest on the choice of contributors.
    everyone = solver.with_everyone()
    if not chosen.contributing.all() or solver.reference.method == "mean":
        solver.plan.notices.warn(
            "all_results_used",
            "So that the linked values do not depend on the regional reference value, all "
            "regional results tie the artefacts and dates together. A linked value can then "
            "differ a little from the regional one plus the offset.",
        )
    neutral = linear(everyone.comparable)
    own = neutral if everyone.merging is None else results.estimates.map(everyone.merging)
    return own, neutral, regional


@contextmanager
def _naming_the_exact(group: Group) -> Iterator[None]:
    try:
        yield
    except CovarianceError as error:
        raise InputError(
            f"The differences of {listed([group.linking[m] for m in error.members])}"
            f"{at(group.points[error.point])} have no uncertainty of their own, so they cannot be "
            "weighted. State one, or leave them out of linking_labs.",
            "/key",
        ) from None
