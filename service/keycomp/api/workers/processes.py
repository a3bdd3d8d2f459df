"""The processes of heavy calls: fresh interpreters, spoken to over pipes from a thread.

asyncio's own subprocesses do not exist on Windows' selector loop, and under uvloop they inherit the
listening socket. multiprocessing would run the main script of a program that embeds the app again.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, TypeVar

from anyio import CapacityLimiter, to_thread

Result = TypeVar("Result")
_STOPS = (signal.SIGINT, signal.SIGTERM)
# An idle process gives its memory back by ending. It is not used when that may be near.
_IDLE_SECONDS, _REUSED_WITHIN = 300, 240


class ProcessStoppedError(Exception):
    """The process ended before it answered."""


class _Process:
    def __init__(self) -> None:
        program = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
        command = [sys.executable, "-c", program, *map(str, sys.path)]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.idle_since, self.began = time.monotonic(), False

    def call(self, function: Callable[..., Result], arguments: tuple[Any, ...]) -> Result:
        """It blocks, so it runs in a thread."""
        calls, answers = self.process.stdin, self.process.stdout
        assert calls
        assert answers
        self.began = False
        try:
            _send(pickle.dumps((function, arguments)), calls)
            self.began = pickle.load(answers)
            result: Result = pickle.load(answers)
        except (EOFError, OSError, pickle.UnpicklingError):
            self.end()
            raise ProcessStoppedError from None
        self.idle_since = time.monotonic()
        return result

    def end(self) -> None:
        self.process.kill()
        # Leaving it closes the pipes, and waits.
        with suppress(OSError), self.process:
            pass


class Processes:
    def __init__(self, most: int) -> None:
        self._turns, self._threads = CapacityLimiter(most), CapacityLimiter(most)
        self._idle: list[_Process] = []

    async def run(self, function: Callable[..., Result], *arguments: Any) -> Result:
        """Cancelling this kills the process."""
        async with self._turns:
            process = self._free_process()
            try:
                return await self._call(process, function, arguments)
            except ProcessStoppedError:
                if process.began:
                    raise
            # A signal to the whole group ends a process that is idle or still starting.
            return await self._call(_Process(), function, arguments)

    def _free_process(self) -> _Process:
        recent = time.monotonic() - _REUSED_WITHIN
        while self._idle and self._idle[0].idle_since < recent:
            self._idle.pop(0).end()
        return self._idle.pop() if self._idle else _Process()

    async def _call(
        self, process: _Process, function: Callable[..., Result], arguments: tuple[Any, ...]
    ) -> Result:
        try:
            result = await to_thread.run_sync(
                process.call, function, arguments, abandon_on_cancel=True, limiter=self._threads
            )
        except BaseException:
            process.process.kill()
            raise
        self._idle.append(process)
        return result


def serve() -> None:
    """The program of such a process."""
    # Whatever a library prints must not reach the pipe.
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    calls: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(calls,), daemon=True).start()
    try:
        while True:
            _on_stop(signal.SIG_DFL)
            _answer(calls.get(timeout=_IDLE_SECONDS), answers)
    except (queue.Empty, OSError):
        os._exit(0)


def _listen(calls: "queue.SimpleQueue[bytes]") -> None:
    """The pipe ends when the worker does, however that came about, and so does any work."""
    try:
        # Not sys.stdin, whose lock this thread would hold at the interpreter's exit.
        with open(sys.stdin.fileno(), "rb", closefd=False) as pipe:
            while True:
                calls.put(pickle.load(pipe))
    finally:
        os._exit(0)


def _answer(call: bytes, answers: IO[bytes]) -> None:
    function, arguments = pickle.loads(call)
    # Ctrl-C and service managers signal the whole group, but a call in flight is finished.
    _on_stop(signal.SIG_IGN)
    _send(True, answers)
    _send(function(*arguments), answers)


def _send(message: object, pipe: IO[bytes]) -> None:
    pickle.dump(message, pipe)
    pipe.flush()


def _on_stop(handler: signal.Handlers) -> None:
    for number in _STOPS:
        signal.signal(number, handler)
