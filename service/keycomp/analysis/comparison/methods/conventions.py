"""reference.uncertainty and reference.doe_uncertainty, laid over any method's fit."""

from dataclasses import replace

import numpy as np

from keycomp.analysis.comparison.methods.method import ReferenceFit, SolveOptions, as_linear
from keycomp.analysis.comparison.methods.weighting import subtract_reference
from keycomp.core.effective_dof import dof_of_sum
from keycomp.core.error_sources import Owner, Source
from keycomp.core.estimates import Estimates
from keycomp.core.sample import Sample
from keycomp.core.steps.conventions import WithStatedDof, detached, scatter_variance
from keycomp.errors import InputError

_POINTER = "/reference/uncertainty"


def with_scatter(fit: ReferenceFit, options: SolveOptions) -> ReferenceFit:
    """The errors of rates and coefficients stay on top, since no scatter shows what all share."""
    results, kind = fit.results, options.reference.uncertainty
    results.require_independent(
        fit.contributing, f'uncertainty "{kind}"', _POINTER, "Leave out uncertainty"
    )
    if (count := fit.contributing.sum(axis=1)).min() < 2:
        raise InputError(
            f'uncertainty "{kind}" needs two or more contributors, and has one'
            f"{results.where(count.argmin())}. Add one, or leave out uncertainty.",
            _POINTER,
        )
    assert fit.weights is not None
    propagated = as_linear(fit.reference)
    own = propagated.variance - propagated.only(Owner.CORRECTION).variance
    scatter = scatter_variance(results.estimates.values, fit.weights[:, 0], count)[:, None]
    # With a dark uncertainty, Mandel-Paule makes the two equal, and rounding must not choose.
    taken = (scatter > own * (1 - 1e-7)) | (kind == "dispersion")
    if (none := taken & (scatter <= 1e-20 * own)).any():
        raise InputError(
            f"The contributors{results.where(none.argmax())} show no scatter to take an "
            'uncertainty from. Set uncertainty to "larger".',
            _POINTER,
        )
    rest = np.where(taken, scatter - own, 0.0)
    reference = propagated.with_source(Source(Owner.REFERENCE, rest))
    differences = as_linear(fit.for_pairs) - reference
    scatter_dof = np.broadcast_to(count[:, None] - 1.0, differences.values.shape)
    scatter = np.broadcast_to(scatter, scatter_dof.shape)
    dof = dof_of_sum(
        [differences.variance - scatter, scatter], [results.with_own_errors.dof, scatter_dof]
    )
    shared = reference.variance - scatter[:, :1]
    of_reference = dof_of_sum(
        [shared, scatter[:, :1]], [np.full(own.shape, np.inf), scatter_dof[:, :1]]
    )
    if options.reference.doe_uncertainty == "propagated":
        _require_positive(fit, differences, kind)
    return replace(
        fit,
        reference=WithStatedDof.like(reference, np.where(taken, of_reference, propagated.dof)),
        differences=WithStatedDof.like(
            differences, np.where(taken, dof, as_linear(fit.differences).dof)
        ),
    )


def _require_positive(fit: ReferenceFit, differences: Estimates, kind: str) -> None:
    results = fit.results
    if (failing := results.in_doe & (differences.variance <= 0)).any():
        point, column = np.argwhere(failing)[0]
        raise InputError(
            f"{results.labels.lab(column)}{results.where(point)} has over half the weight, so with "
            f'uncertainty "{kind}" its u²(d) = (1 − 2w) u² + u_ref² is not positive. Set '
            'uncertainty to "larger", or doe_uncertainty to "independent".',
            _POINTER,
        )


def as_independent(fit: ReferenceFit, options: SolveOptions) -> ReferenceFit:
    """u²(d) = u² + u_ref² for everyone. A method with a form of its own has set it already."""
    reference, carried = fit.reference, fit.for_pairs
    if fit.by_convention is not None:
        return fit
    if isinstance(reference, Sample):
        apart = detached(reference.values[None], reference.covariance, None)
    else:
        reference = as_linear(reference)
        apart = detached(reference.values, reference.compact_covariance, reference.dof)
    if isinstance(carried, Sample):
        carried = fit.results.estimates
        if fit.dark_variance is not None and options.reference.dark_uncertainty_in_doe:
            dark = np.broadcast_to(fit.dark_variance[:, None], carried.values.shape)
            carried = carried.with_source(Source(Owner.DARK, dark))
    several = len(fit.artefacts) > 1
    return replace(
        fit,
        by_convention=subtract_reference(fit.results, carried, apart)
        if several
        else carried - apart,
    )
