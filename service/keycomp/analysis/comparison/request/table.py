"""A comparison's names in order of first appearance, and its results as stacks."""

from collections.abc import Hashable, Sequence
from operator import itemgetter

import numpy as np

from keycomp.analysis.comparison.request.chains import links_from, passed_on
from keycomp.analysis.comparison.stacks.stack import Labels, Stack
from keycomp.analysis.lookup import ByPoint, Key, numbered, require_all_or_no_points
from keycomp.analysis.stacking import overlapping
from keycomp.core.arrays import Floats, Indices, run_starts
from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.text.phrases import at
from keycomp_schemas import Comparison, Result

# One pass in C: reading a model's attributes one by one is several times slower.
_COLUMNS = itemgetter(
    *("point", "lab", "artefact", "value", "standard_uncertainty", "dof"),
    *("in_reference", "in_doe", "conditions"),
)


class ResultTable:
    def __init__(self, request: Comparison, limits: Limits) -> None:
        self.request, self.limits = request, limits
        columns = zip(*map(_COLUMNS, map(vars, request.results)), strict=True)
        points, labs, artefacts, values, u, dof, marks, in_doe, conditions = columns
        self.marked = [row for row, mark in enumerate(marks) if mark] if any(marks) else []
        """The results that say that they contribute."""
        self.conditions = {name for own in filter(None, conditions) for name in own}
        self.points, self.labs = numbered(points), numbered(labs)
        self.artefacts = numbered(artefacts)
        if None in self.points:
            require_all_or_no_points(points, "/results")

        self._point_of, self._lab_of = _ranks(points, self.points), _ranks(labs, self.labs)
        self._artefact_of = _ranks(artefacts, self.artefacts)
        self._values, self._dof = np.array(values), _floats(dof, np.inf)
        self._u = np.array([r.u for r in request.results] if None in u else u)
        self._admitted, self._judged = _floats(marks, 1) > 0, _floats(in_doe, 1) > 0
        self._chosen = self._admitted
        if named := set(request.reference.labs or ()):
            self._chosen = self._chosen & np.array([n in named for n in self.labs])[self._lab_of]
        self.superseded: dict[str | None, list[Result]] = {}
        for row in np.flatnonzero(~self._admitted & ~self._judged).tolist():
            self.superseded.setdefault(points[row], []).append(request.results[row])

    def stacks(self) -> list[Stack]:
        """Points are stacked if they have the same artefacts and options, and most laboratories."""
        request, names = self.request, list(self.points)
        correlations, traceability = ByPoint(request.correlations), ByPoint(request.traceability)
        corrections = ByPoint(request.corrections)
        alone = {*correlations.specific, *traceability.specific, *corrections.specific}
        order, column_of, repeats = self._columns()
        counts = np.bincount(self._point_of[order], minlength=len(names))
        self._check_counts(counts, names)
        starts = counts.cumsum() - counts

        bounds = list(map(slice, starts.tolist(), (starts + counts).tolist()))
        columns, artefacts = column_of.tolist(), self._artefact_of[order].tolist()
        alike: dict[Hashable, list[int]] = {}
        for point, (name, own) in enumerate(zip(names, bounds, strict=True)):
            measured = frozenset(artefacts[own]) if len(self.artefacts) > 1 else None
            alike.setdefault((measured, name if name in alone else None), []).append(point)

        stacks, labs, artefact_names = [], list(self.labs), list(self.artefacts)
        for points in alike.values():
            name = names[points[0]]
            links = {entry.lab: (index, entry) for index, entry in traceability.at(name)}
            passed = passed_on(links)
            for members, union in overlapping({p: tuple(columns[bounds[p]]) for p in points}):
                own_counts = counts[members]
                point_of = np.repeat(np.arange(len(members)), own_counts)
                offsets = starts[members] - (own_counts.cumsum() - own_counts)
                found = offsets[point_of] + np.arange(len(point_of))
                rows = np.full((len(members), len(union)), -1)
                rows[point_of, np.searchsorted(union, column_of[found])] = order[found]
                present = rows >= 0
                # A gap holds its point's first result, which is of the right size.
                rows = np.where(present, rows, order[starts[members], None])
                cells = (divmod(column // repeats, 2) for column in union)
                labels = Labels.of(
                    [
                        (*divmod(cell, len(artefact_names)), out_of_doe)
                        for cell, out_of_doe in cells
                    ],
                    labs,
                    artefact_names,
                )
                stack = Stack(
                    [names[point] for point in members],
                    labels,
                    request.results,
                    rows,
                    present,
                    self._values[rows],
                    self._u[rows],
                    np.where(present, self._dof[rows], np.inf),
                    self._admitted[rows] & present,
                    self._chosen[rows] & present,
                    correlations.at(name),
                    [entry for _, entry in corrections.at(name)],
                    links_from(labels.labs, links, self.limits),
                    passed,
                )
                _require_all_or_no_artefacts(stack)
                stacks.append(stack)
        return sorted(stacks, key=lambda stack: self.points[stack.points[0]])

    def _columns(self) -> tuple[Indices, Indices, int]:
        """The results in use, by point and cell. Each one's column; the most repeats in a cell."""
        cell_of = (self._lab_of * len(self.artefacts) + self._artefact_of) * 2 + ~self._judged
        place = self._point_of * (2 * len(self.labs) * len(self.artefacts)) + cell_of
        order = np.argsort(place, kind="stable")
        if self.superseded:
            order = order[(self._admitted | self._judged)[order]]
        if not len(order):
            return order, order, 1
        firsts = run_starts(place[order])
        sizes = np.diff(firsts, append=len(order))
        repeat = np.arange(len(order)) - np.repeat(firsts, sizes)
        return order, cell_of[order] * sizes.max() + repeat, int(sizes.max())

    def _check_counts(self, counts: Indices, names: list[str | None]) -> None:
        if not counts.all():
            raise InputError(
                f"All results{at(names[counts.argmin()])} are superseded: in_reference and in_doe "
                "are both false. Let one count, or remove them.",
                "/results",
            )
        what, remedy = f"results{at(names[counts.argmax()])}", "Average the repeats first."
        self.limits.check("max_results_per_point", counts.max(), what, "/results", remedy)


def _ranks(names: Sequence[Key], rank: dict[Key, int]) -> Indices:
    if len(rank) == 1:
        return np.zeros(len(names), np.intp)
    return np.fromiter(map(rank.__getitem__, names), np.intp, len(names))


def _floats(numbers: Sequence[float | None], absent: float) -> Floats:
    if numbers.count(None) == len(numbers):
        return np.full(len(numbers), absent, dtype=float)
    return np.array([absent if number is None else number for number in numbers], dtype=float)


def _require_all_or_no_artefacts(stack: Stack) -> None:
    labels = stack.labels
    if None in labels.artefacts and len(labels.artefacts) > 1:
        unnamed = stack.present[0] & (labels.artefact_of == labels.artefacts.index(None))
        column = int(unnamed.argmax())
        raise InputError(
            f"The result of {stack.describe(0, column)} has no artefact, but others have. Name it.",
            f"{stack.pointer(0, column)}/artefact",
        )
