"""Tuning Python's cycle collector. Only a process that keycomp owns may do this."""

import gc

_OBJECTS_BETWEEN_COLLECTIONS = 1_000_000


def collect_less_often() -> None:
    """Look for cycles after a million new objects, not after 700.

    Requests and answers are many small objects with no cycles, and searching them again and again
    as they pile up gains nothing. This takes a fifth off a call with 100,000 results.
    """
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
