"""Linking a regional comparison to the key comparison."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from keycomp.analysis.answers import Fields, answer_fields, refusing_overflow, validate_answer
from keycomp.analysis.comparison import Plan, comparison_points
from keycomp.analysis.cost import A_RESULT, A_STACK
from keycomp.analysis.link.answer import SIGNIFICANCE, link_points
from keycomp.analysis.link.methods import REGIONAL, from_comparison, from_table
from keycomp.analysis.link.sides import EquivalenceTable, LinkSides, table_of
from keycomp.errors import InputError, within
from keycomp.limits import DEFAULT_LIMITS, Limits
from keycomp.requests.validation import validate_request
from keycomp.text.warnings import Notices
from keycomp_schemas import Comparison, Link, LinkedComparison


def link(request: Link | Mapping[str, Any], *, limits: Limits = DEFAULT_LIMITS) -> LinkedComparison:
    """The offset between two comparisons, and the regional results in the key one's terms."""
    job = LinkJob(validate_request(Link, request, limits), limits, Notices())
    job.check_size()
    return validate_answer(
        LinkedComparison, answer_fields(job.link, job.points(), job.notices, job.method())
    )


class LinkJob:
    def __init__(
        self, request: Link, limits: Limits, notices: Notices, smooth_draws: bool = False
    ) -> None:
        self.link, self.limits, self.notices = request, limits, notices
        self.regional: EquivalenceTable = table_of(request.regional or (), "/regional", limits)
        self.plan: Plan | None = None
        labs_at = {point: list(labs) for point, labs in self.regional.items()}
        if comparison := request.regional_comparison:
            if request.unit and comparison.unit and request.unit != comparison.unit:
                message = f"The link is in {request.unit}, its comparison in {comparison.unit}."
                raise InputError(f"{message} Use one unit.", f"{REGIONAL}/unit")
            with within(REGIONAL):
                self.plan = Plan(_linkable(comparison, notices), limits, notices, smooth_draws)
            labs_at = self.plan.labs_in_doe()
        self.sides = LinkSides(request, labs_at, limits, notices)

    def check_size(self, runs: int = 1, more_work: float = 0) -> None:
        sides, pairs, units = self.sides, 0, 0.0
        for point, labs in sides.labs_at.items():
            key = sides.key.get(point, {})
            pairs += sum(lab not in key for lab in labs) * len(sides.key_only(point))
            size = len(labs) + len(key)
            units += A_STACK + A_RESULT * size + 100 * size**2
            units += size**3 * (self.link.method == "least_squares")
        self.limits.check_cells(8 * pairs, "Send fewer points or key-only laboratories at a time.")
        units = runs * (units + A_RESULT * pairs) + more_work
        if self.plan:
            with within(REGIONAL):
                self.plan.check_size(pairs=False, runs=2 * runs, more_work=units)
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
        with refusing_overflow():
            if self.plan and self.link.method == "least_squares":
                solved = from_comparison(sides, self.plan)
            else:
                solved = from_table(sides, _solved_table(self.plan) if self.plan else self.regional)
            found = {p["point"]: p for group in solved for p in link_points(sides, *group)}
        return [found[point] for point in sides.labs_at]


def _linkable(comparison: Comparison, notices: Notices) -> Comparison:
    unused = {name: None for name in ("include", "proficiency") if getattr(comparison, name)}
    for name in unused:
        notices.warn("unused_option", f"{name} is not used in a link.")
    reference = comparison.reference
    if reference.leave_one_out:
        notices.warn(
            "unused_option",
            "leave_one_out is not used in a link. It sets each laboratory against a reference "
            "value of its own, and one offset cannot carry those over.",
        )
        reference = reference.model_copy(update={"leave_one_out": False})
    return comparison.model_copy(update={**unused, "reference": reference})


def _solved_table(plan: Plan) -> EquivalenceTable:
    with within(REGIONAL):
        points = comparison_points(plan, ["degrees_of_equivalence"])
    return {
        point["point"]: {
            lab["lab"]: (lab["value"], lab["standard_uncertainty"], lab["dof"] or np.inf)
            for lab in point["degrees_of_equivalence"]
        }
        for point in points
    }
