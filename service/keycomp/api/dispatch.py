"""Where a call runs. Small ones are answered at once; heavy ones wait for a process of their own.

Threads would not do: parsing and serialising hold the interpreter's lock, and /health with it.
"""

import anyio
from anyio import to_process
from starlette.requests import Request

from keycomp.api.jobs import Job, Reply, plain_refusal, run_apart
from keycomp.api.settings import Settings
from keycomp.errors import TooMuchWorkError

SMALL_BODY = 64 * 1024
SMALL_WORK = 30_000_000
RETRY_AFTER = 5


class Dispatcher:
    def __init__(self, settings: Settings) -> None:
        self.settings, self.limits = settings, settings.limits()
        self.small = self.limits.model_copy(update={"max_work": min(SMALL_WORK, settings.max_work)})
        self.processes = anyio.CapacityLimiter(settings.heavy_processes)
        self.heavy_calls = 0

    async def answer(self, request: Request, job: Job, options: object = None) -> Reply:
        """A job with options reads or writes a file, which is never quick."""
        body = await self._body(request)
        if options is None and len(body) <= SMALL_BODY:
            try:
                return job(body, options, self.small)
            except TooMuchWorkError as error:
                self.limits.check_work(error.units)
        if self.heavy_calls >= self.settings.heavy_processes + self.settings.max_waiting:
            return _unavailable(
                "Too many heavy calls are waiting (max_waiting). Try again shortly."
            )
        self.heavy_calls += 1
        try:
            with anyio.fail_after(self.settings.max_seconds):
                return await to_process.run_sync(
                    run_apart,
                    job,
                    body,
                    options,
                    self.limits,
                    cancellable=True,
                    limiter=self.processes,
                )
        except TimeoutError:
            return _unavailable(
                f"The call was not done within the {self.settings.max_seconds:g} s that "
                "max_seconds allows. Try again later, or send less."
            )
        except anyio.BrokenWorkerProcess:
            return _unavailable("The process for this call was stopped. Try again, or send less.")
        finally:
            self.heavy_calls -= 1

    async def _body(self, request: Request) -> bytes:
        """Whatever its declared type, since `curl -d` declares a form."""

        def check(size: int) -> None:
            self.limits.check("max_body_bytes", size, "bytes", "", "Send fewer points at a time.")

        declared = request.headers.get("content-length", "")
        check(int(declared[:30]) if declared.isdecimal() else 0)
        chunks, size = [], 0
        async for chunk in request.stream():
            size += len(chunk)
            check(size)
            chunks.append(chunk)
        return b"".join(chunks)


def _unavailable(message: str) -> Reply:
    return plain_refusal(503, "unavailable", "The service is busy", message)
