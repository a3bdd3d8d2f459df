"""Running a parsed measurement model: with its derivatives, or on many draws."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from keycomp.core.arrays import Floats, Mask, blocks
from keycomp.core.propagation.formula import FormulaError, Step
from keycomp.core.propagation.operations import FUNCTIONS, OPERATORS, Operation

_ROUNDING = 4 * float(np.finfo(float).eps)


@dataclass(frozen=True)
class Linearised:
    value: float
    gradient: Floats
    """Not finite where an uncertain input has no derivative."""
    failure: FormulaError | None
    """Says where that is."""


@dataclass
class _Node:
    step: Step
    value: Any
    exact: bool
    arguments: list["_Node"]
    derivative: Any = 0.0
    """Of the model, with respect to this."""


def linearise(steps: Sequence[Step], values: Floats, exact: Mask) -> Linearised:
    """The value and its exact gradient. An `exact` input needs no derivative."""
    nodes = _forward(steps, values, exact)
    failure = None
    for node in nodes:
        action, arguments = node.step.action, [each.value for each in node.arguments]
        if not isinstance(action, Operation):
            if not np.isfinite(node.value):
                position = node.step.position
                raise FormulaError(f"The model's number at character {position} is too large.")
        elif not np.isfinite(node.value):
            raise _failure(node.step, action, "is outside its domain or range", arguments)
        elif not failure and not node.exact:
            partials = zip(node.arguments, action.partials(*arguments), strict=True)
            if not all(each.exact or np.isfinite(partial) for each, partial in partials):
                failure = _failure(node.step, action, "has no finite derivative", arguments)
    return Linearised(float(nodes[-1].value), _backward(nodes, values.shape), failure)


def gradient_change(steps: Sequence[Step], values: Floats, u: Floats, gradient: Floats) -> Floats:
    """The most that one standard uncertainty in any one input changes each sensitivity."""
    uncertain, change = np.flatnonzero(u), np.zeros(len(values))
    rows, moves = np.tile(uncertain, 2), np.concatenate([u[uncertain], -u[uncertain]])
    for block in blocks(len(rows), (len(steps) + len(values)) // 16 + 1):
        moved = np.tile(values[:, None], len(rows[block]))
        moved[rows[block], np.arange(moved.shape[1])] += moves[block]
        moved_gradient = _backward(_forward(steps, moved, u == 0), moved.shape)
        change = np.fmax(change, np.fmax.reduce(np.abs(moved_gradient - gradient[:, None]), axis=1))
    return change


def run(steps: Sequence[Step], values: Floats, deviations: Floats) -> Floats:
    """The model's deviation from its value, for `deviations` of (inputs, draws).

    Deviations are carried apart from the values, whose own digits may not resolve them.
    """
    stack: list[tuple[Any, Any]] = []
    for step in steps:
        action = step.action
        if isinstance(action, Operation):
            stack.append(_moved(step, action, *zip(*_pop(stack, action.apply.nin), strict=True)))
        elif isinstance(action, int):
            stack.append((values[action], deviations[action]))
        else:
            stack.append((np.float64(action), 0.0))
    return np.broadcast_to(stack[0][1], deviations.shape[1:])


def _moved(
    step: Step, action: Operation, values: Sequence[Any], deviations: Sequence[Any]
) -> tuple[Any, Any]:
    value = action.apply(*values)
    if action.linear:
        return value, action.apply(*deviations)
    moved = action.apply(*map(np.add, values, deviations)) - value
    if not np.isfinite(moved).all():
        raise FormulaError(
            f"In the model, {action.name} at character {step.position} is outside its domain or "
            "range for some Monte Carlo draws. Give its inputs bounded distributions that stay "
            "inside, or leave out monte_carlo."
        )
    if action is FUNCTIONS["atan2"]:
        # Angles a whole turn apart are one angle: take the one nearest the estimate.
        moved = moved - 2 * np.pi * np.round(moved / (2 * np.pi))
    partials = np.nan_to_num(action.partials(*values), posinf=0.0, neginf=0.0)
    rounding = _ROUNDING * (abs(value) + np.abs(partials * values).sum())
    if rounding > 1e-9 * np.abs(np.ravel(moved)[:16]).max():
        first_order = sum(map(np.multiply, partials, deviations))
        moved = np.where(np.abs(moved - first_order) <= rounding, first_order, moved)
    return value, moved


def _forward(steps: Sequence[Step], values: Floats, exact: Mask) -> list[_Node]:
    nodes: list[_Node] = []
    stack: list[_Node] = []
    for step in steps:
        action = step.action
        if isinstance(action, Operation):
            arguments = _pop(stack, action.apply.nin)
            value = action.apply(*(each.value for each in arguments))
            factors = arguments if action is OPERATORS["*"] else []
            vanishes = any(each.exact and not np.any(each.value) for each in factors)
            node = _Node(step, value, vanishes or all(each.exact for each in arguments), arguments)
        elif isinstance(action, int):
            node = _Node(step, values[action], bool(exact[action]), [])
        else:
            node = _Node(step, np.float64(action), True, [])
        nodes.append(node)
        stack.append(node)
    return nodes


def _backward(nodes: list[_Node], shape: tuple[int, ...]) -> Floats:
    """The chain rule, from the result back to the inputs."""
    gradient = np.zeros(shape)
    nodes[-1].derivative = 1.0
    for node in reversed(nodes):
        action, derivative = node.step.action, node.derivative
        if node.exact:
            derivative = np.where(np.isfinite(derivative), derivative, 0.0)
        if isinstance(action, Operation):
            partials = action.partials(*(each.value for each in node.arguments))
            for each, partial in zip(node.arguments, partials, strict=True):
                each.derivative = derivative * partial
        elif isinstance(action, int):
            gradient[action] += derivative
    return gradient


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
