"""Combining an uncertainty budget (JCGM 100)."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from keycomp.analysis.answers import (
    Fields,
    answer_fields,
    coverage_rule,
    nan_as_none,
    refusing_overflow,
    validate_answer,
)
from keycomp.analysis.budget.combination import Combination
from keycomp.analysis.budget.components import ComponentTree
from keycomp.analysis.budget.correlations import Correlations
from keycomp.analysis.budget.measurand import Measurand, ModelFormula, warn_about_models
from keycomp.analysis.budget.monte_carlo import monte_carlo
from keycomp.analysis.lookup import ByPoint, numbered, require_known
from keycomp.core.arrays import outer, ratio
from keycomp.core.propagation.monte_carlo import output_covariance
from keycomp.core.propagation.pairing import PairedDistribution
from keycomp.errors import InputError
from keycomp.limits import DEFAULT_LIMITS, Limits
from keycomp.requests.validation import validate_request
from keycomp.text.phrases import at, listed
from keycomp.text.warnings import Notices
from keycomp_schemas import Budget, CombinedBudget, Component


def combine(
    request: Budget | Mapping[str, Any], *, limits: Limits = DEFAULT_LIMITS
) -> CombinedBudget:
    """The combined uncertainty at each point, and each component's part in it."""
    job = BudgetJob(validate_request(Budget, request, limits), limits, Notices())
    job.check_size()
    return validate_answer(
        CombinedBudget, answer_fields(job.budget, job.points(), job.notices, job.method())
    )


