"""What pydantic finds wrong with a request, in words that speak of the user's data."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, get_args

from pydantic import BaseModel
from pydantic_core import ErrorDetails

from keycomp.errors import InputError
from keycomp.text.phrases import at, clipped, suggestion
from keycomp_schemas.problem import Fault

# The keys and indexes that lead to a field.
Location = Sequence[int | str]

_LONGEST_KEY_IN_A_POINTER = 1000
_NOT_A_NUMBER = "Give a finite number. Leave out a result that is missing, or an infinite dof."
_REMEDIES = {
    "missing": "This field is required.",
    "finite_number": _NOT_A_NUMBER,
    "float_type": "Give a number, without quotes.",
    "string_type": "Give text, in quotes.",
    "model_type": "Give a JSON object.",
    "string_pattern_mismatch": "A name cannot be blank.",
    "recursion_loop": "This is nested too deeply (max_nesting).",
}
_BOUNDS = {
    "greater_than": ("gt", "greater than"),
    "greater_than_equal": ("ge", "at least"),
    "less_than": ("lt", "less than"),
    "less_than_equal": ("le", "at most"),
}


@dataclass(frozen=True)
class BadField:
    location: Location
    owner: str | None
    """The laboratory or component that the field belongs to, with its point."""
    remedy: str

    def describe(self, skip: int = 0) -> str:
        """The field's path without its first `skip` steps, whose it is, and the remedy."""
        path = "".join(
            f"[{step}]" if isinstance(step, int) else f".{clipped(step)}"
            for step in self.location[skip:]
        ).lstrip(".")
        if not self.location:
            path = "The request"
        if self.owner is not None:
            path = f"{path} ({self.owner})".lstrip()
        return f"{path}: {self.remedy}"


class SchemaError(InputError):
    """A request does not fit its schema. `field` is the first that is wrong."""

    def __init__(self, fields: Sequence[BadField]) -> None:
        first, *more = (
            Fault(pointer=json_pointer(each.location), message=each.describe()) for each in fields
        )
        super().__init__(first.message, first.pointer, more=more)
        self.field = fields[0]


def bad_field(model: type[BaseModel], request: Any, detail: ErrorDetails) -> BadField:
    """One of pydantic's findings about `request`, which was validated as `model`."""
    location = [step for step in detail["loc"] if step != "[key]"]
    return BadField(location, _owner(request, location), remedy(model, detail))


def remedy(model: type[BaseModel], detail: ErrorDetails) -> str:
    """What to do about one of pydantic's findings."""
    kind, location, given = detail["type"], detail["loc"], detail["input"]
    if kind == "extra_forbidden":
        known = _model_at(model, location[:-1]).model_fields
        return f"There is no such field. {suggestion(str(location[-1]), known)}"
    if kind == "float_type" and type(given) is int:
        return "This number is too large."
    if kind == "list_type":
        return _list_remedy(given)
    if kind in _BOUNDS:
        if isinstance(given, float) and not math.isfinite(given):
            return _NOT_A_NUMBER
        key, words = _BOUNDS[kind]
        return f"It must be {words} {detail['ctx'][key]:g}."
    if kind in _REMEDIES:
        return _REMEDIES[kind]
    message = str(detail["ctx"]["error"]) if kind == "value_error" else detail["msg"]
    return message if message.endswith(".") else f"{message}."


def _list_remedy(given: Any) -> str:
    if not isinstance(given, str):
        return "Give a list, in square brackets, even if it has one entry."
    return (
        f'Give a list, even of one name: ["{clipped(given)}"]. '
        "In R, wrap the name in I() or list(), so that jsonlite keeps the brackets."
    )


def json_pointer(location: Location) -> str:
    """A location as an RFC 6901 pointer."""
    keys = (str(step)[:_LONGEST_KEY_IN_A_POINTER] for step in location)
    return "".join("/" + key.replace("~", "~0").replace("/", "~1") for key in keys)


def model_in(annotation: Any) -> type[BaseModel] | None:
    """The model that a field holds, alone or in a list, if it holds one."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(model_in, get_args(annotation))), None)


def _owner(data: Any, location: Location) -> str | None:
    """The laboratory or component that a location is in, which says more than an index."""
    owner = None
    for step in location:
        try:
            data = data[step]
        except (KeyError, IndexError, TypeError):
            break
        if not (isinstance(data, Mapping) and isinstance(step, int)):
            continue
        name, point = data.get("lab") or data.get("name"), data.get("point")
        if isinstance(name, str):
            owner = clipped(name) + at(clipped(point) if isinstance(point, str) else None)
    return owner


def _model_at(model: type[BaseModel], location: Location) -> type[BaseModel]:
    for step in location:
        if isinstance(step, str) and step in model.model_fields:
            model = model_in(model.model_fields[step].annotation) or model
    return model
