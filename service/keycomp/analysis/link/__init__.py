"""Linking a regional comparison to the key comparison."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from keycomp.analysis.answers import (
    Fields,
    arithmetic,
    enveloped,
    finished,
)
from keycomp.analysis.comparison import comparison_points
from keycomp.analysis.comparison.request import cost as work
from keycomp.analysis.comparison.request.plan import Plan
from keycomp.analysis.link.answer import SIGNIFICANCE, link_points
from keycomp.analysis.link.methods import REGIONAL, from_comparison, from_table
from keycomp.analysis.link.tables import Sides, Table, table_of
from keycomp.collector import collector_paused
from keycomp.errors import InputError, within
from keycomp.limits import DEFAULT_LIMITS, Limits
from keycomp.notices import Notices
from keycomp.validation import validated
from keycomp_schemas import Link, LinkedComparison


@collector_paused()
def link(request: Link | Mapping[str, Any], *, limits: Limits = DEFAULT_LIMITS) -> LinkedComparison:
    """The offset between two comparisons, and the regional results in the key one's terms."""
    job = LinkJob(validated(Link, request, limits), limits, Notices())
    job.check_size()
    return finished(LinkedComparison, enveloped(job.link, job.points(), job.notices, job.method()))


class LinkJob:
    def __init__(self, request: Link, limits: Limits, notices: Notices) -> None:
        self.link, self.limits, self.notices = request, limits, notices
        self.regional: Table = table_of(request.regional or (), "/regional", limits)
        self.plan: Plan | None = None
        labs_at = {point: list(labs) for point, labs in self.regional.items()}
        if comparison := request.regional_comparison:
            if request.unit and comparison.unit and request.unit != comparison.unit:
                message = f"The link is in {request.unit}, its comparison in {comparison.unit}."
                raise InputError(f"{message} Use one unit.", f"{REGIONAL}/unit")
            if comparison.include:
                notices.warn("unused_option", "include is not used in a link.")
            with within(REGIONAL):
                self.plan = Plan(comparison.model_copy(update={"include": None}), limits, notices)
            found = {p: stack.layout.labs for stack in self.plan.table.stacks for p in stack.points}
            labs_at = {point: found[point] for point in self.plan.table.points}
        self.sides = Sides(request, labs_at, limits, notices)

    def check_size(self, runs: int = 1, more_work: float = 0) -> None:
        sides, pairs, units = self.sides, 0, 0.0
        for point, labs in sides.labs_at.items():
            key = sides.key.get(point, {})
            pairs += sum(lab not in key for lab in labs) * len(sides.key_only(point))
            size = len(labs) + len(key)
            units += work.A_STACK + work.A_RESULT * size + 100 * size**2
            units += size**3 * (self.link.method == "least_squares")
        self.limits.check_cells(8 * pairs, "Send fewer points or key-only laboratories at a time.")
        units = runs * (units + work.A_RESULT * pairs) + more_work
        if self.plan:
            with within(REGIONAL):
                work.check_size(self.plan, pairs=False, runs=2 * runs, more_work=units)
        self.limits.check_work(units)

    def method(self) -> Fields:
        linking = (lab for point in self.sides.labs_at for lab in self.sides.linking(point))
        method: Fields = {
            "method": self.link.method,
            "linking_labs": list(dict.fromkeys(linking)),
            "significance": SIGNIFICANCE,
        }
        if self.link.method == "least_squares":
            method["link_correlation"] = self.link.link_correlation
        return method | ({"regional_comparison": self.plan.method()} if self.plan else {})

    def points(self) -> list[Fields]:
        sides = self.sides
        with arithmetic():
            if self.plan and self.link.method == "least_squares":
                solved = from_comparison(sides, self.plan)
            else:
                solved = from_table(sides, _solved_table(self.plan) if self.plan else self.regional)
            found = {p["point"]: p for group in solved for p in link_points(sides, *group)}
        return [found[point] for point in sides.labs_at]


def _solved_table(plan: Plan) -> Table:
    with within(REGIONAL):
        points = comparison_points(plan, ["degrees_of_equivalence"])
    return {
        point["point"]: {
            lab["lab"]: (lab["value"], lab["standard_uncertainty"], lab["dof"] or np.inf)
            for lab in point["degrees_of_equivalence"]
        }
        for point in points
    }
