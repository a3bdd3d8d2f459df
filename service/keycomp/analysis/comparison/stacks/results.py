"""The results of a stack on their way from one stage to the next."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from keycomp.analysis.comparison.stacks.stack import Labels, Stack
from keycomp.analysis.comparison.stacks.traceability import Inheritance
from keycomp.core import covariance as cov
from keycomp.core.arrays import Floats, Mask
from keycomp.core.error_sources import Owner, Source
from keycomp.core.estimates import Estimates
from keycomp.errors import InputError
from keycomp.text.phrases import at, listed, on


class Dependence(NamedTuple):
    """The parts of a message on why a method or a test for independent results does not apply."""

    what_is_needed: str
    remedy: str


@dataclass(frozen=True)
class Results:
    """The results in a centred, scaled unit: the user's value is centre + scale × estimate.

    The masks are as in `Stack`.
    """

    stack: Stack
    labels: Labels
    estimates: Estimates
    present: Mask
    has_uncertainty: Mask
    """Where it is False, the estimate's uncertainty is a stand-in that no answer rests on."""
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
    def judged(self) -> Mask:
        return self.present & self.labels.in_doe

    @cached_property
    def in_doe(self) -> Mask:
        return self.judged & self.has_uncertainty

    @cached_property
    def tying(self) -> Mask:
        """The results that may tie artefacts or dates together, whether or not they contribute."""
        return self.in_reference & self.has_uncertainty

    @cached_property
    def with_own_errors(self) -> Estimates:
        """The estimates without the errors of rates and coefficients, which they share."""
        return self.estimates.only(Owner.LABORATORY, Owner.ARTEFACT)

    def contributors_variance(self, contributing: Mask) -> Floats:
        """The variance of each contributor's own errors, and infinity for the other results."""
        return np.where(contributing, self.with_own_errors.variance, np.inf)

    def with_dark_effects(self, dark_variance: Floats) -> Estimates:
        """The estimates with a laboratory effect of variance τ², which is (points,), on each."""
        dark = np.broadcast_to(dark_variance[:, None], self.present.shape)
        return self.estimates.with_source(Source(Owner.DARK, dark))

    def where(self, point: int | np.intp = 0) -> str:
        """The words that place a message at one of the stack's points."""
        return at(self.stack.points[point])

    def dependence(self, contributing: Mask) -> Dependence | None:
        """Why the contributors are not independent results on one artefact. None if they are."""
        labels = self.labels
        if len(labels.artefacts) > 1:
            return Dependence(
                f"one artefact, and there are {len(labels.artefacts)}{self.where()}.",
                "evaluate each artefact on its own",
            )
        correlated = self.correlated_contributors(contributing)
        if not correlated.any():
            return None
        point = correlated.any(axis=1).argmax()
        return Dependence(
            f"independent results, and those of {labels.named(np.flatnonzero(correlated[point]))}"
            f"{self.where(point)} are correlated (through correlations, traceability or a bridge).",
            "keep them out of the reference",
        )

    def correlated_contributors(self, contributing: Mask) -> Mask:
        """The contributors whose own errors are correlated with another contributor's."""
        labels, covariance = self.labels, self.with_own_errors.compact_covariance
        if cov.is_diagonal(covariance) and not self.direct_pairs:
            return np.zeros_like(contributing)
        tied = np.abs(cov.correlation(cov.dense(covariance))) > cov.ROUNDING_CORRELATION
        if self.direct_pairs:
            tied |= self.direct_pairs.between_labs[:, labels.lab_of[:, None], labels.lab_of] > 0
        others = contributing[:, None, :] & ~np.eye(len(labels), dtype=bool)
        correlated: Mask = (tied & others).any(axis=2) & contributing
        return correlated

    def require_independent(
        self, contributing: Mask, what: str, pointer: str, remedy: str = "Use weighted_mean"
    ) -> None:
        """Refuse `what` unless the contributors are independent results on one artefact."""
        if dependence := self.dependence(contributing):
            message = f"{what} takes {dependence.what_is_needed} {remedy}, or {dependence.remedy}."
            raise InputError(message, pointer)

    @contextmanager
    def refusing_singular(self) -> Iterator[None]:
        """Turn a singular covariance into a refusal that names the laboratories."""
        try:
            yield
        except cov.CovarianceError as error:
            labels, members = self.labels, error.members[error.members < len(self.labels)]
            culprits = listed([labels.lab(c) + on(labels.artefact(c)) for c in members])
            across_artefacts = len(set(labels.artefact_of[members].tolist())) > 1
            one_lab = len(set(labels.lab_of[members].tolist())) == 1
            if across_artefacts:
                consequence = (
                    "and contradict each other on the difference between the artefacts. "
                    "Lower the correlation."
                )
            else:
                consequence = (
                    "which leaves the fit singular. "
                    "Lower the correlation, or keep one of them out of the reference."
                )
            raise InputError(
                f"The results of {culprits}{self.where(error.point)} are fully correlated, "
                f"{consequence}",
                "/same_lab_correlation" if one_lab or across_artefacts else "/reference",
            ) from None
