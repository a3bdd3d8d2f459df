"""How a budget's components make a measurand: by a formula, or as a weighted sum."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from keycomp.analysis.budget.components import ComponentTree
from keycomp.core.arrays import Floats
from keycomp.core.propagation import model
from keycomp.core.propagation.formula import FormulaError, Step, UnknownNameError, parse
from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.requests.faults import json_pointer
from keycomp.text.phrases import at, clipped, listed, suggestion
from keycomp.text.warnings import Notices
from keycomp_schemas import Budget


@dataclass(frozen=True)
class ModelFormula:
    text: str
    pointer: str
    output: str | None = None
    """Its name, unless it is the model."""


def formulas_of(budget: Budget) -> list[ModelFormula]:
    """The model, if there is one, and then each output."""
    formulas = [ModelFormula(budget.model, "/model")] if budget.model else []
    for name, text in (budget.outputs or {}).items():
        formulas.append(ModelFormula(text, json_pointer(["outputs", name]), name))
    return formulas


class Measurand:
    """A measurand's `value`, and its `gradient` with respect to the top-level components.

    `u` holds their standard uncertainties. With no formula, it is their weighted sum.
    """

    def __init__(
        self,
        formula: ModelFormula | None,
        tree: ComponentTree,
        u: Floats,
        by_monte_carlo: bool,
        limits: Limits,
    ) -> None:
        self.formula, self.tree, self.u = formula, tree, u
        self.steps: list[Step] = []
        self.estimates = np.array([node.value for node in tree.top])
        self.underived: list[str] = []
        """The components with no finite sensitivity, which only draws can propagate."""
        if formula is None:
            self.gradient: Floats = np.array([node.component.sensitivity for node in tree.top])
            self.value = float(self.gradient @ self.estimates)
            self._weights = self.gradient @ tree.matrix(tree.top)
            return
        for node in tree.top:
            if node.component.sensitivity != 1:
                raise InputError(
                    f'The model gives the sensitivity of "{node.component.name}". Remove it.',
                    f"{node.pointer}/sensitivity",
                )
        with self._pointing_at(formula):
            names = [node.component.name for node in tree.top]
            self.steps = parse(formula.text, names, limits.max_nesting)
            linearised = model.linearise(self.steps, self.estimates, u == 0)
            if linearised.failure and not by_monte_carlo:
                raise FormulaError(f"{linearised.failure} monte_carlo needs no derivative.")
        self.value, self.gradient = linearised.value, linearised.gradient
        if linearised.failure:
            finite = np.isfinite(linearised.gradient)
            self.underived = self._names(~finite)
            self.gradient = np.where(finite, linearised.gradient, 0.0)

    @property
    def of(self) -> str:
        """The words that name this output in a message. Nothing for the model itself."""
        return f' of "{self.formula.output}"' if self.formula and self.formula.output else ""

    def deviations(self, errors: Floats) -> Floats:
        """How far the measurand moves from `value`, for (leaves, draws) of standardised errors."""
        if self.formula is None:
            linear: Floats = self._weights @ errors
            return linear
        inputs = np.empty((len(self.estimates), errors.shape[1]))
        for row, node in zip(inputs, self.tree.top, strict=True):
            np.dot(node.coefficients, errors[node.leaves], out=row)
        with self._pointing_at(self.formula):
            return model.run(self.steps, self.estimates, inputs)

    def used(self) -> Floats:
        """How often the formula names each top-level component."""
        actions = [step.action for step in self.steps if type(step.action) is int]
        return np.bincount(actions, minlength=len(self.u)).astype(float)

    def warn_if_flat(self, notices: Notices) -> None:
        size = np.abs(self.gradient)
        change = model.gradient_change(self.steps, self.estimates, self.u, self.gradient)
        flat = (self.used() > 0) & (self.u > 0) & ((change > size) | (size == 0))
        if names := [name for name in self._names(flat) if name not in self.underived]:
            notices.warn(
                "zero_sensitivity",
                f"The sensitivity{self.of} to {listed(names)}{at(self.tree.point)} is zero, or one "
                "standard uncertainty in an input changes it by more than its size. Only "
                "monte_carlo shows what they add.",
                self.tree.point,
            )

    def _names(self, chosen: Floats | np.ndarray) -> list[str]:
        return [f'"{self.tree.top[index].component.name}"' for index in np.flatnonzero(chosen)]

    @contextmanager
    def _pointing_at(self, formula: ModelFormula) -> Iterator[None]:
        point = self.tree.point
        try:
            yield
        except UnknownNameError as error:
            raise InputError(
                f'The model{self.of} uses "{clipped(error.name)}", which is unknown{at(point)}. '
                f"{suggestion(error.name, error.known)}",
                formula.pointer,
            ) from None
        except FormulaError as error:
            places = [
                f'{kind} "{name}"'
                for kind, name in (("Output", formula.output), ("Point", point))
                if name
            ]
            message = f"{error}" + "".join(f" ({place}.)" for place in places)
            raise InputError(message, formula.pointer) from None


def warn_about_models(measurands: list[Measurand], notices: Notices) -> None:
    modelled = [each for each in measurands if each.formula]
    if not modelled:
        return
    unused, valueless = [], []
    uses = np.sum([each.used() for each in modelled], axis=0)
    for node, used in zip(modelled[0].tree.top, uses, strict=True):
        component, name = node.component, f'"{node.component.name}"'
        if not used:
            unused.append(name)
        elif component.value is None and not component.observations and not node.value:
            valueless.append(name)
    if unused:
        notices.warn("unused_component", f"The model does not use {listed(unused)}.")
    if valueless:
        notices.warn("value_assumed", f"No value is stated for {listed(valueless)}: 0 is used.")
    for measurand in modelled:
        measurand.warn_if_flat(notices)
