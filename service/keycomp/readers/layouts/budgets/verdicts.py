"""Whether one row of a budget is a total. Its name suggests it, and a sum that fits decides."""

import itertools
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

from keycomp.readers.cells.words import NamedTotal
from keycomp.readers.layouts.budgets.sums import Row, Sum, best_run

# Chances of an accidental fit. Below the first, a row is a total whatever else speaks against it.
_RULED_OUT, _UNLIKELY, _SMALL, _SLIGHT = 1e-4, 1e-3, 1e-2, 0.2
_A_TYPE = re.compile(r"type [ab]", re.I)
_MOST_ROWS_APART = 12
# That of a normal distribution at 90 %.
_LEAST_FACTOR = 1.6


class Kind(Enum):
    COMPONENT = auto()
    IN_DOUBT = auto()
    TOTAL = auto()
    EXPANDED = auto()
    COUNT = auto()
    """A coverage factor, or degrees of freedom."""


@dataclass(frozen=True)
class Verdict:
    kind: Kind
    reason: str = ""
    covers: Sum | None = None
    """The sum that fits the row. A component's fits by accident, unless the grand total objects."""

    @property
    def is_total(self) -> bool:
        return self.kind not in (Kind.COMPONENT, Kind.IN_DOUBT)


COMPONENT = Verdict(Kind.COMPONENT)


@dataclass(frozen=True)
class Surroundings:
    """What stands above and below a row."""

    parts: Sequence[Row]
    """The components above it."""
    whole: Sum
    """Their sum."""
    after: Sequence[Row]
    """The next few rows."""
    follows_total: bool
    follows_grand_total: bool
    is_last: bool
    """Only totals follow it."""
    ends_the_table: bool
    """No total follows it either."""


def by_name(row: Row) -> Verdict | None:
    if not (row.named and row.named.certain):
        return None
    kinds = {"standard": Kind.TOTAL, "expanded": Kind.EXPANDED, "count": Kind.COUNT}
    return Verdict(kinds[row.named.kind], "it is named as a total")


def over_its_parts(row: Row, below: Sequence[Row]) -> Verdict | None:
    """For a subtotal that stands above its parts. The nearest of `below` is the last."""
    run = best_run(row, reversed(below))
    if run is None:
        return None
    chance, covered = run
    heads_its_type = chance < _SLIGHT and bool(_A_TYPE.fullmatch(row.label))
    heads_a_list = heads_its_type or (covered.bulleted and not row.bulleted)
    if not heads_a_list and chance == 1:
        return None
    return _by_fit(row, chance, covered, "the rows below", further_evidence=heads_a_list)


def classify(row: Row, around: Surroundings) -> Verdict:
    """Decide what a row is from the rows above it."""
    verdict = _as_expanded(row, around) or _as_total_of_all(row, around)
    if verdict:
        return verdict
    run = best_run(row, reversed(around.parts))
    of_run = (
        _by_fit(row, *run, "some rows just above", further_evidence=False) if run else COMPONENT
    )
    if of_run.is_total:
        return of_run
    return _as_unexplained_total(row, around) or _as_total_of_rows_apart(row, around) or of_run


def _by_fit(row: Row, chance: float, covered: Sum, what: str, *, further_evidence: bool) -> Verdict:
    is_named = bool(row.named) and (chance < _SLIGHT or covered.count > 1)
    is_total = further_evidence or chance < _RULED_OUT or is_named or _is_bare(row, chance, covered)
    kind = Kind.TOTAL if is_total else Kind.COMPONENT
    return Verdict(kind, f"it is the total of {what}", covered)


def _is_bare(row: Row, chance: float, covered: Sum) -> bool:
    """Whether it lacks a name, or what all its parts say of themselves."""
    if not row.label and not row.described:
        return True
    return chance < 1 and _says_less(row, covered) and not row.ordinary


def _says_less(row: Row, others: Sum) -> bool:
    return bool(others.described and others.described - row.described)


def _as_expanded(row: Row, around: Surroundings) -> Verdict | None:
    whole = around.whole
    is_named = row.named is not None and row.named.kind == "expanded"
    is_placed = around.follows_grand_total and _is_unlike_a_component(row, whole)
    if not (is_named or is_placed):
        return None
    if (is_named and around.follows_total) or whole.could_expand_to(row):
        return Verdict(Kind.EXPANDED, "it is the expanded total", whole)
    return _as_factor(row, around) if is_placed else None


def _is_unlike_a_component(row: Row, components: Sum) -> bool:
    return not row.ordinary and (not row.described or _says_less(row, components))


def _as_factor(row: Row, around: Surroundings) -> Verdict | None:
    could_be_one = all(printed.value >= _LEAST_FACTOR for _, printed in row.totals())
    if could_be_one and _precedes_its_expansion(around) and around.whole.chance(row) is None:
        return Verdict(Kind.COUNT, "it stands between the total and the expanded total")
    return None


def _precedes_its_expansion(around: Surroundings) -> bool:
    """What follows a row that is named as the total is the expansion of that one."""
    nearer = itertools.takewhile(lambda row: not _is_named_as_the_total(row), around.after)
    return any(map(around.whole.could_expand_to, nearer))


def _is_named_as_the_total(row: Row) -> bool:
    return row.named == NamedTotal("standard", certain=True)


