"""Linking a regional comparison to the key comparison: request and answer."""

import math
from typing import Annotated, Any, Self

from pydantic import ConfigDict, Field, model_validator

from keycomp_schemas.answer import Answer, Consistency, Point
from keycomp_schemas.base import Input, Name, NonNegative, Number, Output
from keycomp_schemas.choices import LinkMethod as LinkMethod
from keycomp_schemas.comparison import Comparison
from keycomp_schemas.quantity import Deviation, Quantity, Request, Uncertainty

# What a degree of equivalence has in an answer, and a link does not need.
_OF_AN_ANSWER = (
    "en", "in_reference", "fn", "by_artefact", "interval", "relative", "cmc", "z", "z_prime",
    "zeta", "linking", "key", "comparison",
)  # fmt: skip
_PLAIN_FIELDS = {"lab", "point", "value", "standard_uncertainty", "dof"}
_U_AND_K = ("standard_uncertainty", "expanded_uncertainty", "coverage_factor")
# A client may have written each of them with fewer digits.
_AGREEMENT = 1e-6


def _with_fields_of_an_answer(schema: dict[str, Any]) -> None:
    schema["properties"] |= {name: {"description": "Not used."} for name in _OF_AN_ANSWER}


class StatedEquivalence(Uncertainty):
    """A laboratory's degree of equivalence in one comparison. It may be as an answer has it."""

    model_config = ConfigDict(json_schema_extra=_with_fields_of_an_answer)

    lab: Name
    """The laboratory."""
    point: Name | None = None
    """The point."""
    value: Number
    """Its result minus that comparison's reference value."""

    @model_validator(mode="before")
    @classmethod
    def _may_come_from_an_answer(cls, fields: Any) -> Any:
        # With no more than a laboratory, a point, a value and u, there is nothing to take out.
        if not isinstance(fields, dict) or fields.keys() <= _PLAIN_FIELDS:
            return fields
        kept = {name: value for name, value in fields.items() if name not in _OF_AN_ANSWER}
        numbers = [kept.get(name) for name in _U_AND_K]
        if all(
            type(number) is float or (type(number) is int and abs(number) < 1e300)
            for number in numbers
        ):
            u, expanded, k = (kept[name] for name in _U_AND_K)
            if not math.isclose(k * u, expanded, rel_tol=_AGREEMENT):
                raise ValueError(
                    "expanded_uncertainty is not coverage_factor times u. Give one of them."
                )
            del kept["expanded_uncertainty"], kept["coverage_factor"]
        return kept


StatedEquivalences = Annotated[list[StatedEquivalence], Field(min_length=1)]
LinkingLabs = Annotated[list[Name], Field(min_length=1, fail_fast=True)]
LinkCorrelation = Annotated[float, Field(strict=True, ge=0, lt=1)]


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
    key: StatedEquivalences
    """Degrees of equivalence in the key comparison."""
    regional: StatedEquivalences | None = None
    """Degrees of equivalence in the regional comparison."""
    regional_comparison: Comparison | None = None
    """The whole regional comparison, in place of `regional`. least_squares needs it."""
    linking_labs: LinkingLabs | None = None
    """The laboratories that carry the link. The default is all that are in both comparisons."""
    link_uncertainties: list[LinkUncertainty] | None = None
    """Needed by the reproducibility method."""
    link_correlation: LinkCorrelation | None = None
    """The correlation between a laboratory's two results. Needed by least_squares."""
    point_names: dict[Name, Name] | None = None
    """For each point that the key comparison names otherwise: that name, by the regional one. The
    answer has the key's name, and the other fields here have the regional one."""

    @model_validator(mode="after")
    def _has_what_method_needs(self) -> Self:
        require_what_method_needs(self)
        return self


def require_what_method_needs(link: Any) -> None:
    """For a link, or for a comparison of a network."""
    if (link.regional is None) == (link.regional_comparison is None):
        raise ValueError("Give either regional or regional_comparison.")
    if link.method == "reproducibility" and not link.link_uncertainties:
        raise ValueError("The reproducibility method needs link_uncertainties.")
    if link.method == "least_squares":
        if link.regional_comparison is None:
            raise ValueError("least_squares needs regional_comparison in place of regional.")
        if link.link_correlation is None:
            raise ValueError(
                "least_squares needs link_correlation: how strongly a laboratory's two "
                "results are correlated, from 0 to below 1."
            )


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
    """The regional points that can be linked, in order of first appearance."""
