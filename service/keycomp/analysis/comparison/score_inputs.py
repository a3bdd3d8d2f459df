"""What each laboratory's scores need: its reference value, and its own part in the difference."""

import numpy as np

from keycomp.analysis.comparison.methods.method import ReferenceFit, SolveOptions, as_linear
from keycomp.analysis.comparison.solution import Equivalence, ScoreInputs
from keycomp.core.arrays import Floats
from keycomp.core.error_sources import Owner
from keycomp.core.estimates import Estimates


def score_inputs_of(
    fit: ReferenceFit, equivalence: Equivalence, options: SolveOptions
) -> ScoreInputs:
    """Gather the inputs. Several artefacts are merged as the degree of equivalence is."""
    results, labels, merging = fit.results, fit.results.labels, equivalence.merging
    reference, centre = fit.reference, fit.centre / results.scale[:, None]
    own_errors = results.estimates.only(Owner.LABORATORY)
    own_errors = own_errors.take(labels.starts) if merging is None else own_errors.map(merging)
    if merging is not None and len(fit.artefacts) > 1:
        reference = as_linear(reference).take(labels.artefact_of).map(merging)
        centre = np.matvec(merging, centre[:, labels.artefact_of])
    summary = reference.summary(options.coverage)
    parts = summary.value + centre, summary.standard_uncertainty, summary.expanded_uncertainty
    value, u, expanded = (np.broadcast_to(each, own_errors.values.shape) for each in parts)
    return ScoreInputs(
        value, u, expanded, np.sqrt(own_errors.variance), _leverage(fit, equivalence, options)
    )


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
