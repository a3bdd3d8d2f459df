"""Which comparison of a network is linked to which."""

from keycomp.analysis.lookup import require_known
from keycomp.errors import InputError
from keycomp.text.phrases import listed, quoted
from keycomp_schemas import Network


def parents_first(network: Network) -> dict[int, int | None]:
    """The index of each comparison's parent, or None for the key. A parent comes before its own."""
    parents = _parents(network)
    ordered: dict[int, int | None] = {}
    while ready := [
        index
        for index, parent in parents.items()
        if index not in ordered and (parent is None or parent in ordered)
    ]:
        ordered |= {index: parents[index] for index in ready}
    if unreached := [index for index in parents if index not in ordered]:
        circle = _circle_above(unreached[0], parents)
        names = listed(quoted(network.comparisons[index].name for index in circle))
        message = f"The links of {names} go in a circle, and never reach the key comparison."
        raise InputError(message, f"/comparisons/{circle[0]}/linked_to")
    return ordered


def _parents(network: Network) -> dict[int, int | None]:
    index_of: dict[str | None, int | None] = {network.key_name: None}
    for index, comparison in enumerate(network.comparisons):
        if index_of.setdefault(comparison.name, index) != index:
            message = f'Two comparisons are named "{comparison.name}". Give each its own name.'
            raise InputError(message, f"/comparisons/{index}/name")
    parents = {}
    for index, comparison in enumerate(network.comparisons):
        pointer = f"/comparisons/{index}/linked_to"
        require_known(comparison.linked_to, index_of, "comparison", pointer, "network")
        parents[index] = parent = index_of.get(comparison.linked_to)
        if parent is not None and network.comparisons[parent].method == "least_squares":
            raise InputError(
                f'"{comparison.linked_to}" is linked by least_squares, so it has no one offset to '
                f'pass on to "{comparison.name}". Link it by another method.',
                pointer,
            )
    return parents


def _circle_above(start: int, parents: dict[int, int | None]) -> list[int]:
    path, index = [start], parents[start]
    while index is not None and index not in path:
        path.append(index)
        index = parents[index]
    return path[path.index(start if index is None else index) :]
