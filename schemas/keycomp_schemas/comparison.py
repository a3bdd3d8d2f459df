"""The request that describes a comparison."""

from operator import itemgetter
from typing import Annotated, Literal, Self

from pydantic import Field, ValidatorFunctionWrapHandler, field_validator, model_validator

from keycomp_schemas.base import (
    LARGEST,
    SMALLEST,
    Coefficient,
    Date,
    Flag,
    Input,
    Name,
    NonNegative,
    Number,
    Positive,
    Text,
)
from keycomp_schemas.drift import Drift
from keycomp_schemas.quantity import Draws, Request, Seed, Uncertainty
from keycomp_schemas.reference import Reference

_OTHER_WAYS = itemgetter("expanded_uncertainty", "coverage_factor", "type_a", "type_b")
_NOT_GIVEN = (None, None, None, None)


class Result(Uncertainty):
    """What one laboratory reported. It needs no uncertainty if it is not weighted."""

    lab: Name
    """The laboratory."""
    point: Name | None = None
    """The measurand, such as "3 V, 1 kHz". Name it in every result or in none."""
    artefact: Name | None = None
    """The travelling standard. Name it in every result of a point or in none."""
    date: Date | None = None
    """The date of measurement. Needed with drift and linear_trend."""
    value: Number
    """The reported value."""
    in_reference: Flag | None = None
    """False keeps this result out of the reference value."""
    in_doe: Flag | None = None
    """False keeps this result out of its laboratory's degree of equivalence and pairs. If it is
    out of the reference value too, it is superseded: listed, and used nowhere."""
    conditions: dict[Name, Number] | None = None
    """The conditions of measurement that corrections refer to, such as the temperature."""

    @field_validator("conditions")
    @classmethod
    def _in_canonical_order(cls, conditions: dict[str, float] | None) -> dict[str, float] | None:
        return conditions and dict(sorted(conditions.items()))

    @field_validator("in_doe")
    @classmethod
    def _true_is_the_default(cls, in_doe: bool | None) -> bool | None:
        return None if in_doe else in_doe

    @property
    def has_uncertainty(self) -> bool:
        """Whether an uncertainty is stated. If not, `u` is 0."""
        return self.u > 0

    @model_validator(mode="after")
    def _stated_once(self) -> Self:
        # The commonest case is spared the general checks, which take a twelfth of a large call.
        fields = self.__dict__
        if (fields["standard_uncertainty"] or 0) < SMALLEST or _OTHER_WAYS(fields) != _NOT_GIVEN:
            self._check_statements()
        return self

    def _check(self, statements: int, u: float) -> None:
        if statements == 0:
            if self.dof is not None:
                raise ValueError("dof belongs with an uncertainty. Add one, or remove it.")
        elif statements > 1 or not SMALLEST <= u <= LARGEST:
            Uncertainty._check(self, statements, u)
            raise ValueError("A result's uncertainty must be greater than zero.")


class Correlation(Input):
    """A correlation between the results of two laboratories."""

    labs: Annotated[list[Name], Field(min_length=2, max_length=2)]
    """The two laboratories."""
    coefficient: Coefficient
    """The correlation coefficient."""
    point: Name | None = None
    """The point. Absent means each one that has no entry of its own."""


class Traceability(Input):
    """A laboratory that takes its unit from another."""

    lab: Name
    """The dependent laboratory."""
    source: Name
    """The laboratory that it is traceable to."""
    shared_uncertainty: NonNegative | None = None
    """The standard uncertainty that it inherits. The default is all of the source's."""
    point: Name | None = None
    """The point. Absent means each one that has no entry of its own."""


class Correction(Input):
    """Subtracts coefficient * (condition - reference_value) ** power from the results."""

    condition: Name
    """The name used in the results' conditions."""
    reference_value: Number
    """The reference condition."""
    coefficient: Number
    """The artefact's coefficient, in the results' unit per unit of the condition to the power."""
    power: Annotated[float, Field(strict=True, ge=1, le=4, multiple_of=1)] = 1
    """1 for a linear term, 2 for a quadratic one, and so on up to 4."""
    coefficient_uncertainty: NonNegative | None = None
    """The coefficient's standard uncertainty, common to all results that it touches."""
    artefact: Name | None = None
    """The travelling standard. Absent means each one."""
    point: Name | None = None
    """The point. Absent means each one."""


