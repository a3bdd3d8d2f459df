"""The results of a stack on their way from one stage to the next."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from keycomp.analysis.comparison.stacks.stack import Labels, Stack
from keycomp.analysis.comparison.stacks.traceability import Inheritance
from keycomp.core import covariance as cov
from keycomp.core.arrays import Floats, Mask
from keycomp.core.error_sources import Owner, Source
from keycomp.core.estimates import Estimates
from keycomp.errors import InputError
from keycomp.text.phrases import at, listed, on


@dataclass(frozen=True)
class Results:
    """In the user's unit they are centre + scale × estimate. The masks are as in `Stack`."""

    stack: Stack
    labels: Labels
    estimates: Estimates
    present: Mask
    in_reference: Mask
    in_reference_labs: Mask
    scale: Floats
    """(points,)"""
    centre: Floats
    """(points, artefacts)"""
    reported: Source
    """The errors of the reported results."""
    direct_pairs: Inheritance | None = None
    """Traceability that enters the pairs alone."""

    @cached_property
    def in_doe(self) -> Mask:
        return self.present & self.labels.in_doe

    @cached_property
    def with_own_errors(self) -> Estimates:
        """Without the errors of rates and coefficients, which the results share."""
        return self.estimates.only(Owner.LABORATORY, Owner.ARTEFACT)

    def where(self, point: int | np.intp = 0) -> str:
        return at(self.stack.points[point])

    def require_independent(
        self, contributing: Mask, what: str, pointer: str, remedy: str = "Use weighted_mean"
    ) -> None:
        """One artefact, and contributors whose own errors are independent."""
        labels = self.labels
        if len(labels.artefacts) > 1:
            raise InputError(
                f"{what} takes one artefact, and there are {len(labels.artefacts)}{self.where()}. "
                f"{remedy}, or evaluate each artefact on its own.",
                pointer,
            )
        covariance, tied = self.with_own_errors.compact_covariance, None
        if not cov.is_diagonal(covariance):
            tied = np.abs(cov.correlation(covariance)) > 1e-13
        if self.direct_pairs:
            related = self.direct_pairs.between_labs[:, labels.lab_of[:, None], labels.lab_of] > 0
            tied = related if tied is None else tied | related
        if tied is None:
            return
        others = contributing[:, None, :] & ~np.eye(len(labels), dtype=bool)
        if (correlated := (tied & others).any(axis=2) & contributing).any():
            point = correlated.any(axis=1).argmax()
            raise InputError(
                f"{what} takes independent results, and those of "
                f"{labels.named(np.flatnonzero(correlated[point]))}{self.where(point)} are "
                f"correlated (through correlations, traceability or a bridge). {remedy}, "
                "or keep them out of the reference.",
                pointer,
            )

    @contextmanager
    def naming_the_singular(self) -> Iterator[None]:
        try:
            yield
        except cov.CovarianceError as error:
            labels, members = self.labels, error.members[error.members < len(self.labels)]
            culprits = listed([labels.lab(c) + on(labels.artefact(c)) for c in members])
            across = len(set(labels.artefact_of[members].tolist())) > 1
            one_lab = len(set(labels.lab_of[members].tolist())) == 1
            raise InputError(
                f"The results of {culprits}{self.where(error.point)} are fully correlated, "
                + (
                    "and contradict each other on the difference between the artefacts. Lower the "
                    "correlation."
                    if across
                    else "which leaves the fit singular. Lower the correlation, or keep one of "
                    "them out of the reference."
                ),
                "/same_lab_correlation" if one_lab or across else "/reference",
            ) from None
