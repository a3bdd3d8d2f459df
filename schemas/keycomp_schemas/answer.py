"""What every computed answer carries."""

from typing import Any

from pydantic import Field

from keycomp_schemas.base import Output
from keycomp_schemas.codes import IMPORT_WARNING_KINDS, open_set
from keycomp_schemas.codes import WARNING_KINDS as WARNING_KINDS

_KINDS = WARNING_KINDS | IMPORT_WARNING_KINDS
_CODE = open_set("A stable name for this kind of warning.", _KINDS)


class Notice(Output):
    """Something to read before using the numbers."""

    code: str = Field(json_schema_extra=_CODE | {"x-kinds": [[c, t] for c, t in _KINDS.items()]})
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
