"""Uncertainty budgets: request and answer."""

from typing import Annotated, Literal

from pydantic import Field

from keycomp_schemas.answer import Answer, Point
from keycomp_schemas.base import Coefficient, Input, Name, NonNegative, Number, Output
from keycomp_schemas.evaluation import Interval
from keycomp_schemas.quantity import (
    WAYS,
    Draws,
    Quantity,
    Request,
    Seed,
    Uncertainty,
    require_in_range,
)

Distribution = Literal["normal", "rectangular", "triangular", "arcsine", "student_t"]
Formula = Annotated[str, Field(strict=True, min_length=1, max_length=10_000)]


class Component(Uncertainty):
    """One line of a budget: an uncertainty, a half-width, observations or further components."""

    name: Name
    """Its name, which correlations and the model refer to."""
    point: Name | None = None
    """The point. Absent means each one."""
    type: Literal["A", "B"] | None = None
    """The type of evaluation. The default is that of the enclosing component, or else A for
    observations and B for a half-width."""
    value: Number | None = None
    """The estimate. The default is 0."""
    sensitivity: Number = 1
    """The sensitivity coefficient. With a model, leave it out: it is derived."""
    distribution: Distribution | None = None
    """Divides a half-width, and shapes Monte Carlo draws. It divides no stated uncertainty."""
    half_width: NonNegative | None = None
    """The half-width of a rectangular, triangular or arcsine distribution."""
    observations: Annotated[list[Number], Field(min_length=2, fail_fast=True)] | None = None
    """Repeated readings. They give the value, its uncertainty and its degrees of freedom."""
    components: Annotated[list["Component"], Field(min_length=1, fail_fast=True)] | None = None
    """Components that combine into this one."""

    def _check(self, statements: int, u: float) -> None:
        others = (self.half_width, self.observations, self.components)
        if statements + sum(other is not None for other in others) != 1:
            raise ValueError(f"Give exactly one of: {WAYS}; half_width; observations; components.")
        require_in_range(self.half_width or u)
        if self.half_width is not None and self.distribution in (None, "normal", "student_t"):
            raise ValueError("half_width needs a distribution: rectangular, triangular or arcsine.")
        if self.observations and (self.value is not None or self.dof is not None):
            raise ValueError("observations give the value and dof. Remove those fields.")
        if self.components and (self.dof is not None or self.distribution is not None):
            raise ValueError("State dof and distribution on the nested components instead.")
        if self.distribution == "student_t" and self.dof is None and not self.observations:
            raise ValueError("The student_t distribution needs dof.")
        if self.type is not None and self.type_a is not None:
            raise ValueError("type_a and type_b state both types. Remove type.")


class ComponentCorrelation(Input):
    """A correlation between two components."""

    components: Annotated[list[Name], Field(min_length=2, max_length=2)]
    """The two names, at any level of nesting."""
    coefficient: Coefficient
    """The correlation coefficient."""


class BudgetMonteCarlo(Input):
    """The draws of a propagation of distributions (JCGM 101)."""

    draws: Draws = 1_000_000
    """The number of draws at each point."""
    seed: Seed = 1
    """The seed of the random numbers."""


class Budget(Request):
    """The components of an uncertainty, and how they combine."""

    components: Annotated[list[Component], Field(min_length=1)]
    """The lines of the budget."""
    correlations: list[ComponentCorrelation] | None = None
    """Correlations between components."""
    model: Formula | None = None
    """The measurand as a formula in the components' names. The default is their weighted sum."""
    monte_carlo: BudgetMonteCarlo | None = None
    """Asks for a Monte Carlo evaluation as well. {} takes the defaults."""
    outputs: Annotated[dict[Name, Formula], Field(min_length=1, max_length=100)] | None = None
    """Further measurands of the same components, each a formula. Without a model, the first is
    the budget's own."""
    paired_observations: list[Annotated[list[Name], Field(min_length=2, fail_fast=True)]] | None = (
        None
    )
    """Sets of components whose observations were taken together, reading by reading."""


class Subtotal(Output):
    """The components of one type, combined."""

    standard_uncertainty: float
    """Their combined standard uncertainty."""
    dof: float | None
    """Its effective degrees of freedom. Null means infinite."""


class Contribution(Output):
    """What one component adds to the combined uncertainty."""

    name: str
    """The component."""
    value: float
    """Its estimate."""
    standard_uncertainty: float
    """Its standard uncertainty, in its own unit."""
    sensitivity: float
    """The derivative of the measurand with respect to it."""
    contribution: float
    """The magnitude of the sensitivity times the standard uncertainty."""
    share: float
    """Its fraction of the combined variance, with half of each covariance term that it is in."""
    dof: float | None
    """Its degrees of freedom. Null means infinite."""
    components: list["Contribution"] | None = None
    """The nested components."""


class PropagatedDistribution(Output):
    """The measurand's distribution by Monte Carlo."""

    value: float
    """The mean of the draws."""
    standard_uncertainty: float
    """Their standard deviation."""
    probability: float
    """The coverage probability of both intervals: 0.95 if a factor was given."""
    interval: Interval
    """The coverage interval with equal tails."""
    shortest_interval: Interval
    """The shortest coverage interval."""
    gum_validated: bool
    """Whether both ends of the linear result's interval lie within the tolerance of these."""
    tolerance: float
    """Half a unit in the second significant digit of the combined standard uncertainty."""


class BudgetOutput(Output):
    """One of several measurands."""

    name: str
    """As in the request's outputs."""
    combined: Quantity
    """Its value and combined uncertainty."""
    type_a: Subtotal
    """The type A components alone."""
    type_b: Subtotal
    """The type B components alone."""
    components: list[Contribution]
    """Each component's part."""
    monte_carlo: PropagatedDistribution | None = None
    """Present if the request asks for it."""


class OutputCorrelation(Output):
    """The correlation coefficients between the outputs. Null for one with no uncertainty."""

    names: list[str]
    """The outputs, in the order of rows and columns."""
    matrix: list[list[float | None]]
    """By the law of propagation."""
    monte_carlo: list[list[float | None]] | None = None
    """Of the draws, if the request asks for them."""


class BudgetPoint(Point):
    """The budget at one point."""

    combined: Quantity
    """The measurand and its combined uncertainty."""
    type_a: Subtotal
    """The type A components alone."""
    type_b: Subtotal
    """The type B components alone."""
    components: list[Contribution]
    """Each component's part."""
    monte_carlo: PropagatedDistribution | None = None
    """Present if the request asks for it."""
    outputs: list[BudgetOutput] | None = None
    """One for each of the request's outputs."""
    output_correlation: OutputCorrelation | None = None
    """Present with outputs."""


class CombinedBudget(Answer):
    """The combined uncertainty at each point."""

    points: list[BudgetPoint]
    """The points, in order of first appearance."""
