"""A key comparison and all that are linked to it, as one table."""

from collections.abc import Mapping, Sequence
from typing import Any

from keycomp.analysis.answers import Fields, answer_fields, refusing_overflow, validate_answer
from keycomp.analysis.context import JobContext
from keycomp.analysis.cost.units import PER_MATRIX_CELL
from keycomp.analysis.link import EquivalenceTable, table_of
from keycomp.analysis.network.branches import Branch, refusals_naming, solve_branches
from keycomp.analysis.network.pairs import OwnPairs, own_pairs, pairwise
from keycomp.analysis.network.table import Entry, entries_at, equivalences, offsets
from keycomp.analysis.quantities import coverage_rule
from keycomp.limits import DEFAULT_LIMITS, Limits
from keycomp.requests.validation import validate_request
from keycomp_schemas import LinkedNetwork, Network

_MATRICES_OF_PAIRS = 4


def network(
    request: Network | Mapping[str, Any], *, limits: Limits = DEFAULT_LIMITS
) -> LinkedNetwork:
    """One table of a key comparison and all the comparisons that are linked to it.

    >>> def table(**values):
    ...     return [{"lab": n, "value": x, "standard_uncertainty": 1} for n, x in values.items()]
    >>> regional = {"name": "Regional", "regional": table(NRC=-1, INTI=3)}
    >>> later = {"name": "Bilateral", "linked_to": "Regional", "regional": table(INTI=0, UTE=1)}
    >>> [point] = network({"key": table(NRC=1), "comparisons": [regional, later]}).points
    >>> [(each.lab, each.value) for each in point.degrees_of_equivalence]
    [('NRC', 1.0), ('INTI', 5.0), ('UTE', 6.0)]
    """
    checked, context = validate_request(Network, request, limits), JobContext.within(limits)
    key = table_of(checked.key, "/key", limits, context.notices)
    branches = solve_branches(checked, key, context)
    with refusing_overflow():
        points = _points(checked, key, branches, context)
    method = {"comparisons": {branch.name: branch.job.method() for branch in branches}}
    return validate_answer(LinkedNetwork, answer_fields(checked, points, context.notices, method))


def _points(
    request: Network, key: EquivalenceTable, branches: Sequence[Branch], context: JobContext
) -> list[Fields]:
    coverage, key_name = coverage_rule(request.coverage), request.key_name
    linked = {point: [each for each in branches if point in each.links] for point in key}
    entries = {point: list(entries_at(point, key[point], linked[point])) for point in key}
    of_wholes = _pairs_of_wholes(request, entries, branches, context) if request.include else None
    points = []
    for point in key:
        table = equivalences(point, entries[point], key_name, coverage)
        fields: Fields = {
            "point": point,
            "offsets": offsets(point, linked[point], key_name, coverage),
            "degrees_of_equivalence": table,
        }
        if of_wholes is not None:
            here = {index: each[point] for index, each in of_wholes.items() if point in each}
            fields["pairwise"] = pairwise(point, entries[point], table, here, coverage)
        points.append(fields)
    return points


def _pairs_of_wholes(
    request: Network,
    entries: Mapping[str | None, list[Entry]],
    branches: Sequence[Branch],
    context: JobContext,
) -> dict[int, dict[str | None, OwnPairs]]:
    """By comparison and point, once all pairs are known to be within the limits."""
    cells = _MATRICES_OF_PAIRS * sum(len(each) ** 2 for each in entries.values())
    context.limits.check_cells(cells, "Send fewer points at a time, or leave out include.")
    work = (PER_MATRIX_CELL + len(branches)) * cells + sum(each.job.work() for each in branches)
    context.limits.check_work(work)
    of_wholes = {}
    for branch in branches:
        if plan := branch.job.plan:
            with refusals_naming(branch.name, branch.index):
                plan.check_size(pairs=True, runs=2, more_work=work)
                work += 2 * plan.work(plan.request.reference, pairs=True)
                of_wholes[branch.index] = own_pairs(branch, request.coverage, context)
    return of_wholes
