"""An error as one line for a terminal, with flags where the API has options."""

import shlex
from collections.abc import Mapping
from typing import Any

import typer
from pydantic import ValidationError

from keycomp.errors import InputError, choices_in_words, option_text
from keycomp.text.phrases import printable

# The fields whose absence is most often the cause, and which a flag can set.
_OPTION_AT = {"/same_lab_correlation": "same_lab_correlation", "/reference/pilot": "pilot"}
# --point chooses from a report.
_FLAG_OF = {"point": "--common-point"}


def describe_refusal(error: Exception) -> str | None:
    """What the user did wrong, or None if the error is a fault in keycomp."""
    if isinstance(error, InputError):
        message = _describe_input_error(error)
    elif isinstance(error, ValidationError):
        message = _describe_bad_setting(error)
    elif isinstance(error, typer.TyperException):
        message = error.format_message()
    elif isinstance(error, OSError):
        message = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    else:
        return None
    return printable(message)


def _describe_input_error(error: InputError) -> str:
    first, *more = error.faults
    option = first.parameter or _OPTION_AT.get(first.pointer)
    message = first.message
    if error.choices:
        message = f"{error.lead} {choices_in_words(error.choices, as_flags)}"
    elif option and error.suggested is not None:
        message = f"{error.lead} {_flag(option)} {shlex.quote(error.suggested)}"
    elif option and option != "kind":
        # Only the import has --kind. The other commands are the kind.
        message += f" ({_flag(option)})"
    if more:
        message += f" ({len(more)} more after that.)"
    return message


def _describe_bad_setting(error: ValidationError) -> str:
    detail = error.errors()[0]
    name = str(detail["loc"][0])
    place = f"KEYCOMP_{name.upper()}" if error.title == "Settings" else _flag(name)
    return f"{place}: {detail['msg']}"


def as_flags(options: Mapping[str, Any]) -> str:
    """The options of an import, as they would be typed."""
    flags = {_FLAG_OF.get(name, _flag(name)): value for name, value in options.items()}
    return " ".join(f"{flag} {shlex.quote(option_text(value))}" for flag, value in flags.items())


def _flag(option: str) -> str:
    return f"--{option.replace('_', '-')}"
