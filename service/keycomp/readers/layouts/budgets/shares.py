"""Columns that pass for a budget's contributions, but hold their squares or their shares."""

import math

from keycomp.readers.cells.roles import TYPES, Role
from keycomp.readers.layouts.budgets.products import Numbers, open_numbers, rows_of_components
from keycomp.readers.layouts.evidence import Evidence, Finding, settled
from keycomp.readers.tables.layout import Column, Layout, all_set_aside
from keycomp.readers.tables.table import exact_if_whole, within_rounding


def shares_of_the_variance(layout: Layout, evidence: Evidence) -> Finding | None:
    """Contributions that add up to 100 are shares."""
    numbers, shares = open_numbers(layout, evidence), []
    for column, readings in numbers.values():
        others = [each for other, each in numbers.values() if other is not column]
        if (
            (others or layout.first(*TYPES))
            and column.role in (Role.CONTRIBUTION, None)
            and _are_shares(column, readings, others)
        ):
            shares.append(column.set_aside("it holds shares of the variance"))
    return settled(shares)


def squares_of_the_products(layout: Layout, evidence: Evidence) -> Finding | None:
    """A contribution may be one to the variance."""
    roles = Role.STANDARD, Role.SENSITIVITY, Role.CONTRIBUTION
    if any(layout.count(role) != 1 for role in roles):
        return None
    rows = evidence.rows_with(*layout.with_role(*roles))
    products = [(printed, u.value * c.value, u, exact_if_whole(c)) for u, c, printed in rows]
    are_products = all(within_rounding(*each) for each in products)
    are_squares = all(within_rounding(y, x * x, u, c, u, c) for y, x, u, c in products)
    reason = "it holds the squares of the contributions"
    squares = layout.with_role(Role.CONTRIBUTION) if are_squares and not are_products else []
    return settled(all_set_aside(squares, reason))


def adds_up_to_100(layout: Layout, evidence: Evidence, column: Column) -> bool:
    """Whether several contributions in per cent do."""
    filled = list(filter(None, evidence.readings(column, rows_of_components(layout))))
    in_per_cent = column.unit == "%" or column.contents.has_percentages
    gap = abs(sum(each.value for each in filled) - 100)
    fits = len(filled) > 1 and gap <= sum(each.step for each in filled) / 2
    return column.role is Role.CONTRIBUTION and in_per_cent and fits


def _are_shares(column: Column, readings: Numbers, others: list[Numbers]) -> bool:
    filled = list(filter(None, readings))
    total, slack = sum(each.value for each in filled), sum(each.step for each in filled) / 2 + 1e-9
    makes_100 = abs(total - 100) <= slack
    if makes_100 and "%" in (column.unit, *(each.unit for each in filled)):
        return True
    is_whole = makes_100 or abs(total - 1) <= min(slack, 0.05)
    return is_whole and any(_is_square(roots, readings) for roots in others)


def _is_square(roots: Numbers, squares: Numbers) -> bool:
    both = [(a, b) for a, b in zip(roots, squares, strict=True) if a and b]
    if len({a.value for a, _ in both}) < 2:
        return False
    total = math.fsum(min(abs(a.value), 1e100) ** 2 for a, _ in both) or math.inf
    scale = sum(b.value for _, b in both) / total
    return all(within_rounding(b, scale * a.value * a.value, a, a) for a, b in both)
