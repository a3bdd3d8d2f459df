"""Combining an uncertainty budget (JCGM 100)."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from keycomp.analysis.answers import (
    Fields,
    arithmetic,
    enveloped,
    expansion_of,
    finished,
)
from keycomp.analysis.budget.combination import Combination
from keycomp.analysis.budget.components import Tree
from keycomp.analysis.budget.measurand import Formula, Measurand, warn_about_models
from keycomp.analysis.budget.monte_carlo import monte_carlo
from keycomp.analysis.lookup import ByPoint, numbered, require_known
from keycomp.collector import collector_paused
from keycomp.errors import InputError
from keycomp.limits import DEFAULT_LIMITS, Limits
from keycomp.notices import Notices
from keycomp.validation import validated
from keycomp.wording import at, listed
from keycomp_schemas import Budget, CombinedBudget, Component


@collector_paused()
def combine(
    request: Budget | Mapping[str, Any], *, limits: Limits = DEFAULT_LIMITS
) -> CombinedBudget:
    """The combined uncertainty at each point, and each component's part in it."""
    job = BudgetJob(validated(Budget, request, limits), limits, Notices())
    job.check_size()
    return finished(CombinedBudget, enveloped(job.budget, job.points(), job.notices, job.method()))


class BudgetJob:
    def __init__(self, budget: Budget, limits: Limits, notices: Notices) -> None:
        self.budget, self.limits, self.notices = budget, limits, notices
        self.expansion = expansion_of(budget.coverage)
        self.by_point = ByPoint(budget.components)
        everything = list(self._walk(budget.components, "", None, 1))
        self.names: list[str | None] = [*numbered(c.point for c in everything if c.point)] or [None]
        notices.warn_of_lookalikes(self.names, "points")
        known = numbered(component.name for component in everything)
        for index, entry in enumerate(budget.correlations or ()):
            for side, name in enumerate(entry.components):
                place = f"/correlations/{index}/components/{side}"
                require_known(name, known, "component", place, "budget")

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
        steps, pairs = len(budget.model or "") / 2, len(budget.correlations or ())
        lines, units = 0, 0.0
        for point in self.names:
            own = _Size([component for _, component in self.by_point.specific.get(point, ())])
            count = shared.everywhere + shared.only_at.get(point, 0) + own.total
            what = f"components{at(point)}"
            limits.check("max_results_per_point", count, what, "/components", "Group them first.")
            lines += count
            units += 1e6 + 3e4 * (count + pairs + steps) + 50 * (shared.readings + own.readings)
            units += (
                200 * shared.total + 50 * count**2 + 150 * steps * count + count**3 * bool(pairs)
            )
            units += draws * (
                50 + 30 * count + 5 * steps + bool(pairs) * count * (500 + count / 10)
            )
        limits.check("max_results", lines, "components over all points", "/components", "Split it.")
        limits.check_work(runs * units + more_work)

    def method(self) -> Fields:
        settings = self.budget.monte_carlo
        return {"model": self.budget.model, "monte_carlo": settings and settings.model_dump()}

    def points(self) -> list[Fields]:
        with arithmetic():
            return [self._point(point) for point in self.names]

    def _point(self, point: str | None) -> Fields:
        budget = self.budget
        tree = Tree(sorted(self.by_point.at(point), key=lambda entry: entry[0]), point)
        correlation = tree.correlation(budget.correlations or (), self.notices)
        combination = Combination(tree, correlation, self.expansion)
        formula = Formula(budget.model, "/model") if budget.model else None
        measurand = Measurand(formula, tree, combination.u, bool(budget.monte_carlo), self.limits)
        warn_about_models([measurand], self.notices)
        untyped = [f'"{leaf.name}"' for leaf in tree.leaves if not any(leaf.type_fractions)]
        if untyped:
            message = f"No type is stated for {listed(untyped)}, so neither subtotal includes them."
            self.notices.warn("untyped_components", message)
        found: Fields = {"point": point} | combination.of(measurand)
        if budget.monte_carlo:
            found["monte_carlo"] = monte_carlo(
                measurand, correlation, found["combined"], budget, self.notices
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
