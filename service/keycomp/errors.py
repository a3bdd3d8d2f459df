"""Why a request is refused."""

from collections.abc import Iterator
from contextlib import contextmanager
from enum import Enum, auto
from typing import Any

from keycomp_schemas.layouts import TableLayout
from keycomp_schemas.problem import Fault, Problem


class PicklableError(Exception):
    """An error that can cross from one process to another, whatever its constructor takes.

    Python rebuilds an error by calling its class with its message, which few of ours accept.
    """

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild_error, (type(self), self.args), vars(self)


def _rebuild_error(kind: type[Exception], args: tuple[Any, ...]) -> Exception:
    return kind.__new__(kind, *args)


def problem(status: int, kind: str, title: str, faults: list[Fault]) -> Problem:
    """A problem document whose detail is its first fault."""
    more = f" ({len(faults) - 1} more under errors.)" if len(faults) > 1 else ""
    return Problem(
        type=f"urn:keycomp:problem:{kind}",
        title=title,
        status=status,
        detail=faults[0].message + more,
        errors=faults,
    )


class Mistake(Enum):
    """A refusal whose remedy depends on how keycomp is called. The API adds its own advice."""

    EMPTY_JSON = auto()
    JSON_NOT_UNICODE = auto()
    JSON_AS_TABLE = auto()
    FORM_AS_TABLE = auto()
    NUMBER_OF_FILES = auto()
    TOO_MANY_MATRIX_CELLS = auto()


class InputError(PicklableError, ValueError):
    """The request cannot be evaluated. `problem` is the document that the API would send.

    With `suggested`, a value for `parameter`, the message ends in `parameter=suggested`.
    `lead` is then the message before that, so that the command line can end it with a flag.
    """

    status, kind, title = 422, "invalid-request", "The request cannot be evaluated"

    def __init__(
        self,
        message: str,
        pointer: str = "",
        *,
        cell: str | None = None,
        parameter: str | None = None,
        more: list[Fault] | None = None,
        suggested: str | None = None,
        mistake: Mistake | None = None,
    ) -> None:
        first = Fault(pointer=pointer, message=message, cell=cell, parameter=parameter)
        self.faults = [first, *(more or [])]
        self.layouts: list[TableLayout] | None = None
        self.mistake = mistake
        self.reword(message, suggested)

    def reword(self, lead: str, suggested: str | None = None) -> None:
        """Replace the first fault's message."""
        fault = self.faults[0]
        self.lead, self.suggested = lead, suggested
        fault.message = lead if suggested is None else f"{lead} {fault.parameter}={suggested}"
        self.args = (fault.message,)

    @property
    def problem(self) -> Problem:
        document = problem(self.status, self.kind, self.title, self.faults)
        return document.model_copy(update={"layouts": self.layouts}) if self.layouts else document


class TooLargeError(InputError):
    """The request is past a limit."""

    status, kind, title = 413, "too-large", "The request is past a limit"


class TooMuchWorkError(TooLargeError):
    """The request would take more work than is allowed."""

    units = 0.0


@contextmanager
def within(pointer: str) -> Iterator[None]:
    """Point the faults of a nested request into the one that holds it."""
    try:
        yield
    except InputError as error:
        for fault in error.faults:
            fault.pointer = pointer + fault.pointer
        raise
