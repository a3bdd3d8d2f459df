"""reference.uncertainty and reference.doe_uncertainty, laid over any method's fit.

A convention speaks of the results' own errors. Those of rates and coefficients are propagated
all the same, since no scatter shows what all results share, and in a difference they may cancel.
"""

from dataclasses import replace

import numpy as np

from keycomp.analysis.comparison.methods.method import ReferenceFit, SolveOptions, as_linear
from keycomp.analysis.comparison.stacks.results import Results
from keycomp.core.arrays import Indices
from keycomp.core.error_sources import Owner
from keycomp.core.estimates import Estimates
from keycomp.core.sample import Sample
from keycomp.core.steps.conventions import FromScatter, detached
from keycomp.errors import InputError

UNCERTAINTY = "/reference/uncertainty"
# The square of what rounding leaves of no scatter at all.
_NO_SCATTER = 1e-20


def require_scatter_dof(results: Results, dof: Indices, options: SolveOptions) -> None:
    """Refuse a point whose contributors leave no degree of freedom to show a scatter."""
    if not dof.all():
        each = " on each artefact" if len(results.labels.artefacts) > 1 else ""
        raise InputError(
            f'uncertainty "{options.reference.uncertainty}" needs two or more contributors, and '
            f"has one{each}{results.where(dof.argmin())}. Add one, or leave out uncertainty.",
            UNCERTAINTY,
        )


def with_scatter(fit: ReferenceFit, options: SolveOptions) -> ReferenceFit:
    """Take u_ref from the contributors' scatter, or the larger of that and the propagated one."""
    assert fit.scatter
    results, factor = fit.results, fit.scatter.factor
    # Rounding must not choose where the two are equal.
    from_scatter = (factor > 1 - 1e-7) | (options.reference.uncertainty == "dispersion")
    if (no_scatter := from_scatter & (factor <= _NO_SCATTER)).any():
        raise InputError(
            f"The contributors{results.where(no_scatter.argmax())} show no scatter to take an "
            'uncertainty from. Set uncertainty to "larger".',
            UNCERTAINTY,
        )
    propagated = as_linear(fit.reference)
    gain = np.where(from_scatter, factor - 1, 0.0)[:, None, None]
    stated = propagated.with_variance_adjusted(
        gain * propagated.without(Owner.CORRECTION).covariance
    )
    # A few results that happen to agree do not show that τ is 0, whichever variance is larger.
    few_dof = from_scatter | (fit.dark_variance is not None)
    reference = FromScatter.of_reference(stated, fit.scatter.dof, few_dof)
    fit = replace(fit, reference=reference)
    return replace(fit, by_convention=_differences(fit, as_linear(fit.for_pairs), stated))


def as_independent(
    fit: ReferenceFit, own_reference: Estimates | Sample, options: SolveOptions
) -> ReferenceFit:
    """u²(d) = u² + u_ref² for everyone. `own_reference` has just the results' own errors."""
    if isinstance(own_reference, Sample):
        assert isinstance(fit.reference, Sample)
        apart = detached(fit.reference.values[None], own_reference.covariance, None)
    else:
        apart = detached(own_reference.values, own_reference.compact_covariance, own_reference.dof)
    estimates = fit.for_pairs
    if isinstance(estimates, Sample):
        estimates = fit.results.estimates
        if fit.dark_variance is not None and options.reference.dark_uncertainty_in_doe:
            estimates = fit.results.with_dark_effects(fit.dark_variance)
    reference = apart + fit.shared_errors_of_reference()
    return replace(fit, by_convention=_differences(fit, estimates, reference))


def _differences(fit: ReferenceFit, estimates: Estimates, reference: Estimates) -> Estimates:
    """Each result minus its reference value, with the degrees of freedom that are laid down."""
    rows = fit.for_each_result(reference)
    if isinstance(fit.reference, FromScatter):
        return fit.reference.for_differences(estimates - rows, rows, fit.results.with_own_errors)
    return estimates - rows
