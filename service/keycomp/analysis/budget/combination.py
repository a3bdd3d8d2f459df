"""The law of propagation over a budget's leaves."""

import numpy as np

from keycomp.analysis.answers import Fields, quantity_fields
from keycomp.analysis.budget.components import ComponentTree, Node
from keycomp.analysis.budget.correlations import Correlations
from keycomp.analysis.budget.measurand import Measurand
from keycomp.core.arrays import Floats, Indices, outer, power_of_two, ratio, run_starts
from keycomp.core.coverage import CoverageRule
from keycomp.core.error_sources import Owner, Source
from keycomp.core.estimates import Estimates


class Combination:
    """Each leaf's error has unit variance. Correlated leaves are one group in the effective dof."""

    def __init__(
        self, tree: ComponentTree, correlations: Correlations, coverage: CoverageRule
    ) -> None:
        correlation = correlations.matrix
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
        self.own = {id(node): line for node, line in zip(tree.nodes, lines, strict=True)}
        self.u = np.array([self.own[id(node)]["standard_uncertainty"] for node in tree.top])
        """Of the top-level components."""

    def estimates(self, rows: Floats) -> tuple[Estimates, Floats]:
        """From rows of coefficients on the leaves, each in a unit of its own; and those units."""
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
        total = self.coefficients(measurand)
        by_type = np.array([leaf.type_fractions for leaf in self.tree.leaves]).T * total
        combined, type_a, type_b = self._uncertainties(np.vstack([total, by_type]))
        combined["value"] = measurand.value
        direction = ratio(total, np.array(combined["standard_uncertainty"]), 0.0)
        shares = direction * (
            direction if self.correlation is None else self.correlation @ direction
        )
        return {
            "combined": combined,
            "type_a": type_a,
            "type_b": type_b,
            "components": self._contributions(self.tree.top, measurand.gradient.tolist(), shares),
        }

    def covariance(self, measurands: list[Measurand]) -> Floats:
        """With each in a unit of its own."""
        estimates, _ = self.estimates(np.array([self.coefficients(each) for each in measurands]))
        matrix: Floats = estimates.covariance[0] * outer(np.sign(estimates.variance[0]))
        return matrix

    def _contributions(
        self, nodes: list[Node], sensitivities: list[float], shares: Floats
    ) -> list[Fields]:
        lines = []
        for node, sensitivity in zip(nodes, sensitivities, strict=True):
            own = self.own[id(node)]
            u = own["standard_uncertainty"]
            line = {
                "name": node.component.name,
                "value": node.value,
                "standard_uncertainty": u,
                "sensitivity": sensitivity,
                "contribution": abs(sensitivity) * u,
                "share": float(shares[node.leaves].sum()),
                "dof": own["dof"] if u else node.component.dof,
            }
            if node.children:
                inner = [sensitivity * child.component.sensitivity for child in node.children]
                line["components"] = self._contributions(node.children, inner, shares)
            lines.append(line)
        return lines


def _groups(tied: np.ndarray) -> Indices:
    from scipy.sparse.csgraph import connected_components  # Slow to import, and seldom needed.

    labels: Indices = connected_components(tied, directed=False)[1].astype(np.intp)
    return labels
