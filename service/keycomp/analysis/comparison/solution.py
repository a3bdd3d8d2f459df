"""What the stages after the reference value give, in the results' centred and scaled unit."""

from dataclasses import dataclass

from keycomp.analysis.answers import Fields
from keycomp.analysis.comparison.methods.method import ReferenceFit
from keycomp.analysis.comparison.stacks.results import Results
from keycomp.core.arrays import Floats, Mask
from keycomp.core.coverage import Summary
from keycomp.core.estimates import Estimates
from keycomp.core.estimators.exclusion import Selection
from keycomp.core.estimators.hierarchical_bayes.predictive import Predictive
from keycomp.core.sample import Sample


@dataclass(frozen=True)
class Equivalence:
    """The degrees of equivalence, with all their sources of error."""

    in_doe: Mask
    """(points, labs): who has a degree of equivalence."""
    labs: Estimates | Sample | Predictive
    for_pairs: Estimates | Sample
    """One a laboratory, whose differences are the pairs. Free of the reference where possible."""
    by_artefact: Estimates | None = None
    merging: Floats | None = None
    """(points, labs, results), with several artefacts."""
    propagated: "Equivalence | None" = None
    """If a convention states other uncertainties: the same as the results really give it."""


@dataclass(frozen=True)
class ScoreInputs:
    """What relative differences, scores and a CMC are worked out from. All are (points, labs)."""

    reference: Floats
    """Scaled, but not centred."""
    reference_u: Floats
    reference_expanded: Floats
    own_u: Floats
    """The laboratory's own, without the artefact's errors."""
    leverage: Floats
    """How much of an error in its own results reaches its degree of equivalence."""
    u_without_dark: Floats
    """u(d) without the laboratory's own dark uncertainty, which its result does not bear out."""
    artefact_u: Floats
    """What the artefact's errors add to its result, as far as they do not cancel."""


@dataclass(frozen=True)
class PlainDifferences:
    """What the scores of a point with results that lack an uncertainty rest on: (points, labs)."""

    difference: Floats
    reference_u: Floats
    standard_deviation: Floats
    """The method's own scale. NaN if it has none."""


@dataclass(frozen=True)
class EquivalenceSummary:
    """The degrees of equivalence as they are reported."""

    labs: Summary
    by_artefact: Summary | None = None
    fn: Floats | None = None
    score_inputs: ScoreInputs | None = None
    plain: PlainDifferences | None = None


@dataclass(frozen=True)
class Solution:
    results: Results
    """As the reference method got them."""
    selection: Selection
    fit: ReferenceFit
    equivalence: Equivalence
    drift: list[list[Fields]] | None
    summary: EquivalenceSummary | None = None
    pairs: Summary | None = None
