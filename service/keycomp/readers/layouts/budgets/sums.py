"""Root sums of squares of a budget's rows, and how well a printed number fits one."""

import itertools
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from keycomp.readers.cells.numbers import Reading
from keycomp.readers.cells.words import NamedTotal

_LONGEST_RUN = 40


@dataclass
class Row:
    index: int
    label: str
    sizes: list[tuple[float, float]]
    """Its contribution at each point, and how far rounding may move that."""
    printed: list[tuple[Reading, int] | None]
    """What it prints where a total would stand, and in which column."""
    described: frozenset[int]
    """The columns in which it says more: a type, a distribution, a sensitivity."""
    type: str | None
    named: NamedTotal | None
    ordinary: bool
    """Whether its name is one that components have."""
    is_a_subitem: bool
    """Whether it is indented, or numbered as 1.2 is below a row 1 that has an uncertainty too."""
    follows_a_gap: bool
    is_settled: bool
    """Whether the user or the other points have said if it counts. No sum overrules that."""

    @property
    def is_surely_a_total(self) -> bool:
        return self.named is not None and self.named.certain

    @property
    def wordless(self) -> bool:
        return not any(letter.isalpha() for letter in self.label[:50])

    @property
    def bulleted(self) -> bool:
        return self.is_a_subitem or self.label[:1] in ("-", "–", "•", "·", "*", "◦")

    def totals(self) -> Iterator[tuple[int, Reading]]:
        """Each point at which it prints a number, and that number."""
        return ((point, each[0]) for point, each in enumerate(self.printed) if each)


@dataclass(frozen=True)
class Sum:
    """At each point: the sum of squares, what rounding may do to it, and its largest term."""

    terms: tuple[tuple[float, float, float], ...]
    count: int = 0
    described: frozenset[int] | None = None
    """What all its rows say."""
    bulleted: bool = True

    @staticmethod
    def of(rows: list[Row], points: int) -> "Sum":
        total = Sum(((0.0, 0.0, 0.0),) * points)
        for row in rows:
            total = total.plus(row)
        return total

    def plus(self, row: Row) -> "Sum":
        terms = tuple(
            (squares + size * size, slack + size * step / 2, max(largest, size))
            for (squares, slack, largest), (size, step) in zip(self.terms, row.sizes, strict=True)
        )
        described = row.described if self.described is None else self.described & row.described
        return Sum(terms, self.count + 1, described, self.bulleted and row.bulleted)

    def root(self, point: int) -> float:
        return math.sqrt(self.terms[point][0])

    def miss(self, point: int, printed: Reading, factor: float = 1.0) -> float:
        """The sum less the printed number, over what rounding allows. A total may be rounded up."""
        root = self.root(point)
        slack = factor * (self.terms[point][1] / root if root else 0.0) + 2e-3 * abs(printed.value)
        gap = factor * root - abs(printed.value)
        return gap / (slack + printed.step * (0.5 if gap > 0 else 1.0) + 1e-300)

    def chance(self, row: Row, factor: float = 1.0) -> float | None:
        """The chance that a component would fit this well by accident. None if it does not fit."""
        chances, missed = {}, 0
        for point, printed in row.totals():
            if not printed.value or not self.terms[point][0]:
                continue
            if abs(self.miss(point, printed, factor)) > 1:
                missed += 1
            else:
                chances[printed.value] = self._chance_at(point, printed, factor)
        # One point in four may hold a slip.
        fits = 3 * missed <= min(len(row.printed) - missed, len(chances) + 1)
        return math.prod(chances.values()) if chances and fits else None

    def _chance_at(self, point: int, printed: Reading, factor: float) -> float:
        root, size = factor * self.root(point), abs(printed.value)
        # A sum that is just its largest term shows nothing.
        if abs(size - factor * self.terms[point][2]) < printed.step / 2:
            return 1.0
        return min(1.0, max(printed.step, 2 * abs(root - size)) / root)

    def is_close_to(self, row: Row) -> bool:
        """Whether most points fit without the slack that the terms' own rounding gives."""
        close = [
            abs(self.root(point) - abs(each.value)) <= each.step + 0.03 * abs(each.value)
            for point, each in row.totals()
        ]
        return 2 * sum(close) > len(close)

    def exceeds(self, row: Row) -> bool:
        return all(self.miss(point, each) > 1 for point, each in row.totals() if point < 4)

    def could_expand_to(self, row: Row) -> bool:
        """Whether a row is this sum times a k of about 2, which may be Student's t."""
        fits = [
            self.miss(point, each, 1.96) <= 1 and self.miss(point, each, 2.6) >= -1
            for point, each in row.totals()
            if self.terms[point][0]
        ]
        return bool(fits) and all(fits) and (bool(row.named) or not row.ordinary)


def best_run(row: Row, others: Iterable[Row]) -> tuple[float, Sum] | None:
    """The first so many of `others` whose sum fits a row best, and the chance of that."""
    best, total = None, None
    for other in _within_reach(row, itertools.islice(others, _LONGEST_RUN)):
        total = (total or Sum.of([], len(row.sizes))).plus(other)
        if total.exceeds(row):
            break
        chance = total.chance(row) if total.count > 1 or row.named else None
        if chance is not None and (best is None or chance <= best[0]):
            best = chance, total
    return best


def _within_reach(row: Row, others: Iterable[Row]) -> Iterable[Row]:
    """`others` as far as any run of them could add up to `row`: a quick look, for one point."""
    if len(row.printed) != 1 or row.printed[0] is None:
        return others
    printed, squares, last, seen = row.printed[0][0], 0.0, 0, []
    slack = printed.step + 3e-3 * abs(printed.value)
    for other in others:
        [(size, step)] = other.sizes
        squares, slack = squares + size * size, slack + step / 2
        gap = math.sqrt(squares) - abs(printed.value)
        if gap > slack:
            break
        seen.append(other)
        last = len(seen) if gap >= -slack else last
    return seen[:last]
