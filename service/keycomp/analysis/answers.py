"""What surrounds the numbers of every answer: warnings, provenance, and a last check."""

import hashlib
import math
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import compress, pairwise
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, ValidationError

from keycomp.core.arrays import Floats, Mask
from keycomp.core.coverage import CoverageRule, Summary
from keycomp.core.estimators.least_squares import LeastSquares
from keycomp.errors import InputError
from keycomp.text.phrases import at
from keycomp.text.warnings import Notices
from keycomp.version import __version__
from keycomp_schemas import Coverage
from keycomp_schemas.answer import Provenance
from keycomp_schemas.quantity import Request

# Part of an answer, before it is validated into its model.
Fields = dict[str, Any]
AnswerModel = TypeVar("AnswerModel", bound=BaseModel)

_BEYOND_RANGE = (
    "is beyond the range of floating-point numbers. Look for a misplaced exponent, or for "
    "degrees of freedom near zero."
)


def coverage_rule(coverage: Coverage) -> CoverageRule:
    return CoverageRule(coverage.factor, coverage.probability or 0.95)


def provenance(request: BaseModel, method: Fields) -> Provenance:
    # Without defaults, so that a new optional field leaves the hash of old requests alone.
    canonical = request.__pydantic_serializer__.to_json(request, exclude_defaults=True)
    return Provenance(
        version=__version__, method=method, request_sha256=hashlib.sha256(canonical).hexdigest()
    )


def nan_as_none(numbers: Floats) -> list[Any]:
    """As nested lists, with None for NaN."""
    nested: list[Any] = _or_none(numbers).tolist()
    return nested


def _or_none(numbers: Floats) -> NDArray[Any]:
    if not (missing := np.isnan(numbers)).any():
        return numbers
    objects = numbers.astype(object)
    objects[missing] = None
    return objects


def quantity_fields(
    summary: Summary, shown: Mask | None = None, *, with_en: bool = False, **more: Any
) -> list[list[Fields]]:
    """The fields of a Quantity for each point and column that is `shown`.

    `more` adds fields, each from an array that broadcasts, or from a list with one for a column.
    """
    points, width = summary.value.shape
    if shown is not None and shown.all():
        shown = None

    def flat(numbers: Any) -> Any:
        if not isinstance(numbers, np.ndarray):
            each = numbers * points
            return each if shown is None else compress(each, shown.ravel().tolist())
        if numbers.shape[:2] != (points, width):
            numbers = np.broadcast_to(numbers, (points, width))
        return (
            numbers.reshape(-1, *numbers.shape[2:]) if shown is None else numbers[shown]
        ).tolist()

    finite = np.isfinite(summary.dof)
    columns = map(
        flat,
        (
            summary.value,
            summary.standard_uncertainty,
            summary.expanded_uncertainty,
            summary.coverage_factor,
            np.where(finite, summary.dof, np.array(None)) if finite.any() else [None] * width,
        ),
    )
    entries = [
        {
            "value": value,
            "standard_uncertainty": u,
            "expanded_uncertainty": expanded,
            "coverage_factor": k,
            "dof": dof,
        }
        for value, u, expanded, k, dof in zip(*columns, strict=True)
    ]
    if with_en:
        more = {"en": _or_none(summary.en)} | more
    if summary.interval is not None:
        more["interval"] = summary.interval
    for name, column in more.items():
        for fields, entry in zip(entries, flat(column), strict=True):
            fields[name] = entry
    ends = (
        range(0, len(entries) + 1, width)
        if shown is None
        else [0, *shown.sum(axis=1).cumsum().tolist()]
    )
    return [entries[start:end] for start, end in pairwise(ends)]


def consistency_fields(fit: LeastSquares, significance: float) -> list[Fields | None]:
    tests = zip(fit.chi_squared.tolist(), fit.dof.tolist(), fit.p_value.tolist(), strict=True)
    return [
        {
            "chi_squared": chi_squared,
            "dof": dof,
            "p_value": p_value,
            "birge_ratio": math.sqrt(chi_squared / dof),
            "consistent": p_value >= significance,
        }
        if dof
        else None
        for chi_squared, dof, p_value in tests
    ]


def describe_test(chi_squared: float, dof: int, p_value: float) -> str:
    return f"χ² = {chi_squared:.4g}, dof = {dof}, p = {p_value:.2g}"


@contextmanager
def refusing_overflow() -> Iterator[None]:
    """Let overflow run its course in silence: `finished` refuses whatever it reaches."""
    try:
        with np.errstate(all="ignore"):
            yield
    except (np.linalg.LinAlgError, OverflowError):
        raise InputError(f"The calculation {_BEYOND_RANGE}") from None


def validate_answer(model: type[AnswerModel], fields: Fields) -> AnswerModel:
    """The answer as its model, which admits no NaN or infinity."""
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


def answer_fields(
    request: Request, points: list[Fields], notices: Notices, method: Fields
) -> Fields:
    method = method | {"coverage": request.coverage.model_dump(exclude_none=True)}
    return {
        "name": request.name,
        "unit": request.unit,
        "points": points,
        "warnings": notices.in_order(point["point"] for point in points),
        "provenance": provenance(request, method),
    }
