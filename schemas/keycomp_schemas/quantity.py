"""Uncertainties as they are stated, and quantities as they are returned."""

import math
from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator

from keycomp_schemas.base import (
    LARGEST,
    SMALLEST,
    Input,
    NonNegative,
    Output,
    Positive,
    Probability,
    Text,
    whole_number,
)

Draws = Annotated[int, Field(strict=True, ge=100), BeforeValidator(whole_number)]
Seed = Annotated[int, Field(strict=True, ge=0, le=2**53), BeforeValidator(whole_number)]


WAYS = "standard_uncertainty; expanded_uncertainty with coverage_factor; type_a with type_b"


def require_in_range(u: float) -> None:
    if u and not SMALLEST <= u <= LARGEST:
        raise ValueError(f"The uncertainty must lie between {SMALLEST} and {LARGEST}.")


class Uncertainty(Input):
    """An uncertainty, stated in exactly one of three ways."""

    standard_uncertainty: NonNegative | None = None
    """The standard uncertainty u."""
    expanded_uncertainty: NonNegative | None = None
    """The expanded uncertainty U. Needs `coverage_factor`."""
    coverage_factor: Positive | None = None
    """The factor k of `expanded_uncertainty`."""
    type_a: NonNegative | None = None
    """The type A standard uncertainty. Needs `type_b`."""
    type_b: NonNegative | None = None
    """The type B standard uncertainty. Needs `type_a`."""
    dof: Positive | None = None
    """Degrees of freedom. Absent or null means infinite."""

    @property
    def u(self) -> float:
        """The standard uncertainty, however it was stated."""
        if self.standard_uncertainty is not None:
            return self.standard_uncertainty
        if self.expanded_uncertainty is not None:
            return self.expanded_uncertainty / (self.coverage_factor or math.nan)
        return math.hypot(self.type_a or 0.0, self.type_b or 0.0)

    @model_validator(mode="after")
    def _stated_once(self) -> Self:
        self._check_statements()
        return self

    def _check_statements(self) -> None:
        expanded, in_parts = self.expanded_uncertainty is not None, self.type_a is not None
        if expanded and self.coverage_factor is None:
            raise ValueError("expanded_uncertainty needs its coverage_factor, such as 2.")
        if not expanded and self.coverage_factor is not None:
            raise ValueError(
                "coverage_factor belongs with expanded_uncertainty. Add that, or remove it."
            )
        if in_parts != (self.type_b is not None):
            raise ValueError("Give type_a and type_b together. Either may be 0.")
        self._check((self.standard_uncertainty is not None) + expanded + in_parts, self.u)

    def _check(self, statements: int, u: float) -> None:
        """Check how many of the three ways are used, and the `u` that they give."""
        if statements != 1:
            raise ValueError(f"Give exactly one of: {WAYS}.")
        require_in_range(u)


class Coverage(Input):
    """How to expand standard uncertainties: by a factor or to a probability."""

    factor: Positive | None = None
    """A fixed coverage factor k."""
    probability: Probability | None = None
    """A coverage probability. k is then Student's t at the effective degrees of freedom."""

    @model_validator(mode="after")
    def _one_of_two(self) -> Self:
        if (self.factor is None) == (self.probability is None):
            raise ValueError('Give either factor or probability, such as {"factor": 2}.')
        return self


class Request(Input):
    """What every calculation is given."""

    name: Text | None = None
    """A title, repeated in the answer."""
    unit: Text | None = None
    """The unit of all values and uncertainties. A label: nothing is converted."""
    coverage: Coverage = Field(default_factory=lambda: Coverage(factor=2))
    """How to expand the uncertainties of the answer. The default is a factor of 2."""


class Quantity(Output):
    """A value with its uncertainty."""

    value: float
    """The estimate, unrounded."""
    standard_uncertainty: float
    """The standard uncertainty u."""
    expanded_uncertainty: float
    """The expanded uncertainty U = k u."""
    coverage_factor: float
    """The coverage factor k."""
    dof: float | None
    """Effective degrees of freedom. Null means infinite, or that the method is sampled."""


class Deviation(Quantity):
    """A difference that should be zero within its uncertainty."""

    en: float | None
    """The value over its expanded uncertainty, signed. Null where that uncertainty is zero."""
