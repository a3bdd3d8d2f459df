"""How a budget's components make its measurand: by a model, or as a weighted sum."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from keycomp.analysis.budget.components import Tree
from keycomp.core.arrays import Floats
from keycomp.core.propagation import model
from keycomp.core.propagation.formula import FormulaError, Step, UnknownNameError, parse
from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.notices import Notices
from keycomp.wording import at, clipped, listed, suggestion
from keycomp_schemas import Budget


class Measurand:
    """`value`, and `gradient` with respect to the top-level components."""

    def __init__(self, budget: Budget, tree: Tree, limits: Limits, notices: Notices) -> None:
        self.tree = tree
        self.steps: list[Step] | None = None
        self.estimates = np.array([node.value for node in tree.top])
        self._coefficients = tree.matrix(tree.top)
        if budget.model is None:
            self.gradient: Floats = np.array([node.component.sensitivity for node in tree.top])
            self.value = float(self.gradient @ self.estimates)
            return
        for node in tree.top:
            if node.component.sensitivity != 1:
                raise InputError(
                    f'The model gives the sensitivity of "{node.component.name}". Remove it.',
                    f"{node.pointer}/sensitivity",
                )
        with self._pointing_at_the_model():
            names = [node.component.name for node in tree.top]
            self.steps = parse(budget.model, names, limits.max_nesting)
            self.value, self.gradient = model.linearise(self.steps, self.estimates)
        self._warn(notices, {step.action for step in self.steps if type(step.action) is int})

    def deviations(self, errors: Floats) -> Floats:
        """From `value`, for standardised errors of the leaves, (leaves, draws)."""
        if self.steps is None:
            linear: Floats = (self.gradient @ self._coefficients) @ errors
            return linear
        inputs = np.empty((len(self.estimates), errors.shape[1]))
        for row, node in zip(inputs, self.tree.top, strict=True):
            np.dot(node.coefficients, errors[node.leaves], out=row)
            row += node.value
        with self._pointing_at_the_model():
            return model.run(self.steps, inputs) - self.value

    def _warn(self, notices: Notices, used: set[object]) -> None:
        unused, valueless, flat = [], [], []
        for index, node in enumerate(self.tree.top):
            component, name = node.component, f'"{node.component.name}"'
            if index not in used:
                unused.append(name)
                continue
            if component.value is None and not component.observations and not node.value:
                valueless.append(name)
            if not self.gradient[index] and node.coefficients.any():
                flat.append(name)
        point = self.tree.point
        if unused:
            notices.warn("unused_component", f"The model does not use {listed(unused)}.")
        if valueless:
            notices.warn("value_assumed", f"No value is stated for {listed(valueless)}: 0 is used.")
        if flat:
            notices.warn(
                "zero_sensitivity",
                f"The sensitivity to {listed(flat)}{at(point)} is zero at these values, so only "
                "monte_carlo shows what they add.",
                point,
            )

    @contextmanager
    def _pointing_at_the_model(self) -> Iterator[None]:
        point = self.tree.point
        try:
            yield
        except UnknownNameError as error:
            raise InputError(
                f'The model uses "{clipped(error.name)}", which is unknown{at(point)}. '
                f"{suggestion(error.name, error.known)}",
                "/model",
            ) from None
        except FormulaError as error:
            raise InputError(
                f"{error}" + (f' (Point "{point}".)' if point else ""), "/model"
            ) from None
