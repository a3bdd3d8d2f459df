"""The processes of heavy calls. They are spawned, so they inherit no socket, and work alike on
every system and event loop: asyncio's own subprocesses do not exist on Windows' selector loop."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar

from anyio import CapacityLimiter, to_thread

Result = TypeVar("Result")
_STOPS = (signal.SIGINT, signal.SIGTERM)
# An idle process gives its memory back by ending. It is not used when that may be near.
_IDLE_SECONDS, _REUSED_WITHIN = 300, 240


class ProcessStoppedError(Exception):
    """The process ended before it answered."""


class _Process:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, self._theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(self._theirs,), daemon=True)
        self.process.start()
        self._theirs.close()
        self.idle_since, self.began = time.monotonic(), False

    def call(self, function: Callable[..., Result], arguments: tuple[Any, ...]) -> Result:
        """It blocks, so it runs in a thread."""
        self.began = False
        try:
            self.pipe.send((function, arguments))
            self.began = self.pipe.recv()
            result: Result = self.pipe.recv()
        except (EOFError, OSError):
            self.process.join()
            raise ProcessStoppedError from None
        self.idle_since = time.monotonic()
        return result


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
        self._idle = [each for each in self._idle if each.idle_since > recent]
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


def when_orphaned(action: Callable[[], object]) -> None:
    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            action()

    threading.Thread(target=watch, daemon=True).start()


def _serve(pipe: Any) -> None:
    when_orphaned(lambda: os._exit(1))
    try:
        while True:
            _on_stop(signal.SIG_DFL)
            if not pipe.poll(_IDLE_SECONDS):
                return
            _answer(pipe, *pipe.recv())
    except (EOFError, OSError):
        return


def _answer(pipe: Any, function: Callable[..., object], arguments: tuple[Any, ...]) -> None:
    # Ctrl-C and service managers signal the whole group, but a call in flight is finished.
    _on_stop(signal.SIG_IGN)
    pipe.send(True)
    pipe.send(function(*arguments))


def _on_stop(handler: signal.Handlers) -> None:
    for number in _STOPS:
        signal.signal(number, handler)
