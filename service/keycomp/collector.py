"""Keeping Python's cycle collector out of the way."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_MANY = 20_000


@contextmanager
def collector_paused() -> Iterator[None]:
    """An answer is many small objects with no cycles. Searching them again and again as they pile
    up would take half the time, and more than in proportion to the job."""
    if not gc.isenabled():
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        # Or the next allocation would search the whole answer once more. This moves it to the
        # oldest generation unread, unless the program keeps objects frozen itself.
        if gc.get_count()[0] > _MANY and not gc.get_freeze_count():
            gc.freeze()
            gc.unfreeze()
        gc.enable()
