"""The rules that hold for results and budgets alike."""

from collections.abc import Sequence
from dataclasses import replace

from keycomp.readers.cells.amounts import is_bare_number
from keycomp.readers.cells.roles import ASIDE, MEASURED, NUMERIC, UNCERTAINTIES, Role
from keycomp.readers.grid import as_text
from keycomp.readers.layouts.evidence import Evidence, Finding, Proposal, Support, settled
from keycomp.readers.layouts.frame import may_be_shifted
from keycomp.readers.tables.blocks import Block, form_blocks
from keycomp.readers.tables.contents import Contents
from keycomp.readers.tables.layout import Column, Layout
from keycomp.text.units import is_unit, power_in, unit_of

NO_NUMBERS = "it holds no numbers"


def hidden_columns(layout: Layout, evidence: Evidence) -> Finding | None:
    grid, unseen = layout.grid, []
    for column in layout.columns:
        struck = (column.row, column.index) in grid.struck
        if struck or column.index in grid.hidden_columns:
            reason = "it is struck out" if struck else "it is hidden"
            unseen.append(
                column.taken_as(Role.OTHER, reason, contents=Contents(), warning="hidden_column")
            )
    return settled(unseen)


def headings_that_the_cells_contradict(layout: Layout, evidence: Evidence) -> Finding | None:
    return settled([each for column in layout.columns if (each := _contradicted(column))])


def _contradicted(column: Column) -> Column | None:
    contents = column.contents
    wants_numbers = column.role in NUMERIC or (column.role is Role.DOF and column.loose)
    if wants_numbers and contents.has_only_words:
        return column.taken_as(None, NO_NUMBERS)
    if (
        column.role in (Role.DOF, Role.FACTOR, Role.COUNT)
        and column.unit
        and unit_of(column.unit).powers
    ):
        return column.taken_as(
            None, f"a number in {column.unit} is no count or factor", headed=False
        )
    # Components may be numbered, but not in fractions.
    if (
        column.role in (Role.SOURCE, Role.LABEL)
        and contents.cells
        and not (contents.texts or contents.is_whole)
    ):
        role = Role.UNCERTAINTY if "unc" in column.title.lower() else None
        return column.taken_as(role, "it holds numbers, and no names")
    return None


def columns_of_units(layout: Layout, evidence: Evidence) -> Finding | None:
    later = [
        column for column in layout.with_role(None, Role.REMARK) if column is not layout.columns[0]
    ]
    if units := [column for column in later if column.contents.holds_units]:
        return settled([column.inferred_as(Role.UNIT, "it holds units") for column in units])
    for column in later:
        texts = [as_text(cell) for cell in column.contents.cells]
        if column.contents.is_numeric and all(map(is_unit, texts)):
            proposals = [
                Proposal([column.taken_as(Role.UNIT, "")], Support.LIKELY, "they are the unit"),
                Proposal([column.set_aside("")], Support.POSSIBLE, "skip the column"),
            ]
            return Finding(
                proposals,
                f"Do the powers of ten in {layout.describe(column)} scale the numbers?",
                column,
            )
    return None


def power_of_ten_either_way(layout: Layout, evidence: Evidence) -> Finding | None:
    """Under "u × 10⁶" stand millionths by the rules, and millions by a common habit."""
    of_values = {column.unit for column in layout.with_role(Role.VALUE)}
    doubtful = [
        (column, parts)
        for column in layout.with_role(*UNCERTAINTIES)
        if of_values
        and column.unit not in of_values
        and (parts := power_in(column.unit or ""))
        and parts[0] > 0
    ]
    if not doubtful:
        return None

    def scaled_by(sign: int) -> list[Column]:
        return [with_chosen_power(column, sign * exponent) for column, (exponent, _) in doubtful]

    column, (exponent, _) = doubtful[0]
    proposals = [
        Proposal(scaled_by(-1), Support.LIKELY, f"1 stands for 1e-{exponent}"),
        Proposal(scaled_by(1), Support.POSSIBLE, f"1 stands for 1e{exponent}"),
    ]
    return Finding(
        proposals, f"Which way does the power of ten scale {layout.describe(column)}?", column
    )


def with_chosen_power(column: Column, power: int) -> Column:
    """The column with this power of ten, in place of any that its heading has."""
    parts = power_in(column.unit or "")
    unit = (parts[1] or None) if parts else column.unit
    return replace(column, power=power, power_is_chosen=True, unit=unit)


def shifted_headings(layout: Layout, evidence: Evidence) -> Finding | None:
    """With one heading too few over rows of numbers, either end may lack it."""
    first, *others = columns = layout.columns
    if layout.grid.separator == "," or not may_be_shifted(layout):
        return None
    if not all(map(is_bare_number, first.contents.cells)):
        return None
    moved = [
        after.taken_as(before.role, "") for before, after in zip(columns, others, strict=False)
    ]
    proposals = [
        Proposal([first.set_aside(""), *moved], Support.LIKELY, "the first column has none"),
        Proposal([others[-1].set_aside("")], Support.POSSIBLE, "the last column has none"),
    ]
    question = "Each row has more cells than there are headings, so those may be shifted."
    return Finding(proposals, question, others[-1])


def repeated_blocks(layout: Layout, evidence: Evidence) -> Finding | None:
    """Sets of columns with the same roles, which no heading tells apart."""
    blocks = form_blocks(layout)
    unnamed = [block for block in blocks if not block.is_named]
    if not unnamed:
        return None
    named = len(blocks) - len(unnamed)
    proposals = [
        Proposal(
            _without(layout, unnamed, kept), Support.LIKELY, f"read {layout.describe(kept.first)}"
        )
        for kept in unnamed[:6]
    ]
    if named:
        proposals.append(
            Proposal(_without(layout, unnamed, None), Support.LIKELY, "skip what has no name")
        )
    proposals.append(Proposal([], Support.POSSIBLE, "each set is a point of its own"))
    extra = next((block for block in unnamed if block is not blocks[0]), blocks[1]).first
    question = f"An earlier column has the role of {layout.describe(extra)}, and no point."
    return Finding(proposals, question, extra)


def _without(layout: Layout, blocks: Sequence[Block], kept: Block | None) -> list[Column]:
    """The columns of the blocks set aside, but for those of `kept` and what it alone lacks."""
    staying = {column.index for column in kept.columns.values()} if kept else set()
    return [
        column.set_aside("another column has its role")
        for block in blocks
        for column in block.columns.values()
        if column.index not in staying and layout.count(column.role) > 1
    ]


def skipping_the_rest(layout: Layout, used: Sequence[Role]) -> Finding | None:
    """Skip each column that has none of these roles, with what is known of it as the reason."""
    rest = [column for column in layout.columns if column.role not in used]
    return settled([column.taken_as(None, _why_unused(column)) for column in rest])


def _why_unused(column: Column) -> str:
    contents = column.contents
    if column.reason and not column.reason.startswith("its heading"):
        return column.reason
    if not contents.cells:
        return "it is empty"
    if column.role in ASIDE or column.role in MEASURED or column.role is Role.SETTING:
        return "no result or uncertainty rests on what its heading names"
    if len(set(contents.cells)) == 1 and len(contents.cells) > 1:
        return "it is the same in every row"
    if contents.holds_years or contents.counts_rows:
        return "it holds years" if contents.holds_years else "it counts the rows"
    if contents.is_numeric:
        return "its numbers are no flag, factor or further uncertainty, as far as the table shows"
    return "its words are no units or flags, and tell no rows apart"
