"""What a careful pilot would want to be told about a solution."""

import numpy as np

from keycomp.analysis.answers import Fields, describe_test
from keycomp.analysis.comparison.methods.fixed_effects import sets_alone
from keycomp.analysis.comparison.solution import Solution
from keycomp.analysis.comparison.solver import LINEAR, Solver
from keycomp.core.arrays import Floats, Indices
from keycomp.wording import at, on


def warn_about(solver: Solver, solution: Solution, tests: list[Fields | None]) -> None:
    notices, points = solver.plan.notices, solver.stack.points
    layout = solution.corrected.layout
    advice = " Look for a cause, or consider an exclusion rule or another method."
    for point, test, tied in zip(points, tests, solver.selection.tied.tolist(), strict=True):
        if test and not test["consistent"]:
            message = f"The results{at(point)} are not consistent ({describe_test(test)})."
            notices.warn(
                "inconsistent", message + advice * (solver.reference.method in LINEAR), point
            )
        if tied:
            message = f"The exclusion{at(point)} is not the only one possible: " + (
                "removing another result would have lowered χ² as much."
                if solver.reference.exclusion == "stepwise"
                else "another subset of the same size passes too. The smallest χ² was taken."
            )
            notices.warn("exclusion_tie", message, point)

    def warn_of_negative(weights: Floats | None, rows: Indices, where: str) -> None:
        if weights is None or not np.count_nonzero(weights < 0):
            return
        own = weights[:, rows, np.arange(len(layout))]
        for point, column in zip(*(own < -1e-12).nonzero(), strict=True):
            notices.warn(
                "negative_weight",
                f"{layout.lab(column)}{on(layout.artefact(column))}{at(points[point])} has the "
                f"weight {own[point, column]:.2g} in {where}, because it is strongly correlated "
                "with a more precise result. Check the correlation.",
                points[point],
                layout.lab(column),
            )

    warn_of_negative(solution.weights, layout.artefact_of, "the reference value")
    warn_of_negative(solution.merging, layout.lab_of, "its merged degree of equivalence")
    if solution.merging is not None:
        alone = sets_alone(solution.corrected, solution.contributing)
        unmerged = solution.merging[:, layout.lab_of, np.arange(len(layout))] == 0
        for point, column in np.argwhere(alone & unmerged):
            notices.warn(
                "sole_contributor",
                f"{layout.lab(column)} alone sets the reference value{on(layout.artefact(column))}"
                f"{at(points[point])}, so that artefact is left out of its merged result.",
                points[point],
                layout.lab(column),
            )
