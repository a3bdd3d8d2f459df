"""A solved regional comparison, in the forms that a least-squares link takes."""

from dataclasses import replace

import numpy as np

from keycomp.analysis.comparison.equivalence import equivalence_of
from keycomp.analysis.comparison.methods import METHODS, reference_values, require_contributors
from keycomp.analysis.comparison.methods.method import Choices, linear
from keycomp.analysis.comparison.solution import Solution
from keycomp.core.estimates import Estimates
from keycomp.core.steps.linking import Regional
from keycomp_schemas import Reference


def link_forms(solution: Solution, choices: Choices) -> Regional:
    results, method = solution.results, METHODS[choices.reference.method]
    neutral = own = linear(solution.equivalence.comparable)
    if len(results.layout.artefacts) > 1 or method.takes_repeats:
        # What ties the artefacts or dates together must not rest on the choice of `labs`.
        tying = results.admitted & ~(results.chosen & ~solution.selection.contributing)
        reference = choices.reference if method.ties_artefacts else Reference()
        require_contributors(results, tying, reference)
        fit = reference_values(results, tying, replace(choices, reference=reference))
        tied = equivalence_of(fit)
        assert tied.merging is not None
        neutral, own = linear(tied.labs), fit.results.estimates.map(tied.merging)
        shown = linear(solution.equivalence.labs).values - neutral.values
        spread = np.where(tied.judged, shown, -np.inf).max(axis=1, keepdims=True) - shown
        if (spread[tied.judged] > 1e-9).any():
            choices.notices.warn(
                "all_results_used",
                "So that the linked values do not depend on the regional reference value, all "
                "regional results that are not kept out or excluded tie the artefacts and dates "
                "together. A linked value can then differ from the regional one plus the offset.",
            )
    of_lab = results.stack.layout.lab_of == np.arange(len(results.layout.labs))[:, None]
    errors = Estimates(own.values, {results.reported: own.sensitivity(results.reported) * of_lab})
    return Regional(errors, neutral, linear(solution.equivalence.labs))
