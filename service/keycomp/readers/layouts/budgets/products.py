"""The rules that go by a budget's own products: u = limit / divisor, and contribution = c u."""

import itertools
import math
import operator
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from keycomp.readers.cells.headings import coverage_factor_in
from keycomp.readers.cells.numbers import EXACTLY_ONE, Reading
from keycomp.readers.cells.roles import MEASURED, Role
from keycomp.readers.cells.words import DIVISORS, distribution, named_total
from keycomp.readers.layouts.budgets.columns import has_several_points, names_a_point
from keycomp.readers.layouts.evidence import Evidence, Finding, settled
from keycomp.readers.tables.blocks import Block, form_blocks
from keycomp.readers.tables.layout import Column, Layout, all_set_aside
from keycomp.readers.tables.table import exact_if_whole, within_rounding

Numbers = list[Reading | None]

_ROWS, _MOST_COLUMNS = 30, 8
# A table may have slips, so this part of its rows must fit.
_FITTING_SHARE = 0.7
_USUAL_DIVISORS = (1, 2**0.5, 3**0.5, 2, 6**0.5, 3, 12**0.5, 1.96)
_LIMITS = (Role.EXPANDED, Role.HALF_WIDTH)
_INPUTS = (Role.VALUE, Role.HALF_WIDTH)
_OPEN = (
    None,
    Role.VALUE,
    Role.STANDARD,
    Role.EXPANDED,
    Role.UNCERTAINTY,
    Role.HALF_WIDTH,
    Role.CONTRIBUTION,
)


class _Factor(NamedTuple):
    """Numbers to divide or multiply by. Those of a distribution have no column."""

    column: Column | None
    numbers: Numbers


@dataclass(frozen=True)
class _Relation:
    """result = |sensitivity| × operand / divisor."""

    operand: Column
    result: Column
    divisor: _Factor | None
    sensitivity: _Factor | None

    @property
    def factors(self) -> list[_Factor]:
        return [each for each in (self.divisor, self.sensitivity) if each]

    @property
    def is_possible(self) -> bool:
        taken = {each.column.index for each in self.factors if each.column}
        fits_headings = (
            self.operand.role is not Role.CONTRIBUTION and self.result.role not in _INPUTS
        )
        is_free = taken.isdisjoint((self.operand.index, self.result.index))
        is_a_size = (
            self.operand.role is not None or min(self.operand.contents.numbers, default=0) >= 0
        )
        return (
            bool(self.factors) and is_a_size and is_free and fits_headings and self._runs_forwards
        )

    @property
    def _runs_forwards(self) -> bool:
        """U = k·u is also u = U/k. Unless a heading says which, a budget reads from the left."""
        columns = [self.operand, self.result, *(each.column for each in self.factors)]
        is_headed = any(each is None or each.role for each in columns)
        return is_headed or self.operand.index < self.result.index

    def rows_needed(self) -> tuple[int, int]:
        """In how many each factor must show. One is enough to confirm what headings suggest."""
        is_headed = self.result.role and (
            self.operand.role or (self.divisor and self.divisor.column)
        )
        needed = 1 if is_headed else 2
        column = self.sensitivity and self.sensitivity.column
        return needed * bool(self.divisor), (1 if column and column.role else needed) * bool(column)


def rows_of_components(layout: Layout) -> list[int]:
    name = layout.first(Role.NAME)
    rows = (
        row
        for row in layout.sample
        if not (name and named_total(layout.grid.text(row, name.index)))
    )
    return list(itertools.islice(rows, _ROWS))


def open_numbers(layout: Layout, evidence: Evidence) -> dict[int, tuple[Column, Numbers]]:
    """The columns whose roles the products may change, in a budget of one point."""
    columns = [each for each in layout.with_role(*_OPEN) if _may_be_calculated(layout, each)]
    if len(columns) > _MOST_COLUMNS or has_several_points(layout):
        return {}
    rows = rows_of_components(layout)
    return {column.index: (column, evidence.readings(column, rows)) for column in columns}