class BudgetJob:
    def __init__(self, budget: Budget, limits: Limits, notices: Notices) -> None:
        self.budget, self.limits, self.notices = budget, limits, notices
        self.coverage = coverage_rule(budget.coverage)
        self.by_point = ByPoint(budget.components)
        everything = list(self._walk(budget.components, "", None, 1))
        self.names: list[str | None] = [*numbered(c.point for c in everything if c.point)] or [None]
        notices.warn_of_lookalikes(self.names, "points")
        known = numbered(component.name for component in everything)
        for index, entry in enumerate(budget.correlations or ()):
            for side, name in enumerate(entry.components):
                place = f"/correlations/{index}/components/{side}"
                require_known(name, known, "component", place, "budget")
        paired: set[str] = set()
        for index, names in enumerate(budget.paired_observations or ()):
            for side, name in enumerate(names):
                place = f"/paired_observations/{index}/{side}"
                require_known(name, known, "component", place, "budget")
                if name in paired:
                    message = (
                        f'"{name}" is paired twice. Put all that were read together in one set.'
                    )
                    raise InputError(message, place)
                paired.add(name)
        self.formulas = [ModelFormula(budget.model, "/model")] if budget.model else []
        for name, text in (budget.outputs or {}).items():
            key = name.replace("~", "~0").replace("/", "~1")
            self.formulas.append(ModelFormula(text, f"/outputs/{key}", name))

    def _walk(
        self, components: Sequence[Component], pointer: str, point: str | None, depth: int
    ) -> Iterator[Component]:
        self.limits.check("max_nesting", depth, "levels of components", pointer, "Flatten them.")
        for index, component in enumerate(components):
            place = f"{pointer}/components/{index}"
            if point and component.point not in (None, point):
                message = (
                    f'"{component.name}"{at(component.point)} is inside a component{at(point)}.'
                )
                raise InputError(f"{message} Remove one of the points.", f"{place}/point")
            yield component
            if component.components:
                yield from self._walk(
                    component.components, place, point or component.point, depth + 1
                )

    def check_size(self, runs: int = 1, more_work: float = 0) -> None:
        budget, limits = self.budget, self.limits
        draws = budget.monte_carlo.draws if budget.monte_carlo else 0
        limits.check_draws(draws)
        shared = _Size([component for _, component in self.by_point.general])
        steps = sum(len(formula.text) for formula in self.formulas) / 2
        pairs = len(budget.correlations or ()) + sum(map(len, budget.paired_observations or ()))
        measurands = max(1, len(self.formulas))
        passes = measurands + bool(budget.outputs)
        lines, units = 0, 0.0
        for point in self.names:
            own = _Size([component for _, component in self.by_point.specific.get(point, ())])
            count = shared.everywhere + shared.only_at.get(point, 0) + own.total
            what = f"components{at(point)}"
            limits.check("max_results_per_point", count, what, "/components", "Group them first.")
            lines += count * measurands
            units += 1e6 * measurands + 3e4 * (count * measurands + pairs + steps)
            units += (50 + count / 4) * (shared.readings + own.readings)
            units += (
                200 * shared.total
                + 50 * measurands * count**2
                + 150 * steps * count
                + count**3 * bool(pairs)
            )
            units += 1e6 * count * bool(pairs and draws)
            a_draw = 50 + 30 * count + bool(pairs) * count * (500 + count / 10)
            units += draws * (passes * a_draw + 5 * steps * min(passes, 2))
        limits.check("max_results", lines, "components over all points", "/components", "Split it.")
        limits.check_work(runs * units + more_work)

    def method(self) -> Fields:
        settings = self.budget.monte_carlo
        further = self.budget.model_dump(
            include={"outputs", "paired_observations"}, exclude_none=True
        )
        return {
            "model": self.budget.model,
            "monte_carlo": settings and settings.model_dump(),
        } | further

    def points(self) -> list[Fields]:
        with refusing_overflow():
            return [self._point(point) for point in self.names]

    def _point(self, point: str | None) -> Fields:
        budget = self.budget
        tree = ComponentTree(sorted(self.by_point.at(point), key=lambda entry: entry[0]), point)
        correlations = Correlations(tree, budget, self.notices)
        combination = Combination(tree, correlations, self.coverage)
        measurands = [
            Measurand(formula, tree, combination.u, bool(budget.monte_carlo), self.limits)
            for formula in self.formulas or (None,)
        ]
        warn_about_models(measurands, self.notices)
        untyped = [f'"{leaf.name}"' for leaf in tree.leaves if not any(leaf.type_fractions)]
        if untyped:
            message = f"No type is stated for {listed(untyped)}, so neither subtotal includes them."
            self.notices.warn("untyped_components", message)
        parts, inputs = [combination.of(each) for each in measurands], None
        if budget.monte_carlo:
            shapes = [leaf.shape for leaf in tree.leaves]
            inputs = PairedDistribution(shapes, correlations.matrix, correlations.groups)
            for each, part in zip(measurands, parts, strict=True):
                part["monte_carlo"] = monte_carlo(
                    each, inputs, part["combined"], budget, self.notices
                )
        found: Fields = {"point": point} | parts[0]
        if names := list(budget.outputs or ()):
            outputs = zip(names, parts[-len(names) :], strict=True)
            found["outputs"] = [{"name": name} | part for name, part in outputs]
            found["output_correlation"] = {"names": names} | self._between(
                measurands[-len(names) :], combination, inputs
            )
        return found

    def _between(
        self, outputs: list[Measurand], combination: Combination, inputs: PairedDistribution | None
    ) -> Fields:
        covariances = {"matrix": combination.covariance(outputs)}
        if inputs and (settings := self.budget.monte_carlo):
            functions, generator = (
                [each.deviations for each in outputs],
                np.random.default_rng(settings.seed),
            )
            covariances["monte_carlo"] = output_covariance(
                inputs, functions, settings.draws, generator
            )
        found = {}
        for name, covariance in covariances.items():
            variance = np.maximum(covariance.diagonal(), 0.0)
            found[name] = nan_as_none(
                ratio(covariance, np.sqrt(outer(variance)), np.nan).clip(-1, 1)
            )
        return found


class _Size:
    """How many components some trees hold, and how many of them count at which point."""

    def __init__(self, components: Sequence[Component]) -> None:
        self.only_at: dict[str | None, int] = {}
        self.total = self.readings = 0
        waiting = [(component, component.point) for component in components]
        while waiting:
            component, point = waiting.pop()
            self.total += 1
            self.readings += len(component.observations or ())
            self.only_at[point] = self.only_at.get(point, 0) + 1
            waiting += [(child, point or child.point) for child in component.components or ()]
        self.everywhere = self.only_at.pop(None, 0)
