"""Which rows of a budget are totals. Names suggest it; a root sum of squares that fits decides."""

import itertools
import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from keycomp.readers.layouts.budgets.sums import Row, Sum, within_reach

_LONGEST_RUN = 40
# Chances of an accidental fit: below the first it is a total whatever its name says.
_CERTAIN, _LIKELY = 1e-4, 0.01
_MOST_IN_DOUBT = 10


@dataclass
class Totals:
    covers: dict[int, Sum | None] = field(default_factory=dict)
    """By row: each total, and the sum that explains it."""
    expanded: set[int] = field(default_factory=set)
    counts: set[int] = field(default_factory=set)
    """Rows that give a coverage factor or degrees of freedom."""
    grand: Row | None = None
    reproduced: bool | None = None
    """Whether the components give the grand total. None if there is none."""
    closely: bool = False
    """Whether they do so without the slack that their own rounding gives."""
    doubtful: Row | None = None
    """A row that may be a total or a component."""
    stray: Row | None = None
    """A component after the expanded uncertainty."""


def find_totals(rows: list[Row], points: int, *, by_sums: bool) -> Totals:
    """Without `by_sums`, only the rows that are named as totals are."""
    finder = _Finder(rows, points, by_sums)
    if by_sums:
        finder.from_below()
    finder.from_above()
    finder.by_grand_total()
    return finder.found