def _may_be_calculated(layout: Layout, column: Column) -> bool:
    """The numbers of the rows have one digit, and so would fit too many products."""
    name = layout.first(Role.NAME) or layout.columns[0]
    numbers_the_rows = column.index <= name.index and column.contents.is_whole
    return column.contents.is_numeric and not (numbers_the_rows and column.role is None)


def looks_like_divisors(numbers: Numbers) -> bool:
    filled = list(filter(None, numbers))
    usual = (
        any(abs(x.value - d) <= min(x.step, 0.05) + 1e-9 for d in _USUAL_DIVISORS) for x in filled
    )
    return all(usual) and any(each.value % 1 for each in filled)


def may_be_divisors(numbers: Numbers) -> bool:
    """Whole ones are coverage factors, but might as well be sensitivities."""
    values = {each.value for each in numbers if each}
    return looks_like_divisors(numbers) or {2} <= values <= {1, 2, 3}


def by_products(layout: Layout, evidence: Evidence) -> Finding | None:
    """Of several points, the first shows the roles for all."""
    if not has_several_points(layout):
        return settled(_shown_by_products(layout, evidence))
    if not layout.first(Role.SENSITIVITY, Role.DIVISOR):
        return None
    first, *others = form_blocks(layout)
    changed = _shown_by_products(_with_only(layout, first), evidence)
    roles = {column.index: role for role, column in first.columns.items()}
    as_headed = {column.index: column for column in layout.columns}
    return settled(
        [
            _like(new, column)
            for new in changed
            for column in (as_headed[new.index], *_in_blocks(others, roles.get(new.index)))
        ]
    )


def _with_only(layout: Layout, block: Block) -> Layout:
    """The budget as it would be with this point alone."""
    own = [replace(column, labels={}) for column in block.columns.values()]
    of_points = (each for each in layout.columns if each.role in MEASURED or names_a_point(each))
    return layout.with_columns([*all_set_aside(of_points), *own])


def _in_blocks(blocks: list[Block], role: Role | None) -> list[Column]:
    return [block.columns[role] for block in blocks if role and role in block.columns]


def _like(model: Column, column: Column) -> Column:
    return column.taken_as(model.role, model.reason, warning=model.warning, factor=model.factor)


def _shown_by_products(layout: Layout, evidence: Evidence) -> list[Column]:
    numbers = open_numbers(layout, evidence)
    ranked = (
        (_rank(relation, numbers), relation) for relation in _relations(layout, evidence, numbers)
    )
    best = max(
        ((rank, each) for rank, each in ranked if rank), key=lambda pair: pair[0], default=None
    )
    return _columns_of(layout, best[1]) if best else []


def _relations(
    layout: Layout, evidence: Evidence, numbers: dict[int, tuple[Column, Numbers]]
) -> Iterator[_Relation]:
    unknown = [_Factor(*pair) for pair in numbers.values() if pair[0].role is None]
    divisors = [*_divisors(layout, evidence, unknown), None]
    sensitivities = [*_sensitivities(layout, evidence, unknown), None]
    pairs = list(itertools.permutations((column for column, _ in numbers.values()), 2))
    for divisor, sensitivity, (operand, result) in itertools.product(
        divisors, sensitivities, pairs
    ):
        relation = _Relation(operand, result, divisor, sensitivity)
        if relation.is_possible:
            yield relation


def _divisors(layout: Layout, evidence: Evidence, unknown: list[_Factor]) -> list[_Factor]:
    rows, described = rows_of_components(layout), layout.first(Role.DISTRIBUTION)
    if stated := layout.first(Role.DIVISOR, Role.FACTOR):
        divisors = (
            [_Factor(stated, evidence.readings(stated, rows))] if stated.contents.is_numeric else []
        )
    else:
        divisors = [each for each in unknown if may_be_divisors(each.numbers)]
    if divisors or not described:
        return divisors
    return [_Factor(None, [_divisor_in(layout.grid.text(row, described.index)) for row in rows])]


