"""The two kinds of model, and the scalar types that requests are made of."""

import datetime
import re
from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

# Bounded so that a variance neither overflows nor underflows.
LARGEST = 1e100
SMALLEST = 1e-100

_ISO_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")


class Input(BaseModel):
    """Part of a request. Unknown fields are errors, because a typo must not pass unseen."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True)


class Output(BaseModel):
    """Part of an answer. Unknown fields are ignored, so a client outlives a newer service."""

    model_config = ConfigDict(allow_inf_nan=False, use_attribute_docstrings=True)


def _iso_date(value: object) -> object:
    # Left alone, pydantic would read 43831 or "2020" as seconds since 1970.
    if isinstance(value, datetime.date) or (isinstance(value, str) and _ISO_DATE.fullmatch(value)):
        return value
    raise ValueError('Write the date as year-month-day, such as "2020-01-07".')


def whole_number(value: object) -> object:
    """Let 1e6 stand for an integer, as JSON does."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


Number = Annotated[float, Field(strict=True, ge=-LARGEST, le=LARGEST)]
NonNegative = Annotated[float, Field(strict=True, ge=0, le=LARGEST)]
Positive = Annotated[float, Field(strict=True, gt=0, le=LARGEST)]
Probability = Annotated[float, Field(strict=True, gt=0, lt=1)]
Coefficient = Annotated[float, Field(strict=True, ge=-1, le=1)]
Flag = Annotated[bool, Field(strict=True)]
Name = Annotated[str, Field(strict=True, min_length=1, max_length=200, pattern=r"\S")]
Text = Annotated[str, Field(strict=True, max_length=500)]
Date = Annotated[datetime.date, BeforeValidator(_iso_date)]
