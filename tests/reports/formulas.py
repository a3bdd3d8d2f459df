"""Evaluating the very LaTeX that a report prints. It knows nothing of what the symbols mean.

A symbol with the index i is a column, and one with j or l is a row. A bold one is an np.matrix.
"""

import re

import numpy as np

_PLAIN = r"(?:\\math(?:rm|bf)\{\w+\}|\\bar\{\w\}|\\[A-Za-z]+|[A-Za-z]'?)"
_SUBSCRIPT = r"(?:_(?:\\mathrm\{\w+\}|\{\w+\}|\w))?"
# u(d) and U(d) are symbols too, and so is cov(x, y). u²(d) is the square of u(d).
_ARGUMENTS = rf"\({_PLAIN}{_SUBSCRIPT}(?:, {_PLAIN}{_SUBSCRIPT})?\)"
_TOKEN = re.compile(
    rf"u\^2{_ARGUMENTS}|\\sum_\w|(?:[uU]|\\mathrm\{{cov\}}){_ARGUMENTS}|\\left.|\\right."
    rf"|{_PLAIN}{_SUBSCRIPT}|[0-9]+(?:\.[0-9]+)?|[-+/^,(){{}}]"
)
_CLOSING = {"(": ")", "{": "}", r"\left(": r"\right)", r"\left|": r"\right|"}
_ENDS = {None, "+", "-", ",", *_CLOSING.values()}


class Symbols:
    """Known symbols. An equation with an unknown one alone on its left defines that one."""

    def __init__(self, known, contributing=True):
        self.known = {r"\pi": np.pi} | known
        self.contributing = np.reshape(contributing, (-1, 1))
        self.checked = []

    def check(self, latex, tolerance=1e-9):
        for equation in latex.split(r", \quad "):
            left, right = equation.split(" = ")
            value = _Parser(right, self).whole()
            symbol = left.removesuffix("^2")
            if _TOKEN.fullmatch(symbol) and symbol.replace("u^2(", "u(") not in self.known:
                if symbol == "w_i":
                    value = value * self.contributing
                self.known[symbol] = value if symbol == left else np.sqrt(value)
                continue
            stated = np.asarray(_Parser(left, self).whole())
            np.testing.assert_allclose(
                *np.broadcast_arrays(np.asarray(value), stated),
                rtol=tolerance,
                atol=tolerance * (np.abs(value).max() or 1),
                err_msg=equation,
            )
            self.checked.append(equation)

    def value(self, symbol):
        if symbol in self.known:
            return self.known[symbol]
        assert symbol.endswith("_j"), f"{symbol} is not defined."
        return self.known[f"{symbol[:-1]}i"].T

    def total(self, index, terms):
        if index == "i":
            return np.sum(np.where(self.contributing, terms, 0), axis=0, keepdims=True)
        mask = self.contributing.T if index == "j" else True
        return np.sum(np.where(mask, terms, 0), axis=1, keepdims=True)


class _Parser:
    def __init__(self, latex, symbols):
        latex = latex.replace(r"\,", " ")
        assert not _TOKEN.sub("", latex).strip(), f"{latex} has signs that are not known here."
        self.tokens, self.symbols = [match[0] for match in _TOKEN.finditer(latex)], symbols

    def whole(self):
        value = self._sum()
        assert not self.tokens
        return value

    def _next_is(self, *tokens):
        return (self.tokens[0] if self.tokens else None) in tokens

    def _sum(self):
        value = 0 if self._next_is("-") else self._product()
        while self._next_is("+", "-"):
            sign = 1 if self.tokens.pop(0) == "+" else -1
            value = value + sign * self._product()
        return value

    def _product(self):
        value = self._power()
        while not self._next_is(*_ENDS):
            if self._next_is("/"):
                self.tokens.pop(0)
                value = value / self._power()
            else:
                value = value * self._power()
        return value

    def _power(self):
        base = self._atom()
        if not self._next_is("^"):
            return base
        self.tokens.pop(0)
        if self._next_is(r"\mathrm{T}"):
            self.tokens.pop(0)
            return base.T
        power = self._atom()
        # An np.matrix takes this as its inverse.
        return base ** int(power) if isinstance(base, np.matrix) else base**power

    def _arguments(self):
        closing, values = _CLOSING[self.tokens.pop(0)], [self._sum()]
        while (token := self.tokens.pop(0)) == ",":
            values.append(self._sum())
        assert token == closing
        return values

    def _atom(self):
        if self._next_is(*_CLOSING):
            is_magnitude = self._next_is(r"\left|")
            [value] = self._arguments()
            return abs(value) if is_magnitude else value
        token = self.tokens.pop(0)
        if token[0].isdigit():
            return float(token)
        if token == r"\frac":
            return self._atom() / self._atom()
        if token == r"\sqrt":
            return np.sqrt(self._atom())
        if token in (r"\max", r"\min"):
            return (np.maximum if token == r"\max" else np.minimum)(*self._arguments())
        if token == r"\mathrm{median}":
            return np.median(self._atom()[self.symbols.contributing])
        if token.startswith(r"\sum_"):
            return self.symbols.total(token[-1], self._atom())
        if token.startswith("u^2("):
            return self.symbols.value(token.replace("^2", "", 1)) ** 2
        return self.symbols.value(token)
