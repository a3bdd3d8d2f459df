"""What a reference method is told, what it gives, and what an entry in the table of them holds."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from keycomp.analysis.answers import Fields
from keycomp.analysis.comparison.stacks.results import Results
from keycomp.analysis.context import JobContext
from keycomp.analysis.cost.methods import MethodCost, PointSize, nothing_more
from keycomp.analysis.lookup import MostSpecific
from keycomp.core.arrays import Floats, Mask
from keycomp.core.coverage import CoverageRule
from keycomp.core.error_sources import Owner
from keycomp.core.estimates import Estimates
from keycomp.core.estimators.hierarchical_bayes.posterior import Posterior
from keycomp.core.estimators.hierarchical_bayes.predictive import Predictive
from keycomp.core.estimators.least_squares import LeastSquares, normalised
from keycomp.core.sample import Sample
from keycomp.core.steps.conventions import Scatter
from keycomp.text.equations import Equation
from keycomp.text.warnings import Notices
from keycomp_schemas import Comparison, Reference
from keycomp_schemas.comparison import MonteCarlo
from keycomp_schemas.reference import AssignedValue


@dataclass(frozen=True)
class SolveOptions:
    """The options of a request that the reference methods and the later stages read."""

    reference: Reference
    coverage: CoverageRule
    monte_carlo: MonteCarlo
    assigned: MostSpecific[AssignedValue]
    context: JobContext
    consequences: Sequence[str] = ()
    """Which of relative, cmc and proficiency are asked for."""

    @property
    def notices(self) -> Notices:
        return self.context.notices

    def with_reference(self, **fields: Any) -> "SolveOptions":
        """The same options, with some fields of `reference` changed."""
        return replace(self, reference=self.reference.model_copy(update=fields))

    def as_propagated(self) -> "SolveOptions":
        """The same options, with no convention for the uncertainties."""
        return self.with_reference(uncertainty="propagated", doe_uncertainty="propagated")

    def note_chosen(self, results: Results, chosen: Mask) -> None:
        """Tell an audit which results a rule has chosen at each point."""
        if self.context.decisions is not None:
            for point, row in zip(results.stack.points, chosen, strict=True):
                self.context.note_decision(point, row.tobytes())


@dataclass(frozen=True)
class ReferenceFit:
    """What a reference method gives, in the centred and scaled unit of `results`."""

    results: Results
    contributing: Mask
    test: LeastSquares
    reference: Estimates | Sample | Posterior
    differences: Estimates | Sample
    """Each result minus its reference value."""
    for_pairs: Estimates | Sample
    """On one artefact, the differences of these are the pairs."""
    weights: Floats | None = None
    """(points, artefacts, results)"""
    dark_variance: Floats | None = None
    by_lab: Estimates | None = None
    """The degrees of equivalence, from a method that leaves nothing to merge."""
    merging: Floats | None = None
    """With `by_lab`: the weights of each laboratory's own results."""
    one_centre: Floats | None = None
    """(points, 1), from a method that gives one reference value for all artefacts."""
    trends: list[list[Fields]] | None = None
    by_convention: Estimates | Predictive | None = None
    """`differences` with the uncertainties to state, where those are not the propagated ones."""
    scatter: Scatter | None = None
    """Given if `reference.uncertainty` asks for it."""
    standard_deviation: Floats | None = None
    """(points,): the values' scale, from a method that estimates one. NaN for one value."""
    pool_weights: Floats | None = None
    """Like `weights`, from a method that mixes the results and does not sum them."""

    @property
    def artefacts(self) -> list[str | None]:
        """What each reference value is of."""
        return self.results.labels.artefacts if self.one_centre is None else [None]

    @property
    def centre(self) -> Floats:
        return self.results.centre if self.one_centre is None else self.one_centre

    def shared_errors_of_reference(self) -> Estimates:
        """Zeros with the errors that rates and coefficients give the reference values.

        A median has no weights, and counts as having the mean of its contributors' errors.
        """
        if isinstance(self.reference, Estimates):
            return self.reference.errors_of(Owner.CORRECTION)
        weights = self.pool_weights if self.weights is None else self.weights
        if weights is None:
            weights = normalised(self.contributing[:, None, :].astype(float))
        return self.results.estimates.errors_of(Owner.CORRECTION).map(weights)

    def for_each_result(self, reference: Estimates) -> Estimates:
        """Repeat reference values, so that each result has its own in its row."""
        artefact_of = self.results.labels.artefact_of
        if self.one_centre is not None:
            artefact_of = np.zeros_like(artefact_of)
        return reference.take(artefact_of)


@dataclass(frozen=True)
class ReferenceMethod:
    fit: Callable[[Results, Mask, SolveOptions], ReferenceFit]
    description: str
    """For a report, after "The reference value is"."""
    equations: Callable[[Reference], list[Equation]]
    """For independent results on one artefact."""
    citation: str
    equations_in_general: Callable[[Reference], list[Equation]] = lambda _: []
    """For any covariance and several artefacts, if it has a form for those."""
    scatter_citation: str = ""
    """For its uncertainty from the scatter."""
    independent_doe: str = (
        "The reference value counts as independent of every result, contributing or not."
    )
    """What `doe_uncertainty: "independent"` means for it."""
    details: Callable[[Reference], list[str]] = lambda _: []
    """Sentences on the method's own fields."""
    cost: Callable[[PointSize, Reference], MethodCost] = nothing_more
    variants: list[Fields] = field(default_factory=lambda: [{}])
    """The options that the method comparison tries."""
    further_variants: list[Fields] = field(default_factory=list)
    """It lists these after all methods, so that each of those keeps its place."""

    needs_independent: bool = False
    """It needs one artefact, and contributors whose own errors are independent."""
    needs_one_artefact: bool = False
    fewest_contributors: int = 1
    """How many contributing results it needs."""
    required_field: str | None = None
    """A field of `reference` that has no default."""
    check: Callable[[Comparison], None] = lambda _: None
    """Refuses the options that it cannot take."""

    fixed_weights: bool = False
    """Its weights rest on no draws, and on no estimate of the scatter between laboratories."""
    weighted_sum: bool = True
    """Unless it draws, it has sensitivities to the results."""
    one_point_at_a_time: Callable[[Reference], bool] = lambda reference: reference.sampled
    """It cannot take a stack of points."""
    from_results: bool = True
    """Its reference value comes from the results, and so needs contributors."""
    takes_repeats: bool = False
    """It takes a laboratory's repeats as they are, and as independent."""
    ties_artefacts: bool = False
    """Its own fit carries a link from one artefact or date to another."""
    pools_artefacts: bool = False
    """An artefact needs no contributor of its own."""
    from_scatter: bool = False
    """Its uncertainty always comes from the scatter of the values alone."""
    always_independent: bool = False
    """Its degrees of equivalence take the reference value as independent of the results."""
    leave_each_out: Callable[[ReferenceFit, SolveOptions], ReferenceFit | None] | None = None
    """leave_one_out in closed form, or None where that does not hold."""

    def closed_form(
        self, options: SolveOptions
    ) -> Callable[[ReferenceFit, SolveOptions], ReferenceFit | None] | None:
        """The function `leave_each_out`, unless an option needs each fit in full."""
        reference = options.reference
        in_full = reference.conventions or reference.cut_off or options.consequences
        return None if in_full else self.leave_each_out


def as_linear(candidate: object) -> Estimates:
    """Narrow the type, for a caller that has already refused the sampled methods."""
    if not isinstance(candidate, Estimates):
        raise TypeError("These quantities are not linear in the results.")
    return candidate
