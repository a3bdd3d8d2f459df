"""The answer that sets the reference methods side by side."""

from typing import Any

from keycomp_schemas.answer import Answer, Consistency, Point
from keycomp_schemas.base import Output
from keycomp_schemas.evaluation import Excluded, ReferenceValue
from keycomp_schemas.reference import Method


class ShapeTest(Output):
    """A test of the shape of the contributing results."""

    name: str
    """The test."""
    statistic: float | None
    """Its statistic. Null if it could not be made."""
    p_value: float | None
    """Its p-value. Null if it could not be made."""
    passed: bool | None
    """Whether the p-value reaches the significance level."""
    reason: str | None = None
    """Why it could not be made."""


class MethodOutcome(Output):
    """What one method gives at one point."""

    method: Method
    """The estimator."""
    options: dict[str, Any]
    """The further fields of `reference` that select this variant."""
    applicable: bool
    """Whether the method fits these results."""
    reason: str | None = None
    """Why it does not."""
    reference_values: list[ReferenceValue] | None = None
    """One for each artefact."""
    dark_uncertainty: float | None = None
    """The standard deviation of the laboratory effects, if the method estimates it."""
    discrepant_labs: list[str] | None = None
    """The laboratories with |En| > 1."""
    excluded: list[Excluded] | None = None
    """What the exclusion rule removed."""


class Recommendation(Output):
    """The method that the tests point to, after the NIST Decision Tree."""

    reference: dict[str, Any]
    """Ready to post as a comparison's `reference`."""
    reason: str
    """Why, in words."""


class MethodComparisonPoint(Point):
    """The methods and diagnostics at one point."""

    homogeneity: Consistency | None
    """The chi-squared test. Null with nothing to test."""
    normality: ShapeTest
    """Shapiro-Wilk, on the deviations from the median in units of their uncertainties."""
    symmetry: ShapeTest
    """Miao-Gel-Gastwirth, on the values."""
    methods: list[MethodOutcome]
    """Each method, applicable or not."""
    recommended: Recommendation | None = None
    """A suggestion. The comparison's protocol comes first."""


class MethodComparison(Answer):
    """Each reference method on the same results."""

    points: list[MethodComparisonPoint]
    """The points, in order of first appearance."""
