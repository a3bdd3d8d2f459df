"""The two sides of a link, matched point by point."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from keycomp.analysis.context import JobContext
from keycomp.analysis.digits import check_digits
from keycomp.analysis.lookup import MostSpecific, numbered, require_all_or_no_points, require_known
from keycomp.analysis.stacking import overlapping
from keycomp.core.arrays import BLOCK, Floats, Indices, Mask
from keycomp.core.estimates import Estimates
from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.text.phrases import at, listed, suggestion
from keycomp.text.warnings import Notices
from keycomp_schemas import Link
from keycomp_schemas.link import StatedEquivalence

# Value, standard uncertainty and degrees of freedom, by point and laboratory.
EquivalenceTable = dict[str | None, dict[str, tuple[float, float, float]]]
# Finding the nearest name takes a pass over all points.
_MOST_HINTS = 10


def table_of(
    entries: Sequence[StatedEquivalence], pointer: str, limits: Limits, notices: Notices
) -> EquivalenceTable:
    require_all_or_no_points([entry.point for entry in entries], pointer)
    table: EquivalenceTable = {}
    for index, entry in enumerate(entries):
        point = table.setdefault(entry.point, {})
        if entry.lab in point:
            message = f"{entry.lab} has two degrees of equivalence{at(entry.point)}. Remove one."
            raise InputError(message, f"{pointer}/{index}")
        check_digits(entry.lab, entry.point, entry.value, entry.u, f"{pointer}/{index}", notices)
        point[entry.lab] = (entry.value, entry.u, entry.dof or np.inf)
    rank = numbered(entry.lab for entry in entries)
    for name, point in table.items():
        limits.check("max_results_per_point", len(point), f"results{at(name)}", pointer, "")
        table[name] = {lab: point[lab] for lab in sorted(point, key=rank.__getitem__)}
    return table


def columns(table: EquivalenceTable, points: Sequence[str | None], labs: Sequence[str]) -> Floats:
    """Values, uncertainties and degrees of freedom, each (points, labs). A gap is an exact 0."""
    gap = (0.0, 0.0, np.inf)
    numbers = np.array([[table[point].get(lab, gap) for lab in labs] for point in points])
    return numbers.transpose(2, 0, 1)


def scaled(numbers: Floats, scale: Floats) -> Estimates:
    """Values, uncertainties and degrees of freedom as independent estimates in units of `scale`."""
    value, u, dof = numbers
    return Estimates.independent(value / scale[:, None], np.square(u / scale[:, None]), dof)


@dataclass(frozen=True)
class Group:
    """Points that are linked together."""

    points: list[str | None]
    labs: list[str]
    present: Mask
    """(points, labs): who has a regional degree of equivalence."""
    columns: Indices
    """The laboratories that link at any of the points."""
    linking_labs: list[str]
    linking: Mask
    """(points, columns)"""
    key: Floats
    """Their key results, as `columns` gives them."""


class LinkSides:
    """The key comparison's table, and in `labs_at` the regional laboratories of what links."""

    def __init__(
        self,
        link: Link,
        labs_at: dict[str | None, list[str]],
        context: JobContext,
        parents_table: EquivalenceTable | None,
    ) -> None:
        limits, notices = context.limits, context.notices
        self.in_network = parents_table is not None
        entries = link.regional_comparison.results if link.regional_comparison else link.regional
        self.rank = numbered(entry.lab for entry in entries or ())
        self.link, self.labs_at, self.notices = link, labs_at, notices
        self.key = parents_table or table_of(link.key, "/key", limits, notices)
        if len(self.key) == len(labs_at) == 1 and None in {*self.key, *labs_at}:
            self.key = dict(zip(labs_at, self.key.values(), strict=True))
        self.uncertainties = MostSpecific(link.link_uncertainties, "lab", "/link_uncertainties")
        self.named = set(link.linking_labs or ())

        regional = numbered(lab for labs in labs_at.values() for lab in labs)
        key = numbered(lab for labs in self.key.values() for lab in labs)
        notices.warn_of_lookalikes(regional | key, "laboratories")
        self._check_names(regional, key)
        self.labs_at = {point: labs_at[point] for point in self._points_that_link()}
        unused = [f'"{point}"' for point in self.key if point not in labs_at]
        if unused and not self.in_network:
            message = f"The key results at {listed(unused)} have no regional counterpart."
            notices.warn("unused_option", message)
        for name, method in (
            ("link_uncertainties", "reproducibility"),
            ("link_correlation", "least_squares"),
        ):
            if getattr(link, name) is not None and link.method != method:
                notices.warn("unused_option", f"{name} is not used: it belongs to {method}.")

    def _points_that_link(self) -> list[str | None]:
        """Warns of the others. If there are only those, the first is refused."""
        unlinked: dict[str | None, InputError] = {}
        for point in self.labs_at:
            try:
                self.linking(point, with_hint=len(unlinked) < _MOST_HINTS)
            except InputError as error:
                unlinked[point] = error
        if len(unlinked) == len(self.labs_at):
            raise next(iter(unlinked.values()))
        for point, reason in unlinked.items():
            self.notices.warn("unlinked_point", f"{reason.lead} The point is left out.", point)
        return [point for point in self.labs_at if point not in unlinked]

    def groups(self) -> Iterator[Group]:
        """The points in groups that have most laboratories in common, and bounded memory."""
        points, all_labs = list(self.labs_at), list(self.rank)
        ranks = (tuple(self.rank[lab] for lab in labs) for labs in self.labs_at.values())
        for members, union in overlapping(dict(enumerate(ranks))):
            labs = [all_labs[rank] for rank in union]
            size = max(1, BLOCK // max(1, len(labs)) ** 2)
            for start in range(0, len(members), size):
                yield self.group([points[row] for row in members[start : start + size]], labs)

    def group(self, points: list[str | None], labs: list[str]) -> Group:
        present = _membership(labs, [self.labs_at[point] for point in points])
        linking = _membership(labs, [self.linking(point) for point in points])
        used = np.flatnonzero(linking.any(axis=0))
        names = [labs[column] for column in used]
        key = columns(self.key, points, names)
        return Group(points, labs, present, used, names, linking[:, used], key)

    def linking(self, point: str | None, *, with_hint: bool = True) -> list[str]:
        """The laboratories that carry the link at a point. Refuses a point that has none."""
        if point not in self.key:
            hint = "If it has, set point_names."
            if with_hint:
                hint = (
                    suggestion(point, self.key) if point and any(self.key) else "Name the points."
                )
            raise InputError(
                f"There is no linking laboratory{at(point)}: the key comparison has no such point. "
                f"{hint}",
                "/key",
            )
        both = [lab for lab in self.labs_at[point] if lab in self.key[point]]
        linking = [lab for lab in both if not self.named or lab in self.named]
        if not both:
            raise InputError(
                f"There is no linking laboratory{at(point)}: none is in both comparisons. "
                "Add one's key result, or spell the names alike.",
                "/key",
            )
        if not linking:
            raise InputError(
                f"There is no linking laboratory{at(point)}. Add {listed(both)} to linking_labs.",
                "/linking_labs",
            )
        return linking

    def key_only(self, point: str | None) -> list[str]:
        """Those that get cross pairs."""
        if self.in_network:
            return []
        regional = set(self.labs_at[point])
        return [lab for lab in self.key.get(point, ()) if lab not in regional]

    def reproducibility_variance(self, point: str | None, lab: str) -> float:
        entry = self.uncertainties.find(point, lab)
        if entry is None:
            message = f"link_uncertainties has no entry for {lab}{at(point)}. Add one."
            raise InputError(message, "/link_uncertainties")
        return entry.key_transfer**2 + entry.regional_transfer**2 + 2 * entry.reproducibility**2

    def _check_names(self, regional: Collection[str], key: Collection[str]) -> None:
        link = self.link
        named = [(lab, f"/linking_labs/{i}") for i, lab in enumerate(link.linking_labs or ())]
        for index, entry in enumerate(link.link_uncertainties or ()):
            place = f"/link_uncertainties/{index}"
            require_known(entry.point, self.labs_at, "point", f"{place}/point", "regional results")
            if entry.lab:
                named.append((entry.lab, f"{place}/lab"))
        for lab, pointer in named:
            require_known(lab, regional, "laboratory", pointer, "regional results")
            require_known(lab, key, "laboratory", pointer, "key results")


def _membership(labs: list[str], labs_by_point: list[list[str]]) -> Mask:
    """(points, labs): whether each laboratory is in each point's list."""
    return np.array([[lab in here for lab in labs] for here in map(set, labs_by_point)])
