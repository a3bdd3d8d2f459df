"""A budget's tree of components at one point, as linear functions of its leaves."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from keycomp.core.arrays import Floats
from keycomp.core.propagation.distributions import DIVISORS, InputDistribution
from keycomp.errors import InputError
from keycomp.text.phrases import at
from keycomp_schemas.budget import Component


@dataclass
class Node:
    """A component. Its error is `coefficients` times the standardised errors of its `leaves`."""

    component: Component
    pointer: str
    value: float
    leaves: slice
    coefficients: Floats
    observed: bool
    """Whether it is observations, or holds any."""
    children: list["Node"] = field(default_factory=list)


@dataclass(frozen=True)
class Leaf:
    name: str
    dof: float
    distribution: InputDistribution
    type_fractions: tuple[float, float]
    """The parts of its standard uncertainty that are of type A and of type B."""


class ComponentTree:
    """The components that count at one point. `entries` have their indexes in the request."""

    def __init__(self, entries: Sequence[tuple[int, Component]], point: str | None) -> None:
        self.point = point
        self.leaves: list[Leaf] = []
        self.nodes: list[Node] = []
        """Every node, each after its children."""
        self.top = self._level(entries, "", None)

    def _level(
        self, entries: Sequence[tuple[int, Component]], pointer: str, inherited: str | None
    ) -> list[Node]:
        nodes: dict[str, Node] = {}
        for index, component in entries:
            place = f"{pointer}/components/{index}"
            if component.point not in (None, self.point):
                continue
            if component.name in nodes:
                raise InputError(
                    f'Two components are named "{component.name}"{at(self.point)}. Rename one, '
                    "or give each its own point.",
                    f"{place}/name",
                )
            if node := self._node(component, place, component.type or inherited):
                nodes[component.name] = node
                self.nodes.append(node)
        return list(nodes.values())

    def _node(self, component: Component, pointer: str, kind: str | None) -> Node | None:
        """Make a component's node. `kind` is its type, A or B, or that of a group round it."""
        if component.components:
            return self._group(component, pointer, kind)
        value, u, leaf = _evaluate_leaf(component, kind)
        self.leaves.append(leaf)
        leaves = slice(len(self.leaves) - 1, len(self.leaves))
        return Node(component, pointer, value, leaves, np.array([u]), bool(component.observations))

    def _group(self, component: Component, pointer: str, kind: str | None) -> Node | None:
        """A component made of others. None if none of them counts at this point."""
        first, value = len(self.leaves), component.value or 0.0
        children = self._level(list(enumerate(component.components or ())), pointer, kind)
        if not children:
            return None
        observed = any(child.observed for child in children)
        if value and observed:
            raise InputError(
                f'"{component.name}" has a value, and holds observations whose mean would be '
                "added to it. Remove the value.",
                f"{pointer}/value",
            )
        value += sum(child.component.sensitivity * child.value for child in children)
        parts = [child.component.sensitivity * child.coefficients for child in children]
        leaves = slice(first, len(self.leaves))
        return Node(component, pointer, value, leaves, np.concatenate(parts), observed, children)

    def matrix(self, nodes: Sequence[Node]) -> Floats:
        """(nodes, leaves): each node's coefficients."""
        matrix = np.zeros((len(nodes), len(self.leaves)))
        for row, node in zip(matrix, nodes, strict=True):
            row[node.leaves] = node.coefficients
        return matrix


def _evaluate_leaf(component: Component, kind: str | None) -> tuple[float, float, Leaf]:
    """The value and the standard uncertainty of a component with none inside it, and its leaf."""
    value, u = component.value or 0.0, component.u
    dof, name = component.dof or math.inf, component.distribution
    if readings := component.observations:
        offsets = np.array(readings) - readings[0]
        value, dof = readings[0] + float(offsets.mean()), len(readings) - 1.0
        u = float(offsets.std(ddof=1)) / math.sqrt(len(readings))
        kind, name = kind or "A", name or "student_t"
    elif component.half_width is not None:
        u, kind = component.half_width / DIVISORS[name or ""], kind or "B"
    fractions = (float(kind == "A"), float(kind == "B"))
    if component.type_a is not None and component.type_b is not None:
        fractions = (component.type_a / u, component.type_b / u) if u else (1.0, 0.0)
    distribution = InputDistribution(name or "normal", dof if name == "student_t" else math.inf)
    return value, u, Leaf(component.name, dof, distribution, fractions)
