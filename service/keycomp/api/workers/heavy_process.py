"""The program of a process for heavy calls: it takes calls on one pipe, and answers on another."""

import os
import pickle
import queue
import signal
import sys
import threading
from typing import IO

from keycomp.api.workers.memory import collect_less_often, keep_freed_memory

# An idle process gives its memory back by ending.
IDLE_SECONDS = 300


def main() -> None:
    collect_less_often()
    keep_freed_memory()
    # Whatever a library prints must not reach the pipe.
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    calls: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(calls,), daemon=True).start()
    try:
        while True:
            _handle_stop_signals(signal.SIG_DFL)
            _answer(calls.get(timeout=IDLE_SECONDS), answers)
    except (queue.Empty, OSError):
        os._exit(0)


def send(message: object, pipe: IO[bytes]) -> None:
    pickle.dump(message, pipe)
    pipe.flush()


def _listen(calls: "queue.SimpleQueue[bytes]") -> None:
    """Queue the calls as they come. When the worker is gone, end the process and its work."""
    try:
        # Not sys.stdin, whose lock this thread would hold at the interpreter's exit.
        with open(sys.stdin.fileno(), "rb", closefd=False) as pipe:
            while True:
                calls.put(pickle.load(pipe))
    finally:
        os._exit(0)


def _answer(call: bytes, answers: IO[bytes]) -> None:
    """Say that the call has begun, and then send its result."""
    function, arguments = pickle.loads(call)
    # Ctrl-C and service managers signal the whole group, but a call in flight is finished.
    _handle_stop_signals(signal.SIG_IGN)
    send(True, answers)
    send(function(*arguments), answers)


def _handle_stop_signals(handler: signal.Handlers) -> None:
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, handler)
