"""How much a report is to hold."""

from dataclasses import dataclass

from keycomp.limits import Limits
from keycomp_schemas.choices import ReportFormat


@dataclass(frozen=True)
class Scope:
    limits: Limits
    point: str | None = None
    """None for all points."""
    pairs: bool = False
    format: ReportFormat | None = None
    """None for the terminal."""