class Bridge(Input):
    """Carries results on a replacement artefact over to the one it replaced."""

    lab: Name
    """The laboratory that measured both."""
    from_artefact: Name
    """The artefact whose results are carried over: usually the replacement."""
    to_artefact: Name
    """The artefact that they then count for: usually the original."""


class TransferUncertainty(Input):
    """An independent error of the artefact on each result that it names. Entries add up."""

    point: Name | None = None
    """The point. Absent means each one."""
    artefact: Name | None = None
    """The travelling standard. Absent means each one."""
    lab: Name | None = None
    """The laboratory. Absent means each one."""
    standard_uncertainty: NonNegative
    """Its standard uncertainty."""


class Proficiency(Input):
    """Asks for the z, z′ and zeta scores of ISO 13528."""

    point: Name | None = None
    """The point. Absent means each one that has no entry of its own."""
    standard_deviation: Positive
    """The standard deviation for proficiency assessment."""


class Participant(Input):
    """An institute that took part. It changes no number."""

    lab: Name
    """The laboratory, as its results name it."""
    name: Text | None = None
    """Its full name."""
    country: Text | None = None
    """Its country or economy."""


class MonteCarlo(Input):
    """The draws of the sampled reference methods."""

    draws: Draws = 100_000
    """The number of draws at each point."""
    seed: Seed = 1
    """The seed of the random numbers."""


class Comparison(Request):
    """The reported results of a comparison, and how to evaluate them."""

    results: Annotated[list[Result], Field(min_length=1)]
    """What the laboratories reported."""
    reference: Reference = Field(default_factory=Reference)
    """The method of the reference value. The default is the weighted mean of all."""
    same_lab_correlation: (
        Annotated[float, Field(strict=True, ge=0, le=1)] | Literal["type_b"] | None
    ) = None
    """The correlation between two results of one laboratory, or "type_b" if they share just their
    type B parts. Needed once a laboratory has several results at a point."""
    correlations: list[Correlation] | None = None
    """Correlations between laboratories."""
    traceability: list[Traceability] | None = None
    """Who takes their unit from whom."""
    traceability_scope: Literal["full", "direct_pairs"] = "full"
    """full enters traceability in every step; direct_pairs only in the pair of a laboratory and
    its source."""
    corrections: list[Correction] | None = None
    """Corrections to reference conditions."""
    drift: Drift | None = None
    """The artefacts' drift."""
    bridges: list[Bridge] | None = None
    """Replaced artefacts."""
    monte_carlo: MonteCarlo = Field(default_factory=MonteCarlo)
    """The draws of the sampled methods."""
    include: list[Literal["covariance", "sensitivity", "relative", "cmc"]] | None = None
    """What to add: matrices to each point, or to each degree of equivalence its relative form and
    the smallest uncertainty that it bears out."""
    transfer_uncertainties: list[TransferUncertainty] | None = None
    """What travel adds to the results' uncertainties."""
    proficiency: list[Proficiency] | None = None
    """Adds scores to each degree of equivalence."""
    participants: list[Participant] | None = None
    """For the report alone: the laboratories' full names and countries."""

    @property
    def consequences(self) -> list[str]:
        """What is asked for that follows from the degrees of equivalence."""
        included = [kind for kind in ("relative", "cmc") if kind in (self.include or ())]
        return [*included, "proficiency"] if self.proficiency else included

    @property
    def matrices(self) -> list[str]:
        """The matrices that `include` asks for."""
        return [kind for kind in ("covariance", "sensitivity") if kind in (self.include or ())]

    @field_validator("same_lab_correlation", mode="wrap")
    @classmethod
    def _one_message(cls, value: object, handler: ValidatorFunctionWrapHandler) -> object:
        try:
            return handler(value)
        except ValueError:
            raise ValueError('Give a number from 0 to 1, or "type_b".') from None
