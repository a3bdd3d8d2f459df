"""How a table's columns fall into one block for each point, or for each laboratory."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

from keycomp.readers.cells.amounts import is_bare_number, looks_like_point
from keycomp.readers.cells.roles import INDIRECT, MEASURED, REPEATING, UNCERTAINTIES, Role
from keycomp.readers.tables.layout import LONGEST_LABEL, Column, Layout

# Stated once, these hold for every point.
_BESIDE = (
    *(Role.FACTOR, Role.DOF, Role.COUNT, Role.SENSITIVITY, Role.DIVISOR, Role.PRODUCT, Role.DATE),
    *(Role.IN_REFERENCE, Role.EXCLUDED, Role.IN_DOE),
)
# And so do these, in a budget of several points.
_OF_COMPONENT = (Role.VALUE, Role.STANDARD, Role.EXPANDED, Role.HALF_WIDTH, Role.LOWER, Role.UPPER)
# As in "m − 1 kg".
_LESS_A_NOMINAL_VALUE = re.compile(r"\(?[^\W\d]\w? [-−–] [0-9]")
_IN_A_BLOCK = (*MEASURED, *INDIRECT, *_BESIDE, Role.EN)


@dataclass
class Block:
    """The columns of one point, by role."""

    columns: dict[Role, Column] = field(default_factory=dict)
    further: list[Column] = field(default_factory=list)
    """The second and later columns of a role that may repeat."""
    label: str | None = None
    is_named: bool = True
    """False if no heading tells it from the other blocks, so that its label is its column's."""

    @property
    def first(self) -> Column:
        return next(iter(self.columns.values()))

    def all_of(self, role: Role) -> list[Column]:
        return [self.columns[role], *(each for each in self.further if each.role is role)]


def form_blocks(layout: Layout) -> list[Block]:
    """A new block starts where a role comes again, or a heading names another point."""
    shared = _shared_columns(layout)
    blocks, labels = _split(layout, shared)
    _label(layout, blocks, labels)
    blocks = _joined(blocks)
    counts = Counter(block.label for block in blocks)
    for block in blocks:
        if len(blocks) > 1 and (block.label is None or counts[block.label] > 1):
            block.label, block.is_named = layout.grid.column_name(block.first.index), False
        block.columns |= shared
    return blocks


def _shared_columns(layout: Layout) -> dict[Role, Column]:
    roles: tuple[Role, ...] = _BESIDE
    repeats = any(layout.count(role) > 1 for role in (*MEASURED, Role.SENSITIVITY))
    if layout.kind == "budget" and repeats:
        roles += _OF_COMPONENT
    elif has_one_uncertainty_for_all(layout):
        roles += (Role.STANDARD, Role.EXPANDED)
    return {role: only[0] for role in roles if len(only := layout.with_role(role)) == 1}


def has_one_uncertainty_for_all(layout: Layout) -> bool:
    """Whether each column of values names a point, and the only uncertainty names none."""
    values, stated = layout.with_role(Role.VALUE), layout.with_role(*UNCERTAINTIES)
    if len(values) < 2 or len(stated) != 1 or stated[0].labels:
        return False
    return all(looks_like_point(each.label) and not each.contents.has_pairs for each in values)


def _split(
    layout: Layout, shared: Mapping[Role, Column]
) -> tuple[list[Block], list[dict[int, str]]]:
    """The blocks, and the labels of each by header row."""
    blocks: list[Block] = []
    labels: list[dict[int, str]] = []
    symbols = _symbols(layout)
    for column in layout.columns:
        role = column.role
        if role is None or role in shared or role not in _IN_A_BLOCK:
            continue
        follows_its_value = bool(blocks) and _is_uncertainty_of(blocks[-1], column)
        own_labels = {} if follows_its_value else _labels_of(column, symbols)
        if not blocks or _ends(blocks[-1], layout, role, _differ(labels[-1], own_labels)):
            blocks.append(Block())
            labels.append({})
        if blocks[-1].columns.setdefault(role, column) is not column:
            blocks[-1].further.append(column)
        labels[-1] = own_labels | labels[-1]
    return blocks, labels


def _is_uncertainty_of(block: Block, column: Column) -> bool:
    """The heading of "mass_err" after "mass" names no other point."""
    value = block.columns.get(Role.VALUE)
    is_next = value is not None and bool(value.labels) and value.index + 1 == column.index
    is_open = not column.headed and not any(map(looks_like_point, column.labels.values()))
    return is_next and is_open and column.role in (Role.STANDARD, Role.EXPANDED)


def _differ(labels: dict[int, str], others: dict[int, str]) -> bool:
    return any(labels[row] != others[row] for row in labels.keys() & others.keys())


def _ends(block: Block, layout: Layout, next_role: Role, is_renamed: bool) -> bool:
    is_repeated = next_role in block.columns and next_role not in REPEATING
    return is_repeated or (is_renamed and layout.count(next_role) > 1)


def _symbols(layout: Layout) -> set[tuple[Role | None, str]]:
    """An unknown heading that all columns of a role have is their symbol, and names no point."""
    titles: dict[Role | None, set[str | None]] = {}
    for column in layout.columns:
        titles.setdefault(column.role, set()).add(
            None if column.headed else column.labels.get(column.row)
        )
    alike = ((role, texts.pop()) for role, texts in titles.items() if len(texts) == 1)
    return {(role, text) for role, text in alike if text and not looks_like_point(text)}


def _labels_of(column: Column, symbols: set[tuple[Role | None, str]]) -> dict[int, str]:
    is_symbol = (column.role, column.labels.get(column.row)) in symbols
    # "Reading 2" and "u (theory)" are parts of one result.
    without_last = is_symbol or column.role in REPEATING
    return {
        row: text for row, text in column.labels.items() if row != column.row or not without_last
    }


def _label(layout: Layout, blocks: list[Block], labels: list[dict[int, str]]) -> None:
    """A merged heading is stored in its first cell, so it carries on to the right."""
    carried: dict[int, str] = {}
    for block, own_labels in zip(blocks, labels, strict=True):
        first_row = min(own_labels, default=-1)
        carried = {row: text for row, text in carried.items() if row < first_row} | own_labels
        words = list(dict.fromkeys(text for _, text in sorted(carried.items())))
        if len(blocks) == 1:
            words = [text for text in words if _names_the_only_point(text, block, layout)]
        block.label = ", ".join(words)[:LONGEST_LABEL] or None


def _names_the_only_point(text: str, block: Block, layout: Layout) -> bool:
    """A bare number that only the uncertainty's heading has is a footnote's mark."""
    if _LESS_A_NOMINAL_VALUE.match(text):
        return False
    value = block.columns.get(Role.VALUE)
    over_the_values = layout.kind == "budget" or (value and text in value.labels.values())
    return looks_like_point(text) or (is_bare_number(text) and bool(over_the_values))


def _joined(blocks: list[Block]) -> list[Block]:
    """All values may come first, and then all their uncertainties under the same points."""
    joined: list[Block] = []
    by_label: dict[str | None, Block] = {}
    for block in blocks:
        earlier = by_label.setdefault(block.label, block)
        if (
            block.label
            and earlier is not block
            and earlier.columns.keys().isdisjoint(block.columns)
        ):
            earlier.columns |= block.columns
            earlier.further += block.further
        else:
            joined.append(block)
    return joined
