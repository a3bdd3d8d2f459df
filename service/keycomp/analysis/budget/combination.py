"""The law of propagation over a budget's leaves."""

import numpy as np

from keycomp.analysis.answers import Fields
from keycomp.analysis.budget.components import ComponentTree, Node
from keycomp.analysis.budget.correlations import Correlations
from keycomp.analysis.budget.measurand import Measurand
from keycomp.analysis.quantities import quantity_fields
from keycomp.core.arrays import Floats, Indices, outer, power_of_two, ratio, run_starts
from keycomp.core.coverage import CoverageRule
from keycomp.core.error_sources import Owner, Source
from keycomp.core.estimates import Estimates


class Combination:
    """Combines the leaves' errors, each scaled to unit variance, into any linear function.

    Correlated leaves count as one group in the effective degrees of freedom.
    """

    def __init__(
        self, tree: ComponentTree, correlations: Correlations, coverage: CoverageRule
    ) -> None:
        self.basis = correlations.basis
        correlation = self.basis.correlation if self.basis else correlations.matrix
        self.tree, self.correlation, self.coverage = tree, correlation, coverage
        dof = np.array([[leaf.dof for leaf in tree.leaves]])
        self.order = np.arange(dof.shape[1])
        self.source = Source(Owner.LABORATORY, np.ones(dof.shape), dof)
        if correlation is not None:
            group_of = _groups((correlation != 0) | correlations.paired)
            self.order = order = np.argsort(group_of, kind="stable")
            covariance = correlation[np.ix_(order, order)][None]
            self.source = Source(
                Owner.LABORATORY, covariance, dof[:, order], run_starts(group_of[order])
            )
        lines = self._uncertainties(tree.matrix(tree.nodes))
        self._of_node = {id(node): line for node, line in zip(tree.nodes, lines, strict=True)}
        self.u = np.array([self._of_node[id(node)]["standard_uncertainty"] for node in tree.top])
        """Of the top-level components."""

    def estimates(self, rows: Floats) -> tuple[Estimates, Floats]:
        """Turn rows of coefficients on the leaves into estimates, and give the unit of each.

        Each has a unit near its own size, so that no square overflows.
        """
        if self.basis:
            rows = self.basis.coefficients(rows)
        scale = power_of_two(np.abs(rows).max(axis=1))
        sensitivity = (rows[:, self.order] / scale[:, None])[None]
        return Estimates(np.zeros((1, len(rows))), {self.source: sensitivity}), scale

    def _uncertainties(self, rows: Floats) -> list[Fields]:
        estimates, scale = self.estimates(rows)
        [lines] = quantity_fields(estimates.summary(self.coverage))
        for fields, size in zip(lines, scale.tolist(), strict=True):
            fields["standard_uncertainty"] *= size
            fields["expanded_uncertainty"] *= size
        return lines

    def coefficients(self, measurand: Measurand) -> Floats:
        parts = zip(measurand.gradient, self.tree.top, strict=True)
        return np.concatenate([sensitivity * node.coefficients for sensitivity, node in parts])

    def of(self, measurand: Measurand) -> Fields:
        """A measurand's combined uncertainty, its subtotals, and each component's part in it."""
        total = self.coefficients(measurand)
        by_type = np.array([leaf.type_fractions for leaf in self.tree.leaves]).T * total
        combined, type_a, type_b = self._uncertainties(np.vstack([total, by_type]))
        combined["value"] = measurand.value
        direction = ratio(total, np.array(combined["standard_uncertainty"]), 0.0)
        shares = direction * self._correlation_with(direction)
        return {
            "combined": combined,
            "type_a": type_a,
            "type_b": type_b,
            "components": self._contributions(self.tree.top, measurand.gradient.tolist(), shares),
        }

    def _correlation_with(self, direction: Floats) -> Floats:
        """Each leaf's correlation with a function of the leaves that has unit variance."""
        if self.basis:
            return self.basis.mixing @ (self.basis.correlation @ self.basis.coefficients(direction))
        return direction if self.correlation is None else self.correlation @ direction

    def covariance(self, measurands: list[Measurand]) -> Floats:
        """The covariance of several measurands, each in the unit that `estimates` gives it."""
        estimates, _ = self.estimates(np.array([self.coefficients(each) for each in measurands]))
        matrix: Floats = estimates.covariance[0] * outer(np.sign(estimates.variance[0]))
        return matrix

    def _contributions(
        self, nodes: list[Node], sensitivities: list[float], shares: Floats
    ) -> list[Fields]:
        lines = []
        for node, sensitivity in zip(nodes, sensitivities, strict=True):
            uncertainty = self._of_node[id(node)]
            u = uncertainty["standard_uncertainty"]
            line = {
                "name": node.component.name,
                "value": node.value,
                "standard_uncertainty": u,
                "sensitivity": sensitivity,
                "contribution": abs(sensitivity) * u,
                "share": float(shares[node.leaves].sum()),
                "dof": uncertainty["dof"] if u else node.component.dof,
            }
            if node.children:
                inner = [sensitivity * child.component.sensitivity for child in node.children]
                line["components"] = self._contributions(node.children, inner, shares)
            lines.append(line)
        return lines


def _groups(tied: np.ndarray) -> Indices:
    """A number for each leaf, which is the same for leaves that are tied at any remove."""
    from scipy.sparse.csgraph import connected_components  # Slow to import, and seldom needed.

    labels: Indices = connected_components(tied, directed=False)[1].astype(np.intp)
    return labels
