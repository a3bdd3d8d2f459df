"""What a request workbook tells its user about each cell and column, from the schema."""

import types
from typing import Any, Literal, NamedTuple, Union, get_args, get_origin

from pydantic.fields import FieldInfo

from keycomp.requests.workbook import ID, NOTES, OF, field_layout


class Guide(NamedTuple):
    help: str
    choices: tuple[str, ...] = ()
    types: frozenset[Any] = frozenset()


OWN_COLUMNS = {
    ID: Guide("A number of your choice, by which the rows of other sheets refer to this one."),
    NOTES: Guide("For your own use. It is not read."),
}


def guide_to_parent(parent_sheet: str) -> dict[str, Guide]:
    return {OF: Guide(f'The {ID} of the row in "{parent_sheet}" that this one belongs to.')}


def guide_to(field: FieldInfo, *, in_an_entry: bool = False) -> Guide:
    words = " ".join((field.description or "").split()).replace("`", "")
    words = words.replace("Absent or null", "Empty").replace("Absent", "Empty")
    if field.is_required() and in_an_entry:
        words += " Required."
    elif type(field.default) in (int, float, str):
        words += f" Empty means {field.default}."
    layout = field_layout(field)
    held = layout.inner if layout.kind == "single" else frozenset()
    return Guide(words, _choices(field.annotation), held)


def _choices(annotation: Any) -> tuple[str, ...]:
    """The few words that a field takes, or none if it also takes a number or a name."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Literal:
        return tuple(map(str, arguments))
    if origin is list:
        return _choices(arguments[0])
    if origin in (Union, types.UnionType):
        given = [each for each in arguments if each is not type(None)]
        return _choices(given[0]) if len(given) == 1 else ()
    return ("true", "false") if annotation is bool else ()
