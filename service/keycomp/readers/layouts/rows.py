"""The rows that no kind of table reads, and the questions about rows that both kinds raise."""

from collections.abc import Sequence

from keycomp.readers.cells.amounts import is_bare_number, is_blank
from keycomp.readers.cells.roles import MEASURED, Role
from keycomp.readers.cells.words import named_total
from keycomp.readers.grid import CellError, Grid, choice
from keycomp.readers.layouts.choice import MOST_CHOICES
from keycomp.readers.layouts.frame import Sheet
from keycomp.readers.tables.layout import Layout, RowRole, Skip
from keycomp.text.phrases import clipped, listed
from keycomp.text.units import is_unit
from keycomp_schemas import ImportOptions
from keycomp_schemas.problem import Choice

_DISPENSABLE = (Role.DATE, Role.DOF, Role.IN_REFERENCE, Role.EXCLUDED, Role.IN_DOE, Role.UNIT)


def rows_not_meant(layout: Layout) -> dict[int, Skip]:
    """What is hidden, struck out or commented out. A user who names it gets it all the same."""
    reasons = dict.fromkeys(_struck_rows(layout), "it is struck out")
    reasons |= dict.fromkeys(_comments(layout), "it is commented out with #")
    reasons |= dict.fromkeys(layout.grid.hidden_rows, "it is hidden, or filtered out")
    return {row: Skip(RowRole.SKIPPED, reasons[row]) for row in layout.body if row in reasons}


def _struck_rows(layout: Layout) -> set[int]:
    grid = layout.grid
    numbers = {c.index for c in layout.columns if c.contents.is_numeric and not c.is_aside}
    return {row for row in dict(grid.struck) if _is_struck(grid, row, numbers)}


def _comments(layout: Layout) -> list[int]:
    if not layout.grid.separator:
        return []
    firsts = zip(layout.body, layout.cells(0, layout.body), strict=True)
    return [
        row for row, cell in firsts if type(cell) is str and cell[0] == "#" and _is_comment(cell)
    ]


def _is_struck(grid: Grid, row: int, numbers: set[int]) -> bool:
    """Whether its name is struck out, or all its numbers are."""
    filled = grid.filled(row) if row < len(grid.rows) else []
    telling = [column for column in filled if column in numbers] or filled
    return bool(filled) and (
        (row, filled[0]) in grid.struck or all((row, c) in grid.struck for c in telling)
    )


def _is_comment(text: str) -> bool:
    """#1 is a name, and #REF! an error."""
    return not text[1:2].isdigit() and (text.rstrip("!?") == text or " " in text)


def require_one_table(layout: Layout, sheet: Sheet) -> None:
    numeric = (c.index for c in layout.columns if any(map(is_bare_number, c.contents.cells[:1])))
    doubtful = layout.rows_without_a_number(next(numeric, 0), layout.body)
    starts = [row for row in doubtful if _starts_a_table(layout, sheet, row)]
    if starts:
        raise ask_about_row(
            layout, starts[0], "A second table starts here.", _tables(layout, starts)
        )


def _tables(layout: Layout, starts: Sequence[int]) -> list[Choice]:
    parts = parts_between(layout.body, starts)
    choices = [
        layout.choice_of_rows(f"read the table from {layout.grid.row_name(part[0]).lower()}", part)
        for part in parts[: MOST_CHOICES - 1]
    ]
    if all(_repeats_the_headings(layout, row) for row in starts):
        whole = [row for part in parts for row in part]
        choices.append(layout.choice_of_rows("the table goes on, under its headings again", whole))
    return choices


def _starts_a_table(layout: Layout, sheet: Sheet, row: int) -> bool:
    grid = layout.grid
    if sheet.has_numbers(row) or sheet.width(row) < 2:
        return False
    if _repeats_the_headings(layout, row) or _holds_only_units(grid, row):
        return True
    # A total that is not filled in yet has a heading's words, but in the column of names.
    names = (grid.text(row, each.index) for each in layout.columns if each.contents.is_wordy)
    return _is_mostly_headings(sheet, row) and not any(map(named_total, names))


