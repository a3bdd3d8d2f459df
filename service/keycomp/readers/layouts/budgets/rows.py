"""The roles of a budget's rows: its components, its totals and its notes."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import lru_cache

from keycomp.readers.cells.amounts import damage, has_bare_number, is_measurement, looks_like_point
from keycomp.readers.cells.numbers import Reading
from keycomp.readers.cells.roles import NUMERIC, TYPES, Role
from keycomp.readers.cells.words import (
    NamedTotal,
    evaluation_type,
    flag,
    named_total,
    sounds_like_component,
)
from keycomp.readers.grid import Cell
from keycomp.readers.layouts.budgets.columns import STATED
from keycomp.readers.layouts.budgets.sums import Row
from keycomp.readers.layouts.budgets.totals import Totals, find_totals
from keycomp.readers.layouts.budgets.verdicts import Kind
from keycomp.readers.layouts.rows import ask_about_row, ask_which_section
from keycomp.readers.tables.blocks import Block, form_blocks
from keycomp.readers.tables.layout import Layout, RowRole, Skip
from keycomp.readers.tables.line_units import to_one_unit
from keycomp.readers.tables.lines import Line, read_line
from keycomp.readers.tables.table import Table
from keycomp.text.phrases import clipped

_FACTOR_ROW = re.compile(r"divisor|c_?i|[vν]_?i|sensitivity coefficient|dist(ribution|\.)?", re.I)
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
)
_LONGEST_POINT = 20
_SWITCH = re.compile(r"[ie][nx]clu|\bused?\b|active|appli|enable|consider|omit|ignor", re.I)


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
    def is_unread(self) -> bool:
        return all(not line or line.problem for lines in self.lines.values() for line in lines)

    @property
    def has_problems(self) -> bool:
        rows = (row for totals in self.groups for row in totals.components)
        return any(line and line.problem for row in rows for line in self.lines[row.index])


def _has_a_standard_total(totals: Totals) -> bool:
    is_expanded = any(each.kind is Kind.EXPANDED for each in totals.verdicts.values())
    return bool(totals.grand and (totals.grand.named or is_expanded) and len(totals.components) > 1)


def notes(layout: Layout) -> dict[int, Skip]:
    numeric = {
        each.index for each in layout.columns if each.role in NUMERIC or each.contents.is_numeric
    }
    numeric -= {column.index for column in layout.with_role(Role.NAME)}
    stated = {column.index for column in layout.with_role(*STATED)}
    note, rows = Skip(RowRole.NOTE, "it has no uncertainty"), layout.grid.rows
    return {row: note for row in layout.rows if _is_a_note(rows[row], numeric, stated)}


def _is_a_note(cells: list[Cell], numeric: set[int], stated: set[int]) -> bool:
    numbers = [cell for index, cell in enumerate(cells) if index in numeric]
    if has_bare_number(numbers) or any(map(is_measurement, numbers)) or any(map(damage, numbers)):
        return False
    return not any(str(cell)[:1].isdigit() for index, cell in enumerate(cells) if index in stated)


def without_notes(layout: Layout) -> Layout:
    """Skip the notes. Raises a question if some of them divide the table into points."""
    grid, skips, name = layout.grid, notes(layout), layout.first(Role.NAME)
    texts = {row: grid.row_text(row) for row in skips if len(grid.filled(row)) == 1}
    sections = [
        row for row, text in texts.items() if len(text) < _LONGEST_POINT and looks_like_point(text)
    ]
    layout = layout.skipping(skips)
    if (
        name
        and sum(bool(_FACTOR_ROW.fullmatch(grid.text(row, name.index))) for row in layout.sample)
        > 1
    ):
        raise grid.error(
            name.row,
            name.index,
            "The rows hold divisors and sensitivities, so the components may run across. Give each "
            "a row, or name the rows by number, as in columns=1:name,2:half_width,3:divisor",
        )
    if len(sections) > 1:
        rows = [
            row for row in layout.rows if not (name and named_total(grid.text(row, name.index)))
        ]
        raise ask_which_section(layout, sections, rows)
    return layout


def read_components(table: Table) -> Components:
    layout, rows_are_chosen = table.layout, bool(table.options.rows)
    blocks, reader = form_blocks(layout), _RowReader(table)
    for block in (each for each in blocks if each.columns.keys().isdisjoint(_TOTAL_IN)):
        without = (
            column.taken_as(None, "")
            for column in block.columns.values()
            if layout.count(column.role) > 1
        )
        choices = [layout.choice_of_columns("skip them", *without)] if len(blocks) > 1 else []
        raise table.grid.error(
            block.first.row,
            block.first.index,
            "These columns have no uncertainties with them.",
            choices,
        )
    rows = layout.rows
    if rows_are_chosen:
        # The totals that the user left out are still checked.
        rows = [row for row in layout.body if row not in layout.skipped or reader.named(row)]
    lines = {row: [read_line(table, row, block) for block in blocks] for row in rows}
    unit = to_one_unit(table.grid, [line for of_row in lines.values() for line in of_row if line])
    points = _points(table, list(rows))
    groups: dict[str | None, list[Row]] = {}
    for row in rows:
        if summed := reader.row(row, blocks, lines[row]):
            groups.setdefault(points[row], []).append(summed)
    if None in groups and len(groups) > 1:
        # Rows with no point count at each, so no one point's rows add up to its total.
        groups = {
            point: [row for row in group if row.is_surely_a_total]
            for point, group in groups.items()
        }
    totals = [
        find_totals(group, len(blocks), by_sums=not rows_are_chosen) for group in groups.values()
    ]
    return Components(blocks, lines, unit, points, totals)


class _RowReader:
    """Gives each row what the search for totals goes by."""

    def __init__(self, table: Table) -> None:
        layout = table.layout
        self.table, self.name = table, layout.first(Role.NAME)
        self.telling = layout.with_role(
            Role.TYPE, Role.DISTRIBUTION, Role.SENSITIVITY, Role.DIVISOR
        )[:8]
        if layout.first(Role.CONTRIBUTION):
            self.telling += layout.with_role(Role.STANDARD, Role.EXPANDED, Role.HALF_WIDTH)[:4]
        self.types = layout.with_role(Role.TYPE, Role.DISTRIBUTION)[:2]
        self._named_total, self._is_ordinary = (
            lru_cache(4096)(named_total),
            lru_cache(4096)(sounds_like_component),
        )

    def named(self, row: int) -> NamedTotal | None:
        """A row with no name may have a total's name in another cell."""
        if label := self.table.text(row, self.name):
            return self._named_total(label)
        words = (cell for cell in self.table.grid.rows[row][:20] if isinstance(cell, str))
        return next(filter(None, map(self._named_total, words)), None)

    def row(self, row: int, blocks: list[Block], lines: list[Line | None]) -> Row | None:
        table, named = self.table, self.named(row)
        if named and table.options.rows:
            named = NamedTotal(named.kind, True) if row in table.layout.skipped else None
        is_a_total = bool(named and (named.certain or named.kind == "expanded"))
        printed = [
            self._printed(row, *pair, is_a_total=is_a_total)
            for pair in zip(blocks, lines, strict=True)
        ]
        if not named and not any(printed):
            return None
        label = table.text(row, self.name)
        return Row(
            row,
            label,
            sizes=[(line.size, line.step) if line else (0.0, 0.0) for line in lines],
            printed=printed,
            described=frozenset(column.index for column in self.telling if table.has(row, column)),
            type=next(
                filter(None, (evaluation_type(table.text(row, c)) for c in self.types)), None
            ),
            named=named,
            ordinary=bool(label) and self._is_ordinary(label),
        )

    def _printed(
        self, row: int, block: Block, line: Line | None, *, is_a_total: bool
    ) -> tuple[Reading, int] | None:
        if (
            line
            and not line.problem
            and "half_width" not in line.entry
            and not (is_a_total and "coverage_factor" in line.entry)
        ):
            return Reading(line.size, line.step, None), line.place[1]
        columns = [block.columns[role] for role in _TOTAL_IN if role in block.columns]
        for column in columns:
            if reading := self.table.peek(row, column):
                return reading, column.index
        # Merged cells may have pushed a total's number one column to the right.
        beside = self.table.numbers.peek(row, columns[0].index + 1) if is_a_total else None
        return (beside, columns[0].index + 1) if beside else None


