"""What a comparison will cost, worked out from its shape before any of it is done."""

import numpy as np

from keycomp.analysis.comparison.methods import METHODS
from keycomp.analysis.comparison.methods.method import PointSize, SolveOptions
from keycomp.analysis.comparison.stacks.stack import Stack
from keycomp.analysis.cost import A_POINT, A_RESULT, A_STACK
from keycomp_schemas import Comparison


def matrix_cells(stack: Stack, pairs: bool, matrices: int) -> int:
    if not pairs and not matrices:
        return 0
    labs, results = (
        int(np.square(present.sum(axis=1)).sum())
        for present in (stack.labels.any_of_lab(stack.present), stack.present)
    )
    by_artefact = 2 * results * (len(stack.labels.artefacts) > 1)
    return 4 * labs * pairs + (results + labs + by_artefact) * matrices


def comparison_work(request: Comparison, stack: Stack, options: SolveOptions, pairs: bool) -> float:
    reference = options.reference
    method, points = METHODS[reference.method], len(stack.points)
    results, labs = len(stack.labels), len(stack.labels.labs)
    mean_count = np.count_nonzero(stack.present) / points
    corrections, bridges = len(stack.corrections), len(request.bridges or ())
    option_count = len(stack.correlations) + bridges + 10 * len(stack.traceability)
    dense = bool(results > labs or option_count or corrections or request.drift)
    dense |= len(stack.labels.artefacts) > 1 or method.takes_repeats
    finite = int(np.isfinite(stack.dof).sum(axis=1).max())

    fit = 30 * mean_count**2 + 0.5 * results**3 * dense
    point = A_POINT + (A_RESULT + 500 * corrections) * mean_count + 100 * option_count
    point += results**2 * (corrections + 10 * bridges) + 0.2 * results**3 * pairs
    point += (
        A_RESULT * mean_count * (len(request.consequences) + bool(request.transfer_uncertainties))
    )
    fit *= 1 + len(reference.conventions) + options.with_scores
    if finite and (dense or pairs) and request.coverage.factor is None:
        point += 1000 * results**2 + 30 * labs * results**2 * dense

    size = mean_count if method.one_point_at_a_time(reference) else results
    own = method.cost(
        PointSize(size, finite, dense, pairs, request.monte_carlo.draws, fit), reference
    )
    in_closed_form = method.closed_form(options) is not None and not dense
    fits = 1 + labs * (reference.leave_one_out and not in_closed_form)
    setup = A_STACK + 2e3 * option_count + own.a_stack
    return float(fits * setup + points * (point + own.a_point + fits * (fit + own.a_fit)))
