"""Checking a report's printed numbers: request and answer."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from keycomp_schemas.answer import Answer
from keycomp_schemas.base import Input, NonNegative, Output, Text
from keycomp_schemas.budget import Budget
from keycomp_schemas.comparison import Comparison
from keycomp_schemas.link import Link

PrintedQuantity = Literal[
    "reference_value",
    "degree_of_equivalence",
    "pairwise",
    "corrected_result",
    "consistency",
    "stability",
    "drift",
    "trend",
    "offset",
    "linked_degree_of_equivalence",
    "cross_pair",
    "combined",
    "component",
    "output",
    "output_correlation",
    "score",
]
Verdict = Literal["agrees", "rounding", "differs"]
Slip = Literal["link_sign", "variance_sign", "coverage_factor", "sign"]


class PrintedNumber(Input):
    """One number as a report prints it."""

    table: Text | None = None
    """Where the report prints it. Only repeated in the finding."""
    quantity: PrintedQuantity
    """The part of the answer that it belongs to."""
    point: Text | None = None
    """The point. May be left out if there is only one."""
    lab: Text | None = None
    """The laboratory, or the output of a budget."""
    other: Text | None = None
    """The second laboratory of a pair, the artefact, or the component of a budget."""
    field: Text
    """The field of that part, such as value, expanded_uncertainty or relative.value. lower and
    upper are the value minus and plus the expanded uncertainty."""
    printed: Annotated[str, Field(strict=True, min_length=1, max_length=60)]
    """The number as text, because its digits count: "2.70" is not "2.7"."""

    @field_validator("table", "point", "lab", "other")
    @classmethod
    def _empty_is_absent(cls, text: str | None) -> str | None:
        return text or None


class InputResolution(Input):
    """The steps that the request's numbers were rounded to. 0 means exact."""

    value: NonNegative | None = None
    """The step of the values. The default is inferred from their digits."""
    uncertainty: NonNegative | None = None
    """The step of the uncertainties, as stated. The default is inferred from their digits."""


class Audit(Input):
    """A report's inputs, and the numbers that it derived from them."""

    comparison: Comparison | None = None
    """The inputs, if they are a comparison."""
    link: Link | None = None
    """The inputs, if they are a link."""
    budget: Budget | None = None
    """The inputs, if they are a budget."""
    printed: Annotated[list[PrintedNumber], Field(min_length=1)]
    """The printed numbers."""
    input_resolution: InputResolution = Field(default_factory=InputResolution)
    """How far the inputs were rounded."""

    @model_validator(mode="after")
    def _one_request(self) -> Self:
        if [self.comparison, self.link, self.budget].count(None) != 2:
            raise ValueError("Give exactly one of comparison, link and budget.")
        return self


class Finding(Output):
    """The verdict on one printed number."""

    table: str | None
    """As in the request."""
    quantity: PrintedQuantity
    """As in the request."""
    point: str | None
    """As in the request."""
    lab: str | None
    """As in the request."""
    other: str | None
    """As in the request."""
    field: str
    """As in the request."""
    printed: str
    """As in the request."""
    recomputed: float | None
    """What the inputs give. Null for infinite degrees of freedom, or an undefined number."""
    allowance: float
    """Half a unit of the last printed digit, plus what rounding of the inputs can explain."""
    verdict: Verdict
    """agrees within one unit of the last digit; rounding within the allowance; or differs."""
    explanation: Slip | None
    """The known slip that would give the printed number."""
    severity: float | None
    """The difference over the allowance. Null if either number is not finite."""


class Cause(Output):
    """Numbers that differ for one reason."""

    explanation: Slip | None
    """The slip. Null if no known one fits."""
    message: str
    """What was done, and what should have been."""
    findings: list[int]
    """Indexes into the findings, worst first."""


class VerdictCounts(Output):
    """How many numbers got each verdict."""

    agrees: int
    """Within one unit of the last printed digit."""
    rounding: int
    """Within the allowance."""
    differs: int
    """Beyond it."""


class AuditResult(Answer):
    """A verdict on each printed number."""

    summary: VerdictCounts
    """The count of each verdict."""
    causes: list[Cause]
    """The numbers that differ, grouped by cause, worst first."""
    findings: list[Finding]
    """One for each printed number, in the same order."""