def _points(table: Table, rows: list[int]) -> dict[int, str | None]:
    """An empty cell means each point, unless the names then repeat."""
    columns, name = table.layout.with_role(Role.POINT), table.layout.first(Role.NAME)
    if not columns:
        return dict.fromkeys(rows)
    unplaced = Counter(table.text(row, name) for row in rows if not table.has(row, columns[0]))
    carry = max(unplaced.values(), default=0) > 1
    return {row: table.label(row, columns, carry=carry) for row in rows}


def without_totals(layout: Layout, components: Components, *, rows_are_chosen: bool) -> Layout:
    """Skip the totals, and what follows them. Raises a question about a row that is in doubt."""
    skips = {
        row: Skip(RowRole.TOTAL, verdict.reason)
        for totals in components.groups
        for row, verdict in totals.verdicts.items()
        if verdict.is_total
    }
    layout = layout.skipping(skips)
    for totals in components.groups:
        _require_no_doubt(layout, totals)
    reason = "it stands below the totals, which the rows above them already give"
    trailing = (
        row.index
        for totals in components.groups
        for row in totals.trailing
        if row.index not in skips
    )
    layout = layout.skipping(dict.fromkeys(trailing, Skip(RowRole.NOTE, reason)))
    if not rows_are_chosen:
        _require_all_switched_on(layout)
    return layout


