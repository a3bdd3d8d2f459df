"""Linking a regional comparison to the key comparison: request and answer."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from keycomp_schemas.answer import Answer, Consistency, Point
from keycomp_schemas.base import Input, Name, NonNegative, Number, Output
from keycomp_schemas.choices import LinkMethod as LinkMethod
from keycomp_schemas.comparison import Comparison
from keycomp_schemas.quantity import Deviation, Quantity, Request, Uncertainty


class StatedEquivalence(Uncertainty):
    """A laboratory's degree of equivalence in one comparison."""

    lab: Name
    """The laboratory."""
    point: Name | None = None
    """The point."""
    value: Number
    """Its result minus that comparison's reference value."""


class LinkUncertainty(Input):
    """The standard uncertainties of the reproducibility method."""

    point: Name | None = None
    """The point. Absent means each one."""
    lab: Name | None = None
    """The linking laboratory. Absent means each one."""
    key_transfer: NonNegative = 0
    """From the travelling standard of the key comparison."""
    regional_transfer: NonNegative = 0
    """From the travelling standard of the regional comparison."""
    reproducibility: NonNegative
    """How well the laboratory reproduces its result. It counts once for each comparison."""


class Link(Request):
    """Two comparisons with laboratories in common."""

    method: LinkMethod = "weighted_difference"
    """How the linking laboratories are weighted."""
    key: Annotated[list[StatedEquivalence], Field(min_length=1)]
    """Degrees of equivalence in the key comparison."""
    regional: Annotated[list[StatedEquivalence], Field(min_length=1)] | None = None
    """Degrees of equivalence in the regional comparison."""
    regional_comparison: Comparison | None = None
    """The whole regional comparison, in place of `regional`. least_squares needs it."""
    linking_labs: Annotated[list[Name], Field(min_length=1, fail_fast=True)] | None = None
    """The laboratories that carry the link. The default is all that are in both comparisons."""
    link_uncertainties: list[LinkUncertainty] | None = None
    """Needed by the reproducibility method."""
    link_correlation: Annotated[float, Field(strict=True, ge=0, lt=1)] | None = None
    """The correlation between a laboratory's two results. Needed by least_squares."""

    @model_validator(mode="after")
    def _has_what_method_needs(self) -> Self:
        if (self.regional is None) == (self.regional_comparison is None):
            raise ValueError("Give either regional or regional_comparison.")
        if self.method == "reproducibility" and not self.link_uncertainties:
            raise ValueError("The reproducibility method needs link_uncertainties.")
        if self.method == "least_squares":
            if self.regional_comparison is None:
                raise ValueError("least_squares needs regional_comparison in place of regional.")
            if self.link_correlation is None:
                raise ValueError(
                    "least_squares needs link_correlation: how strongly a laboratory's two "
                    "results are correlated, from 0 to below 1."
                )
        return self


class LinkingLab(Output):
    """One laboratory's estimate of the offset."""

    lab: str
    """The laboratory."""
    difference: Quantity
    """Its key degree of equivalence minus its regional one."""
    weight: float
    """Its weight in the offset."""


class LinkedEquivalence(Deviation):
    """A regional degree of equivalence plus the offset."""

    lab: str
    """The laboratory."""
    linking: bool
    """Whether it carries the link."""
    key: Quantity | None = None
    """A linking laboratory's own degree of equivalence in the key comparison."""


class CrossPair(Deviation):
    """A regional-only laboratory minus a key-only one."""

    lab: str
    """The laboratory of the regional comparison."""
    other: str
    """The laboratory of the key comparison."""


class LinkPoint(Point):
    """The link at one point."""

    offset: Quantity
    """What is added to a regional degree of equivalence."""
    linking_labs: list[LinkingLab]
    """The laboratories that carry the link."""
    consistency: Consistency | None
    """The test of their differences, at the 5 % level. Null with one laboratory."""
    degrees_of_equivalence: list[LinkedEquivalence]
    """Each regional laboratory against the key comparison's reference value."""
    cross_pairs: list[CrossPair]
    """Each regional-only laboratory minus each key-only one."""


class LinkedComparison(Answer):
    """A regional comparison in terms of the key comparison."""

    points: list[LinkPoint]
    """The regional points, in order of first appearance."""
