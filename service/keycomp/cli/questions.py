"""The questions of an import, asked in a terminal."""

import sys
from collections.abc import Callable
from typing import Any, TypeVar

import typer

from keycomp.cli.refusals import as_flags
from keycomp.cli.wrapping import terminal_width, wrapped
from keycomp.errors import InputError
from keycomp.text.phrases import printable

Answer = TypeVar("Answer")
Options = dict[str, Any]


def with_questions_asked(read: Callable[[Options], Answer], options: Options) -> Answer:
    """Read until no question is left. With nobody to ask, a question stays a refusal."""
    chosen = Options()
    while True:
        try:
            answer = read(options | chosen)
        except InputError as error:
            if not (error.choices and sys.stdin.isatty() and sys.stderr.isatty()):
                raise
            chosen |= _ask(error)
        else:
            if chosen:
                # On one line, so that it can be pasted.
                print(printable(f"Next time, add: {as_flags(chosen)}"), file=sys.stderr)
            return answer


def _ask(error: InputError) -> Options:
    _say(error.lead)
    by_number = {str(number): each for number, each in enumerate(error.choices, 1)}
    for number, each in by_number.items():
        _say(f"  {number}. {each.label}")
    while (reply := _prompt("Which? (0 to stop)")) not in by_number:
        if reply == "0":
            raise error
    options = by_number[reply].options
    return options | {"lab": _prompt("Its name")} if "lab" in options else options


def _prompt(text: str) -> str:
    print(f"{text}: ", end="", file=sys.stderr, flush=True)
    if not (line := sys.stdin.readline()):
        raise typer.Abort
    return line.strip()


def _say(text: str) -> None:
    print(wrapped(printable(text), terminal_width(sys.stderr)), file=sys.stderr)
