"""What a budget costs."""

from collections import Counter
from collections.abc import Sequence

from keycomp_schemas import Budget, Component

_CHARACTERS_PER_STEP = 2


class TreeSize:
    """How many components and observations some trees of components hold."""

    def __init__(self, components: Sequence[Component]) -> None:
        self.components = self.observations = 0
        self._by_point: Counter[str | None] = Counter()
        waiting = [(component, component.point) for component in components]
        while waiting:
            component, point = waiting.pop()
            self.components += 1
            self.observations += len(component.observations or ())
            self._by_point[point] += 1
            waiting += [(child, point or child.point) for child in component.components or ()]

    def components_at(self, point: str | None) -> int:
        return self._by_point[None] + (self._by_point[point] if point else 0)


class BudgetCost:
    """`general` is the size of the components that name no point at their top."""

    def __init__(self, budget: Budget, general: TreeSize) -> None:
        formulas = [*filter(None, [budget.model]), *(budget.outputs or {}).values()]
        self.measurands = max(1, len(formulas))
        self._general = general
        self._steps = sum(map(len, formulas)) / _CHARACTERS_PER_STEP
        self._pairs = len(budget.correlations or ())
        self._pairs += sum(map(len, budget.paired_observations or ()))
        self._draws = budget.monte_carlo.draws if budget.monte_carlo else 0
        # The outputs are drawn once more together, for their correlations.
        self._passes = self.measurands + (1 if budget.outputs else 0)

    def point_work(self, components: int, specific: TreeSize) -> float:
        """The work at a point that has so many components, of which `specific` name it."""
        measurands, steps = self.measurands, self._steps
        work = 1e6 * measurands + 3e4 * (components * measurands + self._pairs + steps)
        work += (50 + components / 4) * (self._general.observations + specific.observations)
        work += 200 * self._general.components
        work += 50 * measurands * components**2 + 150 * steps * components
        if self._pairs:
            work += components**3
        return work + self._monte_carlo_work(components) if self._draws else work

    def _monte_carlo_work(self, components: int) -> float:
        setup, per_draw = 0.0, 50.0 + 30 * components
        if self._pairs:
            setup = 1e6 * components
            per_draw += components * (500 + components / 10)
        of_formulas = 5 * self._steps * min(self._passes, 2)
        return setup + self._draws * (self._passes * per_draw + of_formulas)
