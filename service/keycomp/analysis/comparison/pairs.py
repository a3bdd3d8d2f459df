"""Stage 9: each laboratory minus each other one."""

from dataclasses import replace

import numpy as np

from keycomp.analysis.comparison.methods.method import SolveOptions
from keycomp.analysis.comparison.solution import Equivalence
from keycomp.analysis.comparison.stacks.results import Results
from keycomp.analysis.comparison.stacks.traceability import Inheritance
from keycomp.analysis.lookup import numbered
from keycomp.core import covariance as cov
from keycomp.core.arrays import Floats, Indices, diagonal, outer
from keycomp.core.coverage import Summary
from keycomp.core.error_sources import Owner
from keycomp.core.estimates import Estimates
from keycomp.core.steps.traceability import direct_pair_variance
from keycomp.errors import InputError


def pairwise_differences(
    results: Results, equivalence: Equivalence, options: SolveOptions
) -> Summary:
    pairs = equivalence.for_pairs.pair_summary(options.coverage)
    _warn_of_dark_dof(equivalence, options)
    if results.direct_pairs:
        pairs = _with_direct_pairs(pairs, results, results.direct_pairs, equivalence, options)
    return pairs


def _warn_of_dark_dof(equivalence: Equivalence, options: SolveOptions) -> None:
    """With propagated uncertainties, the method has already warned of this for all its numbers."""
    estimates = equivalence.for_pairs
    if options.coverage.factor is not None or options.reference.uncertainty == "propagated":
        return
    if isinstance(estimates, Estimates) and estimates.only(Owner.DARK).variance.any():
        options.notices.warn(
            "dof_not_covered",
            "In the pairs, the dark uncertainty counts as having infinite degrees of freedom, "
            "though it is estimated from few results.",
        )


def _with_direct_pairs(
    pairs: Summary,
    results: Results,
    direct: Inheritance,
    equivalence: Equivalence,
    options: SolveOptions,
) -> Summary:
    index_of, stack = numbered(results.labels.labs), results.stack
    links = [each for each in stack.traceability if {each.lab, each.source} <= index_of.keys()]
    if not links:
        return pairs
    if not isinstance(equivalence.for_pairs, Estimates):
        raise InputError(
            'The pairs of a bootstrap are drawn, so traceability_scope "direct_pairs" cannot '
            'change them. Use the scope "full", or turn off bootstrap.',
            "/traceability_scope",
        )
    heirs = np.array([index_of[link.lab] for link in links])
    sources = np.array([index_of[link.source] for link in links])
    sensitivity = equivalence.for_pairs.sensitivity(results.reported)
    difference = sensitivity[:, heirs] - sensitivity[:, sources]

    def given_by(labs: Indices, covariance: Floats) -> Floats:
        of_lab = difference * (stack.labels.lab_of == labs[:, None])
        variance: Floats = np.vecdot(cov.times(of_lab, covariance), of_lab)
        return variance

    reported = results.reported.grouped_covariance
    sharing = direct.within_labs(reported)
    if not cov.is_diagonal(sharing):
        sharing = np.minimum(sharing, outer(np.sqrt(diagonal(sharing))))
    heir, source = given_by(heirs, sharing), given_by(sources, sharing)
    part = np.array([link.shared_uncertainty for link in links], float) / results.scale[:, None]
    u = pairs.standard_uncertainty.copy()
    u[:, heirs, sources] = u[:, sources, heirs] = np.sqrt(
        direct_pair_variance(
            np.square(u[:, heirs, sources]),
            given_by(heirs, reported) + given_by(sources, reported),
            heir,
            source,
            np.where(np.isnan(part), source, np.square(part)),
        )
    )
    both = equivalence.in_doe[:, heirs] & equivalence.in_doe[:, sources]
    for point, link in np.argwhere(both & np.isfinite(pairs.dof[:, heirs, sources])).tolist():
        options.notices.warn(
            "dof_not_covered",
            f"The pair of {links[link].lab} and {links[link].source}{results.where(point)} keeps "
            "the degrees of freedom that it would have if they were independent.",
            stack.points[point],
            links[link].lab,
        )
    return replace(pairs, standard_uncertainty=u)
