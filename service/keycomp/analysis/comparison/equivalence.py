"""Stages 7 and 8: one degree of equivalence for each laboratory, merged over its artefacts."""

from dataclasses import fields, replace
from typing import Any

import numpy as np

from keycomp.analysis.comparison.methods import METHODS, reference_values, require_contributors
from keycomp.analysis.comparison.methods.method import Choices, Fit, linear
from keycomp.analysis.comparison.score_inputs import basis_of
from keycomp.analysis.comparison.solution import Equivalence, Solution, Stated
from keycomp.core.arrays import Mask
from keycomp.core.estimates import Estimates
from keycomp.core.steps.merging import largest_fn, left_out_of_merging, merging_weights


def equivalence_of(fit: Fit) -> Equivalence:
    """A convention changes the uncertainties, but no value, no merging and no pair."""
    found, differences = _as_propagated(fit), fit.by_convention
    if differences is None:
        return found
    if found.merging is None:
        return replace(found, labs=differences.take(fit.results.layout.starts), propagated=found)
    labs = Estimates(linear(found.labs).values, linear(differences).map(found.merging).parts)
    by_artefact = found.by_artefact and linear(differences)
    return replace(found, labs=labs, by_artefact=by_artefact, propagated=found)


def _as_propagated(fit: Fit) -> Equivalence:
    results, layout = fit.results, fit.results.layout
    judged = layout.any_of_lab(results.judged)
    if fit.by_lab is not None:
        shown = linear(fit.differences) if len(fit.artefacts) > 1 else None
        return Equivalence(judged, fit.by_lab, fit.by_lab, shown, fit.merging)
    if len(layout.artefacts) > 1:
        differences = linear(fit.differences)
        left_out = left_out_of_merging(differences, fit.weights, layout.artefact_of)
        with results.naming_the_singular():
            merging = merging_weights(differences, layout.lab_of, results.judged, left_out)
        merged = differences.map(merging)
        return Equivalence(judged, merged, merged, differences, merging)
    if len(layout) == len(layout.labs):
        return Equivalence(judged, fit.differences, fit.comparable)
    # A laboratory's judged result comes first.
    rows = layout.starts
    return Equivalence(judged, fit.differences.take(rows), fit.comparable.take(rows))


def stated(fit: Fit, equivalence: Equivalence, choices: Choices) -> Stated:
    expansion, parts = choices.expansion, equivalence.by_artefact
    labs = equivalence.labs.summary(expansion)
    basis = basis_of(fit, equivalence, choices) if choices.with_basis else None
    if parts is None:
        return Stated(labs, basis=basis)
    real = linear((equivalence.propagated or equivalence).by_artefact)
    fn = largest_fn(real, fit.results.layout.lab_of, fit.results.judged, expansion)
    return Stated(labs, parts.summary(expansion), fn, basis)


def leaving_one_out(solution: Solution, choices: Choices, *, jointly: bool) -> Solution:
    """Each contributor against a reference value made without it. The pairs stay as they are.

    `jointly` keeps their covariance too, which only the linear methods have.
    """
    results, whole, reference = solution.results, solution.equivalence, choices.reference
    method, contributing = METHODS[reference.method], solution.selection.contributing
    lab_of = results.layout.lab_of
    labs = np.flatnonzero(results.layout.any_of_lab(contributing).any(axis=0)).tolist()
    if not method.from_results:
        labs = []
    elif (at_once := method.closed_form(choices)) and (fit := at_once(solution.fit, choices)):
        each = replace(equivalence_of(fit), comparable=whole.comparable)
        return replace(solution, equivalence=each, stated=stated(fit, each, choices))

    found = stated(solution.fit, whole, choices)
    for lab in labs:
        others = contributing & (lab_of != lab)
        require_contributors(results, others, reference, without=results.layout.labs[lab])
        fit = reference_values(results, others, choices)
        without = equivalence_of(fit)
        own, own_results = np.arange(lab_of.max() + 1) == lab, fit.results.layout.lab_of == lab
        found = _spliced(found, stated(fit, without, choices), own, own_results)
        if jointly:
            whole = replace(
                whole,
                labs=_with_rows(linear(whole.labs), linear(without.labs), own),
                by_artefact=whole.by_artefact
                and _with_rows(whole.by_artefact, linear(without.by_artefact), own_results),
            )
        del fit, without  # Their draws, before the next are made.
    return replace(solution, equivalence=whole, stated=found)


def _spliced(kept: Stated, other: Stated, labs: Mask, results: Mask) -> Stated:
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

    spliced: Stated = splice(kept, other, labs)
    return spliced


def _with_rows(estimates: Estimates, other: Estimates, rows: Mask) -> Estimates:
    return estimates.times((~rows).astype(float)) + other.times(rows.astype(float))