class _Finder:
    def __init__(self, rows: list[Row], points: int, by_sums: bool) -> None:
        self.by_sums = by_sums
        self.rows, self.empty, self.found = rows, Sum.of([], points), Totals()
        self.in_doubt: dict[int, Sum | None] = {}
        for row in rows:
            if row.named and row.named[1]:
                self._mark(row, None, row.named[0])

    def _mark(self, row: Row, covered: Sum | None, kind: str = "standard") -> None:
        self.found.covers[row.index] = covered
        if kind != "standard":
            (self.found.expanded if kind == "expanded" else self.found.counts).add(row.index)

    def _best_run(self, row: Row, others: Iterable[Row]) -> tuple[float, Sum] | None:
        best, total = None, self.empty
        for other in within_reach(row, itertools.islice(others, _LONGEST_RUN)):
            total = total.plus(other)
            if total.exceeds(row):
                break
            if total.count > 1 or row.named:
                chance = total.chance(row)
                if chance is not None and (best is None or chance <= best[0]):
                    best = chance, total
        return best

    def _decide(self, row: Row, chance: float, covered: Sum, more: bool) -> bool:
        """`more` is further evidence that it is a total."""
        lacks = bool((covered.described or frozenset()) - row.described) and not row.ordinary
        named = (row.named and (chance < 1 or more or covered.count > 1)) or (
            not row.label and not row.described
        )
        is_total = chance < _CERTAIN or more or bool(named) or (lacks and chance < 1)
        if is_total:
            self._mark(row, covered)
        self.in_doubt[row.index] = covered
        return is_total

    def from_below(self) -> None:
        """Subtotals that stand over their parts."""
        parts: list[Row] = []
        for row in reversed(self.rows):
            if row.index in self.found.covers:
                parts = (
                    parts
                    if row.named == ("standard", True) and self._stands_over(row, parts)
                    else []
                )
            elif not self._stands_over(row, parts):
                parts.append(row)

    def _stands_over(self, row: Row, parts: list[Row]) -> bool:
        if not (best := self._best_run(row, reversed(parts))):
            return False
        chance, covered = best
        listed = covered.bulleted and not row.bulleted
        return (listed or chance < 1) and self._decide(row, chance, covered, listed)

    def from_above(self) -> None:
        found, whole, closed = self.found, self.empty, False
        parts: list[Row] = []
        for position, row in enumerate(self.rows):
            if row.index not in found.covers and not self._is_total(position, parts, whole):
                parts.append(row)
                whole = whole.plus(row)
                found.stray = found.stray or (row if closed else None)
            elif row.index not in found.counts:
                closed |= row.index in found.expanded and bool(parts)
                if row.index in found.expanded:
                    found.covers[row.index] = whole
                elif (
                    not re.search(r"(?i)\btype|\b[ab]$", row.label)
                    or "combined" in row.label.lower()
                ):
                    self._explain(row, parts, whole)
                else:
                    kind = "A" if re.search(r"(?i)\ba\b", row.label) else "B"
                    own = Sum.of(
                        [each for each in parts[-2000:] if each.type == kind], len(row.sizes)
                    )
                    run = self._best_run(row, reversed(parts))
                    if found.covers[row.index] is None:
                        typed = all(each.type for each in parts[-2000:])
                        found.covers[row.index] = (
                            own if own.chance(row) else run[1] if run else own if typed else None
                        )

    def _explain(self, row: Row, parts: list[Row], whole: Sum) -> None:
        covers = self.found.covers
        if whole.chance(row) is not None:
            covers[row.index], self.found.grand = whole, row
        elif covers[row.index] is None:
            run = self._best_run(row, reversed(parts))
            covers[row.index] = run[1] if run else whole
            if not run or not re.search(r"(?i)sub|\bof\b|from", row.label):
                self.found.grand = row

    def _is_total(self, position: int, parts: list[Row], whole: Sum) -> bool:
        row, found = self.rows[position], self.found
        after = self.rows[position + 1 : position + 5]
        follows_total = bool(parts) and self.rows[position - 1].index in found.covers
        if not parts or not self.by_sums:
            return False
        if (
            row.named
            and row.named[0] == "expanded"
            and (follows_total or self._is_expanded(row, whole))
        ):
            self._mark(row, whole, "expanded")
            return True
        if follows_total and found.grand and not row.ordinary and not row.described:
            if self._is_expanded(row, whole):
                self._mark(row, whole, "expanded")
                return True
            if any(self._is_expanded(each, whole) for each in after) and whole.chance(row) is None:
                self._mark(row, None, "count")
                return True

        is_last = all(each.index in found.covers for each in after) and position + 5 >= len(
            self.rows
        )
        unanswered = is_last and not any(each.index not in found.counts for each in after)
        chance = whole.chance(row) if whole.count > 1 else None
        if chance is not None:
            then_expanded = any(self._is_expanded(each, whole) for each in after) and len(after) < 4
            lacks = bool((whole.described or frozenset()) - row.described)
            alike = bool(whole.described) and not lacks
            more = (lacks and row.wordless and not row.described) or (
                not row.ordinary and not alike and (chance < _LIKELY or then_expanded or lacks)
            )
            if self._decide(row, chance, whole, more):
                return True
            if (
                unanswered
                and not (row.ordinary or alike)
                and (chance < 1 or not row.label.isascii())
            ):
                found.doubtful = row
            return False
        if (best := self._best_run(row, reversed(parts))) and self._decide(row, *best, more=False):
            return True
        return self._is_unexplained_total(row, whole, follows_total, is_last, unanswered)

    def _is_unexplained_total(
        self, row: Row, whole: Sum, follows_total: bool, is_last: bool, unanswered: bool
    ) -> bool:
        large = any(
            size >= 0.9 * terms[2] > 0
            for (size, _), terms in zip(row.sizes, whole.terms, strict=True)
        )
        bare = bool(whole.described) and not row.described

        named = (
            row.named
            and not row.described
            and (follows_total or (large and is_last and not row.ordinary))
        )
        if named or (unanswered and bare and row.wordless and whole.count > 1):
            self._mark(row, None)
            return True
        doubled = not row.described and whole.count > 1 and whole.chance(row, 2.0) is not None
        if (
            unanswered
            and not row.ordinary
            and (
                (bare and large)
                or doubled
                or (follows_total and not row.described and self.found.grand)
            )
        ):
            self.found.doubtful = row
        return False

    @staticmethod
    def _is_expanded(row: Row, whole: Sum) -> bool:
        fits = [
            whole.miss(point, each[0], 1.96) <= 1 and whole.miss(point, each[0], 2.6) >= -1
            for point, each in enumerate(row.printed)
            if each and whole.terms[point][0]
        ]
        return bool(fits) and all(fits) and (bool(row.named) or not row.ordinary)

    def by_grand_total(self) -> None:
        """If the components do not give it, the fewest changes of mind that do are made."""
        found, grand = self.found, self.found.grand
        if grand is None:
            return
        above = [row for row in self.rows if row.index < grand.index]
        if any(row.index > grand.index and row.index not in found.covers for row in self.rows):
            return

        def total(flipped: tuple[Row, ...]) -> Sum:
            changed = {row.index for row in flipped}
            kept = [row for row in above if (row.index in found.covers) == (row.index in changed)]
            return Sum.of(kept, len(grand.sizes))

        # A bulleted row may only detail the one above it.
        details = {b.index for a, b in itertools.pairwise(above) if b.bulleted and not a.bulleted}
        open_ones = [
            row
            for row in above
            if (row.index in self.in_doubt or row.index in details)
            and not (row.named and row.named[1])
        ]
        most = 3 if len(above) * len(grand.sizes) <= 500 and self.by_sums else 0
        changes = (itertools.combinations(open_ones[:_MOST_IN_DOUBT], n) for n in range(most + 1))
        found.reproduced = False
        for flipped in itertools.chain.from_iterable(changes):
            whole = total(flipped)
            if whole.chance(grand) is not None and (not flipped or whole.is_close_to(grand)):
                for row in flipped:
                    if found.covers.pop(row.index, True) is True:
                        found.covers[row.index] = self.in_doubt.get(row.index)
                found.reproduced, found.closely = True, whole.is_close_to(grand)
                break
        else:
            whole = total(())
        found.covers |= {
            index: whole for index in (grand.index, *found.expanded) if index >= grand.index
        }
