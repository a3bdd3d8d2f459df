"""From plain data to a request model, with errors that speak of the user's data."""

from collections.abc import Mapping, Sequence
from functools import reduce
from itertools import islice
from operator import getitem
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.wording import at, clipped, suggestion
from keycomp_schemas.problem import Fault

Model = TypeVar("Model", bound=BaseModel)
Location = Sequence[int | str]

_MOST_FAULTS = 50
# pydantic describes all its findings or none, at over a kilobyte each.
_MOST_DESCRIBED = 100_000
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


def validated(model: type[Model], data: Any, limits: Limits) -> Model:
    """`data` as a model. It may be one already."""
    _check_lengths(data, "", limits, depth=5)
    try:
        return model.model_validate(data)
    except ValidationError as error:
        count = error.error_count()
        details = error.errors(include_url=False)[:_MOST_FAULTS] if count <= _MOST_DESCRIBED else []
    details = details or _first_findings(model, data)
    if not details:
        raise InputError(f"{count:,} fields are wrong. Send a part of the request to see which.")
    first, *more = (_fault(model, data, detail) for detail in details)
    raise InputError(first.message, first.pointer, more=more)


def _first_findings(model: type[BaseModel], data: Any) -> list[ErrorDetails]:
    """Those of the first entries of each list and object."""
    room = _MOST_DESCRIBED // 10

    def start_of(value: Any, depth: int) -> Any:
        nonlocal room
        room -= 1
        most = _MOST_FAULTS if room > 0 and depth < _MOST_FAULTS else 0
        if isinstance(value, dict):
            return {key: start_of(value[key], depth + 1) for key in islice(value, most)}
        if isinstance(value, list):
            return [start_of(each, depth + 1) for each in value[:most]]
        return value

    try:
        model.model_validate(start_of(data, 0))
    except ValidationError as error:
        found = error.errors(include_url=False)
        # What was cut off is not missing.
        own = (
            d for d in found if d["type"] not in ("missing", "too_short") or not _at(data, d["loc"])
        )
        return list(islice(own, _MOST_FAULTS))
    return []


def _at(data: Any, location: Location) -> Any:
    try:
        return reduce(getitem, location, data)
    except (LookupError, TypeError):
        return None


def remedy(model: type[BaseModel], detail: ErrorDetails) -> str:
    """What to do about one of pydantic's findings."""
    kind, location, given = detail["type"], detail["loc"], detail["input"]
    if kind == "extra_forbidden":
        return "There is no such field. " + suggestion(
            str(location[-1]), _model_at(model, location[:-1]).model_fields
        )
    if kind == "float_type" and type(given) is int:
        return "This number is too large."
    if kind in _BOUNDS:
        if isinstance(given, float) and given - given != 0:
            return _NOT_A_NUMBER
        key, words = _BOUNDS[kind]
        return f"It must be {words} {detail['ctx'][key]:g}."
    message = _REMEDIES.get(kind, detail["msg"].removeprefix("Value error, "))
    return message if message.endswith(".") else message + "."


def _check_lengths(data: Any, pointer: str, limits: Limits, depth: int) -> None:
    fields = vars(data) if isinstance(data, BaseModel) else data
    if not isinstance(fields, Mapping) or not depth:
        return
    limits.check("max_results", len(fields) - _MOST_FAULTS, "keys", pointer, "Remove unknown ones.")
    for name, value in fields.items():
        if isinstance(value, list):
            advice = "Send fewer points at a time."
            limits.check("max_results", len(value), "entries", pointer + _pointer([name]), advice)
        elif isinstance(value, dict | BaseModel):
            _check_lengths(value, pointer + _pointer([name]), limits, depth - 1)


def _fault(model: type[BaseModel], data: Any, detail: ErrorDetails) -> Fault:
    location = [step for step in detail["loc"] if step != "[key]"]
    path = "".join(f"[{s}]" if isinstance(s, int) else f".{clipped(s)}" for s in location)
    place = path.lstrip(".") or "The request"
    return Fault(
        pointer=_pointer(location),
        message=f"{place}{_whose(data, location)}: {remedy(model, detail)}",
    )


def _pointer(location: Location) -> str:
    return "".join(
        "/" + str(step)[:1000].replace("~", "~0").replace("/", "~1") for step in location
    )


def _whose(data: Any, location: Location) -> str:
    """The laboratory or component that a location is in, which says more than an index."""
    owner = ""
    for step in location:
        try:
            data = data[step]
        except (KeyError, IndexError, TypeError):
            break
        if isinstance(data, Mapping) and isinstance(step, int):
            name, point = data.get("lab") or data.get("name"), data.get("point")
            if isinstance(name, str):
                owner = (
                    f" ({clipped(name)}{at(clipped(point) if isinstance(point, str) else None)})"
                )
    return owner


def _model_at(model: type[BaseModel], location: Location) -> type[BaseModel]:
    for step in location:
        if isinstance(step, str) and step in model.model_fields:
            model = _model_in(model.model_fields[step].annotation) or model
    return model


def _model_in(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_model_in, get_args(annotation))), None)
