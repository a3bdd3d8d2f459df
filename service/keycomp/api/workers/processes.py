"""The processes of heavy calls: fresh interpreters, each spoken to over pipes from a thread.

asyncio's own subprocesses do not exist on Windows' selector loop, and under uvloop they inherit the
listening socket. multiprocessing would run the main script of a program that embeds the app again.
Nothing here belongs to one event loop, because such a program may call from several.
"""

import asyncio
import pickle
import subprocess
import sys
import threading
import time
import weakref
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeVar

from keycomp.api.workers import heavy_process
from keycomp.api.workers.heavy_process import IDLE_SECONDS, send

Result = TypeVar("Result")
# A process that has been idle for longer may be just about to end.
_REUSED_WITHIN_SECONDS = 0.8 * IDLE_SECONDS


class ProcessStoppedError(Exception):
    """The process ended before it answered."""


class _Process:
    def __init__(self) -> None:
        program = f"import sys; sys.path[:] = sys.argv[1:]; import {heavy_process.__name__} as p"
        # Python passes over entries that are not text.
        search_path = [entry for entry in sys.path if isinstance(entry, str)]
        self._process = subprocess.Popen(
            [sys.executable, "-c", f"{program}; p.main()", *search_path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        self.idle_since = time.monotonic()
        self.began_call = False

    def call(self, function: Callable[..., Result], arguments: tuple[Any, ...]) -> Result:
        """Run the function in the process, and wait for its result."""
        calls, answers = self._process.stdin, self._process.stdout
        assert calls
        assert answers
        self.began_call = False
        try:
            send(pickle.dumps((function, arguments)), calls)
            self.began_call = pickle.load(answers)
            result: Result = pickle.load(answers)
        except (EOFError, OSError, pickle.UnpicklingError):
            raise ProcessStoppedError from None
        self.idle_since = time.monotonic()
        return result

    def kill(self) -> None:
        """Stop the process, from any thread. The thread that waits on it then calls `close`."""
        self._process.kill()

    def close(self) -> None:
        """Stop the process, close its pipes and wait until it is gone."""
        self.kill()
        with suppress(OSError), self._process:
            pass


@dataclass(eq=False)
class _Call:
    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    process: _Process | None = None
    abandoned: bool = False


class ProcessPool:
    """Runs up to `size` calls at once. The others wait their turn, in order."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._threads = ThreadPoolExecutor(size, "keycomp-heavy")
        self._lock = threading.Lock()
        self._calls: set[_Call] = set()
        self._idle: list[_Process] = []
        # For an app that never sees its shutdown, such as one mounted in another.
        weakref.finalize(self, _close_all, self._idle)

    async def run(self, function: Callable[..., Result], *arguments: Any) -> Result:
        """Run the function in another process. Cancelling this kills that process."""
        call = _Call(function, arguments)
        with self._lock:
            self._calls.add(call)
            future = self._threads.submit(self._carry_out, call)
        try:
            result: Result = await asyncio.wrap_future(future)
            return result
        finally:
            with self._lock:
                self._abandon(call)

    def close(self) -> None:
        """End every process, and wait for that. A later call would start a new one."""
        with self._lock:
            for call in list(self._calls):
                self._abandon(call)
            threads, self._threads = self._threads, ThreadPoolExecutor(self._size, "keycomp-heavy")
        threads.shutdown()
        with self._lock:
            _close_all(self._idle)

    def _abandon(self, call: _Call) -> None:
        self._calls.discard(call)
        call.abandoned = True
        if call.process:
            call.process.kill()

    def _carry_out(self, call: _Call) -> Any:
        process = self._start(call, reuse=True)
        try:
            return self._finish(call, process)
        except ProcessStoppedError:
            if process.began_call:
                raise
        # A signal to the whole group ends a process that is idle or still starting.
        return self._finish(call, self._start(call, reuse=False))

    def _start(self, call: _Call, *, reuse: bool) -> _Process:
        with self._lock:
            if call.abandoned:
                raise ProcessStoppedError
            too_old = time.monotonic() - _REUSED_WITHIN_SECONDS
            while self._idle and self._idle[0].idle_since < too_old:
                self._idle.pop(0).close()
            call.process = self._idle.pop() if reuse and self._idle else _Process()
            return call.process

    def _finish(self, call: _Call, process: _Process) -> Any:
        reusable = False
        try:
            result = process.call(call.function, call.arguments)
            reusable = True
            return result
        finally:
            with self._lock:
                call.process = None
                reusable = reusable and not call.abandoned
                if reusable:
                    self._idle.append(process)
            if not reusable:
                process.close()


def _close_all(processes: list[_Process]) -> None:
    while processes:
        processes.pop().close()
