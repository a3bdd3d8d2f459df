"""Laying flags over the fields of a request, before it is validated."""

from typing import Any

from keycomp.cli.flags import CoverageFlags, DrawFlags

RequestFields = dict[str, Any]


def given(**fields: Any) -> RequestFields:
    """The fields that are not None."""
    return {name: value for name, value in fields.items() if value is not None}


def overlay(request: RequestFields, part: str, **fields: Any) -> RequestFields:
    """The request with the fields that are given laid over one of its objects."""
    present, added = request.get(part), given(**fields)
    # A part that is no object stays as it is, for validation to name.
    if not added or not isinstance(present, dict | None):
        return request
    return request | {part: (present or {}) | added}


def with_coverage(request: RequestFields, flags: CoverageFlags) -> RequestFields:
    coverage = given(factor=flags.factor, probability=flags.probability)
    return request | {"coverage": coverage} if coverage else request


def with_draws(request: RequestFields, flags: DrawFlags) -> RequestFields:
    return overlay(request, "monte_carlo", draws=flags.draws, seed=flags.seed)


def split_names(lists: list[str] | None) -> list[str] | None:
    """The names in a flag that may be repeated, or hold several with commas between."""
    return [name.strip() for each in lists or () for name in each.split(",")] or None
