"""The roles of a budget's rows, and the checks of its totals."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cache

from keycomp.readers.cells.amounts import damage, has_bare_number, is_measurement, looks_like_point
from keycomp.readers.cells.headings import coverage_factor_in
from keycomp.readers.cells.numbers import Reading
from keycomp.readers.cells.words import evaluation_type, named_total, sounds_like_component
from keycomp.readers.layouts.blocks import Block, form_blocks
from keycomp.readers.layouts.budgets.columns import STATED, require_no_hidden_factor
from keycomp.readers.layouts.budgets.lines import Line, Lines, read_lines
from keycomp.readers.layouts.budgets.sums import Row
from keycomp.readers.layouts.budgets.totals import Totals, find_totals
from keycomp.readers.layouts.layout import NUMERIC, Column
from keycomp.readers.layouts.table import Table
from keycomp.text.phrases import clipped

_FACTOR_ROW = re.compile(
    r"divisor|c_?i|[vν]_?i|sensitivity coefficient|dist(ribution|\.)?", re.IGNORECASE
)
# Where a total stands, in order of preference.
_TOTAL_IN = ("contribution", "product", "u", "U", "half_width", "type_b", "type_a", "upper")


@dataclass
class Components:
    blocks: list[Block]
    lines: Lines
    unit: str | None
    points: dict[int, str | None]
    """By row, from the columns of points."""
    groups: list[tuple[list[Row], Totals]]

    @property
    def reproduced(self) -> bool | None:
        verdicts = {totals.reproduced for _, totals in self.groups} - {None}
        return all(verdicts) if verdicts else None


def settle_components(table: Table, unknown: list[Column] | None, rows_chosen: bool) -> Components:
    """`unknown` is None if the user has chosen the columns."""
    layout = table.layout
    if not rows_chosen:
        _skip_notes(table)
    found = (
        _trial(table, True, rows_chosen)
        if unknown is None
        else _best_trial(table, unknown, rows_chosen)
    )
    for _, totals in found.groups if not rows_chosen else ():
        for row in totals.covers:
            layout.skipped[row] = "total", "it is a total, not a component"
    for _, totals in found.groups if not rows_chosen else ():
        _require_no_doubt(table, totals)
    if unknown and not found.reproduced and not layout.first("contribution"):
        require_no_hidden_factor(table, unknown)
    return found


def _skip_notes(table: Table) -> None:
    layout, grid = table.layout, table.grid
    numeric = {
        column.index for column in layout.columns if column.role in NUMERIC or column.numeric
    }
    name, sections = layout.first("name"), []
    for row in layout.rows:
        own = [
            grid.get(row, c)
            for c in grid.filled(row)
            if c in numeric and (not name or c != name.index)
        ]
        if has_bare_number(own) or any(map(is_measurement, own)) or any(map(damage, own)):
            continue
        if not any(
            table.has(row, c) and table.text(row, c)[:1].isdigit()
            for c in layout.with_role(*STATED)[:50]
        ):
            layout.skipped[row] = "note", "it has no uncertainty"
            if (
                len(grid.filled(row)) == 1
                and looks_like_point(grid.row_text(row))
                and len(grid.row_text(row)) < 20
            ):
                sections.append(row)
    names = [table.text(row, name) for row in layout.rows[:50]]
    if name and sum(bool(_FACTOR_ROW.fullmatch(text)) for text in names) > 1:
        message = (
            "The rows hold divisors and sensitivities, so the components may run across. "
            "Give each a row, or name the rows by number, as in"
        )
        raise grid.error(
            name.row, name.index, f"{message} columns=1:name,2:half_width,3:divisor", "columns"
        )
    if len(sections) > 1:
        first = [
            row
            for row in layout.rows
            if row < sections[1] and not named_total(table.text(row, name))
        ]
        message = "The table has a part for each of several points. Read one at a time:"
        raise layout.ask_rows(sections[1], message, first)


def _best_trial(table: Table, unknown: list[Column], rows_chosen: bool) -> Components:
    """The reading that the headings suggest, unless only another gives the printed total."""
    layout = table.layout
    vague = layout.with_role("uncertainty")
    factor = table.options.coverage_factor or table.factor_in_title or layout.first("k", "divisor")
    for column in vague:
        column.role = "U"
    trials: list[tuple[list[Column], str]] = []
    if vague and not factor and not any(column.factor for column in vague):
        trials = [(vague, "u"), (vague, "half_width")]
    if not layout.with_role(*STATED):
        trials = [([column], "u") for column in unknown[:8]]
    elif layout.first("sensitivity"):
        printed = layout.with_role("contribution")
        trials.append(
            (printed, "product") if printed else (vague or layout.with_role("u"), "contribution")
        )
    if layout.with_role(*STATED) and not layout.first("contribution"):
        if not layout.first("sensitivity"):
            trials += [([column], "sensitivity") for column in unknown[:4]]
        trials += [([column], "contribution") for column in unknown[:4]]

    first = _trial(table, False, rows_chosen) if layout.with_role(*STATED) else None
    unread = first is None or all(
        not line or line.problem for own in first.lines.values() for line in own
    )
    if first and (first.reproduced or (first.reproduced is None and not unread)):
        return first
    for columns, role in trials if len(layout.body) <= 2000 else ():
        before = [column.role for column in columns]
        for column in columns:
            column.role = role
        found = _trial(table, False, rows_chosen) if columns else None
        # A sum cannot tell standard from expanded uncertainties, but its name or its double can.
        vouched = found and all(
            t.grand and (t.grand.named or t.expanded) and len(rows) - len(t.covers) > 1
            for rows, t in found.groups
        )
        closely = found and all(totals.closely for _, totals in found.groups if totals.grand)
        if found and found.reproduced and closely and (vouched or not unread):
            where = layout.grid.column_name(columns[0].index)
            message = f"The printed total shows that {where} holds the {role}."
            table.notices.warn("role_inferred", message)
            return found
        for column, old in zip(columns, before, strict=True):
            column.role = old
    if first is None:
        guess = (unknown or layout.with_role("value") or layout.columns)[-1]
        message = (
            "There is no column of uncertainties. Head it u, U (k=2) or Half-width, or say which:"
        )
        raise layout.ask_columns(guess, message, {guess.index: "u"})
    return first


def _trial(table: Table, columns_chosen: bool, rows_chosen: bool) -> Components:
    layout = table.layout
    blocks = form_blocks(layout, columns_chosen)
    for block in blocks:
        if block.columns.keys().isdisjoint(STATED):
            message = "These columns have no uncertainties with them. Say which to read:"
            raise layout.ask_columns(
                block.first, message, {c.index: None for c in block.columns.values()}
            )
    name = layout.first("name")
    named, ordinary = cache(named_total), cache(sounds_like_component)
    rows = layout.rows
    if rows_chosen:
        # The totals that the user left out are still checked.
        rows = [r for r in layout.body if r not in layout.skipped or named(table.text(r, name))]
    lines, unit = read_lines(table, blocks, rows)
    points = _points(table, rows)
    telling = layout.with_role("type", "distribution", "sensitivity", "divisor")[:8]
    if layout.first("contribution"):
        telling += layout.with_role("u", "U", "half_width")[:4]
    kinds = layout.with_role("type", "distribution")[:2]
    groups: dict[str | None, list[Row]] = {}
    for row in rows:
        label = table.text(row, name)
        words = [label] if label else [c for c in table.grid.rows[row][:20] if isinstance(c, str)]
        total = next(filter(None, map(named, words)), None)
        if rows_chosen:
            total = total and (total[0], True) if row in layout.skipped else None
        printed = [
            _printed(table, row, *each, bool(total and (total[1] or total[0] == "expanded")))
            for each in zip(blocks, lines[row], strict=True)
        ]
        if not total and not any(printed):
            continue
        groups.setdefault(points[row], []).append(
            Row(
                row,
                label,
                [(line.size, line.step) if line else (0.0, 0.0) for line in lines[row]],
                printed,
                frozenset(column.index for column in telling if table.has(row, column)),
                next(filter(None, (evaluation_type(table.text(row, c)) for c in kinds)), None),
                total,
                bool(label) and ordinary(label),
            )
        )
    if None in groups and len(groups) > 1:
        # Rows with no point count at each, so no one point's rows add up to its total.
        groups = {
            point: [row for row in own if row.named and row.named[1]]
            for point, own in groups.items()
        }
    totals = [
        (own, find_totals(own, len(blocks), by_sums=not rows_chosen)) for own in groups.values()
    ]
    return Components(blocks, lines, unit, points, totals)


def _points(table: Table, rows: list[int]) -> dict[int, str | None]:
    """An empty cell means each point, unless the names then repeat."""
    columns, name = table.layout.with_role("point"), table.layout.first("name")
    if not columns:
        return dict.fromkeys(rows)
    unplaced = Counter(table.text(row, name) for row in rows if not table.has(row, columns[0]))
    carry = max(unplaced.values(), default=0) > 1
    return {row: table.label(row, columns, carry=carry) for row in rows}


def _printed(
    table: Table, row: int, block: Block, line: Line | None, named: bool
) -> tuple[Reading, int] | None:
    if (
        line
        and not line.problem
        and not (named and "coverage_factor" in line.entry)
        and "half_width" not in line.entry
    ):
        return Reading(line.size, line.step, None), line.place[1]
    places = [block.columns[role].index for role in _TOTAL_IN if role in block.columns]
    # Merged cells may have pushed a total's number one column to the right.
    for index in [*places, *([places[0] + 1] * named)]:
        if found := table.numbers.peek(row, index):
            return found, index
    return None


def _require_no_doubt(table: Table, totals: Totals) -> None:
    layout = table.layout
    if row := totals.stray:
        message = (
            "This row follows the expanded uncertainty, so it may start another budget. To "
            "read the first, set"
        )
        raise layout.ask_rows(
            row.index, message, [each for each in layout.rows if each < row.index]
        )
    if row := totals.doubtful:
        raise layout.ask_rows(
            row.index,
            f'"{clipped(row.label)}" may be a total or a component. If it is a component, set '
            f"{layout.rows_option(layout.rows)}. If it is a total, set",
            [each for each in layout.rows if each != row.index],
        )


def check_totals(table: Table, rows: list[Row], totals: Totals) -> None:
    layout = table.layout
    factors = next(
        (
            row
            for row in rows
            if row.index in totals.counts and row.label.lower().startswith(("k", "cover"))
        ),
        None,
    )
    for row in rows:
        covered = totals.covers.get(row.index)
        for point, found in enumerate(row.printed if covered else ()):
            if not covered or found is None or not covered.terms[point][0]:
                continue
            printed, column = found
            low = high = 1.0
            if row.index in totals.expanded:
                beside = factors and factors.printed[point]
                k = coverage_factor_in(row.label) or (beside and beside[0].value)
                # With no k, it may be Student's t; and a k of 2.0 may be 1.96.
                low, high = (0.97 * k, 1.03 * k) if k else (1.96, 2.6)
                factor = k or 2.0
            else:
                own = next((c for c in layout.columns if c.index == column and c.role == "U"), None)
                summed = own and (own.factor or table.options.coverage_factor)
                low = high = factor = (
                    summed if summed and abs(covered.miss(point, printed)) > 1 else 1.0
                )
            agrees = (
                covered.miss(point, printed, low) <= 1 and covered.miss(point, printed, high) >= -1
            )
            what = "the total of its components"
            table.check(
                (row.index, column), printed.value, factor * covered.root(point), agrees, what
            )
