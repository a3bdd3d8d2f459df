"""The pairs of a network. An offset that both entries hold cancels."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from keycomp.analysis.answers import Fields
from keycomp.analysis.comparison import Plan, comparison_points
from keycomp.analysis.context import JobContext
from keycomp.analysis.network.branches import Branch
from keycomp.analysis.network.table import Entry, Term, term_of
from keycomp.analysis.quantities import nan_as_none
from keycomp.core.arrays import Floats, ratio
from keycomp.core.coverage import CoverageRule
from keycomp.text.warnings import Notices
from keycomp_schemas import Coverage

# A whole comparison's own pairs at one point, and the same under the network's coverage.
OwnPairs = tuple[Fields, Fields]


def own_pairs(
    branch: Branch, coverage: Coverage, context: JobContext
) -> dict[str | None, OwnPairs]:
    """By point, for a comparison that is given whole."""
    assert branch.job.plan

    def solved(plan: Plan) -> dict[str | None, Fields]:
        return {each["point"]: each["pairwise"] for each in comparison_points(plan, ["pairwise"])}

    request, quiet = branch.job.plan.request, replace(context, notices=Notices())
    own = covered = solved(Plan(request, quiet))
    if coverage.probability and request.coverage != coverage:
        # Only for k: another coverage could change who is excluded, and so the pairs themselves.
        covered = solved(Plan(request.model_copy(update={"coverage": coverage}), quiet))
    return {point: (own[name], covered[name]) for point, name in branch.own_names.items()}


def pairwise(
    point: str | None,
    entries: Sequence[Entry],
    table: list[Fields],
    of_wholes: Mapping[int, OwnPairs],
    coverage: CoverageRule,
) -> Fields:
    """`table` has the entries' degrees of equivalence, and `of_wholes` is by comparison."""
    values = np.array([each["value"] for each in table])
    value, (u, dof) = values[:, None] - values, _uncertainties(point, entries)
    k = coverage.coverage_factor(dof)
    for index, (own, covered) in of_wholes.items():
        rows = [n for n, each in enumerate(entries) if each.branch and each.branch.index == index]
        labs, here = [entries[row].lab for row in rows], np.ix_(rows, rows)
        value[here], u[here] = _among(own, "value", labs), _among(own, "standard_uncertainty", labs)
        if coverage.factor is None:
            sizes = _among(covered, "standard_uncertainty", labs)
            k[here] = ratio(_among(covered, "expanded_uncertainty", labs), sizes, 0.0)
    np.fill_diagonal(u, 0.0)
    return {
        "labs": [each["lab"] for each in table],
        "comparisons": [each["comparison"] for each in table],
        "value": value.tolist(),
        "standard_uncertainty": u.tolist(),
        "expanded_uncertainty": (k * u).tolist(),
        "en": nan_as_none(ratio(value, k * u, np.nan)),
    }


def _among(pairs: Fields, field: str, labs: list[str]) -> Floats:
    places = [pairs["labs"].index(lab) for lab in labs]
    return np.array(pairs[field], dtype=float)[np.ix_(places, places)]


def _uncertainties(point: str | None, entries: Sequence[Entry]) -> tuple[Floats, Floats]:
    """Of each difference: its standard uncertainty, and its degrees of freedom."""
    own, paths = zip(*(_own_term_and_offsets(point, each) for each in entries), strict=True)
    branches = {branch.index: branch for path in paths for branch in path}
    offsets = [term_of(branch.links[point]["offset"]) for branch in branches.values()]
    held = [{branch.index for branch in path} for path in paths]
    holds = np.array([[index in each for index in branches] for each in held], dtype=float)
    _, sizes, dofs = np.array([*own, *offsets]).T
    scale = sizes.max() or 1.0

    def summed(terms: Floats) -> Floats:
        """Over both entries' own terms, and the offsets that only one of them holds."""
        of_first: Floats = terms[: len(own), None] + (holds * terms[len(own) :]) @ (1 - holds).T
        return of_first + of_first.T

    variances = np.square(sizes / scale)
    variance, spread = summed(variances), summed(np.square(variances) / dofs)
    return scale * np.sqrt(variance), ratio(np.square(variance), spread, np.inf)


def _own_term_and_offsets(point: str | None, entry: Entry) -> tuple[Term, list[Branch]]:
    branch = entry.branch
    if branch is None:
        return entry.linked, []
    if not branch.own:
        # By least squares, a linked value is no sum of two independent terms.
        return entry.linked, branch.path()[1:]
    return branch.own[point][entry.lab], branch.path()
