"""Stages 7 and 8: one degree of equivalence for each laboratory, merged over its artefacts."""

from dataclasses import fields, replace
from typing import Any

import numpy as np

from keycomp.analysis.comparison.methods import METHODS, reference_values, require_contributors
from keycomp.analysis.comparison.methods.method import ReferenceFit, SolveOptions, as_linear
from keycomp.analysis.comparison.score_inputs import score_inputs_of
from keycomp.analysis.comparison.solution import Equivalence, EquivalenceSummary, Solution
from keycomp.core.arrays import Mask
from keycomp.core.estimates import Estimates
from keycomp.core.steps.merging import largest_fn, left_out_of_merging, merging_weights


def equivalence_of(fit: ReferenceFit) -> Equivalence:
    """A convention changes the uncertainties, but no value, no merging and no pair."""
    found, differences = _as_propagated(fit), fit.by_convention
    if differences is None:
        return found
    if found.merging is None:
        return replace(found, labs=differences.take(fit.results.labels.starts), propagated=found)
    labs = Estimates(as_linear(found.labs).values, as_linear(differences).map(found.merging).parts)
    by_artefact = found.by_artefact and as_linear(differences)
    return replace(found, labs=labs, by_artefact=by_artefact, propagated=found)


def _as_propagated(fit: ReferenceFit) -> Equivalence:
    results, labels = fit.results, fit.results.labels
    in_doe = labels.any_of_lab(results.in_doe)
    if fit.by_lab is not None:
        shown = as_linear(fit.differences) if len(fit.artefacts) > 1 else None
        return Equivalence(in_doe, fit.by_lab, fit.by_lab, shown, fit.merging)
    if len(labels.artefacts) > 1:
        differences = as_linear(fit.differences)
        left_out = left_out_of_merging(differences, fit.weights, labels.artefact_of)
        with results.naming_the_singular():
            merging = merging_weights(differences, labels.lab_of, results.in_doe, left_out)
        merged = differences.map(merging)
        return Equivalence(in_doe, merged, merged, differences, merging)
    if len(labels) == len(labels.labs):
        return Equivalence(in_doe, fit.differences, fit.for_pairs)
    # A laboratory's judged result comes first.
    rows = labels.starts
    return Equivalence(in_doe, fit.differences.take(rows), fit.for_pairs.take(rows))


def summarise_equivalence(
    fit: ReferenceFit, equivalence: Equivalence, options: SolveOptions
) -> EquivalenceSummary:
    coverage, parts = options.coverage, equivalence.by_artefact
    labs = equivalence.labs.summary(coverage)
    score_inputs = score_inputs_of(fit, equivalence, options) if options.with_scores else None
    if parts is None:
        return EquivalenceSummary(labs, score_inputs=score_inputs)
    real = as_linear((equivalence.propagated or equivalence).by_artefact)
    fn = largest_fn(real, fit.results.labels.lab_of, fit.results.in_doe, coverage)
    return EquivalenceSummary(labs, parts.summary(coverage), fn, score_inputs)


def leaving_one_out(solution: Solution, options: SolveOptions, *, jointly: bool) -> Solution:
    """Each contributor against a reference value made without it. The pairs stay as they are.

    `jointly` keeps their covariance too, which only the linear methods have.
    """
    results, whole, reference = solution.results, solution.equivalence, options.reference
    method, contributing = METHODS[reference.method], solution.selection.contributing
    lab_of = results.labels.lab_of
    labs = np.flatnonzero(results.labels.any_of_lab(contributing).any(axis=0)).tolist()
    if not method.from_results:
        labs = []
    elif (at_once := method.closed_form(options)) and (fit := at_once(solution.fit, options)):
        each = replace(equivalence_of(fit), for_pairs=whole.for_pairs)
        return replace(
            solution, equivalence=each, summary=summarise_equivalence(fit, each, options)
        )

    found = summarise_equivalence(solution.fit, whole, options)
    for lab in labs:
        others = contributing & (lab_of != lab)
        require_contributors(results, others, reference, without=results.labels.labs[lab])
        fit = reference_values(results, others, options)
        without = equivalence_of(fit)
        own, own_results = np.arange(lab_of.max() + 1) == lab, fit.results.labels.lab_of == lab
        found = _spliced(found, summarise_equivalence(fit, without, options), own, own_results)
        if jointly:
            whole = replace(
                whole,
                labs=_with_rows(as_linear(whole.labs), as_linear(without.labs), own),
                by_artefact=whole.by_artefact
                and _with_rows(whole.by_artefact, as_linear(without.by_artefact), own_results),
            )
        del fit, without  # Their draws, before the next are made.
    return replace(solution, equivalence=whole, summary=found)


def _spliced(
    kept: EquivalenceSummary, other: EquivalenceSummary, labs: Mask, results: Mask
) -> EquivalenceSummary:
    def splice(first: Any, second: Any, columns: Mask) -> Any:
        if first is None:
            return None
        if isinstance(first, np.ndarray):
            return np.where(columns.reshape(-1, *[1] * (first.ndim - 2)), second, first)
        parts = {}
        for name in (field.name for field in fields(first)):
            own = results if name == "by_artefact" else columns
            parts[name] = splice(getattr(first, name), getattr(second, name), own)
        return replace(first, **parts)

    spliced: EquivalenceSummary = splice(kept, other, labs)
    return spliced


def _with_rows(estimates: Estimates, other: Estimates, rows: Mask) -> Estimates:
    return estimates.times((~rows).astype(float)) + other.times(rows.astype(float))
