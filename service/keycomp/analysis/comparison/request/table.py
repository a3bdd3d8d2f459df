"""A comparison's names in order of first appearance, and its results as stacks."""

from collections.abc import Hashable, Sequence
from functools import cached_property

import numpy as np

from keycomp.analysis.comparison.request.chains import links_from, passed_on
from keycomp.analysis.comparison.stacks.stack import Labels, Stack
from keycomp.analysis.lookup import ByPoint, Key, numbered, require_all_or_no_points
from keycomp.analysis.stacking import overlapping
from keycomp.core.arrays import Indices, Mask, run_starts
from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.text.phrases import at
from keycomp_schemas import Comparison, Result


class _SortedIndex:
    """The results in use, sorted by point and then by column.

    A column is one number for a laboratory, an artefact, in_doe and which repeat it is, so that it
    means the same at every point.
    """

    def __init__(self, rows: Indices, columns: Indices, counts: Indices, most_repeats: int) -> None:
        self.rows, self.counts, self.most_repeats = rows, counts, most_repeats
        self._columns, self._column_list = columns, columns.tolist()
        self._starts = counts.cumsum() - counts
        self.spans = list(map(slice, self._starts.tolist(), counts.cumsum().tolist()))
        """Where each point's results are."""

    def columns_at(self, point: int) -> tuple[int, ...]:
        return tuple(self._column_list[self.spans[point]])

    def rows_in(self, points: list[int], columns: list[int]) -> tuple[Indices, Mask]:
        """(points, columns): each result's index in the request, and where there is a result."""
        counts, starts = self.counts[points], self._starts[points]
        point_of = np.repeat(np.arange(len(points)), counts)
        positions = (starts - (counts.cumsum() - counts))[point_of] + np.arange(len(point_of))
        rows = np.full((len(points), len(columns)), -1)
        rows[point_of, np.searchsorted(columns, self._columns[positions])] = self.rows[positions]
        present = rows >= 0
        # A gap holds its point's first result, which is of the right size.
        return np.where(present, rows, self.rows[starts, None]), present


