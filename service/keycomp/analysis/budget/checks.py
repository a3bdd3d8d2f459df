"""Checks of a budget's nesting and names, before any arithmetic."""

from collections.abc import Collection, Iterator, Sequence

from keycomp.analysis.lookup import require_known
from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.text.phrases import at
from keycomp_schemas import Budget, Component


def all_components(budget: Budget, limits: Limits) -> list[Component]:
    """The components at every depth. Refuses one that is too deep, or not at its group's point."""

    def walk(
        components: Sequence[Component], pointer: str, point: str | None, depth: int
    ) -> Iterator[Component]:
        limits.check("max_nesting", depth, "levels of components", pointer, "Flatten them.")
        for index, component in enumerate(components):
            place = f"{pointer}/components/{index}"
            if point and component.point not in (None, point):
                raise InputError(
                    f'"{component.name}"{at(component.point)} is inside a component{at(point)}. '
                    "Remove one of the points.",
                    f"{place}/point",
                )
            yield component
            if component.components:
                yield from walk(component.components, place, point or component.point, depth + 1)

    return list(walk(budget.components, "", None, 1))


def check_names(budget: Budget, known: Collection[str]) -> None:
    """Refuse a correlation or a pairing of an unknown component, and one that is paired twice."""
    for index, entry in enumerate(budget.correlations or ()):
        for side, name in enumerate(entry.components):
            pointer = f"/correlations/{index}/components/{side}"
            require_known(name, known, "component", pointer, "budget")
    paired: set[str] = set()
    for index, names in enumerate(budget.paired_observations or ()):
        for side, name in enumerate(names):
            pointer = f"/paired_observations/{index}/{side}"
            require_known(name, known, "component", pointer, "budget")
            if name in paired:
                message = f'"{name}" is paired twice. Put all that were read together in one set.'
                raise InputError(message, pointer)
            paired.add(name)