def _divisor_in(text: str) -> Reading | None:
    divisor = coverage_factor_in(text[:200]) or DIVISORS.get(distribution(text) or "")
    return Reading(divisor, 0.0, None) if divisor else None


def _sensitivities(layout: Layout, evidence: Evidence, unknown: list[_Factor]) -> list[_Factor]:
    if (stated := layout.first(Role.SENSITIVITY)) and stated.contents.is_numeric:
        return [_Factor(stated, evidence.readings(stated, rows_of_components(layout)))]
    with_a_one = (each for each in unknown if any(c and abs(c.value) == 1 for c in each.numbers))
    return [each for each in with_a_one if not looks_like_divisors(each.numbers)]


def _rank(
    relation: _Relation, numbers: dict[int, tuple[Column, Numbers]]
) -> tuple[int, ...] | None:
    """How much a relation explains. None if the table does not show it."""
    operands, results = numbers[relation.operand.index][1], numbers[relation.result.index][1]
    ones: Numbers = [EXACTLY_ONE] * len(operands)
    by, times = (
        each.numbers if each else ones for each in (relation.divisor, relation.sensitivity)
    )
    shown = _rows_that_show(list(_usable(zip(operands, results, by, times, strict=True))))
    if shown is None or any(map(operator.lt, shown, relation.rows_needed())):
        return None
    return len(relation.factors), sum(shown), relation.operand.role is not None


def _usable(rows: Iterable[tuple[Reading | None, ...]]) -> Iterator[tuple[Reading, ...]]:
    """The rows whose operand, result, divisor and sensitivity can all be calculated with."""
    for x, y, d, c in rows:
        if x and y and d and c and d.value and x.value and math.isfinite(x.value * c.value):
            yield x, y, exact_if_whole(d), exact_if_whole(c)


def _rows_that_show(rows: list[tuple[Reading, ...]]) -> tuple[int, int] | None:
    """In how many rows the divisor and the sensitivity show. None unless most rows fit."""
    fitting = divided = multiplied = against = 0
    for x, y, d, c in rows:
        without_c = within_rounding(y, x.value / d.value, x, d)
        if within_rounding(y, x.value * c.value / d.value, x, d, c):
            fitting += 1
            divided += not within_rounding(y, x.value * c.value, x, c)
            multiplied += not without_c and c.value != 0
        else:
            against += without_c
    holds = fitting >= _FITTING_SHARE * len(rows) and against <= multiplied / 2
    return (divided, multiplied) if holds else None


def _columns_of(layout: Layout, relation: _Relation) -> list[Column]:
    operand, result = relation.operand, relation.result
    if relation.divisor or operand.role not in _LIMITS:
        return list(_with_roles(layout, _roles_in(relation)))
    # Not yet divided, so the product is no standard uncertainty either.
    is_usable = operand.factor == 1 or (result.role is Role.CONTRIBUTION and result.factor)
    return [] if is_usable else [result.set_aside("it is a product that is not yet divided")]


def _with_roles(layout: Layout, roles: dict[int, Role]) -> Iterator[Column]:
    for column in layout.columns:
        role = roles.get(column.index)
        if role is None and column.role in roles.values():
            yield column.set_aside("the table's own products show another in its role")
        elif role and role is not column.role:
            factor = None if role in (Role.STANDARD, Role.CONTRIBUTION) else column.factor
            yield column.inferred_as(role, "the table's own products show it", factor=factor)


def _roles_in(relation: _Relation) -> dict[int, Role]:
    operand, result = relation.operand, relation.result
    limit = Role.EXPANDED if operand.role is Role.EXPANDED else Role.HALF_WIDTH
    roles = {operand.index: limit if relation.divisor else Role.STANDARD}
    if relation.sensitivity or result.role is not Role.CONTRIBUTION:
        roles[result.index] = Role.CONTRIBUTION if relation.sensitivity else Role.STANDARD
    for factor, role in (
        (relation.divisor, Role.DIVISOR),
        (relation.sensitivity, Role.SENSITIVITY),
    ):
        if factor and factor.column and not factor.column.role:
            roles[factor.column.index] = role
    return roles
