"""Errors that can cross from one process to another."""

from typing import Any


class PicklableError(Exception):
    """Python would rebuild an error by calling it with its message, which few of ours take."""

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuilt, (type(self), self.args), vars(self)


def _rebuilt(kind: type[Exception], args: tuple[Any, ...]) -> Exception:
    return kind.__new__(kind, *args)
