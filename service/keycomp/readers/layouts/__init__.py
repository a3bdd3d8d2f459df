"""The role of each row and column. Headings suggest; the cells and their arithmetic decide."""

from collections.abc import Callable
from dataclasses import replace

from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.readers.cells.amounts import looks_like_point
from keycomp.readers.cells.headings import UNCERTAINTIES, Heading
from keycomp.readers.cells.words import named_total
from keycomp.readers.grid import Grid
from keycomp.readers.layouts.columns import read_columns
from keycomp.readers.layouts.frame import Framer, NoTableError
from keycomp.readers.layouts.layout import Layout
from keycomp.readers.layouts.overrides import Overrides
from keycomp.text.warnings import Notices
from keycomp_schemas.files import ImportOptions, TableKind

_OF_BUDGET = (
    "source",
    "name",
    "distribution",
    "type",
    "sensitivity",
    "half_width",
    "divisor",
    "contribution",
    "upper",
)


def framed(
    grid: Grid,
    options: ImportOptions,
    overrides: Overrides,
    read: Callable[[str], Heading],
    limits: Limits,
) -> tuple[Layout, Framer]:
    """Its titles, headings and body, and what the headings suggest."""
    framer, turned = Framer(grid, read), overrides.turned
    if not framer.rows:
        raise NoTableError
    require_few_rows(len(framer.rows), 2, limits)
    if turned is None:
        turned = framer.runs_sideways(bool(options.lab), options.kind == "budget")
    if turned:
        limits.check(
            "max_table_cells", len(grid.rows) * grid.width, "cells", "", "Split the table."
        )
        alone = (row for row in framer.rows[:5] if len(grid.filled(row)) == 1)
        caption = " ".join([grid.caption, *map(grid.row_text, alone)])
        framer = Framer(replace(grid.turn(), caption=caption), read)
    chosen = overrides.chosen_rows(framer.rows)
    layout = framer.frame(chosen[0] if chosen else None, as_it_is=bool(overrides.roles))
    if chosen:
        layout.skipped = dict.fromkeys(
            set(layout.body) - set(chosen), ("skipped", "rows= leaves it out")
        )
    layout.columns, layout.lab = read_columns(layout, read), options.lab
    return layout, framer


def require_few_rows(count: int, to_an_entry: float, limits: Limits) -> None:
    """Before the work on them. Some may be headings, notes or totals."""
    if count > to_an_entry * limits.max_results + 1000:
        limits.check("max_results", count, "rows", "", "Split the table.")


def skip_what_is_not_meant(layout: Layout, notices: Notices, overrides: Overrides) -> None:
    """What is hidden, struck out or commented out. A user who names it gets it all the same."""
    grid = layout.grid
    for column in layout.columns if overrides.roles is None else ():
        struck = (column.row, column.index) in grid.struck
        if struck or column.index in grid.hidden_columns:
            column.role, column.numbers, column.texts = "other", 0, []
            where, why = grid.column_name(column.index), "struck out" if struck else "hidden"
            notices.warn("hidden_column", f"The {where} is {why}, so it is skipped.")
    numbers = {c.index for c in layout.columns if c.numeric and c.role != "other"}
    for row in layout.body if overrides.rows is None else ():
        first = grid.get(row, 0)
        if row in grid.hidden_rows:
            layout.skipped[row] = "skipped", "it is hidden, or filtered out"
        elif (
            isinstance(first, str)
            and first.startswith("#")
            and grid.separator
            and not first[1:2].isdigit()
        ):
            if first.rstrip("!?") == first or " " in first:
                layout.skipped[row] = "skipped", "it is commented out with #"
        elif grid.struck and (filled := grid.filled(row)):
            own = [column for column in filled if column in numbers] or filled
            if (
                all((row, column) in grid.struck for column in own)
                or (row, filled[0]) in grid.struck
            ):
                layout.skipped[row] = "skipped", "it is struck out"


def kind_of(layout: Layout, is_participants: bool) -> TableKind:
    stated, values = layout.with_role(*UNCERTAINTIES), layout.with_role("value")
    if layout.with_role("lab", "quantity") or any(column.has_pairs for column in values):
        return "comparison"
    own_result = is_participants and values and not layout.with_role("source", "name")
    if not own_result and any(
        c.role != "half_width" or not c.loose for c in layout.with_role(*_OF_BUDGET)
    ):
        return "budget"
    if is_participants:
        return "comparison"
    names = next((c for c in layout.columns if len(c.texts) > c.numbers), None)
    if names is None or names.role == "date" or all(map(looks_like_point, names.texts)):
        return "comparison"
    totals = any(
        (total := named_total(text)) and total[1] and total[0] != "count" for text in names.texts
    )
    if not values and (totals or names.role == "label"):
        return "budget"
    if names.role in ("point", "setting") or len(values) > 1 or (not names.title and stated):
        return "comparison"
    if stated and not values and not any(column.numeric for column in layout.with_role(None)):
        return "budget"
    raise InputError(
        "The rows may be laboratories or components. Set kind=budget or",
        parameter="kind",
        suggested="comparison",
    )
