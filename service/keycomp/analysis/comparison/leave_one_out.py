"""leave_one_out: each contributor against a reference value that is made without it."""

from dataclasses import fields, replace
from typing import Any

import numpy as np

from keycomp.analysis.comparison.equivalence import equivalence_of, summarise_equivalence
from keycomp.analysis.comparison.methods import METHODS, reference_values, require_contributors
from keycomp.analysis.comparison.methods.method import SolveOptions, as_linear
from keycomp.analysis.comparison.solution import Equivalence, EquivalenceSummary, Solution
from keycomp.core.arrays import Mask
from keycomp.core.estimates import Estimates


def leaving_one_out(solution: Solution, options: SolveOptions, *, jointly: bool) -> Solution:
    """Replace the contributors' degrees of equivalence. The pairs stay as they are.

    `jointly` keeps their covariance too, which only the methods with fixed weights have.
    """
    results, equivalence, reference = solution.results, solution.equivalence, options.reference
    method, contributing = METHODS[reference.method], solution.selection.contributing
    if (at_once := method.closed_form(options)) and (fit := at_once(solution.fit, options)):
        equivalence = replace(equivalence_of(fit), for_pairs=equivalence.for_pairs)
        summary = summarise_equivalence(fit, equivalence, options)
        return replace(solution, equivalence=equivalence, summary=summary)

    summary, labels = summarise_equivalence(solution.fit, equivalence, options), results.labels
    if not method.from_results:
        return replace(solution, summary=summary)
    for lab in np.flatnonzero(labels.any_of_lab(contributing).any(axis=0)).tolist():
        others = contributing & (labels.lab_of != lab)
        require_contributors(results, others, reference, without=labels.labs[lab])
        fit = reference_values(results, others, options)
        without = equivalence_of(fit)
        is_lab, is_of_lab = np.arange(len(labels.labs)) == lab, fit.results.labels.lab_of == lab
        summary = _splice(summary, summarise_equivalence(fit, without, options), is_lab, is_of_lab)
        if jointly:
            equivalence = _splice_errors(equivalence, without, is_lab, is_of_lab)
        del fit, without  # Their draws, before the next are made.
    return replace(solution, equivalence=equivalence, summary=summary)


def _splice(
    kept: EquivalenceSummary, other: EquivalenceSummary, labs: Mask, results: Mask
) -> EquivalenceSummary:
    """`kept`, with the numbers of these laboratories and results taken from `other`."""
    return EquivalenceSummary(
        _splice_arrays(kept.labs, other.labs, labs),
        _splice_arrays(kept.by_artefact, other.by_artefact, results),
        _splice_arrays(kept.fn, other.fn, labs),
        _splice_arrays(kept.score_inputs, other.score_inputs, labs),
        _splice_arrays(kept.plain, other.plain, labs),
    )


def _splice_arrays(kept: Any, other: Any, columns: Mask) -> Any:
    """Take some columns from `other`, in an array or in each array of a dataclass."""
    if kept is None:
        return None
    if isinstance(kept, np.ndarray):
        # An interval has one more axis, for its two ends.
        return np.where(columns[:, None] if kept.ndim == 3 else columns, other, kept)
    names = [field.name for field in fields(kept)]
    arrays = {n: _splice_arrays(getattr(kept, n), getattr(other, n), columns) for n in names}
    return replace(kept, **arrays)


def _splice_errors(kept: Equivalence, other: Equivalence, labs: Mask, results: Mask) -> Equivalence:
    kept = replace(kept, labs=_with_rows(as_linear(kept.labs), as_linear(other.labs), labs))
    if kept.by_artefact is None:
        return kept
    by_artefact = _with_rows(kept.by_artefact, as_linear(other.by_artefact), results)
    return replace(kept, by_artefact=by_artefact)


def _with_rows(estimates: Estimates, other: Estimates, rows: Mask) -> Estimates:
    return estimates.times((~rows).astype(float)) + other.times(rows.astype(float))
