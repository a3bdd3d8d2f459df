"""A whole request as plain sheets, derived from its schema. This is a stored format.

The sheet of settings has a row for each single field, by its dotted path. Each list has a sheet of
its own, which its row there names. A list inside an entry has one too, whose column `of` holds the
`id` of that entry.
"""

import types
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from keycomp_schemas import Budget, Comparison, Link

SheetRequest = Comparison | Link | Budget
KINDS: dict[str, type[SheetRequest]] = {"comparison": Comparison, "link": Link, "budget": Budget}
SETTINGS = "input settings"
FORMAT, VERSION = "keycomp request workbook", 1
ID, OF, KEY, VALUE = "id", "of", "name", "value"


class Choice:
    """Among the types of a value: one of a few words, which a person may type in any case."""


@dataclass(frozen=True)
class Shape:
    """How a field is laid out."""

    kind: Literal["single", "model", "list", "pair", "mapping"]
    inner: Any
    """The types that a single value may have; a model; or the shape of an entry."""


def shape_of(field: FieldInfo) -> Shape:
    return _shape(field.annotation, field.metadata)


def _shape(annotation: Any, constraints: list[Any]) -> Shape:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        more = [each for extra in arguments[1:] for each in getattr(extra, "metadata", ())]
        return _shape(arguments[0], constraints + more)
    if origin in (Union, types.UnionType):
        shapes = [_shape(each, constraints) for each in arguments if each is not type(None)]
        if len(shapes) == 1:
            return shapes[0]
        return Shape("single", frozenset().union(*(shape.inner for shape in shapes)))
    if origin is list:
        is_pair = any(getattr(each, "max_length", None) == 2 for each in constraints)
        return Shape("pair" if is_pair else "list", _shape(arguments[0], []))
    if origin is dict:
        return Shape("mapping", _shape(arguments[1], []))
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return Shape("model", annotation)
    return Shape("single", frozenset([str, Choice] if origin is Literal else [annotation]))
