"""The offsets and the degrees of equivalence of a network at one point."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from keycomp.analysis.answers import Fields
from keycomp.analysis.network.branches import Branch
from keycomp.analysis.quantities import quantity_fields
from keycomp.core.coverage import CoverageRule, Summary
from keycomp.core.effective_dof import dof_of_sum

# A value, its standard uncertainty and its degrees of freedom.
Term = tuple[float, float, float]


@dataclass(frozen=True)
class Entry:
    """A row of the table."""

    lab: str
    branch: Branch | None
    """None for the key comparison."""
    linked: Term
    """In terms of its parent."""


def term_of(quantity: Fields) -> Term:
    return quantity["value"], quantity["standard_uncertainty"], quantity["dof"] or np.inf


def entries_at(
    point: str | None, key: dict[str, Term], branches: Sequence[Branch]
) -> Iterator[Entry]:
    yield from (Entry(lab, None, term) for lab, term in key.items())
    for branch in branches:
        for each in branch.links[point]["degrees_of_equivalence"]:
            if not each["linking"]:
                yield Entry(each["lab"], branch, term_of(each))


def equivalences(
    point: str | None, entries: Sequence[Entry], key_name: str, coverage: CoverageRule
) -> list[Fields]:
    sums = [[each.linked, *_offsets_above(each.branch, point)] for each in entries]
    labs = [each.lab for each in entries]
    names = [each.branch.name if each.branch else key_name for each in entries]
    return quantity_fields(_added(sums, coverage), with_en=True, lab=labs, comparison=names)[0]


def offsets(
    point: str | None, branches: Sequence[Branch], key_name: str, coverage: CoverageRule
) -> list[Fields]:
    if not branches:
        return []
    links = [branch.links[point] for branch in branches]
    sums = [[term_of(each.links[point]["offset"]) for each in b.path()] for b in branches]
    [fields] = quantity_fields(
        _added(sums, coverage),
        name=[branch.name for branch in branches],
        linked_to=[branch.parent.name if branch.parent else key_name for branch in branches],
        linking_labs=[link["linking_labs"] for link in links],
        consistency=[link["consistency"] for link in links],
    )
    return fields


def _offsets_above(branch: Branch | None, point: str | None) -> list[Term]:
    """Each is common to all that lies below it, so it counts once and does not average down."""
    above = branch.path()[1:] if branch else []
    return [term_of(each.links[point]["offset"]) for each in above]


def _added(sums: list[list[Term]], coverage: CoverageRule) -> Summary:
    """Sums of independent terms, as one row."""
    longest, nothing = max(map(len, sums)), (0.0, 0.0, np.inf)
    values, sizes, dofs = np.array([each + [nothing] * (longest - len(each)) for each in sums]).T
    of_several = dof_of_sum(list(np.square(sizes)), list(dofs))
    dof = np.where([len(each) > 1 for each in sums], of_several, dofs[0])[None]
    u = np.hypot.reduce(sizes, axis=0)[None]
    return Summary(values.sum(axis=0)[None], u, coverage.coverage_factor(dof), dof)
