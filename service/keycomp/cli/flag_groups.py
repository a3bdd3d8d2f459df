"""Lets a command take a group of flags as one typed dataclass."""

import dataclasses
import functools
import inspect
from collections.abc import Callable
from typing import Any


def with_flag_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Show typer the fields of each dataclass parameter, and hand the command the dataclass."""
    signature = inspect.signature(command)
    groups: dict[str, Any] = {}
    parameters = []
    for name, parameter in signature.parameters.items():
        if dataclasses.is_dataclass(parameter.annotation):
            groups[name] = parameter.annotation
            parameters += _flags_of(parameter.annotation)
        else:
            parameters.append(parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY))

    @functools.wraps(command)
    def call_with_groups(**arguments: Any) -> None:
        filled = {
            name: group(**{each.name: arguments.pop(each.name) for each in _flags_of(group)})
            for name, group in groups.items()
        }
        command(**arguments, **filled)

    vars(call_with_groups)["__signature__"] = signature.replace(parameters=parameters)
    return call_with_groups


def _flags_of(group: Any) -> list[inspect.Parameter]:
    return [
        inspect.Parameter(
            field.name, inspect.Parameter.KEYWORD_ONLY, default=field.default, annotation=field.type
        )
        for field in dataclasses.fields(group)
    ]
