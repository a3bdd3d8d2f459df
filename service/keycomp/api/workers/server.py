"""Running the service: uvicorn's supervisor, and workers that it replaces when they die."""

import logging
import math
import os
import sys
import tempfile

import uvicorn
from uvicorn.config import STARTUP_FAILURE
from uvicorn.supervisors import Multiprocess

from keycomp.api.middleware.logs import log_config
from keycomp.api.middleware.metrics import SHARED_FOLDER
from keycomp.api.settings import Settings, unknown_variables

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
        """Start the workers, and give up if one crashes as it loads. uvicorn would try for ever."""
        super().init_processes()
        if not all(worker.wait_until_ready(_SECONDS_TO_START) for worker in self.processes):
            self.started = False
            self.should_exit.set()

    def terminate_all(self) -> None:
        # Otherwise connections would queue here, with no worker to take them.
        for listener in self.sockets:
            listener.close()
        super().terminate_all()


def serve(host: str, port: int, workers: int, settings: Settings) -> bool:
    """Run the service until a signal stops it. Returns False if a worker could not start."""
    # The matrices are small and the workers many, so BLAS threads would only fight each other.
    if not any(name in os.environ for name in _BLAS_THREADS):
        os.environ.update(dict.fromkeys(_BLAS_THREADS, "1"))
    config = uvicorn.Config(
        "keycomp.api.worker_app:worker_app",
        factory=True,
        host=host,
        port=port,
        workers=workers,
        # httptools loses the body of a request that offers an upgrade, and takes endless headers.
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
