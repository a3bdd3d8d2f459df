"""The totals among a budget's rows, and the questions about rows that may be no components."""

import re
from bisect import bisect

from keycomp.readers.cells.headings import fold
from keycomp.readers.cells.roles import Role
from keycomp.readers.cells.words import flag
from keycomp.readers.layouts.budgets.components import Components
from keycomp.readers.layouts.budgets.sums import Row, Sum
from keycomp.readers.layouts.budgets.totals import Totals
from keycomp.readers.layouts.budgets.verdicts import Kind, bare_tail
from keycomp.readers.layouts.choice import MOST_CHOICES
from keycomp.readers.layouts.rows.questions import ask_about_row, ask_whether_they_count
from keycomp.readers.layouts.rows.subheadings import (
    require_no_budget_in_each_part,
    require_that_all_parts_count,
)
from keycomp.readers.tables.layout import SAMPLE_ROWS, Layout, RowRole, Skip
from keycomp.text.phrases import clipped
from keycomp_schemas.problem import Choice

_NO_UNCERTAINTY = re.compile(
    r"(confidence|coverage) (level|probability)|level of confidence|correlation( coefficient)?"
    r"|covariance( term)?|number of \w+|requirement|(test )?uncertainty ratio|specification "
    r"limit|target( uncertainty)?"
)
_LEFT_OUT = re.compile(
    r"(?:.*\()?(?:not (?:included|counted|used)|excluded|omitted|for information"
    r"|(?:already )?included (?:above|below|in)\b|already in\b)",
    re.I,
)
_SWITCH = re.compile(r"[ie][nx]clu|\bused?\b|active|appli|enable|consider|omit|ignor", re.I)
# These may name the uncertainty of the value too, so their size decides.
_THE_VALUE = re.compile(r"(nominal|measured|mean|average|reported)( value)?|value|result|estimate")
_VALUE_OVER_UNCERTAINTY = 30
_MOST_DESCRIBING = 4
_ONE_BUDGET = "all rows are components of one budget"


def without_totals(layout: Layout, components: Components) -> Layout:
    """Skip the totals, and what follows them. Raises a question about a row that is in doubt."""
    for totals in components.groups:
        verdicts = totals.verdicts.items()
        layout = layout.skipping(
            {row: Skip(RowRole.TOTAL, each.reason) for row, each in verdicts if each.is_total}
        )
    for totals in components.groups:
        _require_one_budget(layout, totals)
        _require_only_uncertainties(layout, totals)
        _require_no_doubted_total(layout, totals)
        layout = _without_trailing_rows(layout, totals)
    _require_all_switched_on(layout)
    if not components.reproduced:
        _require_none_left_out_by_a_remark(layout)
        require_that_all_parts_count(layout)
        require_no_budget_in_each_part(layout)
    _require_names(layout, components)
    return layout


def _require_names(layout: Layout, components: Components) -> None:
    name = layout.first(Role.NAME)
    if name is None:
        return
    nameless = (
        row
        for row, cell in zip(layout.rows, layout.cells(name.index, layout.rows), strict=True)
        if cell is None and any(components.lines[row])
        if row == layout.rows[0] or not says_more_than_a_total(layout, row)
    )
    question, no, yes = "This row has no name.", "such rows are totals", "they are components"
    ask_whether_they_count(layout, nameless, question, no=no, yes=yes)


def says_more_than_a_total(layout: Layout, row: int) -> bool:
    """Whether a row with no name is plainly a further part of the component above."""
    described = layout.with_role(Role.TYPE, Role.DISTRIBUTION)[:_MOST_DESCRIBING]
    has_words = any(layout.grid.get(row, each.index) is not None for each in described)
    return has_words or layout.first(Role.SENSITIVITY) is not None


def _require_all_switched_on(layout: Layout) -> None:
    """A spreadsheet may have a column that switches its components on and off."""
    for column in layout.in_order(None, that=lambda each: _SWITCH.search(each.title)):
        flags = {row: flag(layout.grid.text(row, column.index)) for row in layout.open_rows}
        on = [row for row, says_yes in flags.items() if says_yes]
        if column.contents.holds_flags and 0 < len(on) < len(flags):
            choices = [
                layout.choice_without("those with a yes", flags.keys() - on),
                layout.choice_without("the others", on),
                layout.choice_with("all", on),
            ]
            message = f"Which components count, by {layout.describe(column)}?"
            raise layout.grid.error(column.row, column.index, message, choices)


def _require_none_left_out_by_a_remark(layout: Layout) -> None:
    for column in layout.in_order(None, Role.NAME, that=lambda each: each.contents.is_wordy):
        cells = set(layout.cells(column.index, layout.rows))
        ask_whether_they_count(
            layout,
            layout.rows_holding(
                column.index, {each for each in cells if _LEFT_OUT.match(str(each)[:200])}
            ),
            f"The remark in {layout.describe(column)} may say that this component does not count.",
            no="leave out such rows",
            yes="all count",
        )


