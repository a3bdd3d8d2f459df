"""Part of stage 1: what laboratories inherit from their sources."""

from functools import cached_property

import numpy as np

from keycomp.analysis.comparison.stacks.stack import Stack
from keycomp.analysis.lookup import numbered
from keycomp.core import covariance as cov
from keycomp.core.arrays import Floats, diagonal
from keycomp.core.steps.traceability import shared_variance
from keycomp.errors import InputError
from keycomp.text.phrases import at
from keycomp.text.warnings import Notices


class Inheritance:
    """The errors that a stack's laboratories inherit, with variances in its scaled unit."""

    def __init__(self, stack: Stack, scale: Floats) -> None:
        self.stack, self.scale, labs = stack, scale, stack.labels.labs
        others = (name for link in stack.traceability for name in (link.lab, link.source))
        self.index_of = numbered([*labs, *others])
        self.u = np.full((len(stack.points), len(self.index_of)), np.inf)
        # Of a laboratory's several results, the smallest uncertainty is what all can share.
        reported = np.where(stack.has_uncertainty, stack.u, np.inf)
        self.u[:, : len(labs)] = np.minimum.reduceat(reported, stack.labels.starts, axis=1)

    @staticmethod
    def of(stack: Stack, scale: Floats) -> "Inheritance | None":
        concerned = stack.traceability or not stack.passed_on.keys().isdisjoint(stack.labels.labs)
        return Inheritance(stack, scale) if concerned else None

    @cached_property
    def _shared(self) -> Floats:
        links, labs, index_of = self.stack.traceability, self.stack.labels.labs, self.index_of
        stated = {
            index_of[link.lab]: link.shared_uncertainty
            for link in links
            if link.shared_uncertainty is not None
        }
        source_of = {index_of[link.lab]: index_of[link.source] for link in links}
        passed_on = np.array([self.stack.passed_on.get(lab, 0.0) for lab in labs])
        shared = shared_variance(self.u, source_of, stated, passed_on)
        present = np.isfinite(self.u[:, : len(labs)])
        shared /= np.square(self.scale)[:, None, None]
        return np.where(present[:, :, None] & present[:, None, :], shared, 0.0)

    @cached_property
    def between_labs(self) -> Floats:
        """(points, labs, labs), with zeros on the diagonal."""
        return np.where(np.eye(len(self.stack.labels.labs), dtype=bool), 0.0, self._shared)

    def within_labs(self, covariance: Floats) -> Floats:
        """Raise the covariance of a laboratory's results to what it inherits or passes on."""
        labels = self.stack.labels
        if len(labels) == len(labels.labs):
            return covariance
        least = diagonal(self._shared)[:, labels.lab_of, None]
        return np.maximum(cov.dense(covariance), self.stack.repeats() * least)

    def require_known_sources(self) -> None:
        if (unknown := np.isinf(self.between_labs)).any():
            labs, (point, first, second) = self.stack.labels.labs, np.argwhere(unknown)[0]
            raise InputError(
                f"{labs[first]} and {labs[second]} share a source that has no result with an "
                f"uncertainty{at(self.stack.points[point])}. "
                "Give the shared_uncertainty that each inherits there.",
                "/traceability",
            )

    def warn_of_claims(self, notices: Notices) -> None:
        """Warn of a laboratory that claims less than its source, or inherits more than it has."""
        links = self.stack.traceability
        heir = self.u[:, [self.index_of[link.lab] for link in links]]
        source = self.u[:, [self.index_of[link.source] for link in links]]
        shared = np.array([link.shared_uncertainty or 0.0 for link in links])
        least = np.where((heir < source) & (source < np.inf), source, shared)
        claims_less, shares_more = heir < least, (shared > source) & (heir < np.inf)
        for row, column in np.argwhere(claims_less | shares_more).tolist():
            point, link, cell = self.stack.points[row], links[column], (row, column)
            if claims_less[cell]:
                notices.warn(
                    "claims_less_than_source",
                    f"{link.lab} claims a standard uncertainty of {heir[cell]:g}{at(point)}, "
                    f"less than the {least[cell]:g} of its source {link.source}. "
                    "Ask how it is traceable.",
                    point,
                    link.lab,
                )
            if shares_more[cell]:
                notices.warn(
                    "shares_more_than_source",
                    f"{link.lab} inherits {shared[column]:g}{at(point)}, "
                    f"more than the {source[cell]:g} that its source {link.source} claims. "
                    "Check shared_uncertainty.",
                    point,
                    link.lab,
                )
