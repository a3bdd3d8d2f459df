"""All that a measurement model may do, each with its exact partial derivatives."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Operation:
    name: str
    apply: np.ufunc
    partials: Callable[..., tuple[Any, ...]]
    linear: bool = False


def _power_partials(base: np.float64, exponent: np.float64) -> tuple[Any, ...]:
    return (
        np.where(exponent == 0, 0.0, exponent * base ** (exponent - 1)),
        np.where((base == 0) & (exponent > 0), 0.0, base**exponent * np.log(base)),
    )


NEGATE = Operation("the sign", np.negative, lambda x: (-1.0,), linear=True)

OPERATORS = {
    "+": Operation("the sum", np.add, lambda x, y: (1.0, 1.0), linear=True),
    "-": Operation("the difference", np.subtract, lambda x, y: (1.0, -1.0), linear=True),
    "*": Operation("the product", np.multiply, lambda x, y: (y, x)),
    "/": Operation("the division", np.divide, lambda x, y: (1 / y, -x / y / y)),
    "**": Operation("the power", np.power, _power_partials),
}

FUNCTIONS = {
    function.name: function
    for function in (
        Operation("sqrt", np.sqrt, lambda x: (0.5 / np.sqrt(x),)),
        Operation("exp", np.exp, lambda x: (np.exp(x),)),
        Operation("log", np.log, lambda x: (1 / x,)),
        Operation("ln", np.log, lambda x: (1 / x,)),
        Operation("log10", np.log10, lambda x: (1 / (x * np.log(10)),)),
        Operation("log2", np.log2, lambda x: (1 / (x * np.log(2)),)),
        Operation("sin", np.sin, lambda x: (np.cos(x),)),
        Operation("cos", np.cos, lambda x: (-np.sin(x),)),
        Operation("tan", np.tan, lambda x: (np.cos(x) ** -2,)),
        Operation("asin", np.arcsin, lambda x: (1 / np.sqrt(1 - x * x),)),
        Operation("acos", np.arccos, lambda x: (-1 / np.sqrt(1 - x * x),)),
        Operation("atan", np.arctan, lambda x: (1 / (1 + x * x),)),
        Operation("sinh", np.sinh, lambda x: (np.cosh(x),)),
        Operation("cosh", np.cosh, lambda x: (np.sinh(x),)),
        Operation("tanh", np.tanh, lambda x: (np.cosh(x) ** -2,)),
        Operation("abs", np.abs, lambda x: (x / np.abs(x),)),
        Operation("atan2", np.arctan2, lambda y, x: (x / (x * x + y * y), -y / (x * x + y * y))),
        Operation("hypot", np.hypot, lambda x, y: (x / np.hypot(x, y), y / np.hypot(x, y))),
    )
}
