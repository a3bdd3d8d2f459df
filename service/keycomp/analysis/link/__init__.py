"""Linking a regional comparison to the key comparison."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from keycomp.analysis.answers import (
    Fields,
    answer_fields,
    checked_json,
    refusing_overflow,
    validate_answer,
)
from keycomp.analysis.comparison import Plan, comparison_points
from keycomp.analysis.context import JobContext
from keycomp.analysis.cost.link import cross_pair_cells, link_point_work
from keycomp.analysis.link.answer import SIGNIFICANCE, link_points
from keycomp.analysis.link.methods import REGIONAL, link_by_least_squares, link_tables
from keycomp.analysis.link.sides import EquivalenceTable, LinkSides, table_of
from keycomp.errors import InputError, within
from keycomp.limits import DEFAULT_LIMITS, Limits
from keycomp.requests.point_names import in_key_names
from keycomp.requests.validation import validate_request
from keycomp.text.warnings import Notices
from keycomp_schemas import Comparison, Link, LinkedComparison

__all__ = ["EquivalenceTable", "LinkJob", "link", "link_json", "table_of"]


def link(request: Link | Mapping[str, Any], *, limits: Limits = DEFAULT_LIMITS) -> LinkedComparison:
    """The offset between two comparisons, and the regional results in the key one's terms.

    >>> key = [{"lab": "NRC", "value": 1.0, "standard_uncertainty": 0.5}]
    >>> regional = [
    ...     {"lab": "NRC", "value": -1.0, "standard_uncertainty": 0.5},
    ...     {"lab": "INTI", "value": 3.0, "standard_uncertainty": 2.0},
    ... ]
    >>> [point] = link({"key": key, "regional": regional}).points
    >>> [(each.lab, each.value) for each in point.degrees_of_equivalence]
    [('NRC', 1.0), ('INTI', 5.0)]
    """
    return validate_answer(LinkedComparison, _answer_fields(request, limits))


def link_json(request: Link | Mapping[str, Any], limits: Limits) -> bytes:
    """What `link` gives, as JSON."""
    return checked_json(LinkedComparison, _answer_fields(request, limits))


def _answer_fields(request: Link | Mapping[str, Any], limits: Limits) -> Fields:
    context = JobContext.within(limits)
    checked = validate_request(Link, request, limits)
    job = LinkJob(checked, context)
    job.check_size()
    return answer_fields(checked, job.points(), context.notices, job.method())


class LinkJob:
    """A link whose two sides have been matched, ready to be solved."""

    def __init__(
        self, request: Link, context: JobContext, parents_table: EquivalenceTable | None = None
    ) -> None:
        """In a network, `parents_table` stands for the key, and there are no cross pairs."""
        request = in_key_names(request)
        self.link, self.limits = request, context.limits
        self.regional = table_of(request.regional or (), "/regional", self.limits, context.notices)
        self.plan: Plan | None = None
        labs_at = {point: list(labs) for point, labs in self.regional.items()}
        if comparison := request.regional_comparison:
            if request.unit and comparison.unit and request.unit != comparison.unit:
                message = f"The link is in {request.unit}, its comparison in {comparison.unit}."
                raise InputError(f"{message} Use one unit.", f"{REGIONAL}/unit")
            with within(REGIONAL):
                self.plan = Plan(_without_unused_options(comparison, context.notices), context)
            labs_at = self.plan.labs_in_doe()
        self.sides = LinkSides(request, labs_at, context, parents_table)

    def check_size(self, runs: int = 1, more_work: float = 0) -> None:
        """Refuse a link that is past a limit. An audit solves it `runs` times."""
        cells, work = self._size()
        work = runs * work + more_work
        self.limits.check_cells(cells, "Send fewer points or key-only laboratories at a time.")
        if self.plan:
            # A least-squares link fits the regional comparison a second time.
            with within(REGIONAL):
                self.plan.check_size(pairs=False, runs=2 * runs, more_work=work)
        self.limits.check_work(work)

    def _size(self) -> tuple[int, float]:
        """The cells and the work of the link itself."""
        sides, least_squares = self.sides, self.link.method == "least_squares"
        cells, work = 0, 0.0
        for point, labs in sides.labs_at.items():
            key = sides.key[point]
            regional_only, key_only = [lab for lab in labs if lab not in key], sides.key_only(point)
            cells += cross_pair_cells(regional_only, key_only)
            pairs = len(regional_only) * len(key_only)
            work += link_point_work(len(labs) + len(key), pairs, least_squares=least_squares)
        return cells, work

    def work(self) -> float:
        """With that of the regional comparison."""
        regional = self.plan.work(self.plan.request.reference, pairs=False) if self.plan else 0
        return self._size()[1] + 2 * regional

    def method(self) -> Fields:
        """The link's options, for the provenance."""
        linking = (lab for point in self.sides.labs_at for lab in self.sides.linking(point))
        method: Fields = {
            "method": self.link.method,
            "linking_labs": list(dict.fromkeys(linking)),
            "significance": SIGNIFICANCE,
        }
        if self.link.method == "least_squares":
            method["link_correlation"] = self.link.link_correlation
        if self.plan:
            method["regional_comparison"] = self.plan.method()
        return method

    def points(self) -> list[Fields]:
        sides = self.sides
        with refusing_overflow():
            if self.plan is None:
                groups = link_tables(sides, self.regional)
            elif self.link.method == "least_squares":
                groups = link_by_least_squares(sides, self.plan)
            else:
                self.regional = _solved_table(self.plan)
                groups = link_tables(sides, self.regional)
            by_name = {
                point["point"]: point for group in groups for point in link_points(sides, *group)
            }
        return [by_name[point] for point in sides.labs_at]


def _without_unused_options(comparison: Comparison, notices: Notices) -> Comparison:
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
