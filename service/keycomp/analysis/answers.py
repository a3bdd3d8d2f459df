"""What surrounds the numbers of every answer: warnings, provenance, and a last check."""

import hashlib
import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import numpy as np
from pydantic import BaseModel, ValidationError

from keycomp.core.arrays import Floats
from keycomp.core.coverage import Expansion, Summary
from keycomp.core.estimators.least_squares import LeastSquares
from keycomp.errors import InputError
from keycomp.notices import Notices
from keycomp.version import __version__
from keycomp.wording import at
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


def expansion_of(coverage: Coverage) -> Expansion:
    return Expansion(coverage.factor, coverage.probability or 0.95)


def provenance(request: BaseModel, method: Fields) -> Provenance:
    # Without defaults, so that a new optional field leaves the hash of old requests alone.
    canonical = request.__pydantic_serializer__.to_json(request, exclude_defaults=True)
    return Provenance(
        version=__version__, method=method, request_sha256=hashlib.sha256(canonical).hexdigest()
    )


def nullable(numbers: Floats) -> list[Any]:
    """As nested lists, with None for NaN."""
    objects = numbers.astype(object)
    objects[np.isnan(numbers)] = None
    nested: list[Any] = objects.tolist()
    return nested


def quantities(summary: Summary, *, with_en: bool = False) -> list[list[Fields]]:
    """The fields of a Quantity, for each point and column."""
    columns = (
        summary.value.tolist(),
        summary.standard_uncertainty.tolist(),
        summary.coverage_factor.tolist(),
        summary.dof.tolist(),
    )
    points: list[list[Fields]] = []
    for point in zip(*columns, strict=True):
        points.append([])
        for value, u, k, dof in zip(*point, strict=True):
            fields = {
                "value": value,
                "standard_uncertainty": u,
                "expanded_uncertainty": k * u,
                "coverage_factor": k,
                "dof": None if dof == math.inf else dof,
            }
            if with_en:
                fields["en"] = value / (k * u) if k * u else None
            points[-1].append(fields)
    if summary.interval is not None:
        for entries, intervals in zip(points, summary.interval.tolist(), strict=True):
            for fields, interval in zip(entries, intervals, strict=True):
                fields["interval"] = interval
    return points


def consistencies(fit: LeastSquares, significance: float) -> list[Fields | None]:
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


def describe_test(test: Fields) -> str:
    return f"χ² = {test['chi_squared']:.4g}, dof = {test['dof']}, p = {test['p_value']:.2g}"


@contextmanager
def arithmetic() -> Iterator[None]:
    """Let overflow run its course in silence: `finished` refuses whatever it reaches."""
    try:
        with np.errstate(all="ignore"):
            yield
    except (np.linalg.LinAlgError, OverflowError):
        raise InputError(f"The calculation {_BEYOND_RANGE}") from None


def finished(model: type[AnswerModel], fields: Fields) -> AnswerModel:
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


def enveloped(request: Request, points: list[Fields], notices: Notices, method: Fields) -> Fields:
    method = method | {"coverage": request.coverage.model_dump(exclude_none=True)}
    return {
        "name": request.name,
        "unit": request.unit,
        "points": points,
        "warnings": notices.in_order(point["point"] for point in points),
        "provenance": provenance(request, method),
    }
