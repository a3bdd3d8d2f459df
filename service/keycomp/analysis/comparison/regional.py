"""A solved regional comparison, in the forms that a least-squares link takes."""

from dataclasses import replace

import numpy as np

from keycomp.analysis.comparison.equivalence import equivalence_of
from keycomp.analysis.comparison.methods import METHODS, reference_values, require_contributors
from keycomp.analysis.comparison.methods.method import SolveOptions, as_linear
from keycomp.analysis.comparison.solution import Solution
from keycomp.core.estimates import Estimates
from keycomp.core.steps.linking import Regional
from keycomp_schemas import Reference


def regional_for_link(solution: Solution, options: SolveOptions) -> Regional:
    """The results with only their own errors, against a neutral reference, and as evaluated."""
    results, method = solution.results, METHODS[options.reference.method]
    neutral = merged = as_linear(solution.equivalence.for_pairs)
    if len(results.labels.artefacts) > 1 or method.takes_repeats:
        # What ties the artefacts or dates together must not rest on the choice of `labs`.
        excluded = results.in_reference_labs & ~solution.selection.contributing
        tying = results.tying & ~excluded
        reference = options.reference if method.ties_artefacts else Reference()
        require_contributors(results, tying, reference)
        fit = reference_values(results, tying, replace(options, reference=reference))
        tied = equivalence_of(fit)
        assert tied.merging is not None
        neutral, merged = as_linear(tied.labs), fit.results.estimates.map(tied.merging)
        shift = as_linear(solution.equivalence.labs).values - neutral.values
        spread = np.where(tied.in_doe, shift, -np.inf).max(axis=1, keepdims=True) - shift
        if (spread[tied.in_doe] > 1e-9).any():
            options.notices.warn(
                "all_results_used",
                "So that the linked values do not depend on the regional reference value, all "
                "regional results that are not kept out or excluded tie the artefacts and dates "
                "together. A linked value can then differ from the regional one plus the offset.",
            )
    of_lab = results.stack.labels.lab_of == np.arange(len(results.labels.labs))[:, None]
    errors = Estimates(
        merged.values, {results.reported: merged.sensitivity(results.reported) * of_lab}
    )
    return Regional(errors, neutral, as_linear(solution.equivalence.labs))
