"""The rows that no kind of table reads, and the questions about rows that both kinds raise."""

from collections.abc import Iterable, Sequence

from keycomp.readers.cells.amounts import is_blank, is_measurement
from keycomp.readers.cells.roles import NUMERIC, Role
from keycomp.readers.cells.words import is_a_summary
from keycomp.readers.grid import CellError, Grid, choice
from keycomp.readers.layouts.choice import MOST_CHOICES
from keycomp.readers.tables.layout import Layout, RowRole, Skip
from keycomp.text.phrases import clipped, listed
from keycomp_schemas import ImportOptions
from keycomp_schemas.problem import Choice

_DISPENSABLE = (Role.DATE, Role.DOF, Role.IN_REFERENCE, Role.EXCLUDED, Role.IN_DOE, Role.UNIT)


def rows_not_meant(layout: Layout) -> dict[int, Skip]:
    """What is hidden, struck out or commented out."""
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


def ask_which_section(layout: Layout, names: Sequence[int]) -> CellError:
    """For a table with a part for each point, each under a row with its name."""
    grid, choices = layout.grid, []
    for name, end in list(zip(names, [*names[1:], len(grid.rows)], strict=True))[:MOST_CHOICES]:
        point = clipped(grid.row_text(name))
        if any(name < row < end for row in layout.rows):
            others = (row for row in layout.body if not name < row < end)
            choices.append(layout.choice_without(f"read {point}", others, point=point))
    message = f'"{clipped(grid.row_text(names[0]))}" looks like a point. Give points a column.'
    return ask_about_row(layout, names[0], message, choices)


def require_whole_rows(layout: Layout, options: ImportOptions) -> None:
    """Text that is separated by spaces does not show which cells a short row lacks."""
    doubted = sorted(layout.grid.doubted_rows.intersection(layout.open_rows))
    question = "Is this line a row of the table?"
    ask_whether_they_count(layout, doubted[:1], question, no="it is a note", yes="it is a row")
    short = sorted(layout.grid.short_rows.intersection(layout.rows))
    if lab := layout.first(Role.LAB):
        short = [row for row in short if not is_a_summary(layout.grid.text(row, lab.index))]
    if not short or options.short_rows:
        return
    names = listed(
        [clipped(layout.grid.text(row, 0) or layout.grid.row_text(row), 30) for row in short]
    )
    choices = [
        choice("the last ones are empty", short_rows="left"),
        choice("the first ones are empty", short_rows="right"),
        layout.choice_without("leave out such rows", short),
    ]
    message = (
        f"There are too few numbers for {names}, and spaces do not show which cells are empty. "
        "A dash in each gap would."
    )
    raise ask_about_row(layout, short[0], message, choices)


def ask_about_row(layout: Layout, row: int, message: str, choices: Sequence[Choice]) -> CellError:
    return layout.grid.error(row, layout.grid.filled(row)[0], message, choices)


def ask_whether_they_count(
    layout: Layout, rows: Iterable[int], question: str, *, no: str, yes: str
) -> None:
    """Raise a question about these rows, unless there are none that the user has yet to keep."""
    if doubted := [row for row in rows if row not in layout.kept]:
        choices = [layout.choice_without(no, doubted), layout.choice_with(yes, doubted)]
        raise ask_about_row(layout, doubted[0], question, choices)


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
        choices.append(layout.choice_without(label, [error.row]))
        if 1 < len(alike := _rows_with_such_a_cell(layout, error)) < len(layout.rows):
            label = f"leave out all {len(alike)} rows with such a cell"
            choices.append(layout.choice_without(label, alike))
    for column in layout.with_role(
        *_DISPENSABLE, *([Role.VALUE] if layout.kind == "budget" else [])
    ):
        if column.index == error.column:
            label = f"skip {layout.describe(column)}"
            choices.append(layout.choice_of_columns(label, column.taken_as(None, "")))
    return choices


def _rows_with_such_a_cell(layout: Layout, error: CellError) -> list[int]:
    """The same cell, or in a column of numbers any other that is none."""
    cell = layout.grid.get(error.row, error.column)
    alike = {cell}
    is_of_numbers = any(each.index == error.column for each in layout.with_role(*NUMERIC))
    if is_of_numbers and not is_measurement(cell):
        others = set(layout.cells(error.column, layout.rows))
        alike |= {each for each in others if not (is_blank(each) or is_measurement(each))}
    return layout.rows_holding(error.column, alike)
