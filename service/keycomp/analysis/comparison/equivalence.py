"""Stages 7 and 8: one degree of equivalence for each laboratory, merged over its artefacts."""

from dataclasses import replace

from keycomp.analysis.comparison.methods.method import ReferenceFit, SolveOptions, as_linear
from keycomp.analysis.comparison.score_inputs import plain_differences_of, score_inputs_of
from keycomp.analysis.comparison.solution import Equivalence, EquivalenceSummary
from keycomp.core.steps.merging import largest_fn, left_out_of_merging, merging_weights


def equivalence_of(fit: ReferenceFit) -> Equivalence:
    """Each laboratory's degree of equivalence.

    A convention changes the uncertainties, but no value, no merging and no pair.
    """
    propagated, differences = _as_propagated(fit), fit.by_convention
    if differences is None:
        return propagated
    if propagated.merging is None:
        return replace(
            propagated, labs=differences.take(fit.results.labels.starts), propagated=propagated
        )
    merged = as_linear(differences).map(propagated.merging)
    labs = replace(merged, values=as_linear(propagated.labs).values)
    by_artefact = propagated.by_artefact and as_linear(differences)
    return replace(propagated, labs=labs, by_artefact=by_artefact, propagated=propagated)


def _as_propagated(fit: ReferenceFit) -> Equivalence:
    results, labels = fit.results, fit.results.labels
    in_doe = labels.any_of_lab(results.in_doe)
    if fit.by_lab is not None:
        by_artefact = as_linear(fit.differences) if len(fit.artefacts) > 1 else None
        return Equivalence(in_doe, fit.by_lab, fit.by_lab, by_artefact, fit.merging)
    if len(labels.artefacts) > 1:
        differences = as_linear(fit.differences)
        left_out = left_out_of_merging(differences, fit.weights, labels.artefact_of)
        with results.refusing_singular():
            merging = merging_weights(differences, labels.lab_of, results.in_doe, left_out)
        merged = differences.map(merging)
        return Equivalence(in_doe, merged, merged, differences, merging)
    if len(labels) == len(labels.labs):
        return Equivalence(in_doe, fit.differences, fit.for_pairs)
    # Of a laboratory's results, the one that is in its degree of equivalence comes first.
    rows = labels.starts
    return Equivalence(in_doe, fit.differences.take(rows), fit.for_pairs.take(rows))


def summarise_equivalence(
    fit: ReferenceFit, equivalence: Equivalence, options: SolveOptions
) -> EquivalenceSummary:
    """The degrees of equivalence as they are reported, with their expanded uncertainties."""
    coverage, results = options.coverage, fit.results
    labs = equivalence.labs.summary(coverage)
    summary = EquivalenceSummary(labs)
    if options.consequences:
        summary = replace(summary, score_inputs=score_inputs_of(fit, equivalence, labs, options))
    if results.stack.lacks_uncertainties:
        summary = replace(summary, plain=plain_differences_of(fit, equivalence, labs, options))
    if equivalence.by_artefact is None:
        return summary
    propagated = as_linear((equivalence.propagated or equivalence).by_artefact)
    fn = largest_fn(propagated, results.labels.lab_of, results.in_doe, coverage)
    return replace(summary, by_artefact=equivalence.by_artefact.summary(coverage), fn=fn)