def _repeats_the_headings(layout: Layout, row: int) -> bool:
    return any(layout.grid.rows[row] == layout.grid.rows[each] for each in layout.header)


def _holds_only_units(grid: Grid, row: int) -> bool:
    texts = (grid.text(row, column) for column in grid.filled(row))
    return all(is_unit(text) and not is_blank(text) for text in texts)


def _is_mostly_headings(sheet: Sheet, row: int) -> bool:
    sure = [each.role for each in sheet.headings(row).values() if each.role and not each.loose]
    return len(sure) > max(1, sheet.width(row) / 2) and not set(sure).isdisjoint(MEASURED)


def parts_between(rows: Sequence[int], dividers: Sequence[int]) -> list[list[int]]:
    """The runs of rows that the dividers leave."""
    parts: list[list[int]] = [[]]
    dividing = set(dividers)
    for row in rows:
        if row in dividing:
            parts.append([])
        else:
            parts[-1].append(row)
    return [part for part in parts if part]


def ask_which_section(layout: Layout, names: Sequence[int], rows: Sequence[int]) -> CellError:
    """For a table with a part for each point, each under a row with its name."""
    grid, choices = layout.grid, []
    for name, end in list(zip(names, [*names[1:], len(grid.rows)], strict=True))[:MOST_CHOICES]:
        point = clipped(grid.row_text(name))
        if part := [row for row in rows if name < row < end]:
            choices.append(layout.choice_of_rows(f"read {point}", part, point=point))
    message = f'"{clipped(grid.row_text(names[0]))}" looks like a point. Give points a column.'
    return ask_about_row(layout, names[0], message, choices)


def require_whole_rows(layout: Layout, options: ImportOptions) -> None:
    """Text that is separated by spaces does not show which cells a short row lacks."""
    short = sorted(layout.grid.short_rows.intersection(layout.rows))
    if not short or options.short_rows:
        return
    names = listed([clipped(layout.grid.text(row, 0), 30) for row in short])
    choices = [
        choice("the last ones are empty", short_rows="left"),
        choice("the first ones are empty", short_rows="right"),
        layout.choice_of_rows("leave out such rows", set(layout.rows).difference(short)),
    ]
    message = (
        f"There are too few numbers for {names}, and spaces do not show which cells are empty. "
        "A dash in each gap would."
    )
    raise ask_about_row(layout, short[0], message, choices)


def ask_about_row(layout: Layout, row: int, message: str, choices: Sequence[Choice]) -> CellError:
    return layout.grid.error(row, layout.grid.filled(row)[0], message, choices)


def require_headings_over_commas(layout: Layout) -> None:
    """Numbers past the last heading of a CSV file may be the ends of decimal commas."""
    grid = layout.grid
    last_headed = max((grid.filled(row)[-1] for row in layout.header), default=grid.width)
    extra = [c for c in layout.columns if c.index > last_headed and c.contents.number_count]
    if grid.separator != "," or not extra:
        return
    row = next(row for row in layout.body if grid.get(row, extra[0].index) is not None)
    message = (
        "This row has more cells than there are headings. If its commas are decimal marks, quote "
        "the numbers or separate the cells with semicolons."
    )
    skipped = (column.taken_as(None, "") for column in extra)
    as_it_is = layout.choice_of_columns("if they are not, skip the further cells", *skipped)
    raise grid.error(row, extra[0].index, message, [as_it_is])


def ways_round(layout: Layout, error: CellError) -> list[Choice]:
    """For a cell that cannot be read: leave out its row, or a column that is not needed."""
    choices = []
    if error.row in layout.rows and len(layout.rows) > 1:
        label = f"correct the file, or leave out {layout.grid.row_name(error.row).lower()}"
        choices.append(layout.choice_without(label, error.row))
    for column in layout.with_role(
        *_DISPENSABLE, *([Role.VALUE] if layout.kind == "budget" else [])
    ):
        if column.index == error.column:
            label = f"skip {layout.describe(column)}"
            choices.append(layout.choice_of_columns(label, column.taken_as(None, "")))
    return choices
