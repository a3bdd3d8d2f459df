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
    shape: InputDistribution
    type_fractions: tuple[float, float]
    """The parts of its standard uncertainty that are of type A and of type B."""


class ComponentTree:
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
        first, value = len(self.leaves), component.value or 0.0
        if component.components:
            children = self._level(list(enumerate(component.components)), pointer, kind)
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
            return Node(
                component, pointer, value, leaves, np.concatenate(parts), observed, children
            )

        u, dof, shape = component.u, component.dof or math.inf, component.distribution
        if readings := component.observations:
            offsets = np.array(readings) - readings[0]
            value, dof = readings[0] + float(offsets.mean()), len(readings) - 1.0
            u = float(offsets.std(ddof=1)) / math.sqrt(len(readings))
            kind, shape = kind or "A", shape or "student_t"
        elif component.half_width is not None:
            u, kind = component.half_width / DIVISORS[shape or ""], kind or "B"
        fractions = (float(kind == "A"), float(kind == "B"))
        if component.type_a is not None and component.type_b is not None:
            fractions = (component.type_a / u, component.type_b / u) if u else (1.0, 0.0)
        drawn = (
            InputDistribution(shape, dof)
            if shape == "student_t"
            else InputDistribution(shape or "normal")
        )
        self.leaves.append(Leaf(component.name, dof, drawn, fractions))
        return Node(
            component, pointer, value, slice(first, first + 1), np.array([u]), bool(readings)
        )

    def matrix(self, nodes: Sequence[Node]) -> Floats:
        """(nodes, leaves): each node's coefficients."""
        matrix = np.zeros((len(nodes), len(self.leaves)))
        for row, node in zip(matrix, nodes, strict=True):
            row[node.leaves] = node.coefficients
        return matrix
