"""The app as a worker of `keycomp serve` runs it. uvicorn loads it by name, in each worker."""

import logging
import multiprocessing
import signal
import sys
import threading
import traceback
from typing import TYPE_CHECKING

from uvicorn.config import STARTUP_FAILURE

from keycomp.api.workers.memory import collect_less_often

if TYPE_CHECKING:
    from fastapi import FastAPI

_LOG = logging.getLogger("keycomp")


def worker_app() -> "FastAPI":
    """Build the app, or else log why that failed and end the worker."""
    threading.Thread(target=_stop_with_supervisor, daemon=True).start()
    try:
        # A budget needs it, and on first use it would load on the event loop.
        import scipy.sparse.csgraph  # noqa: F401

        from keycomp.api.app import create_app

        app = create_app()
    except Exception:
        # No call has come yet, so this cannot quote results.
        _LOG.error("The worker cannot start. %s", traceback.format_exc())
        sys.exit(STARTUP_FAILURE)
    collect_less_often()
    return app


def _stop_with_supervisor() -> None:
    """End this worker when its supervisor is killed, so that it does not keep the port."""
    if supervisor := multiprocessing.parent_process():
        supervisor.join()
        signal.raise_signal(signal.SIGTERM)
