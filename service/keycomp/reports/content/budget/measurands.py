"""What a budget gives an uncertainty of: its own measurand and each output, at each point."""

from dataclasses import dataclass

from keycomp.reports.graphs.pictures import Bars
from keycomp.text.phrases import at
from keycomp_schemas import Budget, CombinedBudget
from keycomp_schemas.budget import BudgetOutput, BudgetPoint


@dataclass(frozen=True)
class Measurand:
    point: str | None
    output: str | None
    answer: BudgetPoint | BudgetOutput

    @property
    def name(self) -> str:
        return ", ".join(filter(None, [self.output, self.point]))

    @property
    def where(self) -> str:
        """As in ' of R at "1 kHz"'."""
        return (f" of {self.output}" if self.output else "") + at(self.point)

    @property
    def bars(self) -> Bars:
        shares = [(line.name, 100 * line.share) for line in self.answer.components]
        return Bars(self.name, "Share of the variance", shares)


def measurands_of(request: Budget, answer: CombinedBudget) -> list[Measurand]:
    measurands = []
    for point in answer.points:
        # Without a model, the point's own numbers repeat its first output.
        if request.model or not point.outputs:
            measurands.append(Measurand(point.point, None, point))
        measurands += [Measurand(point.point, each.name, each) for each in point.outputs or ()]
    return measurands
