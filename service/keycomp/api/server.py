"""Running the service: one supervisor, and workers that it replaces when they die."""

import gc
import logging
import math
import multiprocessing
import os
import signal
import tempfile
import threading
from typing import TYPE_CHECKING

import uvicorn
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
        ws="none",
        access_log=False,
        server_header=False,
        log_config=log_config(settings.log_level),
        timeout_keep_alive=settings.keep_alive_seconds,
        timeout_graceful_shutdown=math.ceil(settings.max_seconds) + 10,
        timeout_worker_healthcheck=30,
    )
    log = logging.getLogger("keycomp")
    for name in unknown_variables():
        log.warning("%s is not a setting, and is ignored.", name)
    if not settings.api_keys and host not in ("127.0.0.1", "localhost", "::1"):
        log.warning("Listening beyond loopback with no KEYCOMP_API_KEYS: anyone can call.")
    with tempfile.TemporaryDirectory(prefix="keycomp-metrics-") as folder:
        os.environ[SHARED_FOLDER] = folder
        # Also for one worker, which uvicorn would leave unsupervised.
        supervisor = Multiprocess(config, sockets=[config.bind_socket()])
        supervisor.run()
    return all(worker.exitcode != uvicorn.config.STARTUP_FAILURE for worker in supervisor.processes)


def worker_app() -> "FastAPI":
    from keycomp.api.app import create_app

    threading.Thread(target=_stop_with_supervisor, daemon=True).start()
    app = create_app()
    # What is loaded by now stays for good, so the collector need not look at it again.
    gc.freeze()
    return app


def _stop_with_supervisor() -> None:
    """Or a killed supervisor would leave its workers holding the port."""
    if supervisor := multiprocessing.parent_process():
        supervisor.join()
        signal.raise_signal(signal.SIGTERM)