def _require_all_switched_on(layout: Layout) -> None:
    """A spreadsheet may have a column that switches its components on and off."""
    for column in layout.in_order(None, that=lambda each: _SWITCH.search(each.title)):
        flags = {row: flag(layout.grid.text(row, column.index)) for row in layout.rows}
        on = [row for row, says_yes in flags.items() if says_yes]
        if column.contents.holds_flags and 0 < len(on) < len(flags):
            choices = [
                layout.choice_of_rows("those with a yes", on),
                layout.choice_of_rows("the others", flags.keys() - on),
                layout.choice_of_rows("all", layout.rows),
            ]
            message = f"Which components count, by {layout.describe(column)}?"
            raise layout.grid.error(column.row, column.index, message, choices)


def _require_no_doubt(layout: Layout, totals: Totals) -> None:
    if totals.trailing and not _are_remarks(totals):
        first = totals.trailing[0].index
        trailing = {row.index for row in totals.trailing}
        choices = [
            layout.choice_of_rows("the budget ends above it", set(layout.rows) - trailing),
            layout.choice_of_rows("all rows are components of one budget", layout.rows),
            layout.choice_of_rows(
                "read a second budget, which starts here", trailing.intersection(layout.rows)
            ),
        ]
        raise ask_about_row(layout, first, "This row follows the totals of the budget.", choices)
    for row in totals.components:
        if (verdict := totals.of(row)).kind is Kind.IN_DOUBT:
            choices = [
                layout.choice_without("it is a total", row.index),
                layout.choice_of_rows("it is a component", layout.rows),
            ]
            message = f'Is "{clipped(row.label)}" a total? {verdict.reason.capitalize()}.'
            raise ask_about_row(layout, row.index, message, choices)


def _are_remarks(totals: Totals) -> bool:
    """Whether a whole budget stands above some rows, and nothing suggests that they are another."""
    is_whole = totals.closely and any(
        each.kind is Kind.EXPANDED for each in totals.verdicts.values()
    )
    return is_whole and not any(
        row.ordinary or row.described or row.is_surely_a_total for row in totals.trailing
    )
