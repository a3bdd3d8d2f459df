"""Points that are solved together, as arrays. A result that a point lacks is masked."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from keycomp.analysis.lookup import numbered
from keycomp.core.arrays import Floats, Indices, Mask, run_starts
from keycomp.errors import InputError
from keycomp.text.phrases import at, listed, on
from keycomp_schemas import Result
from keycomp_schemas.comparison import Correction, Correlation, Traceability

# Indexes of a laboratory and an artefact, and whether the result is kept out of the laboratory's
# degree of equivalence.
ResultKey = tuple[int, int, int]


@dataclass(frozen=True)
class Labels:
    """Whose each result is, and on which artefact. Sorted by laboratory, then artefact."""

    labs: list[str]
    artefacts: list[str | None]
    lab_of: Indices
    artefact_of: Indices
    in_doe: Mask
    """Whether it is part of its laboratory's degree of equivalence."""

    @staticmethod
    def of(cells: Sequence[ResultKey], labs: list[str], artefacts: list[str | None]) -> "Labels":
        """Labels from sorted keys into `labs` and `artefacts`. Unused names are dropped."""
        lab_of, artefact_of, out_of_doe = zip(*cells, strict=True)
        lab_rank, artefact_rank = numbered(lab_of), numbered(sorted(set(artefact_of)))
        return Labels(
            [labs[lab] for lab in lab_rank],
            [artefacts[artefact] for artefact in artefact_rank],
            np.array([lab_rank[lab] for lab in lab_of]),
            np.array([artefact_rank[artefact] for artefact in artefact_of]),
            np.logical_not(out_of_doe),
        )

    def __len__(self) -> int:
        return len(self.lab_of)

    @cached_property
    def starts(self) -> Indices:
        """Where each laboratory's results start."""
        return run_starts(self.lab_of)

    def cells(self) -> list[ResultKey]:
        columns = self.lab_of.tolist(), self.artefact_of.tolist(), (~self.in_doe).tolist()
        return list(zip(*columns, strict=True))

    def lab(self, column: int) -> str:
        return self.labs[int(self.lab_of[column])]

    def artefact(self, column: int) -> str | None:
        return self.artefacts[int(self.artefact_of[column])]

    def on_artefact(self) -> Mask:
        """(results, artefacts): which artefact each result is on."""
        mask: Mask = self.artefact_of[:, None] == np.arange(len(self.artefacts))
        return mask

    def labs_and_artefacts(self) -> list[tuple[str, str | None]]:
        return [(self.labs[lab], self.artefacts[artefact]) for lab, artefact, _ in self.cells()]

    def named(self, columns: Indices) -> str:
        """The laboratories of some results, as words."""
        return listed(list(dict.fromkeys(self.lab(column) for column in columns)))

    def any_of_lab(self, mask: Mask) -> Mask:
        """(points, labs): whether it holds for any of a laboratory's results."""
        if len(self) == len(self.labs):
            return mask
        by_lab: Mask = np.logical_or.reduceat(mask, self.starts, axis=1)
        return by_lab


@dataclass(frozen=True)
class Stack:
    """Points with their results. Arrays are (points, results), with stand-ins in the gaps."""

    points: list[str | None]
    labels: Labels
    results: list[Result]
    rows: Indices
    """Each result's index in the request."""
    present: Mask
    values: Floats
    u: Floats
    """0 where none is stated."""
    dof: Floats
    in_reference: Mask
    """Present, and not marked in_reference: false."""
    in_reference_labs: Mask
    """In the reference, and of a laboratory that reference.labs allows."""
    correlations: list[tuple[int, Correlation]]
    corrections: list[Correction]
    traceability: list[Traceability]
    """The links on the chains that start at these laboratories."""
    passed_on: dict[str, float]
    """The largest stated part that anyone inherits from each source."""

    @cached_property
    def has_uncertainty(self) -> Mask:
        return self.present & (self.u > 0)

    @cached_property
    def lacks_uncertainties(self) -> bool:
        """Whether some result has none. That holds at all of a stack's points, or at none."""
        return not self.u.all()

    def split(self, size: int) -> Iterator["Stack"]:
        """The stack in parts of at most `size` points."""
        if size >= len(self.points):
            yield self
            return
        for start in range(0, len(self.points), size):
            yield self._part(slice(start, start + size), slice(None), self.labels)

    def each_point(self) -> Iterator["Stack"]:
        """Each point as a stack of its own, which has no gaps."""
        labels, cells = self.labels, self.labels.cells()
        for point, present in enumerate(self.present):
            columns = np.flatnonzero(present)
            without_gaps = Labels.of([cells[c] for c in columns], labels.labs, labels.artefacts)
            yield self._part(slice(point, point + 1), columns, without_gaps)

    def _part(self, points: slice, columns: slice | Indices, labels: Labels) -> "Stack":
        names = ("rows", "present", "values", "u", "dof", "in_reference", "in_reference_labs")
        arrays = {name: getattr(self, name)[points, columns] for name in names}
        return replace(self, points=self.points[points], labels=labels, **arrays)

    def repeats(self) -> Mask:
        """(points, results, results): two results of one laboratory, with their uncertainties."""
        lab_of, stated = self.labels.lab_of, self.has_uncertainty
        two: Mask = (lab_of[:, None] == lab_of) & ~np.eye(len(lab_of), dtype=bool)
        return stated[:, :, None] & stated[:, None, :] & two

    def pointer(self, point: int, column: int) -> str:
        return f"/results/{self.rows[point, column]}"

    def describe(self, point: int, column: int) -> str:
        return (
            f"{self.labels.lab(column)}{on(self.labels.artefact(column))}{at(self.points[point])}"
        )

    def numbers(self, of: Callable[[Result], float | None]) -> Floats:
        """One number `of` each result: NaN where that gives None, and 0 in the gaps."""
        numbers = np.zeros(self.present.shape)
        of_present = [of(self.results[row]) for row in self.rows[self.present].tolist()]
        numbers[self.present] = np.array(of_present, dtype=float)
        return numbers

    def require(self, numbers: Floats, field: str, needed_by: str) -> None:
        """Refuse the first NaN, which stands for a missing field."""
        if np.isnan(numbers).any():
            point, column = np.argwhere(np.isnan(numbers))[0]
            raise InputError(
                f"The result of {self.describe(point, column)} has no {field.replace('/', ': ')}, "
                f"which {needed_by} needs. Add it.",
                f"{self.pointer(point, column)}/{field.partition('/')[0]}",
            )

    def days(self, needed_by: str) -> Floats:
        """Each date as its ordinal."""
        days = self.numbers(lambda result: result.date.toordinal() if result.date else None)
        self.require(days, "date", needed_by)
        return days
