"""From plain data to a request model, within the limits on size."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from itertools import chain
from typing import Any, TypeVar

from pydantic import BaseModel, TypeAdapter, ValidationError

from keycomp.limits import Limits
from keycomp.requests.decoding import LargeBody
from keycomp.requests.faults import Location, SchemaError, bad_field, json_pointer, model_in

Model = TypeVar("Model", bound=BaseModel)

_MOST_FAULTS = 50
_ENTRIES_IN_A_BATCH = 500
# The deepest list is audit.link.regional_comparison.drift.stability.
_DEEPEST_LIST = 5


def validate_request(model: type[Model], data: Any, limits: Limits) -> Model:
    """Check `data`, which may be a model already, and give it as one. Raises `InputError`."""
    _check_lengths(data, (), limits)
    validator = _Validator(model, data, limits)
    if isinstance(data, LargeBody):
        return validator.entry_by_entry(model, data, ())
    return validator.at_once(model, data, ())


def _check_lengths(data: Any, location: Location, limits: Limits) -> None:
    """Refuse a list that is longer than max_results, before any of its entries is looked at."""
    fields = vars(data) if isinstance(data, BaseModel) else data
    if not isinstance(fields, Mapping) or len(location) == _DEEPEST_LIST:
        return
    for name, value in fields.items():
        if isinstance(value, list):
            pointer, remedy = json_pointer([*location, name]), "Send fewer points at a time."
            limits.check("max_results", len(value), "entries", pointer, remedy)
        elif isinstance(value, dict | BaseModel):
            _check_lengths(value, [*location, name], limits)


@dataclass(frozen=True)
class _Validator:
    """Validates the parts of one request, and describes their faults as faults of the whole."""

    request_model: type[BaseModel]
    request: Any
    limits: Limits

    def at_once(self, model: type[Model], data: Any, location: Location) -> Model:
        try:
            return model.model_validate(data)
        except ValidationError as error:
            details = error.errors(include_url=False)[:_MOST_FAULTS]
        for detail in details:
            detail["loc"] = (*location, *detail["loc"])
        raise SchemaError([bad_field(self.request_model, self.request, each) for each in details])

    def entry_by_entry(self, model: type[Model], data: dict[str, Any], location: Location) -> Model:
        """Stop at the first bad entry. pydantic would describe all faults, at a kilobyte each."""
        self._check_key_counts(data, location)
        fields = dict(data)
        for name, inner in _nested_models(model).items():
            value = data.get(name)
            if isinstance(value, dict):
                fields[name] = self.entry_by_entry(inner, value, [*location, name])
            elif isinstance(value, list):
                fields[name] = list(self._entries(inner, value, [*location, name]))
        return self.at_once(model, fields, location)

    def _check_key_counts(self, data: dict[str, Any], location: Location) -> None:
        objects = [data, *(value for value in data.values() if isinstance(value, dict))]
        for each in objects:
            if len(each) > _MOST_FAULTS:
                pointer = json_pointer(location)
                self.limits.check("max_results", len(each), "keys", pointer, "Remove unknown ones.")

    def _entries(
        self, model: type[BaseModel], entries: list[Any], location: Location
    ) -> Iterator[Any]:
        for start in range(0, len(entries), _ENTRIES_IN_A_BATCH):
            batch = entries[start : start + _ENTRIES_IN_A_BATCH]
            if _has_few_faults_at_worst(batch):
                # Measured on 99,000 results: 0.24 s in batches, and 0.38 s one by one.
                with suppress(ValidationError):
                    yield from _list_of(model).validate_python(batch)
                    continue
            for index, entry in enumerate(batch, start):
                if isinstance(entry, dict):
                    yield self.entry_by_entry(model, entry, [*location, index])
                else:
                    yield entry


def _has_few_faults_at_worst(batch: list[Any]) -> bool:
    """Whether the entries are small objects with nothing nested in them."""
    if set(map(type, batch)) != {dict}:
        return False
    if sum(map(len, batch)) >= _MOST_FAULTS * _ENTRIES_IN_A_BATCH:
        return False
    values = chain.from_iterable(map(dict.values, batch))
    return {dict, list}.isdisjoint(map(type, values))


@cache
def _list_of(model: type[BaseModel]) -> TypeAdapter[list[BaseModel]]:
    return TypeAdapter(list[model])  # type: ignore[valid-type]


@cache
def _nested_models(model: type[BaseModel]) -> dict[str, type[BaseModel]]:
    inner = {name: model_in(field.annotation) for name, field in model.model_fields.items()}
    return {name: each for name, each in inner.items() if each}
