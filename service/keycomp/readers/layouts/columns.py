"""A table's columns, and how they fall into one block for each point."""

import re
from collections import Counter
from dataclasses import dataclass, field

from keycomp.readers.cells.headings import UNCERTAINTIES
from keycomp.readers.cells.numbers import is_measurement, pair
from keycomp.readers.grid import Grid, cell_error
from keycomp.readers.layouts.frame import Frame

MEASURED = ("value", "contribution", *UNCERTAINTIES)
# Stated once, these hold for every point.
_BESIDE = ("factor", "dof", "sensitivity", "divisor", "date", "in_reference")


@dataclass
class Column:
    index: int
    row: int
    """Where its heading is."""
    title: str
    role: str | None = None
    labels: dict[int, str] = field(default_factory=dict)
    """By header row: the text that is no role, and so may name a point."""
    factor: float | None = None
    unit: str | None = None
    relative: bool = False
    by_case: bool = False
    has_numbers: bool = False
    has_pairs: bool = False


@dataclass
class Block:
    """The columns of one point, by role."""

    columns: dict[str, Column]
    label: str | None = None

    @property
    def first(self) -> Column:
        return next(iter(self.columns.values()))


def read_columns(grid: Grid, frame: Frame) -> list[Column]:
    """Each column that has a heading or any content."""
    used = {index for row in (*frame.header, *frame.body) for index in grid.filled(row)}
    return [_column(grid, frame, index) for index in sorted(used)]


def _column(grid: Grid, frame: Frame, index: int) -> Column:
    texts = {row: grid.text(row, index) for row in frame.header if grid.get(row, index) is not None}
    column = Column(
        index, max(texts, default=frame.header[-1]), " ".join(dict.fromkeys(texts.values()))
    )
    sample = [cell for row in frame.body[:2000] if (cell := grid.get(row, index)) is not None]
    column.has_numbers, column.has_pairs = any(map(is_measurement, sample)), any(map(pair, sample))
    for row, headings in zip(frame.header, frame.headings, strict=True):
        if heading := headings.get(index):
            column.factor, column.unit = (
                heading.factor or column.factor,
                heading.unit or column.unit,
            )
            column.relative |= heading.relative
            if column.has_pairs and heading.label and heading.role != "value":
                column.labels[row] = texts[row] if heading.role else heading.label
                continue
            if heading.label:
                column.labels[row] = heading.label
            if heading.role and not (
                heading.role == "uncertainty" and column.role in UNCERTAINTIES
            ):
                column.role, column.by_case = heading.role, heading.by_case
    if column.has_pairs and column.role in (None, *UNCERTAINTIES):
        column.role = "value"
    return column


def form_blocks(columns: list[Column], header: list[int]) -> list[Block]:
    """A new block starts where a role comes again, or a heading names another point."""
    counts = Counter(column.role for column in columns)
    shared = {c.role: c for c in columns if c.role and c.role in _BESIDE and counts[c.role] == 1}
    blocks: list[Block] = []
    labels: list[dict[int, str]] = []
    for column in columns:
        role = column.role
        if role is None or role in shared or role not in (*MEASURED, *_BESIDE):
            continue
        own = column.labels
        renamed = bool(blocks) and any(
            labels[-1].get(row, text) != text for row, text in own.items()
        )
        if not blocks or role in blocks[-1].columns or (renamed and counts[role] > 1):
            blocks.append(Block({}))
            labels.append({})
        blocks[-1].columns[role] = column
        labels[-1] = own | labels[-1]

    # A merged heading is stored in its first cell, so it carries on to the right.
    carried: dict[int, str] = {}
    for block, own in zip(blocks, labels, strict=True):
        top = min(own, default=header[-1] + 1)
        carried = {row: text for row, text in carried.items() if row < top} | own if own else {}
        words = list(dict.fromkeys(text for _, text in sorted(carried.items())))
        if len(blocks) == 1:
            words = [text for text in words if re.search(r"[0-9]", text)]
        block.label = ", ".join(words) or None
        block.columns |= shared
    _require_distinct(blocks)
    return blocks


def _require_distinct(blocks: list[Block]) -> None:
    seen = set()
    for block in blocks if len(blocks) > 1 else ():
        if block.label is None or block.label in seen:
            column = blocks[1].first if block is blocks[0] else block.first
            raise cell_error(
                column.row,
                column.index,
                f'The column "{column.title}" repeats an earlier one\'s role. Give each set of '
                "columns its own point in the row above, or remove or rename the extra column.",
            )
        seen.add(block.label)
