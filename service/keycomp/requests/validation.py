"""From plain data to a request model, with errors that speak of the user's data."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache
from itertools import chain
from typing import Any, NamedTuple, TypeVar, get_args

from pydantic import BaseModel, TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.requests.decoding import LargeBody
from keycomp.text.phrases import at, clipped, suggestion
from keycomp_schemas.problem import Fault

Model = TypeVar("Model", bound=BaseModel)
Location = Sequence[int | str]

_MOST_FAULTS, _BATCH = 50, 500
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


def validate_request(model: type[Model], data: Any, limits: Limits) -> Model:
    """`data` as a model. It may be one already."""
    _check_lengths(data, "", limits, depth=5)
    if isinstance(data, LargeBody):
        return _entry_by_entry(model, data, _Place(model, data, (), limits))
    return _whole(model, data, _Place(model, data, (), limits))


class _Place(NamedTuple):
    model: type[BaseModel]
    request: Any
    location: tuple[int | str, ...]
    limits: Limits


def _whole(model: type[Model], data: Any, place: _Place) -> Model:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        details = error.errors(include_url=False)[:_MOST_FAULTS]
    for detail in details:
        detail["loc"] = (*place.location, *detail["loc"])
    first, *more = (_fault(place.model, place.request, detail) for detail in details)
    raise InputError(first.message, first.pointer, more=more)


def _entry_by_entry(model: type[Model], data: dict[str, Any], place: _Place) -> Model:
    """It stops at the first bad entry. pydantic would describe all, at a kilobyte for each
    fault."""
    root, request, location, limits = place
    fields = dict(data)
    for each in (data, *(value for value in data.values() if isinstance(value, dict))):
        if len(each) > _MOST_FAULTS:
            limits.check(
                "max_results", len(each), "keys", _pointer(location), "Remove unknown ones."
            )
    for name, inner in _nested_models(model).items():
        if isinstance(value := data.get(name), dict):
            fields[name] = _entry_by_entry(
                inner, value, _Place(root, request, (*location, name), limits)
            )
        elif isinstance(value, list):
            fields[name] = list(
                _entries(inner, value, _Place(root, request, (*location, name), limits))
            )
    return _whole(model, fields, place)


def _entries(model: type[Model], entries: list[Any], place: _Place) -> Iterator[Any]:
    for start in range(0, len(entries), _BATCH):
        batch = entries[start : start + _BATCH]
        # Entries of plain values go through together, which is several times as fast.
        plain = {*map(type, batch)} == {dict} and sum(map(len, batch)) < _MOST_FAULTS * _BATCH
        if plain and {dict, list}.isdisjoint(
            map(type, chain.from_iterable(map(dict.values, batch)))
        ):
            with suppress(ValidationError):
                yield from _list_of(model).validate_python(batch)
                continue
        for index, entry in enumerate(batch, start):
            own = place._replace(location=(*place.location, index))
            yield _entry_by_entry(model, entry, own) if isinstance(entry, dict) else entry


@cache
def _list_of(model: type[BaseModel]) -> TypeAdapter[list[BaseModel]]:
    return TypeAdapter(list[model])  # type: ignore[valid-type]


@cache
def _nested_models(model: type[BaseModel]) -> dict[str, type[BaseModel]]:
    found = {name: _model_in(field.annotation) for name, field in model.model_fields.items()}
    return {name: inner for name, inner in found.items() if inner}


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
