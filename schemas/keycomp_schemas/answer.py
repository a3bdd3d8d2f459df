"""What every computed answer carries."""

from typing import Any

from pydantic import Field

from keycomp_schemas.base import Output

# What a reader is told of each kind, the most serious first.
WARNING_KINDS = {
    "inconsistent": "The results are not consistent",
    "digits_lost": "Values have more digits than can be held",
    "identical_values": "All results are identical",
    "angle_wraps": "Angles wrap round",
    "separate_groups": "Groups of laboratories have no point in common",
    "check_failed": "A table disagrees with its own numbers",
    "gum_not_validated": "The linear result does not hold",
    "unpaired_observations": "Observations may be paired",
    "merge_hides_difference": "Merging hides a difference",
    "negative_weight": "A weight is negative",
    "small_scatter": "The scatter gives too small an uncertainty",
    "cmc_not_tested": "The artefact is too unstable to test a CMC",
    "claims_less_than_source": "A laboratory claims less than its source",
    "shares_more_than_source": "A laboratory inherits more than its source has",
    "zero_sensitivity": "A sensitivity is zero",
    "similar_names": "Names are nearly the same",
    "exclusion_tie": "Another exclusion would have done as well",
    "overlapping_corrections": "Corrections overlap",
    "overlapping_transfers": "Transfer uncertainties overlap",
    "sole_contributor": "One laboratory alone sets a reference value",
    "few_laboratories": "There are few laboratories",
    "no_scatter": "A series has no scatter",
    "correlation_not_reached": "The draws fall short of a correlation",
    "too_few_draws": "There are too few draws",
    "allowance_incomplete": "Some allowances are incomplete",
    "value_assumed": "A value is assumed",
    "all_results_used": "All results tie the artefacts together",
    "dof_not_covered": "The degrees of freedom are approximate",
    "no_uncertainty": "Results have no uncertainty",
    "no_proficiency": "A point has no z scores",
    "unused_component": "A component has no effect",
    "unused_option": "An option has no effect",
    "untyped_components": "Components have no type",
}


class Notice(Output):
    """Something to read before using the numbers."""

    code: str = Field(json_schema_extra={"x-kinds": [[c, t] for c, t in WARNING_KINDS.items()]})
    """A stable name for this kind of warning."""
    message: str
    """What was found, and what can be done about it."""
    point: str | None = None
    """The point concerned, if it is one point."""
    lab: str | None = None
    """The laboratory concerned, if it is one laboratory."""


class Provenance(Output):
    """What is needed to reproduce an answer."""

    version: str
    """The version of keycomp."""
    method: dict[str, Any]
    """The method and its options, with every default filled in."""
    request_sha256: str
    """SHA-256 of the canonical request: layout, key order and stated defaults do not count."""


class Answer(Output):
    """The envelope of a computed answer."""

    name: str | None
    """The request's title."""
    unit: str | None
    """The request's unit."""
    warnings: list[Notice]
    """What to read before using the numbers."""
    provenance: Provenance
    """What is needed to reproduce this answer."""


class Point(Output):
    """The answer for one measurand."""

    point: str | None
    """The point's name. Null if the request names no points."""


class Consistency(Output):
    """The chi-squared test of a least-squares fit."""

    chi_squared: float
    """The observed chi-squared."""
    dof: int
    """Its degrees of freedom."""
    p_value: float
    """The chance of a larger chi-squared, if the stated uncertainties are right."""
    birge_ratio: float
    """The square root of chi-squared over its degrees of freedom."""
    consistent: bool
    """Whether the p-value reaches the significance level."""
