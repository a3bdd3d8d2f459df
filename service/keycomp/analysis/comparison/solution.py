"""What a reference method gives for a stack."""

from dataclasses import dataclass

from keycomp.analysis.answers import Fields
from keycomp.analysis.comparison.covariance import Results
from keycomp.core.arrays import Floats, Mask
from keycomp.core.estimates import Estimates
from keycomp.core.estimators.hierarchical_bayes import Posterior
from keycomp.core.estimators.least_squares import LeastSquares
from keycomp.core.sample import Sample


@dataclass(frozen=True)
class Solution:
    """All in the centred and scaled unit of `corrected`."""

    corrected: Results
    contributing: Mask
    """For each of the corrected results."""
    test: LeastSquares
    reference: Estimates | Sample | Posterior
    artefacts: list[str | None]
    """What each reference value is of."""
    centre: Floats
    """What each reference value is measured from."""
    equivalence: Estimates | Sample
    """One a laboratory."""
    comparable: Estimates | Sample
    """One a laboratory, whose differences are the pairs. Free of the reference where possible."""
    by_artefact: Estimates | None = None
    merging: Floats | None = None
    weights: Floats | None = None
    """(points, artefacts, results), where they can be negative."""
    dark_variance: Floats | None = None
    fits: list[list[Fields]] | None = None