def _as_total_of_all(row: Row, around: Surroundings) -> Verdict | None:
    whole = around.whole
    chance = whole.chance(row) if whole.count > 1 else None
    if chance is None:
        return None
    further = not _is_like_the_others(row, whole) and _stands_out(row, around, chance)
    verdict = _by_fit(row, chance, whole, "the rows above", further_evidence=further)
    if verdict.is_total or not around.ends_the_table:
        return verdict
    if chance >= _SMALL and _passes_for_a_component(row, around):
        return verdict
    reason = "it equals the total of the rows above, perhaps by accident"
    return Verdict(Kind.IN_DOUBT, reason, whole)


def _is_like_the_others(row: Row, others: Sum) -> bool:
    return bool(others.described) and not _says_less(row, others)


def _passes_for_a_component(row: Row, around: Surroundings) -> bool:
    """The measurand's own row may be named like one, but stands apart or says less."""
    stands_apart = row.follows_a_gap and not around.parts[-1].follows_a_gap
    if stands_apart or _says_less(row, around.whole) or row.label in ("y", "Y"):
        return False
    return row.ordinary or _is_like_the_others(row, around.whole)


def _stands_out(row: Row, around: Surroundings, chance: float) -> bool:
    """Whether more than its fit speaks for a total. A component's name asks for more."""
    whole = around.whole
    if chance < _SLIGHT and _is_the_measurands(row, around):
        return True
    if row.ordinary:
        return chance < _UNLIKELY or (_says_less(row, whole) and row.wordless and not row.described)
    then_expanded = len(around.after) < 4 and _precedes_its_expansion(around)
    return chance < _SMALL or then_expanded or _says_less(row, whole)


def _is_the_measurands(row: Row, around: Surroundings) -> bool:
    """A budget after EA-4/02 ends in a row that has its uncertainty, but no type or factor."""
    return around.is_last and len(around.whole.described or ()) > 1 and not row.described


def _as_unexplained_total(row: Row, around: Surroundings) -> Verdict | None:
    """A total may be misprinted, or hold components that the table does not show."""
    if row.described:
        return None
    is_placed = around.is_last and not row.ordinary and _is_the_largest(row, around.whole)
    if row.named and (around.follows_total or is_placed):
        return Verdict(Kind.TOTAL, "it is named and placed as a total")
    return _as_last_row(row, around) if around.ends_the_table else None


def _as_last_row(row: Row, around: Surroundings) -> Verdict | None:
    whole = around.whole
    if whole.described and row.wordless and whole.count > 1:
        return Verdict(Kind.TOTAL, "it ends the table, with no name and no description")
    if row.named and whole.count > 1 and _is_the_largest(row, whole):
        return Verdict(Kind.IN_DOUBT, "it is named like one, and large enough")
    return _as_linear_sum(row, around) or _as_unnamed_last_row(row, around)


def _as_linear_sum(row: Row, around: Surroundings) -> Verdict | None:
    """A worst case adds the components as they are."""
    if row.ordinary or len(around.parts) < 2:
        return None
    size, step = row.sizes[0]
    gap = abs(sum(each.sizes[0][0] for each in around.parts) - size)
    if gap <= step and 0 < step < 2 * _SMALL * size:
        return Verdict(Kind.IN_DOUBT, "it equals the plain sum of the rows above")
    return None


def _as_unnamed_last_row(row: Row, around: Surroundings) -> Verdict | None:
    whole = around.whole
    is_doubled = whole.count > 1 and whole.chance(row, 2.0) is not None
    if not row.ordinary and (is_doubled or around.follows_grand_total):
        return Verdict(Kind.IN_DOUBT, "it stands where a total would")
    return None


def _is_the_largest(row: Row, others: Sum) -> bool:
    """At any point, and roughly."""
    terms = zip(row.sizes, others.terms, strict=True)
    return any(size >= 0.9 * largest > 0 for (size, _), (_, _, largest) in terms)


def bare_tail(components: Sequence[Row]) -> list[Row]:
    """The last rows, if they lack what the first all say of themselves, and one is the largest."""
    first_half = [row.described for row in components[: (len(components) + 1) // 2]]
    usual = frozenset.intersection(*first_half) if first_half else frozenset()

    def is_bare(row: Row) -> bool:
        return bool(usual - row.described) and not (row.ordinary or row.is_settled)

    tail = list(itertools.takewhile(is_bare, reversed(components)))
    if not tail:
        return []
    others = Sum.of(list(components[: -len(tail)]), len(tail[0].sizes))
    return tail[::-1] if any(_is_the_largest(row, others) for row in tail) else []


def _as_total_of_rows_apart(row: Row, around: Surroundings) -> Verdict | None:
    """Two or three rows anywhere above may fit a number with many digits."""
    parts = around.parts
    if len(row.printed) > 1 or not 2 < len(parts) <= _MOST_ROWS_APART or not row.printed[0]:
        return None
    printed, tries = row.printed[0][0], math.comb(len(parts), 2) + math.comb(len(parts), 3)
    if tries * printed.step > _UNLIKELY * abs(printed.value):
        return None
    for rows in (*itertools.combinations(parts, 2), *itertools.combinations(parts, 3)):
        if (
            abs(math.hypot(*(each.sizes[0][0] for each in rows)) - abs(printed.value))
            <= printed.step
        ):
            covered = Sum.of(list(rows), 1)
            if (covered.chance(row) or 1) * tries < 2 * _UNLIKELY:
                return Verdict(Kind.IN_DOUBT, "it equals the total of some rows above", covered)
    return None
