"""A key comparison and all that are linked to it: request and answer."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from keycomp_schemas.answer import Answer, Consistency, Point
from keycomp_schemas.base import Input, Name
from keycomp_schemas.choices import LinkMethod
from keycomp_schemas.comparison import Comparison
from keycomp_schemas.evaluation import Pairwise
from keycomp_schemas.link import (
    LinkCorrelation,
    LinkingLab,
    LinkingLabs,
    LinkUncertainty,
    StatedEquivalences,
    require_what_method_needs,
)
from keycomp_schemas.quantity import Deviation, Quantity, Request


class NetworkComparison(Input):
    """A comparison of a network, and how it is linked to its parent."""

    name: Name
    """What the answer and `linked_to` call it."""
    linked_to: Name | None = None
    """The name of its parent. Absent means the key comparison."""
    method: LinkMethod = "weighted_difference"
    """How the linking laboratories are weighted. A parent cannot use least_squares."""
    regional: StatedEquivalences | None = None
    """Its own degrees of equivalence, before any link."""
    regional_comparison: Comparison | None = None
    """The whole comparison, in place of `regional`. least_squares needs it."""
    linking_labs: LinkingLabs | None = None
    """The laboratories that carry the link. The default is all that its parent has too."""
    link_uncertainties: list[LinkUncertainty] | None = None
    """Needed by the reproducibility method."""
    link_correlation: LinkCorrelation | None = None
    """The correlation between a laboratory's two results. Needed by least_squares."""
    point_names: dict[Name, Name] | None = None
    """For each point that is named otherwise here: its name in the key comparison or the parent."""

    @model_validator(mode="after")
    def _has_what_method_needs(self) -> Self:
        require_what_method_needs(self)
        return self


class Network(Request):
    """A tree of links, with the key comparison at its root."""

    key_name: Name = "Key comparison"
    """What the answer calls the key comparison."""
    key: StatedEquivalences
    """Degrees of equivalence in the key comparison. They never change."""
    comparisons: Annotated[list[NetworkComparison], Field(min_length=1, max_length=200)]
    """In any order."""
    include: Annotated[list[Literal["pairwise"]], Field(fail_fast=True)] | None = None
    """Further parts of the answer."""


class NetworkOffset(Quantity):
    """What is added to a comparison's degrees of equivalence, the whole way to the key."""

    name: str
    """The comparison."""
    linked_to: str
    """Its parent."""
    linking_labs: list[LinkingLab]
    """The laboratories that carry its link to that parent."""
    consistency: Consistency | None
    """The test of their differences, at the 5 % level. Null with one laboratory."""


class NetworkEquivalence(Deviation):
    """A laboratory's result in one comparison, against the key comparison's reference value."""

    lab: str
    """The laboratory."""
    comparison: str
    """The comparison that the result is from."""


class NetworkPairwise(Pairwise):
    """Each entry of the table minus each other one."""

    comparisons: list[str]
    """The comparison of each entry of `labs`."""


class NetworkPoint(Point):
    """The network at one of the key comparison's points."""

    offsets: list[NetworkOffset]
    """Of the comparisons that are linked at this point, in the request's order."""
    degrees_of_equivalence: list[NetworkEquivalence]
    """The key comparison's, then each other's. Who carries a link is listed with the parent."""
    pairwise: NetworkPairwise | None = None
    """Present if `include` asks for it."""


class LinkedNetwork(Answer):
    """One table of a key comparison and all that are linked to it."""

    points: list[NetworkPoint]
    """The key comparison's points, in order of first appearance."""
