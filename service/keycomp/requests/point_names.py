"""A link with its regional points under the key comparison's names."""

from collections.abc import Iterator
from typing import Any

from keycomp.errors import InputError
from keycomp.text.phrases import suggestion
from keycomp_schemas import Link

_REGIONAL_FIELDS = {"regional", "regional_comparison", "link_uncertainties"}


def in_key_names(link: Link) -> Link:
    """The same link with no need of `point_names`."""
    if not link.point_names:
        return link
    fields = link.model_dump(exclude_unset=True, exclude={"point_names"})
    entries = list(_entries_at_points([fields.get(name) for name in _REGIONAL_FIELDS]))
    _check(link.point_names, dict.fromkeys(entry["point"] for entry in entries))
    for entry in entries:
        entry["point"] = link.point_names.get(entry["point"], entry["point"])
    return Link.model_validate(fields)


def _entries_at_points(part: Any) -> Iterator[dict[str, Any]]:
    if isinstance(part, dict) and isinstance(part.get("point"), str):
        yield part
    if isinstance(part, dict | list):
        for inner in part.values() if isinstance(part, dict) else part:
            yield from _entries_at_points(inner)


def _check(names: dict[str, str], regional: dict[str, None]) -> None:
    for name in (name for name in names if name not in regional):
        message = f'The point "{name}" is not in the regional results. {suggestion(name, regional)}'
        raise InputError(message, "/point_names")
    taken: dict[str, str] = {}
    for name in regional:
        new_name = names.get(name, name)
        if (first := taken.setdefault(new_name, name)) != name:
            message = f'The regional points "{first}" and "{name}" would both be "{new_name}".'
            raise InputError(message, "/point_names")
