"""What each laboratory's scores need: its reference value, and its own part in the difference."""

import numpy as np

from keycomp.analysis.comparison.methods import reference_values
from keycomp.analysis.comparison.methods.method import ReferenceFit, SolveOptions, as_linear
from keycomp.analysis.comparison.solution import Equivalence, PlainDifferences, ScoreInputs
from keycomp.core.arrays import Floats
from keycomp.core.coverage import Summary
from keycomp.core.error_sources import Owner
from keycomp.core.estimates import Estimates
from keycomp.core.estimators.least_squares import membership, normalised


def score_inputs_of(
    fit: ReferenceFit, equivalence: Equivalence, differences: Summary, options: SolveOptions
) -> ScoreInputs:
    """Gather the inputs. Several artefacts are merged as the degree of equivalence is."""
    results, labels, merging = fit.results, fit.results.labels, equivalence.merging

    def by_lab(estimates: Estimates) -> Estimates:
        return estimates.take(labels.starts) if merging is None else estimates.map(merging)

    reference, centre = fit.reference, fit.centre / results.scale[:, None]
    if merging is not None and len(fit.artefacts) > 1:
        reference = by_lab(fit.for_each_result(as_linear(reference)))
        centre = np.matvec(merging, centre[:, labels.artefact_of])
    summary = reference.summary(options.coverage)
    parts = summary.value + centre, summary.standard_uncertainty, summary.expanded_uncertainty
    value, u, expanded = (np.broadcast_to(each, differences.value.shape) for each in parts)

    of_artefact = results.estimates.only(Owner.ARTEFACT, Owner.CORRECTION)
    of_artefact -= fit.for_each_result(fit.shared_errors_of_reference())
    u_without_dark = differences.standard_uncertainty
    if "cmc" in options.consequences and options.reference.dark_uncertainty_in_doe:
        u_without_dark = _u_without_dark(fit, merging, options)
    return ScoreInputs(
        value,
        u,
        expanded,
        own_u=np.sqrt(by_lab(results.estimates.only(Owner.LABORATORY)).variance),
        leverage=_leverage(fit, equivalence, options),
        u_without_dark=u_without_dark,
        artefact_u=np.sqrt(by_lab(of_artefact).variance),
    )


def _u_without_dark(fit: ReferenceFit, merging: Floats | None, options: SolveOptions) -> Floats:
    """u(d) as `dark_uncertainty_in_doe: false` gives it, with the merging weights held."""
    without_dark = options.with_reference(dark_uncertainty_in_doe=False)
    refit = reference_values(fit.results, fit.contributing, without_dark)
    differences = refit.by_convention or refit.differences
    if merging is None:
        by_lab = differences.take(fit.results.labels.starts)
    else:
        by_lab = as_linear(differences).map(merging)
    # A convention may leave a variance below zero, and so a NaN.
    return np.nan_to_num(by_lab.summary(options.coverage).standard_uncertainty)


def _leverage(fit: ReferenceFit, equivalence: Equivalence, options: SolveOptions) -> Floats:
    results, labs = fit.results, equivalence.labs
    if isinstance(labs, Estimates):
        reported = results.stack.labels
        of_lab = (reported.lab_of == np.arange(len(reported.labs))[:, None]) & reported.in_doe
        sensitivity: Floats = np.vecdot(labs.sensitivity(results.reported), of_lab)
        return np.broadcast_to(sensitivity, labs.values.shape)
    if fit.weights is None or options.reference.doe_uncertainty == "independent":
        return np.ones(equivalence.in_doe.shape)
    return 1 - fit.weights[:, 0, results.labels.starts]


def plain_differences_of(
    fit: ReferenceFit, equivalence: Equivalence, differences: Summary, options: SolveOptions
) -> PlainDifferences:
    """Each laboratory's difference. Without all its uncertainties, its artefacts count alike."""
    results, labels = fit.results, fit.results.labels
    difference, reference = differences.value, fit.reference
    if equivalence.by_artefact is not None:
        assert equivalence.merging is not None
        lacking = labels.any_of_lab(results.judged & ~results.has_uncertainty)
        alike = normalised(membership(labels.lab_of, results.judged))
        difference = np.where(lacking, np.matvec(alike, equivalence.by_artefact.values), difference)
        merging = np.where(lacking[:, :, None], alike, equivalence.merging)
        reference = fit.for_each_result(as_linear(reference)).map(merging)
    u = reference.summary(options.coverage).standard_uncertainty
    scale = np.nan if fit.standard_deviation is None else fit.standard_deviation[:, None]
    return PlainDifferences(
        difference, np.broadcast_to(u, difference.shape), np.broadcast_to(scale, difference.shape)
    )
