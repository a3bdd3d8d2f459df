"""The request workbook: a whole request as plain sheets, derived from its schema.

This is a stored format. The sheet of settings has a row for each single field, by its dotted
path. Each list has a sheet of its own, which its row there names. A list inside an entry has one
too, whose column `of` holds the `id` of that entry.

Version 2 may have a row of help above a sheet's headings. Only the template needs that, so all
other workbooks stay at version 1, with their headings in row 1, where programs look for them.
"""

import types
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from keycomp_schemas import Budget, Comparison, Link, Network

SheetRequest = Comparison | Link | Budget | Network
KINDS: dict[str, type[SheetRequest]] = {
    "comparison": Comparison,
    "link": Link,
    "budget": Budget,
    "network": Network,
}
SETTINGS = "input settings"
FORMAT, VERSION, VERSION_WITH_HELP = "keycomp request workbook", 1, 2
ID, OF, KEY, VALUE, NOTES = "id", "of", "name", "value", "notes"


class Choice:
    """Marks a field that takes one of a few words, which a person may type in any case."""


@dataclass(frozen=True)
class FieldLayout:
    """How a field of a request is laid out on the sheets."""

    kind: Literal["single", "model", "list", "pair", "mapping"]
    inner: Any
    """The types that a single value may have; a model; or the layout of an entry."""


def field_layout(field: FieldInfo) -> FieldLayout:
    return _layout_of(field.annotation, field.metadata)


def _layout_of(annotation: Any, constraints: list[Any]) -> FieldLayout:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        more = [each for extra in arguments[1:] for each in getattr(extra, "metadata", ())]
        return _layout_of(arguments[0], constraints + more)
    if origin in (Union, types.UnionType):
        layouts = [_layout_of(each, constraints) for each in arguments if each is not type(None)]
        if len(layouts) == 1:
            return layouts[0]
        return FieldLayout("single", frozenset().union(*(layout.inner for layout in layouts)))
    if origin is list:
        is_pair = any(getattr(each, "max_length", None) == 2 for each in constraints)
        return FieldLayout("pair" if is_pair else "list", _layout_of(arguments[0], []))
    if origin is dict:
        return FieldLayout("mapping", _layout_of(arguments[1], []))
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return FieldLayout("model", annotation)
    return FieldLayout("single", frozenset([str, Choice] if origin is Literal else [annotation]))
