"""What the stages after the reference value give. All is in the results' centred, scaled unit."""

from dataclasses import dataclass

from keycomp.analysis.answers import Fields
from keycomp.analysis.comparison.methods.method import Fit
from keycomp.analysis.comparison.results import Results
from keycomp.core.arrays import Floats, Mask
from keycomp.core.coverage import Summary
from keycomp.core.estimates import Estimates
from keycomp.core.estimators.exclusion import Selection
from keycomp.core.sample import Sample


@dataclass(frozen=True)
class Equivalence:
    judged: Mask
    """(points, labs): who has a degree of equivalence."""
    labs: Estimates | Sample
    comparable: Estimates | Sample
    """One a laboratory, whose differences are the pairs. Free of the reference where possible."""
    by_artefact: Estimates | None = None
    merging: Floats | None = None
    """(points, labs, results), with several artefacts."""


@dataclass(frozen=True)
class Stated:
    """The degrees of equivalence as they are reported."""

    labs: Summary
    by_artefact: Summary | None = None
    fn: Floats | None = None


@dataclass(frozen=True)
class Solution:
    results: Results
    """As the reference method got them."""
    selection: Selection
    fit: Fit
    equivalence: Equivalence
    drift: list[list[Fields]] | None
    stated: Stated | None = None
    pairs: Summary | None = None
