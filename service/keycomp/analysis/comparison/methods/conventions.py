"""reference.uncertainty and reference.doe_uncertainty, laid over any method's fit."""

from dataclasses import replace

import numpy as np

from keycomp.analysis.comparison.methods.method import ReferenceFit, SolveOptions, as_linear
from keycomp.analysis.comparison.methods.weighting import subtract_reference
from keycomp.core.effective_dof import dof_of_sum
from keycomp.core.error_sources import Owner
from keycomp.core.estimates import Estimates
from keycomp.core.sample import Sample
from keycomp.core.steps.conventions import WithStatedDof, detached, scatter_variance
from keycomp.errors import InputError

_POINTER = "/reference/uncertainty"


def with_scatter(fit: ReferenceFit, options: SolveOptions) -> ReferenceFit:
    """Take u_ref from the scatter of the contributors, or the larger of that and the propagated
    one.

    The errors of rates and coefficients stay on top, since no scatter shows what all share.
    """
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
    from_own_errors = propagated.variance - propagated.only(Owner.CORRECTION).variance
    scatter = scatter_variance(results.estimates.values, fit.weights[:, 0], count)[:, None]
    # With a dark uncertainty, Mandel-Paule makes the two equal, and rounding must not choose.
    from_scatter = (scatter > from_own_errors * (1 - 1e-7)) | (kind == "dispersion")
    if (no_scatter := from_scatter & (scatter <= 1e-20 * from_own_errors)).any():
        raise InputError(
            f"The contributors{results.where(no_scatter.argmax())} show no scatter to take an "
            'uncertainty from. Set uncertainty to "larger".',
            _POINTER,
        )
    rest = np.where(from_scatter, scatter - from_own_errors, 0.0)
    reference = propagated.with_variance_adjusted(rest)
    differences = as_linear(fit.for_pairs) - reference
    scatter_dof = np.broadcast_to(count[:, None] - 1.0, differences.values.shape)
    scatter = np.broadcast_to(scatter, scatter_dof.shape)
    dof = dof_of_sum(
        [differences.variance - scatter, scatter], [results.with_own_errors.dof, scatter_dof]
    )
    shared = reference.variance - scatter[:, :1]
    of_reference = dof_of_sum(
        [shared, scatter[:, :1]], [np.full(from_own_errors.shape, np.inf), scatter_dof[:, :1]]
    )
    if options.reference.doe_uncertainty == "propagated":
        _require_positive(fit, differences, kind)
    return replace(
        fit,
        reference=WithStatedDof.like(
            reference, np.where(from_scatter, of_reference, propagated.dof)
        ),
        differences=WithStatedDof.like(
            differences, np.where(from_scatter, dof, as_linear(fit.differences).dof)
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
    reference, estimates = fit.reference, fit.for_pairs
    if fit.by_convention is not None:
        return fit
    if isinstance(reference, Sample):
        apart = detached(reference.values[None], reference.covariance, None)
    else:
        reference = as_linear(reference)
        apart = detached(reference.values, reference.compact_covariance, reference.dof)
    if isinstance(estimates, Sample):
        estimates = fit.results.estimates
        if fit.dark_variance is not None and options.reference.dark_uncertainty_in_doe:
            estimates = fit.results.with_dark_effects(fit.dark_variance)
    several = len(fit.artefacts) > 1
    return replace(
        fit,
        by_convention=subtract_reference(fit.results, estimates, apart)
        if several
        else estimates - apart,
    )
