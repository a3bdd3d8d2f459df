"""The shape of `provenance.method`. In Python it is a dict, so only the document uses these."""

import datetime
from typing import Literal

from pydantic import ConfigDict

from keycomp_schemas import Coverage, Reference
from keycomp_schemas.base import Output
from keycomp_schemas.choices import LinkMethod


class AppliedDraws(Output):
    """The Monte Carlo draws that were made."""

    draws: int
    """The number of draws at each point."""
    seed: int
    """The seed of the random numbers."""


class AppliedResolution(Output):
    """The steps that an audit took the inputs to be rounded to."""

    value: list[float]
    """Of the values: each step that was stated or inferred."""
    uncertainty: list[float]
    """Of the uncertainties, likewise."""


class ProvenanceMethod(Output):
    """The method and its options, with every default filled in. Each job gives its own fields."""

    model_config = ConfigDict(extra="allow")

    coverage: Coverage | None = None
    """How standard uncertainties were expanded."""
    reference: Reference | None = None
    """A comparison: the method of the reference value, and who contributed."""
    same_lab_correlation: float | Literal["type_b"] | None = None
    """A comparison: the correlation between one laboratory's results."""
    traceability_scope: Literal["full", "direct_pairs"] | None = None
    """A comparison: where shared uncertainties count."""
    drift: "ProvenanceMethod | None" = None
    """A comparison: the method of its drift fits."""
    monte_carlo: AppliedDraws | None = None
    """A comparison or a budget, if it is sampled."""
    reference_date: datetime.date | None = None
    """Drift fits: the date that results are corrected to."""
    significance: float | None = None
    """Drift fits or a link: the level of its test."""
    method: LinkMethod | None = None
    """A link: how the linking laboratories were weighted."""
    linking_labs: list[str] | None = None
    """A link: the laboratories that carry it at some point."""
    link_correlation: float | None = None
    """A link by least squares: the correlation between a laboratory's two results."""
    regional_comparison: "ProvenanceMethod | None" = None
    """A link: the method of its regional comparison, if that was given whole."""
    comparisons: "dict[str, ProvenanceMethod] | None" = None
    """A network: the method of each comparison's link, by its name."""
    model: str | None = None
    """A budget: its formula."""
    outputs: dict[str, str] | None = None
    """A budget: the formulas of its further measurands."""
    paired_observations: list[list[str]] | None = None
    """A budget: the components whose observations were taken together."""
    comparison: "ProvenanceMethod | None" = None
    """An audit of a comparison: its method."""
    link: "ProvenanceMethod | None" = None
    """An audit of a link: its method."""
    budget: "ProvenanceMethod | None" = None
    """An audit of a budget: its method."""
    input_resolution: AppliedResolution | None = None
    """An audit: the steps that the inputs were rounded to."""
