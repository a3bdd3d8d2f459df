"""A budget's tree of components at one point, as linear functions of its leaves."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from keycomp.core import covariance as cov
from keycomp.core.arrays import Floats
from keycomp.core.propagation.distributions import DIVISORS, Shape
from keycomp.errors import InputError
from keycomp.notices import Notices
from keycomp.wording import at, listed
from keycomp_schemas.budget import Component, ComponentCorrelation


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
    shape: Shape
    type_fractions: tuple[float, float]
    """The parts of its standard uncertainty that are of type A and of type B."""


class Tree:
    def __init__(self, entries: Sequence[tuple[int, Component]], point: str | None) -> None:
        self.point = point
        self.leaves: list[Leaf] = []
        self.nodes: list[Node] = []
        """Every node, each after its children."""
        self.top = self._level(entries, "", None)
        self.paired = np.zeros((1, 1), dtype=bool)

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
        drawn = Shape(shape, dof) if shape == "student_t" else Shape(shape or "normal")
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

    def correlation(
        self, entries: Sequence[ComponentCorrelation], notices: Notices
    ) -> Floats | None:
        """Between the leaves. A group's correlation is spread over them by regression."""
        by_name: dict[str, list[Node]] = {}
        for node in self.nodes:
            by_name.setdefault(node.component.name, []).append(node)
        by_name |= {node.component.name: [node] for node in self.top}
        pairs = [
            (index, self._only(by_name[first], index), self._only(by_name[second], index))
            for index, (first, second) in enumerate(entry.components for entry in entries)
            if first in by_name and second in by_name
        ]
        if not pairs:
            return None

        count = len(self.leaves)
        correlation, stated = np.eye(count), np.eye(count, dtype=bool)
        # Small groups first, so that each is complete inside before it is tied to another.
        for index, a, b in sorted(
            pairs, key=lambda p: p[1].coefficients.size + p[2].coefficients.size
        ):
            if stated[a.leaves, b.leaves].any():
                raise InputError(
                    f'The correlation of "{a.component.name}" and "{b.component.name}" is already '
                    "settled: by another entry, or because one holds the other. Remove it.",
                    f"/correlations/{index}",
                )
            block = np.outer(_loading(a, correlation), _loading(b, correlation))
            correlation[a.leaves, b.leaves] = entries[index].coefficient * block
            correlation[b.leaves, a.leaves] = entries[index].coefficient * block.T
            stated[a.leaves, b.leaves] = stated[b.leaves, a.leaves] = True
        self._check(correlation, notices)
        return correlation

    def _only(self, nodes: list[Node], index: int) -> Node:
        if len(nodes) > 1:
            message = f'Several nested components are named "{nodes[0].component.name}". Rename.'
            raise InputError(message, f"/correlations/{index}")
        return nodes[0]

    def _check(self, correlation: Floats, notices: Notices) -> None:
        try:
            cov.require_eigenvalues(correlation[None], -cov.NEGLIGIBLE)
        except cov.CovarianceError as error:
            names = listed([f'"{self.leaves[member].name}"' for member in error.members])
            raise InputError(
                f"The correlations of {names}{at(self.point)} are impossible: their matrix is "
                "not positive semi-definite. Lower the coefficients.",
                "/correlations",
            ) from None
        tied = zip(self.leaves, np.count_nonzero(correlation, axis=1) > 1, strict=True)
        if finite := [
            f'"{leaf.name}"' for leaf, is_tied in tied if is_tied and leaf.dof < math.inf
        ]:
            notices.warn(
                "dof_not_covered",
                "Welch-Satterthwaite does not cover correlated components with finite degrees of "
                f"freedom ({listed(finite)}{at(self.point)}). They count as one, with their "
                f"smallest, so the "
                "effective dof are approximate.",
                self.point,
            )


def _loading(node: Node, correlation: Floats) -> Floats:
    """The correlation of each of a node's leaves with the node."""
    largest = np.abs(node.coefficients).max()
    if not largest:
        return node.coefficients
    direction = node.coefficients / largest
    weighted: Floats = correlation[node.leaves, node.leaves] @ direction
    variance = float(direction @ weighted)
    return weighted / math.sqrt(variance) if variance > cov.NEGLIGIBLE else 0 * weighted
