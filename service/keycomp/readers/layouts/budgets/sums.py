"""Root sums of squares of a budget's rows, and how well a printed number fits one."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from keycomp.readers.cells.numbers import Reading
from keycomp.readers.cells.words import Total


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
    named: tuple[Total, bool] | None
    ordinary: bool
    """Whether its name is one that components have."""

    @property
    def wordless(self) -> bool:
        return not any(letter.isalpha() for letter in self.label[:50])

    @property
    def bulleted(self) -> bool:
        return self.label[:1] in ("-", "–", "•", "·", "*", "◦")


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
        """That a component would fit this well by accident. None if the row does not fit."""
        chances, missed = {}, 0
        for point, found in enumerate(row.printed):
            if found is None or not found[0].value or not self.terms[point][0]:
                continue
            printed, root = found[0], factor * self.root(point)
            if abs(self.miss(point, printed, factor)) > 1:
                missed += 1
                continue
            width = max(printed.step, 2 * abs(root - abs(printed.value)))
            dominated = abs(abs(printed.value) - factor * self.terms[point][2]) < printed.step / 2
            chances[printed.value] = 1.0 if dominated else min(1.0, width / root)
        # One point in four may hold a slip.
        return (
            math.prod(chances.values())
            if chances
            and 3 * missed <= len(row.printed) - missed
            and 3 * missed <= len(chances) + 1
            else None
        )

    def is_close_to(self, row: Row) -> bool:
        gaps = [
            abs(self.root(point) - abs(each[0].value)) - each[0].step - 0.03 * abs(each[0].value)
            for point, each in enumerate(row.printed)
            if each
        ]
        return 2 * sum(gap <= 0 for gap in gaps) > len(gaps)

    def exceeds(self, row: Row) -> bool:
        found = [self.miss(p, each[0]) > 1 for p, each in enumerate(row.printed[:4]) if each]
        return all(found)


def within_reach(row: Row, others: Iterable[Row]) -> Iterable[Row]:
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