class ResultTable:
    def __init__(self, request: Comparison, limits: Limits) -> None:
        self.request, self.limits = request, limits
        results = request.results
        points = [result.point for result in results]
        labs = [result.lab for result in results]
        artefacts = [result.artefact for result in results]
        self.points, self.labs, self.artefacts = (
            numbered(points),
            numbered(labs),
            numbered(artefacts),
        )
        if None in self.points:
            require_all_or_no_points(points, "/results")
        marks = [result.in_reference for result in results]
        self.marked_in_reference = [row for row, mark in enumerate(marks) if mark]
        self.conditions = {name for each in results if each.conditions for name in each.conditions}

        self._point_of, self._lab_of = _ranks(points, self.points), _ranks(labs, self.labs)
        self._artefact_of = _ranks(artefacts, self.artefacts)
        self._values = np.array([result.value for result in results])
        self._u = np.array([result.u for result in results])
        self._dof = np.array([result.dof or np.inf for result in results])
        self._in_reference = np.array([mark is not False for mark in marks])
        self._in_doe = np.array([result.in_doe is not False for result in results])
        self._in_reference_labs = self._in_reference
        if named := set(request.reference.labs or ()):
            is_named = np.array([lab in named for lab in self.labs])
            self._in_reference_labs = self._in_reference & is_named[self._lab_of]
        self.superseded: dict[str | None, list[Result]] = {}
        for row in np.flatnonzero(~self._in_reference & ~self._in_doe).tolist():
            self.superseded.setdefault(points[row], []).append(results[row])

    def stacks(self) -> list[Stack]:
        """Stack the points that have the same artefacts and options, and most laboratories."""
        request, names = self.request, list(self.points)
        correlations, traceability = ByPoint(request.correlations), ByPoint(request.traceability)
        corrections = ByPoint(request.corrections)
        with_own_options = {*correlations.specific, *traceability.specific, *corrections.specific}
        index = self._sorted_index()
        self._check_counts(index.counts, names)

        stacks = []
        for points in self._alike_points(index, with_own_options):
            name = names[points[0]]
            links = {entry.lab: (number, entry) for number, entry in traceability.at(name)}
            passed = passed_on(links)
            for members, columns in overlapping({p: index.columns_at(p) for p in points}):
                rows, present = index.rows_in(members, columns)
                labels = self._labels(columns, index.most_repeats)
                stack = Stack(
                    points=[names[point] for point in members],
                    labels=labels,
                    results=request.results,
                    rows=rows,
                    present=present,
                    values=self._values[rows],
                    u=self._u[rows],
                    dof=np.where(present, self._dof[rows], np.inf),
                    in_reference=self._in_reference[rows] & present,
                    in_reference_labs=self._in_reference_labs[rows] & present,
                    correlations=correlations.at(name),
                    corrections=[entry for _, entry in corrections.at(name)],
                    traceability=links_from(labels.labs, links, self.limits),
                    passed_on=passed,
                )
                _require_all_or_no_artefacts(stack)
                stacks.append(stack)
        return sorted(stacks, key=lambda stack: self.points[stack.points[0]])

    def participation(self) -> tuple[Indices, Indices]:
        """The laboratory and the point of each result that is not superseded."""
        used = self._in_reference | self._in_doe
        return self._lab_of[used], self._point_of[used]

    def _sorted_index(self) -> _SortedIndex:
        key_of = (self._lab_of * len(self.artefacts) + self._artefact_of) * 2 + ~self._in_doe
        point_and_key = self._point_of * (2 * len(self.labs) * len(self.artefacts)) + key_of
        rows = np.argsort(point_and_key, kind="stable")
        rows = rows[(self._in_reference | self._in_doe)[rows]]
        counts = np.bincount(self._point_of[rows], minlength=len(self.points))
        if not len(rows):
            return _SortedIndex(rows, rows, counts, 1)
        firsts = run_starts(point_and_key[rows])
        repeats = np.diff(firsts, append=len(rows))
        repeat = np.arange(len(rows)) - np.repeat(firsts, repeats)
        return _SortedIndex(rows, key_of[rows] * repeats.max() + repeat, counts, int(repeats.max()))

    def _labels(self, columns: list[int], most_repeats: int) -> Labels:
        """Read the laboratory and the artefact back from the numbers that `_sorted_index` gives."""
        keys = []
        for column in columns:
            lab_and_artefact, out_of_doe = divmod(column // most_repeats, 2)
            keys.append((*divmod(lab_and_artefact, len(self._artefact_names)), out_of_doe))
        return Labels.of(keys, self._lab_names, self._artefact_names)

    def _alike_points(
        self, index: _SortedIndex, with_own_options: set[str | None]
    ) -> list[list[int]]:
        """Group the points by their artefacts, and by whether they get scores.

        One that an option names stays alone.
        """
        artefacts = self._artefact_of[index.rows].tolist()
        scored = set(self._point_of[index.rows[self._u[index.rows] == 0]].tolist())
        alike: dict[Hashable, list[int]] = {}
        for point, name in enumerate(self.points):
            measured = frozenset(artefacts[index.spans[point]])
            kind = measured, point in scored, name if name in with_own_options else None
            alike.setdefault(kind, []).append(point)
        return list(alike.values())

    @cached_property
    def _lab_names(self) -> list[str]:
        return list(self.labs)

    @cached_property
    def _artefact_names(self) -> list[str | None]:
        return list(self.artefacts)

    def _check_counts(self, counts: Indices, names: list[str | None]) -> None:
        if not counts.all():
            raise InputError(
                f"All results{at(names[counts.argmin()])} are superseded: "
                "in_reference and in_doe are both false. Let one count, or remove them.",
                "/results",
            )
        what, remedy = f"results{at(names[counts.argmax()])}", "Average the repeats first."
        self.limits.check("max_results_per_point", counts.max(), what, "/results", remedy)


def _ranks(names: Sequence[Key], rank: dict[Key, int]) -> Indices:
    if len(rank) == 1:
        return np.zeros(len(names), np.intp)
    return np.fromiter(map(rank.__getitem__, names), np.intp, len(names))


def _require_all_or_no_artefacts(stack: Stack) -> None:
    labels = stack.labels
    if None in labels.artefacts and len(labels.artefacts) > 1:
        unnamed = stack.present[0] & (labels.artefact_of == labels.artefacts.index(None))
        column = int(unnamed.argmax())
        raise InputError(
            f"The result of {stack.describe(0, column)} has no artefact, but others have. Name it.",
            f"{stack.pointer(0, column)}/artefact",
        )
