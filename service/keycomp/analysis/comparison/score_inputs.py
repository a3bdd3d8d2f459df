"""What stands behind each degree of equivalence: its reference value, and the laboratory's part."""

import numpy as np

from keycomp.analysis.comparison.methods.method import Choices, Fit, linear
from keycomp.analysis.comparison.solution import Basis, Equivalence
from keycomp.core.arrays import Floats
from keycomp.core.error_sources import Owner
from keycomp.core.estimates import Estimates


def basis_of(fit: Fit, equivalence: Equivalence, choices: Choices) -> Basis:
    """With several artefacts, all are merged as the laboratory's degree of equivalence is."""
    results, layout, merging = fit.results, fit.results.layout, equivalence.merging
    reference, centre = fit.reference, fit.centre / results.scale[:, None]
    own = results.estimates.only(Owner.LABORATORY)
    own = own.take(layout.starts) if merging is None else own.map(merging)
    if merging is not None and len(fit.artefacts) > 1:
        reference = linear(reference).take(layout.artefact_of).map(merging)
        centre = np.matvec(merging, centre[:, layout.artefact_of])
    summary = reference.summary(choices.expansion)
    parts = summary.value + centre, summary.standard_uncertainty, summary.expanded_uncertainty
    value, u, expanded = (np.broadcast_to(each, own.values.shape) for each in parts)
    return Basis(value, u, expanded, np.sqrt(own.variance), _leverage(fit, equivalence, choices))


def _leverage(fit: Fit, equivalence: Equivalence, choices: Choices) -> Floats:
    results, labs = fit.results, equivalence.labs
    if isinstance(labs, Estimates):
        reported = results.stack.layout
        own = (reported.lab_of == np.arange(len(reported.labs))[:, None]) & reported.judged
        felt: Floats = np.vecdot(labs.sensitivity(results.reported), own)
        return np.broadcast_to(felt, labs.values.shape)
    if fit.weights is None or choices.reference.doe_uncertainty == "independent":
        return np.ones(equivalence.judged.shape)
    return 1 - fit.weights[:, 0, results.layout.starts]
