"""The answers to a comparison."""

import datetime
from typing import Annotated

from pydantic import Field

from keycomp_schemas.answer import Answer, Consistency, Point
from keycomp_schemas.base import Output
from keycomp_schemas.drift import Fit
from keycomp_schemas.quantity import Deviation, Quantity

Interval = Annotated[list[float], Field(min_length=2, max_length=2)]


class ReferenceValue(Quantity):
    """The reference value of one artefact."""

    artefact: str | None
    """The travelling standard. Null if none is named, and with linear_trend."""
    dark_uncertainty: float | None = None
    """Random-effects methods: the standard deviation of the laboratory effects."""
    standard_deviation: float | None = None
    """The scale of the contributing values: s of a mean that uses it, MADe of sample_median, or
    s* of algorithm_a."""
    interval: Interval | None = None
    """Sampled and Bayesian methods: the coverage interval with equal tails."""


class Excluded(Output):
    """A result that the exclusion rule took out of the reference value."""

    lab: str
    """The laboratory."""
    artefact: str | None
    """The travelling standard."""


class ArtefactEquivalence(Deviation):
    """A laboratory's degree of equivalence on one artefact."""

    artefact: str | None
    """The travelling standard."""
    in_reference: bool
    """Whether this result contributes to the reference value."""


class SupportedUncertainty(Output):
    """The smallest standard uncertainty that a result bears out. Neither is a committee's
    ruling."""

    consistent: float
    """The laboratory's own, raised until |En| is 1, with the weights held."""
    quadrature: float
    """Its own if |En| is at most 1, and else that and the difference in quadrature."""


class Superseded(Output):
    """A reported result that is neither in the reference value nor judged."""

    lab: str
    """The laboratory."""
    artefact: str | None
    """The travelling standard."""
    date: datetime.date | None
    """The date of measurement."""
    value: float
    """As reported."""
    standard_uncertainty: float | None
    """As reported. Null if none was."""


class DegreeOfEquivalence(Deviation):
    """A laboratory's result minus the reference value."""

    lab: str
    """The laboratory."""
    in_reference: bool
    """Whether any of the results that it is judged by contributes to the reference value."""
    fn: float | None = None
    """The difference between its artefacts over that difference's expanded uncertainty."""
    by_artefact: list[ArtefactEquivalence] | None = None
    """With several artefacts: the degrees of equivalence that were merged."""
    interval: Interval | None = None
    """Sampled and predictive differences: the coverage interval with equal tails."""
    relative: Quantity | None = None
    """If `include` asks: the same, over the magnitude of the reference value."""
    cmc: SupportedUncertainty | None = None
    """If `include` asks: the smallest standard uncertainty that this result bears out."""
    z: float | None = None
    """With `proficiency`: the value over the standard deviation for proficiency assessment."""
    z_prime: float | None = None
    """The same, with the reference value's uncertainty added to that in quadrature."""
    zeta: float | None = None
    """With `proficiency`: the value over its standard uncertainty."""


class Score(Output):
    """What can be said of a laboratory without its uncertainty (ISO 13528)."""

    lab: str
    """The laboratory."""
    difference: float
    """Its result minus the reference value."""
    z: float | None = None
    """The difference over the standard deviation for proficiency assessment: that of
    `proficiency`, or else the reference value's `standard_deviation`. Null with neither."""
    z_prime: float | None = None
    """The same, with the reference value's uncertainty added to that in quadrature."""


class Pairwise(Output):
    """Square matrices in which [i][j] is laboratory i minus laboratory j."""

    labs: list[str]
    """The laboratories, in the order of rows and columns."""
    value: list[list[float]]
    """The differences."""
    standard_uncertainty: list[list[float]]
    """Their standard uncertainties."""
    expanded_uncertainty: list[list[float]]
    """Their expanded uncertainties."""
    en: list[list[float | None]]
    """Value over expanded uncertainty. Null where that uncertainty is zero."""


class CorrectedResult(Quantity):
    """A result after corrections, drift, bridges and the averaging of repeats."""

    lab: str
    """The laboratory."""
    artefact: str | None
    """The travelling standard."""
    in_doe: bool | None = None
    """False if it is no part of its laboratory's degree of equivalence."""


class Label(Output):
    """What a row or column of a matrix stands for."""

    lab: str | None = None
    """The laboratory."""
    artefact: str | None = None
    """The travelling standard."""
    result: int | None = None
    """For a reported result: its index in the request's results."""


class Matrix(Output):
    """A labelled matrix."""

    rows: list[Label]
    """What each row stands for."""
    columns: list[Label]
    """What each column stands for."""
    values: list[list[float]]
    """The entries, row by row."""


class Sensitivities(Output):
    """Derivatives with respect to each reported value, at fixed weights."""

    reference_values: Matrix
    """Of the reference values."""
    degrees_of_equivalence: Matrix
    """Of each laboratory's degree of equivalence."""
    by_artefact: Matrix | None = None
    """With several artefacts: of the degrees of equivalence before merging."""


class Covariances(Output):
    """Covariance matrices, in the square of the unit."""

    corrected_results: Matrix
    """Of the corrected results."""
    reference_values: Matrix
    """Of the reference values."""
    degrees_of_equivalence: Matrix
    """Of the laboratories' degrees of equivalence."""
    by_artefact: Matrix | None = None
    """With several artefacts: of the degrees of equivalence before merging."""


class ComparisonPoint(Point):
    """What any point of a comparison can carry on request."""

    covariance: Covariances | None = None
    """Present if `include` asks for it."""
    sensitivity: Sensitivities | None = None
    """Present if `include` asks for it."""


class ReferencePoint(ComparisonPoint):
    """The reference values at one point."""

    reference_values: list[ReferenceValue]
    """One for each artefact."""
    consistency: Consistency | None
    """The test of the contributing results. Null with nothing to test."""
    excluded: list[Excluded]
    """What `exclusion` removed, in order."""
    drift: list[Fit] | None = None
    """With drift or linear_trend: the fit for each artefact."""
    superseded: list[Superseded] | None = None
    """The results that are used nowhere, if there are any."""


class EquivalencePoint(ReferencePoint):
    """The reference values and degrees of equivalence at one point."""

    degrees_of_equivalence: list[DegreeOfEquivalence]
    """One for each laboratory that states an uncertainty, contributing or not."""
    scores: list[Score] | None = None
    """One for each laboratory, if some result at this point has no uncertainty."""


class PairwisePoint(ComparisonPoint):
    """The matrix of equivalence at one point."""

    pairwise: Pairwise
    """Each laboratory minus each other one."""


class EvaluationPoint(EquivalencePoint, PairwisePoint):
    """Everything about one point."""

    corrected_results: list[CorrectedResult]
    """One for each laboratory and artefact, but for those with no uncertainty."""


class ReferenceValues(Answer):
    """The reference values of a comparison."""

    points: list[ReferencePoint]
    """The points, in order of first appearance."""


class DegreesOfEquivalence(Answer):
    """The reference values and degrees of equivalence of a comparison."""

    points: list[EquivalencePoint]
    """The points, in order of first appearance."""


class PairwiseEquivalence(Answer):
    """The matrices of equivalence of a comparison."""

    points: list[PairwisePoint]
    """The points, in order of first appearance."""


class Evaluation(Answer):
    """The whole evaluation of a comparison."""

    points: list[EvaluationPoint]
    """The points, in order of first appearance."""
