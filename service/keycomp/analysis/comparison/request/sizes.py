"""The sizes of a stack that the limits and the cost go by."""

import numpy as np

from keycomp.analysis.comparison.stacks.stack import Stack
from keycomp.analysis.cost.comparison import StackSize

# The value, its two uncertainties and En.
_MATRICES_OF_PAIRS = 4


def matrix_cells(stack: Stack, *, pairs: bool, included: int) -> int:
    """The cells of an answer's matrices: the pairs, and so many kinds that `include` asks for."""
    if not pairs and not included:
        return 0
    by_lab = int(np.square(stack.labels.any_of_lab(stack.present).sum(axis=1)).sum())
    by_result = int(np.square(stack.present.sum(axis=1)).sum())
    of_one_kind = by_lab + (3 if len(stack.labels.artefacts) > 1 else 1) * by_result
    return included * of_one_kind + (_MATRICES_OF_PAIRS * by_lab if pairs else 0)


def size_of(stack: Stack) -> StackSize:
    return StackSize(
        points=len(stack.points),
        labs=len(stack.labels.labs),
        artefacts=len(stack.labels.artefacts),
        results=len(stack.labels),
        mean_results=np.count_nonzero(stack.present) / len(stack.points),
        with_finite_dof=int(np.isfinite(stack.dof).sum(axis=1).max()),
        corrections=len(stack.corrections),
        correlations=len(stack.correlations),
        traceability_links=len(stack.traceability),
    )
