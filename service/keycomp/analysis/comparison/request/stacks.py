"""The reported results as arrays. Points with the same layout are stacked, and solved together."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from operator import itemgetter

import numpy as np

from keycomp.analysis.lookup import Key, numbered, require_all_or_no_points
from keycomp.core.arrays import Floats, Indices, Mask, run_starts
from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.wording import at, listed, on
from keycomp_schemas import Comparison, Result

# One pass in C: reading a model's attributes one by one is several times slower.
_COLUMNS = itemgetter("point", "lab", "artefact", "value", "dof", "in_reference", "conditions")


@dataclass(frozen=True)
class Layout:
    """Whose each result is, and on which artefact. Sorted by laboratory, then artefact."""

    labs: list[str]
    artefacts: list[str | None]
    lab_of: Indices
    artefact_of: Indices
    starts: Indices
    """Where each laboratory's results start."""

    @staticmethod
    def of(
        cells: Sequence[tuple[int, int]], labs: list[str], artefacts: list[str | None]
    ) -> "Layout":
        """From sorted pairs of indexes into the two lists. Names that do not occur are dropped."""
        lab_of, artefact_of = zip(*cells, strict=True)
        own_labs, own_artefacts = numbered(lab_of), numbered(sorted(set(artefact_of)))
        own_lab_of = np.array([own_labs[lab] for lab in lab_of])
        return Layout(
            [labs[lab] for lab in own_labs],
            [artefacts[artefact] for artefact in own_artefacts],
            own_lab_of,
            np.array([own_artefacts[artefact] for artefact in artefact_of]),
            run_starts(own_lab_of),
        )

    def __len__(self) -> int:
        return len(self.lab_of)

    def lab(self, column: int) -> str:
        return self.labs[int(self.lab_of[column])]

    def artefact(self, column: int) -> str | None:
        return self.artefacts[int(self.artefact_of[column])]

    def on_artefact(self) -> Mask:
        """(results, artefacts): which artefact each result is on."""
        mask: Mask = self.artefact_of[:, None] == np.arange(len(self.artefacts))
        return mask

    def labels(self) -> list[tuple[str, str | None]]:
        pairs = zip(self.lab_of.tolist(), self.artefact_of.tolist(), strict=True)
        return [(self.labs[lab], self.artefacts[artefact]) for lab, artefact in pairs]

    def named(self, columns: Indices) -> str:
        return listed(list(dict.fromkeys(self.lab(column) for column in columns)))


@dataclass(frozen=True)
class Stack:
    """Arrays are (points, results). `rows` holds each result's index in the request."""

    points: list[str | None]
    layout: Layout
    results: list[Result]
    rows: Indices
    values: Floats
    u: Floats
    dof: Floats
    chosen: Mask

    def split(self, size: int) -> Iterator["Stack"]:
        if size >= len(self.points):
            yield self
            return
        for start in range(0, len(self.points), size):
            part = slice(start, start + size)
            yield replace(
                self,
                points=self.points[part],
                rows=self.rows[part],
                values=self.values[part],
                u=self.u[part],
                dof=self.dof[part],
                chosen=self.chosen[part],
            )

    def pointer(self, point: int, column: int) -> str:
        return f"/results/{self.rows[point, column]}"

    def describe(self, point: int, column: int) -> str:
        return (
            f"{self.layout.lab(column)}{on(self.layout.artefact(column))}{at(self.points[point])}"
        )

    def require(self, numbers: Floats, field: str, needed_by: str) -> None:
        """Refuse the first NaN, which stands for a missing field."""
        if np.isnan(numbers).any():
            point, column = np.argwhere(np.isnan(numbers))[0]
            raise InputError(
                f"The result of {self.describe(point, column)} has no {field.replace('/', ': ')}, "
                f"which {needed_by} needs. Add it.",
                f"{self.pointer(point, column)}/{field.partition('/')[0]}",
            )

    def reported(self) -> list[list[Result]]:
        return [[self.results[row] for row in rows] for rows in self.rows.tolist()]

    def days(self, needed_by: str) -> Floats:
        """Each date as its ordinal."""
        days = np.array(
            [
                [r.date.toordinal() if r.date else np.nan for r in point]
                for point in self.reported()
            ],
            dtype=float,
        )
        self.require(days, "date", needed_by)
        return days


class ResultTable:
    """A comparison's names in order of first appearance, and its stacks.

    Points in `alone` have options of their own, so each gets a stack of its own.
    """

    def __init__(self, request: Comparison, alone: Collection[str | None], limits: Limits) -> None:
        results = request.results
        columns = zip(*map(_COLUMNS, map(vars, results)), strict=True)
        points, labs, artefacts, stated_values, stated_dof, marks, conditions = columns
        self.marked = [row for row, mark in enumerate(marks) if mark] if any(marks) else []
        """The results that say that they contribute."""
        self.conditions = {name for own in filter(None, conditions) for name in own}
        self.points, self.labs = numbered(points), numbered(labs)
        self.artefacts = numbered(artefacts)
        if None in self.points:
            require_all_or_no_points(points, "/results")

        point_of = _ranks(points, self.points)
        lab_of = _ranks(labs, self.labs)
        cell_of = lab_of * len(self.artefacts) + _ranks(artefacts, self.artefacts)
        order = np.lexsort((cell_of, point_of))
        bounds = [*run_starts(point_of[order]).tolist(), len(results)]
        cells = cell_of[order]
        alike: dict[tuple[bytes, str | None], list[int]] = {}
        for index, point in enumerate(self.points):
            layout = cells[bounds[index] : bounds[index + 1]].tobytes()
            alike.setdefault((layout, point if point in alone else None), []).append(index)

        values = np.array(stated_values)
        u = np.array([r.u for r in results])
        dof = np.array([dof or np.inf for dof in stated_dof])
        chosen = np.array([mark is not False for mark in marks])
        if request.reference.labs:
            named = set(request.reference.labs)
            chosen &= np.array([lab in named for lab in self.labs])[lab_of]

        point_names, lab_names = list(self.points), list(self.labs)
        artefact_names = list(self.artefacts)
        self.stacks: list[Stack] = []
        for members in alike.values():
            names = [point_names[index] for index in members]
            count = bounds[members[0] + 1] - bounds[members[0]]
            what, remedy = f"results{at(names[0])}", "Average the repeats first."
            limits.check("max_results_per_point", count, what, "/results", remedy)
            rows = order[np.array([bounds[index] for index in members])[:, None] + np.arange(count)]
            own = [divmod(cell, len(artefact_names)) for cell in cell_of[rows[0]].tolist()]
            stack = Stack(
                names,
                Layout.of(own, lab_names, artefact_names),
                results,
                rows,
                values[rows],
                u[rows],
                dof[rows],
                chosen[rows],
            )
            _require_all_or_no_artefacts(stack)
            self.stacks.append(stack)


def _ranks(names: Sequence[Key], rank: dict[Key, int]) -> Indices:
    return np.fromiter(map(rank.__getitem__, names), np.intp, len(names))


def _require_all_or_no_artefacts(stack: Stack) -> None:
    layout = stack.layout
    if None in layout.artefacts and len(layout.artefacts) > 1:
        column = int((layout.artefact_of == layout.artefacts.index(None)).argmax())
        raise InputError(
            f"The result of {stack.describe(0, column)} has no artefact, but others have. Name it.",
            f"{stack.pointer(0, column)}/artefact",
        )
