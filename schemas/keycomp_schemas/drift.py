"""Drift of the travelling standards: what is known of it, and the fits."""

import datetime
from typing import Annotated, Self

from pydantic import Field, model_validator

from keycomp_schemas.answer import Notice, Provenance
from keycomp_schemas.base import Date, Input, Name, NonNegative, Number, Output, Probability


class StabilityReading(Input):
    """One of the pilot's repeated measurements."""

    artefact: Name | None = None
    """The travelling standard. May be left out if there is only one."""
    point: Name | None = None
    """The point. May be left out if there is only one."""
    date: Date
    """The date of measurement."""
    value: Number
    """The measured value."""


class Term(Input):
    """One point's part in a derived point."""

    point: Name
    """A point that has a stability series or a rate."""
    factor: Number
    """What its rate is multiplied by."""


class DerivedPoint(Input):
    """A point whose drift is a linear combination of that of other points."""

    point: Name
    """The derived point."""
    terms: Annotated[list[Term], Field(min_length=1, fail_fast=True)]
    """The points it is derived from."""


class Rate(Input):
    """A drift rate that is already known."""

    artefact: Name | None = None
    """The travelling standard. Absent means each one."""
    point: Name | None = None
    """The point. Absent means each one."""
    rate: Number
    """The drift per year of 365.25 days."""
    rate_uncertainty: NonNegative
    """The standard uncertainty of the rate."""
    instability: NonNegative
    """The standard deviation of the artefact about its line."""


class Drift(Input):
    """What is known of the artefacts' drift."""

    reference_date: Date
    """The date that all results are corrected to."""
    significance: Probability = 0.05
    """The level of the two-sided t test of each slope."""
    stability: list[StabilityReading] | None = None
    """The pilot's series: three or more dates for each artefact and point."""
    derived_points: list[DerivedPoint] | None = None
    """Points whose drift follows from that of others."""
    rates: list[Rate] | None = None
    """Known rates, in place of a series."""

    @model_validator(mode="after")
    def _has_information(self) -> Self:
        if not self.stability and not self.rates:
            raise ValueError("Give the pilot's stability series, or rates.")
        return self


class Fit(Output):
    """The drift of one artefact at one point."""

    artefact: str | None
    """The travelling standard."""
    point: str | None
    """The point."""
    rate: float
    """The rate applied, per year. Zero if the fitted slope is not significant."""
    rate_uncertainty: float
    """Its standard uncertainty."""
    instability: float
    """The standard deviation of the artefact about that line."""
    fitted_rate: float | None = None
    """The slope of the stability series."""
    fitted_rate_uncertainty: float | None = None
    """Its standard uncertainty."""
    t_statistic: float | None = None
    """The slope's magnitude over its uncertainty. Null if the series has no scatter."""
    dof: int | None = None
    """The degrees of freedom of the t test."""
    critical_value: float | None = None
    """The value that t must exceed."""
    significant: bool | None = None
    """Whether the slope is applied."""
    reference_date: datetime.date | None = None
    """With linear_trend: the date that the reference value holds for, to the nearest day."""
    weight: float | None = None
    """With linear_trend: this artefact's weight in each laboratory's result."""


class Stability(Output):
    """The drift fits alone."""

    fits: list[Fit]
    """One fit for each artefact and point."""
    warnings: list[Notice]
    """What to read before using the numbers."""
    provenance: Provenance
    """What is needed to reproduce this answer."""
