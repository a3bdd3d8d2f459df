"""Running a parsed measurement model: once with its derivatives, or on many draws."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from keycomp.core.arrays import Floats
from keycomp.core.propagation.formula import FormulaError, Step
from keycomp.core.propagation.operations import Operation


def linearise(steps: Sequence[Step], values: Floats) -> tuple[float, Floats]:
    """The value and its exact gradient, by the chain rule alongside each step."""
    stack: list[tuple[np.float64, Floats | None]] = []
    gradient: Floats | None
    for step in steps:
        action = step.action
        if isinstance(action, Operation):
            arguments, gradients = zip(*_pop(stack, action.apply.nin), strict=True)
            value = action.apply(*arguments)
            if not np.isfinite(value):
                raise _failure(step, action, "is outside its domain or range", arguments)
            # A constant has no gradient, so (-2) ** 2 never asks for the logarithm of -2.
            pairs = zip(action.partials(*arguments), gradients, strict=True)
            terms = [partial * inner for partial, inner in pairs if inner is not None]
            gradient = np.sum(terms, axis=0) if terms else None
            if gradient is not None and not np.isfinite(gradient).all():
                raise _failure(step, action, "has no finite derivative", arguments)
            stack.append((value, gradient))
        elif isinstance(action, int):
            stack.append((values[action], np.eye(1, len(values), action)[0]))
        elif np.isfinite(action):
            stack.append((np.float64(action), None))
        else:
            raise FormulaError(f"The model's number at character {step.position} is too large.")
    value, gradient = stack[0]
    return float(value), np.zeros(len(values)) if gradient is None else gradient


def run(steps: Sequence[Step], draws: Floats) -> Floats:
    """The model on `draws`, which is (inputs, draws)."""
    stack: list[Any] = []
    for step in steps:
        action = step.action
        if isinstance(action, Operation):
            stack.append(action.apply(*_pop(stack, action.apply.nin)))
            if not np.isfinite(stack[-1]).all():
                raise FormulaError(
                    f"In the model, {action.name} at character {step.position} is outside its "
                    "domain or range for some Monte Carlo draws. Give its inputs bounded "
                    "distributions that stay inside, or leave out monte_carlo."
                )
        else:
            stack.append(draws[action] if isinstance(action, int) else action)
    return np.broadcast_to(stack[0], draws.shape[1:])


def _pop(stack: list[Any], count: int) -> list[Any]:
    top = stack[-count:]
    del stack[-count:]
    return top


def _failure(step: Step, action: Operation, what: str, arguments: Sequence[float]) -> FormulaError:
    given = " and ".join(f"{argument:g}" for argument in arguments)
    return FormulaError(
        f"In the model, {action.name} at character {step.position} {what} for {given}. "
        "Check the components' values."
    )
