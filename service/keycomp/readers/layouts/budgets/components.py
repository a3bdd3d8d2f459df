"""A budget as a layout reads it: each row's lines, and the totals among them."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain

from keycomp.readers.cells.numbers import Reading
from keycomp.readers.cells.roles import TYPES, Role
from keycomp.readers.cells.words import (
    NamedTotal,
    evaluation_type,
    named_total,
    sounds_like_component,
)
from keycomp.readers.layouts.budgets.sums import Row
from keycomp.readers.layouts.budgets.totals import Totals, find_totals
from keycomp.readers.tables.blocks import Block, form_blocks
from keycomp.readers.tables.layout import Layout, all_taken_as
from keycomp.readers.tables.line_units import to_one_unit
from keycomp.readers.tables.lines import Line, read_line
from keycomp.readers.tables.table import Table
from keycomp.text.phrases import listed
from keycomp.text.units import unit_of

_NUMBERING = re.compile(r"(?P<item>[0-9]{1,2})(?P<subitem>[.,][0-9]{1,2})?[.)]?(?:$| [^\W\d]{3})")
# Where a total stands, in order of preference.
_TOTAL_IN = (
    Role.CONTRIBUTION,
    Role.PRODUCT,
    Role.STANDARD,
    Role.EXPANDED,
    Role.HALF_WIDTH,
    *reversed(TYPES),
    Role.UPPER,
    Role.VARIANCE,
    Role.DEVIATION,
)


@dataclass
class Components:
    """A budget as a layout reads it."""

    blocks: list[Block]
    lines: dict[int, list[Line | None]]
    """By row, one for each block."""
    unit: str | None
    points: dict[int, str | None]
    """By row, from the columns of points."""
    groups: list[Totals]
    """One for each of those points."""

    @property
    def reproduced(self) -> bool | None:
        """Whether the components give the printed totals. None if there are none."""
        verdicts = {totals.reproduced for totals in self.groups} - {None}
        return all(verdicts) if verdicts else None

    @property
    def closely(self) -> bool:
        return all(totals.closely for totals in self.groups if totals.grand)

    @property
    def is_vouched_for(self) -> bool:
        """Whether each total is known to be a standard one, by its name or by its double."""
        return all(map(_has_a_standard_total, self.groups))

    @property
    def has_an_expanded_total(self) -> bool:
        return any(totals.is_expanded for totals in self.groups)

    @property
    def is_unread(self) -> bool:
        return all(not line or line.problem for lines in self.lines.values() for line in lines)

    @property
    def has_problems(self) -> bool:
        rows = (row for totals in self.groups for row in totals.components)
        return any(line and line.problem for row in rows for line in self.lines[row.index])


def _has_a_standard_total(totals: Totals) -> bool:
    is_vouched_for = totals.grand and (totals.grand.named or totals.is_expanded)
    return bool(is_vouched_for) and len(totals.components) > 1


def read_components(table: Table) -> Components:
    layout, reader = table.layout, _RowReader(table)
    blocks = form_blocks(layout)
    for block in blocks:
        _require_uncertainties(layout, block, is_the_only_one=len(blocks) == 1)
    rows = reader.rows_to_read()
    lines = {row: [read_line(table, row, block) for block in blocks] for row in rows}
    unit = _to_units(table, blocks, list(lines.values()))
    points = _points(table, rows)
    summed = filter(None, (reader.row(row, blocks, lines[row]) for row in rows))
    totals = _totals_at_each(_by_point(summed, points), len(blocks))
    return Components(blocks, lines, unit, points, totals)


def _to_units(table: Table, blocks: list[Block], rows: list[list[Line | None]]) -> str | None:
    """One for all, unless the headings say that the points differ in kind, as % and ° do."""
    units = list(map(_unit_in_heading, blocks))
    kinds = {unit_of(each).of_difference().powers for each in units if each}
    if None in units or len(kinds) < 2:
        return to_one_unit(table.grid, list(filter(None, chain.from_iterable(rows))))
    for lines in zip(*rows, strict=True):
        to_one_unit(table.grid, list(filter(None, lines)))
    names = listed(list(dict.fromkeys(filter(None, units))))
    table.notices.warn("several_units", f"The points are in {names}, so no unit is recorded.")
    return None


def _unit_in_heading(block: Block) -> str | None:
    return next((block.columns[role].unit for role in _TOTAL_IN if role in block.columns), None)


def _totals_at_each(groups: list[list[Row]], block_count: int) -> list[Totals]:
    """A row that fits no sum at most points fits one at another only by chance."""
    found = [find_totals(rows, block_count) for rows in groups]
    if len(groups) < 2:
        return found
    plain = Counter(chain.from_iterable(each.plain_names for each in found))
    return [
        find_totals(each.rows, block_count) if _settle_by_others(each, plain, len(groups)) else each
        for each in found
    ]


def _settle_by_others(totals: Totals, plain: Counter[str], point_count: int) -> bool:
    """Settle the rows that are plain components at most points. Whether there were any."""
    fitting = (row for row in totals.rows if totals.of(row).covers and not row.named)
    by_chance = [row for row in fitting if 2 * plain[row.label] > point_count]
    for row in by_chance:
        row.is_settled = True
    return bool(by_chance)


def _require_uncertainties(layout: Layout, block: Block, *, is_the_only_one: bool) -> None:
    if not block.columns.keys().isdisjoint(_TOTAL_IN):
        return
    own = (each for each in block.columns.values() if layout.count(each.role) > 1)
    skip = layout.choice_of_columns("skip them", *all_taken_as(own, None))
    message = "These columns have no uncertainties with them."
    choices = [] if is_the_only_one else [skip]
    raise layout.grid.error(block.first.row, block.first.index, message, choices)


def _by_point(rows: Iterable[Row], points: dict[int, str | None]) -> list[list[Row]]:
    groups: dict[str | None, list[Row]] = {}
    for row in rows:
        groups.setdefault(points[row.index], []).append(row)
    if None in groups and len(groups) > 1:
        # Rows with no point count at each, so no one point's rows add up to its total.
        return [[row for row in group if row.is_surely_a_total] for group in groups.values()]
    return list(groups.values())


class _RowReader:
    """Gives each row what the search for totals goes by."""

    def __init__(self, table: Table) -> None:
        layout = table.layout
        self.table, self.name = table, layout.first(Role.NAME)
        self.telling = layout.with_role(
            Role.TYPE, Role.DISTRIBUTION, Role.SENSITIVITY, Role.DIVISOR, Role.FACTOR
        )[:8]
        if layout.first(Role.CONTRIBUTION):
            self.telling += layout.with_role(Role.STANDARD, Role.EXPANDED, Role.HALF_WIDTH)[:4]
        first = layout.columns[0]
        self.numbering = first if first.role in (None, Role.OTHER, Role.NAME) else None
        self._of_other_things = {each.index for each in layout.with_role(None) if each.headed}
        """Such as squares and shares, which have totals of their own."""
        self._item: str | None = None
        """The number of the last row that was no subitem."""
        self.types = layout.with_role(Role.TYPE, Role.DISTRIBUTION)[:2]
        self._named_total = lru_cache(4096)(named_total)
        self._is_ordinary = lru_cache(4096)(sounds_like_component)
        self._type_in = lru_cache(4096)(evaluation_type)

    def named(self, row: int) -> NamedTotal | None:
        """A row with no name may have a total's name in another cell."""
        if label := self.table.text(row, self.name):
            return None if self._is_an_input(row, label) else self._named_total(label)
        words = (cell for cell in self.table.grid.rows[row][:20] if isinstance(cell, str))
        return next(filter(None, map(self._named_total, words)), None)

    def _is_an_input(self, row: int, label: str) -> bool:
        """U may be a voltage, and k a conductivity."""
        layout = self.table.layout
        if len(label) > 1:
            return False
        return row in layout.sample[:1] or all(
            self.table.has(row, layout.first(role)) for role in (Role.SENSITIVITY, Role.STANDARD)
        )

    def rows_to_read(self) -> list[int]:
        """The totals that the user left out are still checked."""
        layout = self.table.layout
        if not self.table.options.rows:
            return list(layout.rows)
        return [row for row in layout.body if row not in layout.skipped or self.named(row)]

    def row(self, row: int, blocks: list[Block], lines: list[Line | None]) -> Row | None:
        table, named = self.table, self._named_unless_chosen(row)
        is_a_total = named is not None and (named.certain or named.kind == "expanded")
        pairs = zip(blocks, lines, strict=True)
        printed = [self._printed(row, *pair, is_a_total=is_a_total) for pair in pairs]
        if not named and not any(printed):
            return None
        label = table.text(row, self.name)
        return Row(
            row,
            label,
            sizes=[(line.size, line.step) if line else (0.0, 0.0) for line in lines],
            printed=printed,
            described=self._described(row),
            type=self._type(row),
            named=named,
            ordinary=bool(label) and self._is_ordinary(label),
            is_a_subitem=self._is_a_subitem(row),
            follows_a_gap=not table.grid.filled(row - 1),
            is_settled=row in table.layout.kept or row in table.layout.skipped,
        )

    def _named_unless_chosen(self, row: int) -> NamedTotal | None:
        """A row that the user keeps is no total, and one that rows= leaves out surely is."""
        layout = self.table.layout
        named = None if row in layout.kept else self.named(row)
        return NamedTotal(named.kind, True) if named and row in layout.skipped else named

    def _is_a_subitem(self, row: int) -> bool:
        number = _NUMBERING.match(self.table.text(row, self.numbering))
        if number and number["subitem"]:
            return number["item"] == self._item
        self._item = number["item"] if number else None
        return self.name is not None and (row, self.name.index) in self.table.grid.indented

    def _described(self, row: int) -> frozenset[int]:
        return frozenset(column.index for column in self.telling if self.table.has(row, column))

    def _type(self, row: int) -> str | None:
        types = (self._type_in(self.table.text(row, column)) for column in self.types)
        return next(filter(None, types), None)

    def _printed(
        self, row: int, block: Block, line: Line | None, *, is_a_total: bool
    ) -> tuple[Reading, int] | None:
        if line and _is_as_printed(line, is_a_total=is_a_total):
            return Reading(line.size, line.step, None), line.place[1]
        columns = [block.columns[role] for role in _TOTAL_IN if role in block.columns]
        for column in columns:
            if reading := self.table.peek(row, column):
                return reading, column.index
        # Merged cells may have pushed a total's number one column to the right.
        index = columns[0].index + 1
        may_be_there = is_a_total and index not in self._of_other_things
        beside = self.table.numbers.peek(row, index) if may_be_there else None
        return (beside, index) if beside else None


def _is_as_printed(line: Line, *, is_a_total: bool) -> bool:
    """Whether a line's size is what it would print as a total, which is not divided."""
    is_divided = "half_width" in line.entry or (is_a_total and "coverage_factor" in line.entry)
    return not line.problem and not is_divided


def _points(table: Table, rows: list[int]) -> dict[int, str | None]:
    """An empty cell means each point, unless the names then repeat."""
    columns, name = table.layout.with_role(Role.POINT), table.layout.first(Role.NAME)
    if not columns:
        return {row: table.layout.sections.get(row) for row in rows}
    unplaced = Counter(table.text(row, name) for row in rows if not table.has(row, columns[0]))
    carry = max(unplaced.values(), default=0) > 1
    return {row: table.label(row, columns, carry=carry) for row in rows}
