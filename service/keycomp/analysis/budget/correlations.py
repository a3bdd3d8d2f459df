"""The correlations between a budget's leaves: those of paired observations, and those stated."""

import math

import numpy as np

from keycomp.analysis.budget.components import ComponentTree, Node
from keycomp.core import covariance as cov
from keycomp.core.arrays import Floats, Indices, Mask
from keycomp.core.propagation.pairing import basis_for, sample_correlation, telling_correlation
from keycomp.errors import InputError
from keycomp.text.phrases import at, listed, quoted
from keycomp.text.warnings import Notices
from keycomp_schemas import Budget


class Correlations:
    """The correlation `matrix` of the leaves at one point, or None if they are independent."""

    def __init__(self, tree: ComponentTree, budget: Budget, notices: Notices) -> None:
        self.tree, self.notices = tree, notices
        self._by_name: dict[str, list[Node]] = {}
        for node in tree.nodes:
            self._by_name.setdefault(node.component.name, []).append(node)
        self._by_name |= {node.component.name: [node] for node in tree.top}
        self._matrix = np.eye(len(tree.leaves))
        self.paired: Mask = self._matrix > 0
        self._series: list[Floats] = []
        self.groups: list[Indices] = []
        """The leaves of each set of paired observations."""
        for index, names in enumerate(budget.paired_observations or ()):
            self._pair(names, f"/paired_observations/{index}")
        self._settled = self.paired.copy()
        any_stated = self._add_stated(budget)
        self.matrix: Floats | None = self._matrix if any_stated or self.groups else None
        if any_stated:
            self._check()
        self.basis = None
        if self.groups:
            self.basis = basis_for(self._matrix, list(zip(self.groups, self._series, strict=True)))
        self._warn_of_unpaired()

    def _named(self, name: str, pointer: str) -> Node:
        if len(self._by_name[name]) > 1:
            raise InputError(f'Several nested components are named "{name}". Rename.', pointer)
        return self._by_name[name][0]

    def _pair(self, names: list[str], pointer: str) -> None:
        nodes = [self._named(name, pointer) for name in names if name in self._by_name]
        series = [node.component.observations or [] for node in nodes]
        where = at(self.tree.point)
        for node, readings in zip(nodes, series, strict=True):
            if not readings or len(readings) != len(series[0]):
                first = f'"{nodes[0].component.name}" {len(series[0])}'
                problem = f"{len(readings)} observations, and {first}"
                if not readings:
                    problem = "no observations of its own"
                raise InputError(
                    f'"{node.component.name}"{where} has {problem}. Paired components need one '
                    "reading each for every time.",
                    pointer,
                )
        if len(nodes) > 1:
            leaves = np.array([node.leaves.start for node in nodes])
            self._matrix[np.ix_(leaves, leaves)] = sample_correlation(np.array(series))
            self.paired[np.ix_(leaves, leaves)] = True
            self.groups.append(leaves)
            self._series.append(np.array(series))

    def _add_stated(self, budget: Budget) -> bool:
        """Enter the stated correlations, and say whether there are any at this point.

        That of a group is spread over its leaves by regression.
        """
        pairs = []
        for index, entry in enumerate(budget.correlations or ()):
            if self._by_name.keys() >= set(entry.components):
                nodes = [self._named(name, f"/correlations/{index}") for name in entry.components]
                pairs.append((index, entry.coefficient, nodes))
        # Small groups first, so that each is complete inside before it is tied to another.
        pairs.sort(key=lambda pair: sum(node.coefficients.size for node in pair[2]))
        for index, coefficient, (a, b) in pairs:
            if self._settled[a.leaves, b.leaves].any():
                raise InputError(
                    f'The correlation of "{a.component.name}" and "{b.component.name}" is already '
                    "settled: by another entry, by paired_observations, or because one holds the "
                    "other. Remove it.",
                    f"/correlations/{index}",
                )
            block = coefficient * np.outer(_loading(a, self._matrix), _loading(b, self._matrix))
            self._matrix[a.leaves, b.leaves], self._matrix[b.leaves, a.leaves] = block, block.T
            self._settled[a.leaves, b.leaves] = self._settled[b.leaves, a.leaves] = True
        return bool(pairs)

    def _check(self) -> None:
        leaves, point = self.tree.leaves, self.tree.point
        try:
            cov.require_eigenvalues(self._matrix[None], -cov.NEGLIGIBLE)
        except cov.CovarianceError as error:
            names = listed([f'"{leaves[member].name}"' for member in error.members])
            raise InputError(
                f"The correlations of {names}{at(point)} are impossible: their matrix is not "
                "positive semi-definite. Lower the coefficients.",
                "/correlations",
            ) from None
        tied = zip(leaves, ((self._matrix != 0) & ~self.paired).any(axis=1), strict=True)
        if finite := quoted(leaf.name for leaf, is_tied in tied if is_tied and leaf.dof < math.inf):
            self.notices.warn(
                "dof_not_covered",
                "Welch-Satterthwaite does not cover correlated components with finite degrees of "
                f"freedom ({listed(finite)}{at(point)}). They count as one, with their smallest, "
                "so the effective dof are approximate.",
                point,
            )

    def _warn_of_unpaired(self) -> None:
        by_count: dict[int, list[Node]] = {}
        for node in self.tree.nodes:
            by_count.setdefault(len(node.component.observations or ()), []).append(node)
        for count, nodes in by_count.items():
            if count < 3 or len(nodes) < 2:
                continue
            leaves = [node.leaves.start for node in nodes]
            correlation = sample_correlation(
                np.array([node.component.observations for node in nodes])
            )
            size = np.abs(correlation) * ~self._settled[np.ix_(leaves, leaves)]
            if (strong := (size > telling_correlation(count)).any(axis=1)).any():
                names = listed([f'"{nodes[row].component.name}"' for row in np.flatnonzero(strong)])
                self.notices.warn(
                    "unpaired_observations",
                    f"{names}{at(self.tree.point)} have {count} observations each, correlated by "
                    f"up to {size.max():.2f}, but count as independent. If they were taken "
                    "together, list them in paired_observations.",
                    self.tree.point,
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
