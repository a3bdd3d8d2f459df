"""What a layout must have before its results can be read, and what it may go without."""

from collections.abc import Sequence

from keycomp.readers.cells.amounts import looks_like_point
from keycomp.readers.cells.roles import INDIRECT, TYPES, Role
from keycomp.readers.entries.result_numbers import STATED, value_column
from keycomp.readers.grid import CellError, naming_the_participant
from keycomp.readers.layouts.common.contradictions import NO_NUMBERS
from keycomp.readers.tables.blocks import Block
from keycomp.readers.tables.layout import Layout
from keycomp.readers.tables.table import Table
from keycomp.text.phrases import at, clipped


def has_values_alone(table: Table, blocks: Sequence[Block]) -> bool:
    """Whether no result has an uncertainty. Refuses a block that lacks what the others have."""
    layout = table.layout
    for block in blocks or [Block()]:
        if value_column(block) is None:
            raise _lacking(layout, block, f"values{at(block.label)}. Head it Value")
    bare = [block for block in blocks if not _has_uncertainties(layout, block)]
    if bare and (len(bare) < len(blocks) or _has_traces_of_uncertainties(layout)):
        what = f"uncertainties{at(bare[0].label)}. Head it u or U (k=2)"
        raise _lacking(layout, bare[0], what)
    if bare:
        table.notices.warn(
            "no_uncertainty",
            "The table has no uncertainties. Its results can be scored, as by algorithm_a, but "
            "not weighted.",
        )
    return bool(bare)


def _has_traces_of_uncertainties(layout: Layout) -> bool:
    unreadable = (column for column in layout.columns if column.reason == NO_NUMBERS)
    has_a_factor = any(column.factor for column in layout.with_role(Role.VALUE))
    return (
        any(unreadable) or has_a_factor or layout.first(*STATED, Role.FACTOR, Role.DOF) is not None
    )


def _has_uncertainties(layout: Layout, block: Block) -> bool:
    roles, value = set(block.columns), value_column(block)
    if roles & {Role.STANDARD, Role.EXPANDED, Role.UPPER, *INDIRECT} or roles >= set(TYPES):
        return True
    return layout.first(Role.QUANTITY) is not None or bool(value and value.contents.has_pairs)


def _lacking(layout: Layout, block: Block, what: str) -> CellError:
    column = block.first if block.columns else layout.columns[0]
    own = [each for each in block.columns.values() if layout.count(each.role) > 1]
    choices = [
        layout.choice_of_columns(
            f"{layout.describe(each)} is all of u", each.taken_as(Role.STANDARD, "")
        )
        for role, each in block.columns.items()
        if role in TYPES and Role.VALUE in block.columns
    ]
    if own:
        skipped = (each.taken_as(None, "") for each in own)
        choices.append(layout.choice_of_columns("skip these columns", *skipped))
    message = f"There is no column of {what}, or name it in columns."
    if wordy := next((each for each in layout.columns if each.reason == NO_NUMBERS), None):
        first = clipped(wordy.contents.texts[0])
        message += f' In {layout.describe(wordy)}, "{first}" is not a number.'
    error = layout.grid.error(column.row, column.index, message, choices)
    error.faults[0].parameter = "columns"
    return error


def rows_need_names(table: Table, blocks: Sequence[Block]) -> bool:
    """Whether each row is a laboratory with no name. Asks for that of one participant's table."""
    layout, labels = table.layout, [block.label or "" for block in blocks]
    if layout.first(Role.LAB) or layout.lab or layout.role_of_sections is Role.LAB:
        return False
    if len(labels) > 1 and not any(map(looks_like_point, labels)):
        return False
    first = layout.columns[0]
    if len(layout.rows) > 1 and not layout.first(Role.POINT, Role.ARTEFACT, Role.DATE):
        message = "No column names the laboratories, so each is named by its row."
        table.notices.warn("names_assumed", message)
        return True
    choices = [naming_the_participant()]
    if first.role in (None, Role.POINT, Role.ARTEFACT) and not first.contents.holds_points:
        as_lab = first.taken_as(Role.LAB, "")
        choices.append(layout.choice_of_columns(f"{layout.describe(first)} names them", as_lab))
    raise layout.grid.error(first.row, first.index, "No column is headed Laboratory.", choices)
