"""A report's own table, of laboratories by points or of pairs, as printed numbers."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from keycomp.readers.cells.amounts import is_measurement, looks_like_point, pair
from keycomp.readers.cells.headings import Heading
from keycomp.readers.cells.roles import Role
from keycomp.readers.entries.point_names import PointNames
from keycomp.readers.grid import Grid, naming_the_participant
from keycomp.readers.layouts.common import skipping
from keycomp.readers.layouts.evidence import Evidence, Finding, Rule, settled
from keycomp.readers.layouts.results import coverage, names, points, values
from keycomp.readers.table_reader import TableReader
from keycomp.readers.tables.blocks import Block, form_blocks
from keycomp.readers.tables.layout import Column, Layout
from keycomp.readers.tables.table import Entry, Table
from keycomp.text.phrases import clipped

_FIELDS = {
    Role.VALUE: "value",
    Role.STANDARD: "standard_uncertainty",
    Role.EXPANDED: "expanded_uncertainty",
    Role.EN: "en",
}
_OF_PAIRS = ("pairwise", "cross_pair")


def _values_alone(layout: Layout, evidence: Evidence) -> Finding | None:
    """With no column headed as a value, those under a point or a laboratory are."""
    if layout.first(Role.VALUE, Role.EN):
        return None
    columns = (each for each in layout.with_role(None) if each.labels and each.contents.is_numeric)
    return settled([each.taken_as(Role.VALUE, "it holds numbers under a name") for each in columns])


def _the_rest(layout: Layout, evidence: Evidence) -> Finding | None:
    return skipping.skipping_the_rest(layout, (*_FIELDS, Role.LAB, Role.POINT))


_RULES: tuple[Rule, ...] = (
    values.before_uncertainties,
    _values_alone,
    coverage.standard_or_expanded,
    points.in_the_first_column,
    names.laboratories,
    points.settings,
    _the_rest,
)


def read_own_table(reader: TableReader, grids: list[Grid]) -> list[tuple[int, Entry]]:
    """The fields of each printed number, and its row."""
    layout = reader.results_layout(reader.evidence_on(grids), _RULES, _outcome)
    table = reader.table_of(layout)
    reader.layout = replace(layout, kind="printed")
    return list(_entries(table))


def _outcome(table: Table, _: Callable[[str], Heading]) -> tuple[str, list[float]]:
    return repr(list(_entries(table))), []


def _entries(table: Table) -> Iterator[tuple[int, Entry]]:
    layout, point_names = table.layout, PointNames(table)
    blocks, labs, points = (
        form_blocks(layout),
        layout.with_role(Role.LAB),
        layout.with_role(Role.POINT),
    )
    for block in blocks:
        _require_a_name(table, block)
    for row in layout.rows:
        lab = table.label(row, labs[:1], carry=bool(points)) or layout.lab
        point = table.label(row, points, carry=True)
        for block in blocks:
            about = _subject(table, block, lab)
            about["point"] = point_names.of(point, about.pop("heading", None))
            for field, text in _numbers(table, row, block):
                entry = about | {"field": field, "printed": text}
                yield row, {name: value for name, value in entry.items() if value}


def _require_a_name(table: Table, block: Block) -> None:
    if not block.is_named and table.options.quantity not in _OF_PAIRS:
        skipped = (each.taken_as(None, "") for each in block.columns.values())
        choices = [table.layout.choice_of_columns("skip them", *skipped)]
        message = "No heading names the point of these columns."
        raise table.grid.error(block.first.row, block.first.index, message, choices)


def _subject(table: Table, block: Block, lab: str | None) -> Entry:
    """What a block's numbers are of. Its heading names a point, a laboratory or the other one."""
    quantity = table.options.quantity
    label = block.label if block.is_named else None
    if quantity in _OF_PAIRS:
        if label is None or looks_like_point(label):
            # A matrix often starts with each laboratory's own degree of equivalence.
            own = (
                "degree_of_equivalence"
                if quantity == "pairwise"
                else "linked_degree_of_equivalence"
            )
            return {"quantity": own, "lab": lab, "heading": label}
        return {"quantity": quantity, "lab": lab, "other": label}
    if lab or quantity in ("reference_value", "offset"):
        return {"quantity": quantity, "lab": lab, "heading": label}
    if label is None or looks_like_point(label):
        choices = [naming_the_participant()]
        raise table.grid.error(block.first.row, 0, "No column names the laboratories.", choices)
    return {"quantity": quantity, "lab": label}


def _numbers(table: Table, row: int, block: Block) -> Iterator[tuple[str, str]]:
    for role, column in block.columns.items():
        if role in _FIELDS and table.has(row, column):
            is_standard = role is Role.EXPANDED and column.factor == 1
            yield _FIELDS[Role.STANDARD if is_standard else role], _as_printed(table, row, column)


def _as_printed(table: Table, row: int, column: Column) -> str:
    cell = table.grid.get(row, column.index)
    if not isinstance(cell, str):
        problem = "A number cell has lost its trailing zeros. Format the column as text."
    elif pair(cell) or not is_measurement(cell):
        problem = f'"{clipped(cell)}" is not one number.'
    elif column.power:
        problem = "Its column is scaled by a power of ten, so it is not in the request's unit."
    else:
        return cell
    raise table.grid.error(row, column.index, problem)
