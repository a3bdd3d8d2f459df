"""The grammar of a measurement model: numbers, names, + - * /, powers and a list of functions.

A formula becomes a list of steps for a stack. Nothing in it reaches Python's own parser.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from keycomp.core.propagation.operations import FUNCTIONS, NEGATE, OPERATORS, Operation

_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"
    r"|(?P<name>[^\W\d]\w*)|(?P<symbol>\*\*|\S)"
)
CONSTANTS = {"pi": np.pi}


class FormulaError(ValueError):
    """The formula cannot be read or evaluated. The message says where."""


class UnknownNameError(FormulaError):
    def __init__(self, name: str, known: Sequence[str]) -> None:
        super().__init__(name, known)
        self.name, self.known = name, known


@dataclass(frozen=True)
class Step:
    """Push a constant (float) or an input (int), or apply an operation to the top of the stack."""

    action: float | int | Operation
    position: int


def parse(formula: str, names: Sequence[str], max_nesting: int) -> list[Step]:
    return _Parser(formula, names, max_nesting).steps


class _Parser:
    def __init__(self, formula: str, names: Sequence[str], max_nesting: int) -> None:
        tokens = [(m.lastgroup or "", m.group(), m.start() + 1) for m in _TOKEN.finditer(formula)]
        self.tokens = [("end", "", len(formula) + 1), *reversed(tokens)]
        self.inputs = {name: index for index, name in enumerate(names)}
        self.max_nesting, self.depth = max_nesting, 0
        self.steps: list[Step] = []
        self.sum()
        self.expect("")

    def accept(self, *symbols: str) -> tuple[str, int] | None:
        _, text, position = self.tokens[-1]
        if text not in symbols:
            return None
        self.tokens.pop()
        return text, position

    def expect(self, symbol: str) -> None:
        if not self.accept(symbol):
            raise self.unexpected(f'"{symbol}"' if symbol else "an operator")

    def unexpected(self, wanted: str) -> FormulaError:
        _, text, position = self.tokens[-1]
        has = f'has "{text[:40]}"' if text else "ends"
        return FormulaError(
            f"The model {has} at character {position}, where {wanted} should be. It may hold "
            "numbers, the components' names, + - * / ** ^, parentheses and functions."
        )

    def nested(self, rule: Callable[[], None]) -> None:
        self.depth += 1
        if self.depth > self.max_nesting:
            raise FormulaError(
                f"The model is nested deeper than the {self.max_nesting} levels that max_nesting "
                f"allows, at character {self.tokens[-1][2]}. Flatten it."
            )
        rule()
        self.depth -= 1

    def chain(self, operand: Callable[[], None], *symbols: str) -> None:
        operand()
        while operator := self.accept(*symbols):
            operand()
            self.steps.append(Step(OPERATORS[operator[0]], operator[1]))

    def sum(self) -> None:
        self.chain(self.product, "+", "-")

    def product(self) -> None:
        self.chain(self.signed, "*", "/")

    def signed(self) -> None:
        if sign := self.accept("+", "-"):
            self.nested(self.signed)
            if sign[0] == "-":
                self.steps.append(Step(NEGATE, sign[1]))
            return
        self.atom()
        if power := self.accept("**", "^"):
            self.nested(self.signed)
            self.steps.append(Step(OPERATORS["**"], power[1]))

    def atom(self) -> None:
        if self.accept("("):
            self.nested(self.sum)
            self.expect(")")
            return
        if self.tokens[-1][0] not in ("number", "name"):
            raise self.unexpected("a number or a name")
        kind, text, position = self.tokens.pop()
        if kind == "number":
            self.steps.append(Step(float(text), position))
        elif self.accept("("):
            self.call(text, position)
        elif text in self.inputs:
            self.steps.append(Step(self.inputs[text], position))
        elif text in CONSTANTS:
            self.steps.append(Step(CONSTANTS[text], position))
        else:
            raise UnknownNameError(text, list(self.inputs))

    def call(self, name: str, position: int) -> None:
        if name not in FUNCTIONS:
            raise UnknownNameError(name, list(FUNCTIONS))
        for argument in range(FUNCTIONS[name].apply.nin):
            if argument:
                self.expect(",")
            self.nested(self.sum)
        self.expect(")")
        self.steps.append(Step(FUNCTIONS[name], position))
