"""Tuning how memory is freed. Only a process that keycomp owns may do this."""

import gc

_OBJECTS_BETWEEN_COLLECTIONS = 1_000_000
# glibc adapts to blocks of up to 32 MiB.
_LARGEST_BLOCK_KEPT = 31 * 2**20


def collect_less_often() -> None:
    """Look for cycles after a million new objects, not after 700.

    Requests and answers are many small objects with no cycles, and searching them again and again
    as they pile up gains nothing. This takes a fifth off a call with 100,000 results.
    """
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)


def keep_freed_memory() -> None:
    """Have glibc keep one call's memory for the next, and not fetch it from the system again.

    It keeps twice the largest block that was ever freed, so a large one is made and freed here.
    This takes a seventh off a call with the pairs of 100 points. Other allocators ignore it.
    """
    bytes(_LARGEST_BLOCK_KEPT)
