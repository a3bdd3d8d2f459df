"""The totals among the rows of one budget, and whether its components give the last of them."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from keycomp.readers.layouts.budgets.sums import Row, Sum, best_run
from keycomp.readers.layouts.budgets.verdicts import (
    COMPONENT,
    Kind,
    Surroundings,
    Verdict,
    by_name,
    classify,
    over_its_parts,
)

_OF_A_TYPE = re.compile(r"\btype|\b[ab]$", re.I)
_ROWS_LOOKED_AHEAD = 4
_MOST_IN_DOUBT, _MOST_CHANGES, _MOST_NUMBERS_TRIED = 10, 3, 500


@dataclass
class Totals:
    rows: list[Row]
    verdicts: dict[int, Verdict] = field(default_factory=dict)
    """By row, unless it is plainly a component."""
    grand: Row | None = None
    reproduced: bool | None = None
    """Whether the components give the grand total. None if there is none."""
    closely: bool = False
    """Whether they do so without the slack that their own rounding gives."""
    trailing: list[Row] = field(default_factory=list)
    """The rows after the totals that close the budget."""

    def of(self, row: Row) -> Verdict:
        return self.verdicts.get(row.index, COMPONENT)

    @property
    def plain_names(self) -> set[str]:
        """Those of the rows that are plainly components."""
        return {row.label for row in self.rows if row.label and row.index not in self.verdicts}

    @property
    def is_expanded(self) -> bool:
        """Whether the table goes on to an expanded total."""
        return any(each.kind is Kind.EXPANDED for each in self.verdicts.values())

    @property
    def components(self) -> list[Row]:
        trailing = {row.index for row in self.trailing}
        return [row for row in self.rows if not self.of(row).is_total and row.index not in trailing]


def find_totals(rows: list[Row], points: int) -> Totals:
    totals = Totals(rows, {row.index: verdict for row in rows if (verdict := by_name(row))})
    _from_below(totals)
    _FromAbove(totals, points).run()
    if totals.grand:
        _check_against_grand_total(totals, totals.grand)
    else:
        _count_a_type_with_no_parts(totals)
    return totals


def _count_a_type_with_no_parts(totals: Totals) -> None:
    """If all components together give the total of one type, that of the other is a component."""
    named = (row for row in totals.rows if row.is_surely_a_total)
    of_types = [row for row in named if _OF_A_TYPE.search(row.label)]
    for row, other in itertools.permutations(of_types) if len(of_types) == 2 else ():
        if _is_of_all_components(totals, other) and _is_open(totals, row, is_a_detail=False):
            totals.verdicts[row.index] = COMPONENT
            return


def _is_of_all_components(totals: Totals, total: Row) -> bool:
    covered = totals.of(total).covers
    return bool(covered and covered.count == len(totals.components) and covered.chance(total))


def _from_below(totals: Totals) -> None:
    """Find the subtotals that stand over their parts."""
    below: list[Row] = []
    for row in reversed(totals.rows):
        named = totals.of(row)
        is_open = named.kind in (Kind.COMPONENT, Kind.TOTAL) and not row.is_settled
        verdict = over_its_parts(row, below) if is_open else None
        if verdict and verdict.is_total:
            totals.verdicts[row.index] = verdict
        elif named.is_total:
            below = []
        else:
            below.append(row)
            if verdict:
                totals.verdicts[row.index] = verdict


class _FromAbove:
    """Goes down the rows with the running sums of the components."""

    def __init__(self, totals: Totals, points: int) -> None:
        self.totals = totals
        self.parts: list[Row] = []
        self.whole = Sum.of([], points)
        self.by_type = {"A": self.whole, "B": self.whole}

    def run(self) -> None:
        totals, is_closed = self.totals, False
        for position, row in enumerate(totals.rows):
            self._classify(position, row)
            if totals.of(row).is_total:
                is_closed |= totals.of(row).kind is Kind.EXPANDED and bool(self.parts)
                totals.verdicts[row.index] = replace(totals.of(row), covers=self._covered_by(row))
            elif is_closed and not row.is_settled:
                totals.trailing = [each for each in totals.rows[position:] if not each.is_settled]
                return
            else:
                self._add(row)
        self._find_trailing()

    def _classify(self, position: int, row: Row) -> None:
        if self.parts and not row.is_settled and not self.totals.of(row).is_total:
            verdict = classify(row, self._surroundings(position))
            if verdict is not COMPONENT:
                self.totals.verdicts[row.index] = verdict

    def _add(self, row: Row) -> None:
        self.parts.append(row)
        self.whole = self.whole.plus(row)
        if row.type:
            self.by_type[row.type] = self.by_type[row.type].plus(row)

    def _surroundings(self, position: int) -> Surroundings:
        totals = self.totals
        after = totals.rows[position + 1 : position + 1 + _ROWS_LOOKED_AHEAD]
        follows_total = totals.of(totals.rows[position - 1]).is_total
        is_near_the_end = position + 1 + _ROWS_LOOKED_AHEAD >= len(totals.rows)
        is_last = is_near_the_end and all(totals.of(each).is_total for each in after)
        ends_the_table = is_last and all(totals.of(each).kind is Kind.COUNT for each in after)
        follows_grand = follows_total and totals.grand is not None
        return Surroundings(
            self.parts, self.whole, after, follows_total, follows_grand, is_last, ends_the_table
        )

    def _covered_by(self, row: Row) -> Sum | None:
        """The sum that a total is to be checked against. This also notes the grand total."""
        verdict = self.totals.of(row)
        if verdict.kind is not Kind.TOTAL:
            return self.whole if verdict.kind is Kind.EXPANDED else None
        if _OF_A_TYPE.search(row.label) and "combined" not in row.label.lower():
            return verdict.covers or self._of_type(row)
        return self._of_all_or_some(row, verdict)

    def _of_all_or_some(self, row: Row, verdict: Verdict) -> Sum:
        if self.whole.chance(row) is not None:
            self.totals.grand = row
            return self.whole
        if verdict.covers:
            return verdict.covers
        run = best_run(row, reversed(self.parts))
        if not run or not re.search(r"(?i)sub|\bof\b|from", row.label):
            self.totals.grand = row
        return run[1] if run else self.whole

    def _of_type(self, row: Row) -> Sum | None:
        of_type = self.by_type["A" if re.search(r"(?i)\ba\b", row.label) else "B"]
        if of_type.chance(row):
            return of_type
        if run := best_run(row, reversed(self.parts)):
            return run[1]
        all_are_typed = sum(each.count for each in self.by_type.values()) == self.whole.count
        return of_type if all_are_typed else None

    def _find_trailing(self) -> None:
        """Rows after a combined uncertainty that no later total takes up."""
        totals, grand = self.totals, self.totals.grand
        if grand is None or not self._closes_the_budget(grand):
            return
        later = [row for row in totals.rows if row.index > grand.index and not row.is_settled]
        if all(totals.of(row).kind is not Kind.EXPANDED for row in later):
            totals.trailing = [row for row in later if totals.of(row).kind is Kind.COMPONENT]

    def _closes_the_budget(self, grand: Row) -> bool:
        has_parts = bool(self.parts) and self.parts[0].index < grand.index
        is_whole = grand.is_surely_a_total and "sub" not in grand.label.lower()
        return has_parts and is_whole


def _check_against_grand_total(totals: Totals, grand: Row) -> None:
    """If the components do not give it, make the fewest changes of mind that do."""
    if any(row.index > grand.index for row in totals.components):
        return
    above = [row for row in totals.rows if row.index < grand.index]
    changed = _fewest_changes(totals, grand, above)
    whole = _sum_after(totals, above, changed or (), len(grand.sizes))
    totals.reproduced = changed is not None
    if changed is not None:
        totals.closely = whole.is_close_to(grand)
        _change_minds(totals, changed, above)
    for row in totals.rows[len(above) :]:
        if row is grand or totals.of(row).kind is Kind.EXPANDED:
            totals.verdicts[row.index] = replace(totals.of(row), covers=whole)


def _fewest_changes(totals: Totals, grand: Row, above: list[Row]) -> tuple[Row, ...] | None:
    """The rows that must be taken the other way. None if no few changes give the total."""
    is_small = len(above) * len(grand.sizes) <= _MOST_NUMBERS_TRIED
    for changed in _changes_of_mind(totals, above) if is_small else [()]:
        whole = _sum_after(totals, above, changed, len(grand.sizes))
        if whole.chance(grand) is not None and (not changed or whole.is_close_to(grand)):
            return changed
    return None


def _sum_after(totals: Totals, rows: list[Row], changed: tuple[Row, ...], points: int) -> Sum:
    indexes = {row.index for row in changed}
    return Sum.of(
        [row for row in rows if totals.of(row).is_total == (row.index in indexes)], points
    )


def _changes_of_mind(totals: Totals, rows: list[Row]) -> Iterator[tuple[Row, ...]]:
    # A bulleted row may only detail the one above it.
    details = {b.index for a, b in itertools.pairwise(rows) if b.bulleted and not a.bulleted}
    open_rows = [row for row in rows if _is_open(totals, row, is_a_detail=row.index in details)]
    for count in range(_MOST_CHANGES + 1):
        yield from itertools.combinations(open_rows[:_MOST_IN_DOUBT], count)


def _is_open(totals: Totals, row: Row, *, is_a_detail: bool) -> bool:
    covered = totals.of(row).covers
    if row.is_settled:
        return False
    if not row.is_surely_a_total:
        return covered is not None or is_a_detail
    # A budget may list the total of type B, and not what it is made of.
    has_parts = covered is not None and covered.chance(row) is not None
    return bool(_OF_A_TYPE.search(row.label)) and not has_parts


def _change_minds(totals: Totals, changed: tuple[Row, ...], above: list[Row]) -> None:
    reason = "the printed total is right only without it"
    for row in changed:
        verdict = totals.of(row)
        totals.verdicts[row.index] = (
            COMPONENT if verdict.is_total else Verdict(Kind.TOTAL, reason, verdict.covers)
        )
    for row in above:
        if totals.of(row).kind is Kind.IN_DOUBT:
            totals.verdicts[row.index] = COMPONENT
