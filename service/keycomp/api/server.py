"""Running the service: uvicorn's supervisor, and workers that it replaces when they die."""

import gc
import logging
import math
import multiprocessing
import os
import signal
import sys
import tempfile
import threading
import traceback
from typing import TYPE_CHECKING

import uvicorn
from uvicorn.config import STARTUP_FAILURE
from uvicorn.supervisors import Multiprocess

from keycomp.api.logs import log_config
from keycomp.api.metrics import SHARED_FOLDER
from keycomp.api.settings import Settings, unknown_variables

if TYPE_CHECKING:
    from fastapi import FastAPI

_BLAS_THREADS = (
    "OPENBLAS_NUM_THREADS",
    "OMP_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
_SECONDS_TO_START = 120
_LOG = logging.getLogger("keycomp")


class _Supervisor(Multiprocess):
    started = True

    def init_processes(self) -> None:
        """uvicorn would start a worker again for ever if it crashes as it loads."""
        super().init_processes()
        if not all(worker.wait_until_ready(_SECONDS_TO_START) for worker in self.processes):
            self.started = False
            self.should_exit.set()

    def terminate_all(self) -> None:
        # Or connections would queue here, with no worker to take them.
        for listener in self.sockets:
            listener.close()
        super().terminate_all()


def serve(host: str, port: int, workers: int, settings: Settings) -> bool:
    """Until a signal stops it. False if a worker could not start."""
    # The matrices are small and the workers many, so BLAS threads would only fight each other.
    if not any(name in os.environ for name in _BLAS_THREADS):
        os.environ.update(dict.fromkeys(_BLAS_THREADS, "1"))
    config = uvicorn.Config(
        f"{__name__}:worker_app",
        factory=True,
        host=host,
        port=port,
        workers=workers,
        # httptools loses the body of a request that offers an upgrade, and takes any length of
        # head.
        http="h11",
        # Room for the longest query that the schemas allow, once it is percent-encoded.
        h11_max_incomplete_event_size=600_000,
        # Windows' default loop cannot take over a socket that another worker has used.
        loop="asyncio:SelectorEventLoop" if sys.platform == "win32" else "auto",
        ws="none",
        access_log=False,
        server_header=False,
        log_config=log_config(settings.log_level),
        timeout_keep_alive=settings.keep_alive_seconds,
        timeout_graceful_shutdown=math.ceil(settings.max_seconds) + 10,
        timeout_worker_healthcheck=30,
    )
    for name in unknown_variables():
        _LOG.warning("%s is not a setting, and is ignored.", name)
    if not settings.api_keys and host not in ("127.0.0.1", "localhost", "::1"):
        _LOG.warning("Listening beyond loopback with no KEYCOMP_API_KEYS: anyone can call.")
    with tempfile.TemporaryDirectory(prefix="keycomp-metrics-") as folder:
        os.environ[SHARED_FOLDER] = folder
        # Also for one worker, which uvicorn would leave unsupervised.
        supervisor = _Supervisor(config, sockets=[config.bind_socket()])
        supervisor.run()
    stopped = bool(supervisor.signal_queue)
    failed = any(worker.exitcode == STARTUP_FAILURE for worker in supervisor.processes)
    return (supervisor.started or stopped) and not failed


def worker_app() -> "FastAPI":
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
    # What is loaded by now stays for good, so the collector need not look at it again.
    gc.freeze()
    return app


def _stop_with_supervisor() -> None:
    """Or a killed supervisor would leave its workers holding the port."""
    if supervisor := multiprocessing.parent_process():
        supervisor.join()
        signal.raise_signal(signal.SIGTERM)
