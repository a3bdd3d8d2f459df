"""Keeping Python's cycle collector out of the way."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_MANY, _MOST_UNREAD = 20_000, 500_000
_unread = 0


@contextmanager
def collector_paused() -> Iterator[None]:
    """An answer is many small objects with no cycles. Searching them again and again as they pile
    up would take half the time, and more than in proportion to the job."""
    global _unread
    if not gc.isenabled():
        yield
        return
    # Python's own schedule does not count what was moved unread, so its cycles would stay for good.
    if _unread > _MOST_UNREAD:
        _unread = 0
        gc.collect()
    gc.disable()
    try:
        yield
    finally:
        # Or the next allocation would search the whole answer once more. This moves it to the
        # oldest generation unread, unless the program keeps objects frozen itself.
        if gc.get_count()[0] > _MANY and not gc.get_freeze_count():
            _unread += gc.get_count()[0]
            gc.freeze()
            gc.unfreeze()
        gc.enable()
