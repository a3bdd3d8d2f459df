"""How a table's columns fall into one block for each point, or for each laboratory."""

from collections import Counter
from dataclasses import dataclass

from keycomp.readers.cells.amounts import is_bare_number, looks_like_point
from keycomp.readers.layouts.layout import LONGEST_LABEL, MEASURED, Column, Layout

# Stated once, these hold for every point.
_BESIDE = ("k", "dof", "sensitivity", "divisor", "date", "in_reference", "in_doe", "product")
_OF_COMPONENT = ("value", "u", "U", "half_width", "lower", "upper")


@dataclass
class Block:
    """The columns of one point, by role."""

    columns: dict[str, Column]
    label: str | None = None

    @property
    def first(self) -> Column:
        return next(iter(self.columns.values()))


def form_blocks(layout: Layout, chosen: bool) -> list[Block]:
    """A new block starts where a role comes again, or a heading names another point.

    Columns that the user has `chosen` need no points in their headings.
    """
    counts = Counter(column.role for column in layout.columns)
    beside: tuple[str, ...] = _BESIDE
    if layout.kind == "budget" and max(counts[role] for role in (*MEASURED, "sensitivity")) > 1:
        beside += _OF_COMPONENT
    shared = {
        c.role: c for c in layout.columns if c.role and c.role in beside and counts[c.role] == 1
    }
    blocks: list[Block] = []
    labels: list[dict[int, str]] = []
    for column in layout.columns:
        role, own = column.role, column.labels
        if role is None or role in shared or role not in (*MEASURED, *_BESIDE):
            continue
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
        carried = (
            {row: text for row, text in carried.items() if row < min(own)} | own if own else {}
        )
        words = list(dict.fromkeys(text for _, text in sorted(carried.items())))
        if len(blocks) == 1 and not (
            layout.kind == "comparison" and not layout.lab and not layout.first("lab")
        ):
            words = [text for text in words if looks_like_point(text) or is_bare_number(text)]
        block.label = ", ".join(words)[:LONGEST_LABEL] or None
    blocks = _joined(blocks)
    _require_distinct(layout, blocks, chosen)
    layout.names = {c.index: b.label for b in blocks for c in b.columns.values() if b.label}
    for block in blocks:
        block.columns |= shared
    return blocks


def _joined(blocks: list[Block]) -> list[Block]:
    """All values may come first, and then all their uncertainties under the same points."""
    found: list[Block] = []
    by_label: dict[str | None, Block] = {}
    for block in blocks:
        earlier = by_label.setdefault(block.label, block)
        if (
            block.label
            and earlier is not block
            and earlier.columns.keys().isdisjoint(block.columns)
        ):
            earlier.columns |= block.columns
        else:
            found.append(block)
    return found


def _require_distinct(layout: Layout, blocks: list[Block], chosen: bool) -> None:
    labels = Counter(block.label for block in blocks)
    unclear = [block for block in blocks if block.label is None or labels[block.label] > 1]
    if len(blocks) < 2 or not unclear:
        return
    if chosen:
        for block in unclear:
            block.label = layout.grid.column_name(block.first.index)
        return
    extra = [block for block in unclear if block is not blocks[0]] or blocks[1:]
    raise layout.ask_columns(
        extra[0].first,
        f'"{extra[0].first.title}" repeats an earlier column\'s role. Give each set of columns its '
        "own point in the row above, or say which to read:",
        {column.index: None for block in extra for column in block.columns.values()},
    )
