"""Each comparison of a network, as a link to its parent."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from keycomp.analysis.answers import Fields
from keycomp.analysis.context import JobContext
from keycomp.analysis.link import EquivalenceTable, LinkJob
from keycomp.analysis.network.tree import parents_first
from keycomp.errors import InputError
from keycomp_schemas import Link, Network
from keycomp_schemas.network import NetworkComparison


@dataclass(frozen=True)
class Branch:
    """A comparison that has been linked to its parent. Its points have the key's names."""

    index: int
    comparison: NetworkComparison
    parent: "Branch | None"
    job: LinkJob
    links: dict[str | None, Fields]
    """By point, as a link's answer has it."""
    own: EquivalenceTable
    """Its degrees of equivalence before the link. Empty for least_squares."""
    own_names: dict[str | None, str | None]
    """What its link calls each point."""

    @property
    def name(self) -> str:
        return self.comparison.name

    def path(self) -> list["Branch"]:
        """Itself, and each comparison between it and the key."""
        return [self, *self.parent.path()] if self.parent else [self]


def solve_branches(network: Network, key: EquivalenceTable, context: JobContext) -> list[Branch]:
    """In the request's order. Each is refused before it starts, if the work so far is too much."""
    branches: dict[int, Branch] = {}
    work = 0.0
    for index, parent_index in parents_first(network).items():
        comparison = network.comparisons[index]
        parent = None if parent_index is None else branches[parent_index]
        context.notices.prefix = f"{comparison.name}: "
        with refusals_naming(comparison.name, index):
            link = _link_of(network, comparison, parent)
            above = parent.own if parent else key
            job = LinkJob(link, context, parents_table=above)
            job.check_size(more_work=work)
            work += job.work()
            branches[index] = _solved(index, comparison, parent, job, above)
    context.notices.prefix = ""
    return [branches[index] for index in sorted(branches)]


@contextmanager
def refusals_naming(name: str, index: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        error.reword(f"{name}: {error.lead}", error.suggested)
        for fault in error.faults:
            # A link's key is its parent's table, which is no field of its own entry.
            own = "" if fault.pointer.startswith("/key") else fault.pointer
            fault.pointer = f"/comparisons/{index}{own}"
        raise


def _link_of(network: Network, comparison: NetworkComparison, parent: Branch | None) -> Link:
    """Its parts have been checked already."""
    fields = {name: getattr(comparison, name) for name in comparison.model_fields_set}
    fields = {name: value for name, value in fields.items() if name not in ("name", "linked_to")}
    if parent and parent.comparison.point_names:
        fields["point_names"] = _names_through(comparison, parent.comparison.point_names)
    return Link.model_construct(
        unit=network.unit, coverage=network.coverage, key=network.key, **fields
    )


def _names_through(comparison: NetworkComparison, of_parent: dict[str, str]) -> dict[str, str]:
    """A point that has its parent's name for it takes the key's too."""
    whole, own = comparison.regional_comparison, comparison.point_names or {}
    entries = whole.results if whole else comparison.regional or ()
    names = {entry.point: entry.point for entry in entries if entry.point} | own
    return {point: of_parent.get(name, name) for point, name in names.items()}


def _solved(
    index: int,
    comparison: NetworkComparison,
    parent: Branch | None,
    job: LinkJob,
    parents_table: EquivalenceTable,
) -> Branch:
    points = {point["point"]: point for point in job.points()}
    # A link of one point needs its name on only one side.
    is_unnamed = len(parents_table) == 1 and points.keys().isdisjoint(parents_table)
    names = dict(zip(parents_table if is_unnamed else points, points, strict=True))
    links = {name: points[own_name] for name, own_name in names.items()}
    own = {name: job.regional[own_name] for name, own_name in names.items() if job.regional}
    return Branch(index, comparison, parent, job, links, own, names)
