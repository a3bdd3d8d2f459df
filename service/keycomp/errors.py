"""Why a request is refused."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from enum import Enum, auto
from typing import Any, Self

from keycomp_schemas.codes import PROBLEM_PREFIX
from keycomp_schemas.layouts import TableLayout
from keycomp_schemas.problem import Choice, Fault, Problem, Question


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
        type=PROBLEM_PREFIX + kind,
        title=title,
        status=status,
        detail=faults[0].message + more,
        errors=faults,
    )


def choices_in_words(choices: Sequence[Choice], spell: Callable[[Mapping[str, Any]], str]) -> str:
    """The choices as a sentence. `spell` writes their options as the user would give them."""
    if len(choices) == 1:
        return f"To go on, {choices[0].label}: {spell(choices[0].options)}"
    numbered = (f"({n}) {each.label}: {spell(each.options)}" for n, each in enumerate(choices, 1))
    return f"Choose one. {'; '.join(numbered)}"


def option_text(value: Any) -> str:
    """An option's value as a query or a flag takes it."""
    if isinstance(value, float):
        return f"{value:g}"
    return json.dumps(value, ensure_ascii=False) if isinstance(value, dict) else str(value)


def _as_query(options: Mapping[str, Any]) -> str:
    return " ".join(f"{name}={option_text(value)}" for name, value in options.items())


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

    With `suggested`, an example of `parameter`, the message ends in `parameter=suggested`. With
    `choices` it ends in a list of those. `lead` is the message before either, so that the command
    line can end it with flags.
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
        self.choices: Sequence[Choice] = ()
        self.reword(message, suggested)

    def reword(self, lead: str, suggested: str | None = None) -> None:
        """Replace the first fault's message."""
        fault = self.faults[0]
        self.lead, self.suggested = lead, suggested
        fault.message = lead if suggested is None else f"{lead} {fault.parameter}={suggested}"
        if self.choices:
            fault.message = f"{lead} {choices_in_words(self.choices, _as_query)}"
        self.args = (fault.message,)

    def asking(self, choices: Sequence[Choice]) -> Self:
        """Make this refusal a question, which the options of these choices answer."""
        self.choices, fault = choices, self.faults[0]
        fault.parameter = fault.parameter or next(iter(choices[0].options))
        self.reword(self.lead)
        return self

    @property
    def problem(self) -> Problem:
        document, fault = problem(self.status, self.kind, self.title, self.faults), self.faults[0]
        if self.layouts:
            document.layouts = self.layouts
        if self.choices:
            place = {name: text for name in ("file", "cell") if (text := getattr(fault, name))}
            document.questions = [Question(text=self.lead, choices=list(self.choices), **place)]
        return document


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
