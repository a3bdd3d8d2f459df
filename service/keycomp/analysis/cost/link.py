"""What a link costs."""

import json
from collections.abc import Sequence

from keycomp.analysis.cost.units import PER_RESULT, PER_STACK

_CELLS_PER_CROSS_PAIR = 8
_NAME_BYTES_PER_CELL = 25


def link_point_work(labs: int, cross_pairs: int, *, least_squares: bool) -> float:
    """`labs` counts those of both comparisons."""
    work = PER_STACK + PER_RESULT * (labs + cross_pairs) + 100 * labs**2
    return work + labs**3 if least_squares else work


def cross_pair_cells(regional_only: Sequence[str], key_only: Sequence[str]) -> int:
    """What the cross pairs count as against max_matrix_cells.

    Each is an object of eight fields. It repeats two names, so long ones count for more.
    """
    if not (regional_only and key_only):
        return 0
    for_names = _long_name_cells(regional_only) * len(key_only)
    for_names += _long_name_cells(key_only) * len(regional_only)
    return _CELLS_PER_CROSS_PAIR * len(regional_only) * len(key_only) + for_names


def _long_name_cells(names: Sequence[str]) -> int:
    return sum(
        len(json.dumps(n, ensure_ascii=False).encode()) // _NAME_BYTES_PER_CELL for n in names
    )
