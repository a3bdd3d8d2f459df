"""What surrounds the numbers of every answer: warnings, provenance, and a last check."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import numpy as np
from pydantic import BaseModel, ValidationError
from pydantic_core import to_json

from keycomp.errors import InputError
from keycomp.text.phrases import at
from keycomp.text.warnings import Notices
from keycomp.version import __version__
from keycomp_schemas.answer import Provenance
from keycomp_schemas.quantity import Request

# Part of an answer, before it is validated into its model.
Fields = dict[str, Any]
AnswerModel = TypeVar("AnswerModel", bound=BaseModel)

_BEYOND_RANGE = (
    "is beyond the range of floating-point numbers. Look for a misplaced exponent, or for "
    "degrees of freedom near zero."
)


def provenance(request: BaseModel, method: Fields) -> Provenance:
    """What reproduces an answer: the version, the method and the request's hash."""
    # Without defaults, so that a new optional field leaves the hash of old requests alone.
    canonical = request.__pydantic_serializer__.to_json(request, exclude_defaults=True)
    return Provenance(
        version=__version__, method=method, request_sha256=hashlib.sha256(canonical).hexdigest()
    )


@contextmanager
def refusing_overflow() -> Iterator[None]:
    """Let infinities and NaN arise in silence, since `validate_answer` refuses any that last.

    An overflow that stops the calculation is refused here.
    """
    try:
        with np.errstate(all="ignore"):
            yield
    except (np.linalg.LinAlgError, OverflowError):
        raise InputError(f"The calculation {_BEYOND_RANGE}") from None


def validate_answer(model: type[AnswerModel], fields: Fields) -> AnswerModel:
    """Make the answer's model. A NaN or an infinity in it is refused, by name and point."""
    try:
        return model.model_validate(fields)
    except ValidationError as error:
        details = error.errors(include_url=False, include_input=False)
        if any(detail["type"] != "finite_number" for detail in details):
            raise
    location = details[0]["loc"]
    point = fields["points"][location[1]]["point"] if location[0] == "points" else None
    name = next(step for step in reversed(location) if isinstance(step, str))
    raise InputError(f"The {name}{at(point)} {_BEYOND_RANGE}")


def checked_json(model: type[BaseModel], fields: Fields) -> bytes:
    """An answer as JSON, without the model that would take six times its memory."""
    text = json_or_none(fields)
    if text is None:
        answer = validate_answer(model, fields)
        return answer.__pydantic_serializer__.to_json(answer, exclude_unset=True)
    return text


def json_or_none(fields: Fields) -> bytes | None:
    """Fields as JSON. None if they may hold a NaN or an infinity, which the model must settle."""
    # Not orjson, which would write a NaN as null, and so hide it.
    text = to_json(fields, inf_nan_mode="constants")
    # These words may also be in someone's name.
    return None if b"NaN" in text or b"Infinity" in text else text


def answer_fields(
    request: Request, points: list[Fields], notices: Notices, method: Fields
) -> Fields:
    """The fields of an answer: its points, and all that goes round them."""
    method = method | {"coverage": request.coverage.model_dump(exclude_none=True)}
    return {
        "name": request.name,
        "unit": request.unit,
        "points": points,
        "warnings": notices.in_order(point["point"] for point in points),
        "provenance": provenance(request, method),
    }
