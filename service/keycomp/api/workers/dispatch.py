"""Where a call runs. Small ones are answered at once; heavy ones wait for a process of their own.

Threads would not do: parsing and serialising hold the interpreter's lock, and /health with it.
"""

import anyio
from starlette.requests import Request

from keycomp.api.jobs import Job, run_to_reply
from keycomp.api.middleware.bodies import body_of
from keycomp.api.replies import Reply, plain_refusal
from keycomp.api.settings import Settings
from keycomp.api.workers.processes import Processes, ProcessStoppedError
from keycomp.errors import TooMuchWorkError

SMALL_BODY = 64 * 1024
# Of values, since checking them comes before any estimate of the work.
SMALL_COUNT = 2500
SMALL_WORK = 30_000_000
# As nginx logs it. Nobody is there to receive it.
_CLIENT_GONE = Reply(b"", 499)


class Dispatcher:
    def __init__(self, settings: Settings) -> None:
        self.settings, self.limits = settings, settings.limits()
        self.small = self.limits.model_copy(update={"max_work": min(SMALL_WORK, settings.max_work)})
        self.processes = Processes(settings.heavy_processes)
        self.heavy_calls = 0

    async def answer(
        self, request: Request, job: Job, options: object = None, *, may_be_small: bool = False
    ) -> Reply:
        body = await body_of(request, self.limits, self.settings.read_timeout_seconds)
        if may_be_small and len(body) <= SMALL_BODY and body.count(b",") <= SMALL_COUNT:
            try:
                return job(body, options, self.small)
            except TooMuchWorkError as error:
                self.limits.check_work(error.units)
        if self.heavy_calls >= self.settings.heavy_processes + self.settings.max_waiting:
            return _busy("Too many heavy calls are waiting (max_waiting). Try again shortly.")
        self.heavy_calls += 1
        reply = _CLIENT_GONE
        try:
            async with anyio.create_task_group() as group:
                group.start_soon(_cancel_when_gone, request, group.cancel_scope)
                reply = await self._apart(job, body, options)
                group.cancel_scope.cancel()
        finally:
            self.heavy_calls -= 1
        return reply

    async def _apart(self, job: Job, body: bytes, options: object) -> Reply:
        try:
            with anyio.fail_after(self.settings.max_seconds):
                return await self.processes.run(run_to_reply, job, body, options, self.limits)
        except TimeoutError:
            return _busy(
                f"The call was not done within the {self.settings.max_seconds:g} s that "
                "max_seconds allows. Try again later, or send less."
            )
        except ProcessStoppedError:
            message = (
                "The process for this call was killed, perhaps for want of memory. Send less, or "
                "tell whoever runs the service."
            )
            return plain_refusal(503, "stopped", "The call was stopped", message, "process killed")


async def _cancel_when_gone(request: Request, scope: anyio.CancelScope) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        await anyio.lowlevel.checkpoint()
    scope.cancel()


def _busy(message: str) -> Reply:
    return plain_refusal(503, "unavailable", "The service is busy", message)
