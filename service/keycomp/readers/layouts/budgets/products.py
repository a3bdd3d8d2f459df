"""The roles that a budget's own products reveal: u = limit / divisor, and contribution = c u."""

import itertools
import math
from dataclasses import dataclass

from keycomp.readers.cells.headings import coverage_factor_in
from keycomp.readers.cells.numbers import Reading
from keycomp.readers.cells.words import DIVISORS, distribution
from keycomp.readers.layouts.layout import Column
from keycomp.readers.layouts.table import Table, within_rounding

Numbers = list[Reading | None]

_ROWS, _MOST_COLUMNS = 30, 8
_DIVISORS = (1, 2**0.5, 3**0.5, 2, 6**0.5, 3, 12**0.5, 1.96)
_ONE = Reading(1.0, 0.0, None)
_OPEN = (None, "value", "u", "U", "uncertainty", "half_width", "contribution")


@dataclass(frozen=True)
class _Relation:
    """result = |sensitivity| × operand / divisor."""

    operand: Column
    result: Column
    divisor: Column | None
    sensitivity: Column | None
    divided: bool


def settle_by_products(table: Table, rows: list[int]) -> None:
    """For a budget of one point."""
    layout, rows = table.layout, rows[:_ROWS]
    columns = [column for column in layout.with_role(*_OPEN) if column.numeric]
    if len(columns) > _MOST_COLUMNS:
        return
    numbers = {
        column.index: [table.numbers.peek(row, column.index) for row in rows]
        for column in layout.columns
        if column.numeric
    }
    _drop_shares(columns, numbers)
    relation = _best_relation(table, rows, [c for c in columns if c.role != "other"], numbers)
    if relation:
        _apply(table, relation)


def _drop_shares(columns: list[Column], numbers: dict[int, Numbers]) -> None:
    """Contributions that add up to 100 are shares of the variance."""
    for column in (c for c in columns if c.role in ("contribution", None) and len(columns) > 1):
        own = [each for each in numbers[column.index] if each]
        total, slack = sum(each.value for each in own), sum(each.step for each in own) / 2 + 1e-9
        in_percent = column.unit == "%" or any(each.unit == "%" for each in own)
        squared = any(
            _is_square(numbers[c.index], numbers[column.index]) for c in columns if c is not column
        )
        if (abs(total - 100) <= slack and (in_percent or squared)) or (
            squared and abs(total - 1) <= min(slack, 0.05)
        ):
            column.role = "other"


def _is_square(roots: Numbers, squares: Numbers) -> bool:
    both = [(a, b) for a, b in zip(roots, squares, strict=True) if a and b]
    total = sum(a.value**2 for a, _ in both if abs(a.value) < 1e100)
    scale = sum(b.value for _, b in both) / total if total else 0.0
    fits = (within_rounding(b, scale * a.value * a.value, a, a) for a, b in both)
    return len({a.value for a, _ in both}) > 1 and all(fits)


def looks_like_divisors(numbers: Numbers) -> bool:
    own = [each for each in numbers if each]
    usual = all(
        any(abs(each.value - d) <= min(each.step, 0.05) + 1e-9 for d in _DIVISORS) for each in own
    )
    return usual and any(each.value % 1 for each in own)


def _best_relation(
    table: Table, rows: list[int], columns: list[Column], numbers: dict[int, Numbers]
) -> _Relation | None:
    layout = table.layout
    ones: Numbers = [_ONE] * len(rows)
    unknown = [column for column in columns if column.role is None]
    divisors: list[tuple[Column | None, Numbers]] = [
        (column, numbers[column.index])
        for column in layout.with_role("divisor", "k")[:1] or unknown
        if column.numeric and (column.role or looks_like_divisors(numbers[column.index]))
    ]
    if not divisors and (described := layout.first("distribution")):
        divisors = [(None, [_divisor_in(table.text(row, described)) for row in rows])]
    stated = [column for column in layout.with_role("sensitivity")[:1] if column.numeric]
    best, most = None, (0, 0, 0)
    for (divisor, by), sensitivity in itertools.product(
        [*divisors, (None, ones)], [*(stated or unknown), None]
    ):
        times = numbers[sensitivity.index] if sensitivity else ones
        has_one = any(c and abs(c.value) == 1 for c in times)
        if sensitivity and not sensitivity.role and (not has_one or looks_like_divisors(times)):
            continue
        others = [column for column in columns if column not in (divisor, sensitivity)]
        for operand, result in (
            itertools.permutations(others, 2) if sensitivity is not divisor or not divisor else ()
        ):
            if operand.role == "contribution" or result.role in ("value", "half_width"):
                continue
            telling = _evidence(numbers[operand.index], numbers[result.index], by, times)
            needed = 1 if result.role and (operand.role or divisor) else 2
            if (
                telling is None
                or (by is not ones and telling[0] < needed)
                or (sensitivity and telling[1] < (1 if sensitivity.role else needed))
            ):
                continue
            rank = (bool(sensitivity) + (by is not ones), sum(telling), operand.role is not None)
            if rank[0] and rank > most:
                best, most = _Relation(operand, result, divisor, sensitivity, by is not ones), rank
    return best


def _divisor_in(text: str) -> Reading | None:
    divisor = coverage_factor_in(text[:200]) or DIVISORS.get(distribution(text) or "")
    return _ONE._replace(value=divisor) if divisor else None


def _evidence(
    operands: Numbers, results: Numbers, by: Numbers, times: Numbers
) -> tuple[int, int] | None:
    """In how many rows the divisor and the sensitivity show. None unless most rows fit."""
    fitting = counted = divided = multiplied = against = 0
    for x, y, d, c in zip(operands, results, by, times, strict=True):
        if not (x and y and d and c and d.value and x.value and math.isfinite(x.value * c.value)):
            continue
        d, c = (each._replace(step=each.step * (each.value % 1 != 0)) for each in (d, c))
        counted += 1
        fits = within_rounding(y, x.value * c.value / d.value, x, d, c)
        without_c = within_rounding(y, x.value / d.value, x, d)
        fitting += fits
        divided += fits and not within_rounding(y, x.value * c.value, x, c)
        multiplied += fits and not without_c and c.value != 0
        against += without_c and not fits
    return (
        (divided, multiplied)
        if counted and fitting >= 0.7 * counted and against <= multiplied / 2
        else None
    )


def _apply(table: Table, found: _Relation) -> None:
    layout, operand = table.layout, found.operand
    if found.sensitivity and not found.divided and operand.role in ("U", "half_width"):
        # Not yet divided, so the product is no standard uncertainty either.
        if operand.factor != 1 and not (
            found.result.role == "contribution" and found.result.factor
        ):
            found.result.role = "other"
        return
    roles = {found.result.index: "contribution" if found.sensitivity else "u"}
    if not found.sensitivity and found.result.role == "contribution":
        roles = {}
    limit = operand.role if operand.role in ("U", "half_width") else "half_width"
    roles[operand.index] = limit if found.divided else "u"
    for factor, name in ((found.divisor, "divisor"), (found.sensitivity, "sensitivity")):
        if factor and not factor.role:
            roles[factor.index] = name
    for column in layout.columns:
        role = roles.get(column.index)
        if role is None and column.role in roles.values():
            column.role = "other"
        elif role and role != column.role:
            column.role, column.loose = role, False
            column.factor = None if role in ("u", "contribution") else column.factor
            table.notices.warn(
                "role_inferred",
                f"The table's own products show that {layout.grid.column_name(column.index)} "
                f'("{column.title[:60]}") holds the {role}.',
            )