def _require_only_uncertainties(layout: Layout, totals: Totals) -> None:
    """Unless a total vouches for it, a row such as "Confidence level" is no component."""
    rows = [] if totals.closely else totals.components
    for row in (row for row in rows[:SAMPLE_ROWS] if _states_something_else(layout, row, rows)):
        question = f'Is "{clipped(row.label)}" an uncertainty?'
        ask_whether_they_count(
            layout, [row.index], question, no="it is none, so leave it out", yes="it is a component"
        )


def _is_labelled_below(layout: Layout, row: Row, first: Row) -> bool:
    """As "Version: | 2" is, after an empty row, where the components have no colon."""
    has_a_colon = row.label.endswith(":") and not first.label.endswith(":")
    return has_a_colon and not all(map(layout.grid.filled, range(first.index, row.index)))


def _states_something_else(layout: Layout, row: Row, rows: list[Row]) -> bool:
    name = fold(row.label).casefold()
    if _is_labelled_below(layout, row, rows[0]):
        return True
    if not _THE_VALUE.fullmatch(name):
        return bool(_NO_UNCERTAINTY.fullmatch(name))
    others = [each.sizes[0][0] for each in rows if each is not row]
    return bool(others) and row.sizes[0][0] > _VALUE_OVER_UNCERTAINTY * max(others)


def _require_one_budget(layout: Layout, totals: Totals) -> None:
    """The same total twice closes two budgets, unless the second takes up the first."""
    closing = [row for row in totals.rows if _is_a_whole_total(totals, row)]
    ends = [row.index for row in closing if row.label == closing[-1].label]
    if len(ends) < 2 or _is_of_all_rows(totals, closing[-1]):
        return
    parts = _parts_ending_at(layout, ends)
    if len(parts) > 1 and not layout.kept >= set(layout.rows):
        choices = [_only(layout, part) for part in parts[: MOST_CHOICES - 1]]
        choices.append(layout.choice_with(_ONE_BUDGET, layout.rows))
        raise ask_about_row(layout, parts[1][0], "A second budget starts here.", choices)


def _parts_ending_at(layout: Layout, ends: list[int]) -> list[list[int]]:
    parts: dict[int, list[int]] = {}
    for row in layout.rows:
        parts.setdefault(bisect(ends, row), []).append(row)
    return list(parts.values())


def _only(layout: Layout, part: list[int]) -> Choice:
    """The totals below a part stay with it, up to the next component."""
    end = next((row for row in layout.rows if row > part[-1]), layout.body[-1] + 1)
    label = f"read the budget from {layout.grid.row_name(part[0]).lower()}"
    return layout.choice_without(label, (row for row in layout.body if not part[0] <= row < end))


def _is_of_all_rows(totals: Totals, total: Row) -> bool:
    covered, components = totals.of(total).covers, totals.components
    names_differ = len({row.label for row in components}) == len(components)
    return bool(totals.reproduced and covered and covered.count == len(components) and names_differ)


def _is_a_whole_total(totals: Totals, row: Row) -> bool:
    is_a_part = re.search(r"sub|\btype", row.label, re.I)
    return row.is_surely_a_total and totals.of(row).kind is Kind.TOTAL and not is_a_part


def _require_no_doubted_total(layout: Layout, totals: Totals) -> None:
    ask_whether_they_count(
        layout,
        (row.index for row in bare_tail([] if totals.closely else totals.components)),
        "From this row on, the budget says less of each, as it would of totals.",
        no="they are totals",
        yes="they are components",
    )
    for row in totals.components:
        if (verdict := totals.of(row)).kind is Kind.IN_DOUBT:
            question = f'Is "{clipped(row.label)}" a total? {verdict.reason.capitalize()}.'
            ask_whether_they_count(
                layout, [row.index], question, no="it is a total", yes="it is a component"
            )


def _without_trailing_rows(layout: Layout, totals: Totals) -> Layout:
    trailing = [row.index for row in totals.trailing if row.index not in layout.skipped]
    if not trailing or _are_remarks(totals):
        reason = "it stands below the totals, which the rows above them already give"
        return layout.skipping(dict.fromkeys(trailing, Skip(RowRole.NOTE, reason)))
    above = (row.index for row in totals.rows if row.index < trailing[0])
    choices = [
        layout.choice_without("the budget ends above it", (row.index for row in totals.trailing)),
        layout.choice_with(_ONE_BUDGET, trailing),
        layout.choice_without("read a second budget, which starts here", above),
    ]
    raise ask_about_row(layout, trailing[0], "This row follows the totals of the budget.", choices)


def _are_remarks(totals: Totals) -> bool:
    """Whether a whole budget stands above some rows, and nothing suggests that they are another."""
    is_whole = totals.closely and totals.is_expanded
    rows = totals.trailing
    has_components = any(row.ordinary or row.described or row.is_surely_a_total for row in rows)
    return is_whole and not has_components and not _have_their_own_total(rows[:SAMPLE_ROWS])


def _have_their_own_total(rows: list[Row]) -> bool:
    fits = (
        Sum.of(rows[:end], len(row.sizes)).chance(row) for end, row in enumerate(rows) if end > 1
    )
    return any(chance is not None for chance in fits)
