"""What a link costs."""

from keycomp.analysis.cost.units import PER_RESULT, PER_STACK

# A cross pair is an object of eight fields, and counts as that many cells of a matrix.
CELLS_PER_CROSS_PAIR = 8


def link_point_work(labs: int, cross_pairs: int, *, least_squares: bool) -> float:
    """`labs` counts those of both comparisons."""
    work = PER_STACK + PER_RESULT * (labs + cross_pairs) + 100 * labs**2
    return work + labs**3 if least_squares else work
