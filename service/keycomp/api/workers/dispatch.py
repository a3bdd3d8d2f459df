"""Where a call runs. Small ones are answered at once; heavy ones wait for a process of their own.

Threads would not do: parsing and serialising hold the interpreter's lock, and /health with it.
"""

import threading

import anyio
from starlette.requests import Request

from keycomp.api.jobs import Job, run_to_reply
from keycomp.api.middleware.bodies import read_body
from keycomp.api.replies import Reply, plain_refusal
from keycomp.api.settings import Settings
from keycomp.api.workers.processes import ProcessPool, ProcessStoppedError
from keycomp.errors import TooMuchWorkError

# A small call holds up the others for 30 ms at most. Its values are counted, because checking them
# comes before any estimate of its work.
_SMALL_BYTES = 64 * 1024
_SMALL_VALUES = 2500
_SMALL_WORK = 30_000_000
# As nginx logs it. Nobody is there to receive it.
_CLIENT_GONE = Reply(b"", 499)


class Dispatcher:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._limits = settings.limits()
        small_work = min(_SMALL_WORK, settings.max_work)
        self._small_limits = self._limits.model_copy(update={"max_work": small_work})
        self._pool = ProcessPool(settings.heavy_processes)
        self._places = threading.Semaphore(settings.heavy_processes + settings.max_waiting)

    async def answer(
        self, request: Request, job: Job, options: object = None, *, may_be_small: bool = False
    ) -> Reply:
        """Read the request's body, and run the job on it."""
        body = await read_body(request, self._limits, self._settings.read_timeout_seconds)
        if may_be_small and len(body) <= _SMALL_BYTES and body.count(b",") <= _SMALL_VALUES:
            try:
                return job(body, options, self._small_limits)
            except TooMuchWorkError as error:
                self._limits.check_work(error.units)
        if not self._places.acquire(blocking=False):
            return _busy("Too many heavy calls are waiting (max_waiting). Try again shortly.")
        reply = _CLIENT_GONE
        try:
            async with anyio.create_task_group() as group:
                group.start_soon(_cancel_when_gone, request, group.cancel_scope)
                reply = await self._run_heavy(job, body, options)
                group.cancel_scope.cancel()
        finally:
            self._places.release()
        return reply

    def close(self) -> None:
        """End the processes of heavy calls, and wait for that."""
        self._pool.close()

    async def _run_heavy(self, job: Job, body: bytes, options: object) -> Reply:
        try:
            with anyio.fail_after(self._settings.max_seconds):
                return await self._pool.run(run_to_reply, job, body, options, self._limits)
        except TimeoutError:
            return _busy(
                f"The call was not done within the {self._settings.max_seconds:g} s that "
                "max_seconds allows. Try again later, or send less."
            )
        except ProcessStoppedError:
            message = (
                "The process for this call was killed, perhaps for want of memory. "
                "Send less, or tell whoever runs the service."
            )
            return plain_refusal(503, "stopped", "The call was stopped", message, "process killed")


async def _cancel_when_gone(request: Request, scope: anyio.CancelScope) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        await anyio.lowlevel.checkpoint()
    scope.cancel()


def _busy(message: str) -> Reply:
    return plain_refusal(503, "unavailable", "The service is busy", message)
