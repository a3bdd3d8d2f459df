"""A report's own table, of laboratories by points or of pairs, as printed numbers."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace

from keycomp.errors import InputError
from keycomp.readers.cells.amounts import is_measurement, looks_like_point, pair
from keycomp.readers.cells.headings import Heading
from keycomp.readers.cells.roles import Role
from keycomp.readers.entries.point_names import PointNames
from keycomp.readers.entries.records import Record, records_of
from keycomp.readers.grid import Cell, Grid, choice, naming_the_participant
from keycomp.readers.layouts.printed import FIELDS, OF_PAIRS, RULES
from keycomp.readers.table_reader import TableReader
from keycomp.readers.tables.blocks import Block, form_blocks
from keycomp.readers.tables.layout import Column
from keycomp.readers.tables.table import Entry, Table
from keycomp.text.phrases import clipped
from keycomp.text.units import unit_of

# As in 1.2 ± 1.9 and 1.2 (1.9). Bare digits in parentheses are no number of their own.
_BOTH = re.compile(r"(\S+?) ?(?:(?:±|\+/-) ?(\S+)|\(([0-9]*[.,][0-9]+)\))")


def read_own_table(reader: TableReader, grids: list[Grid]) -> list[tuple[int, Entry]]:
    """The fields of each printed number, and its row."""
    layout = reader.results_layout(reader.evidence_on(grids), RULES, _outcome)
    table = reader.table_of(layout)
    reader.layout = replace(layout, kind="printed")
    if entries := list(_entries(table, reader.read_heading)):
        return entries
    raise InputError("No column holds values, uncertainties or En.", parameter="columns")


def _outcome(table: Table, read_heading: Callable[[str], Heading]) -> tuple[str, list[float]]:
    return repr(list(_entries(table, read_heading))), []


def _entries(table: Table, read_heading: Callable[[str], Heading]) -> Iterator[tuple[int, Entry]]:
    layout, point_names = table.layout, PointNames(table)
    blocks, records = form_blocks(layout), records_of(table, read_heading)
    labs, points = layout.with_role(Role.LAB), layout.with_role(Role.POINT)
    _require_its_shape(table, blocks)
    for row in records or layout.rows:
        lab = table.label(row, labs[:1], carry=bool(points or labs[1:])) or layout.lab
        other = table.label(row, labs[1:2], carry=False)
        point = table.label(row, points, carry=True)
        for block in blocks:
            about = _subject(table, block, lab, other)
            about["point"] = point_names.of(point, about.pop("heading", None))
            for field, text in _numbers(table, _cells(row, block, records.get(row, {}))):
                entry = about | {"field": field, "printed": text}
                if not _is_on_the_diagonal(table, row, entry):
                    yield row, {name: value for name, value in entry.items() if value}


def _is_on_the_diagonal(table: Table, row: int, entry: Entry) -> bool:
    """A laboratory differs from itself by nothing. Any other difference there is misplaced."""
    if entry["quantity"] != "pairwise" or entry["lab"] != entry["other"]:
        return False
    if entry["field"] == "value" and entry["printed"].strip("0.,") and table.grid.is_pasted:
        message = "This row's numbers do not stand under their laboratories. Part them by tabs."
        raise table.grid.error(row, 0, message)
    table.notices.warn("no_result", "The cells on the diagonal are of no pair, and are skipped.")
    return True


def _require_its_shape(table: Table, blocks: list[Block]) -> None:
    grid, quantity, labs = table.grid, table.options.quantity, table.layout.first(Role.LAB)
    unnamed = [block.first for block in blocks if not block.is_named]
    if unnamed and quantity not in OF_PAIRS:
        message = "No heading names the point of these columns."
        raise grid.error(unnamed[0].row, unnamed[0].index, message)
    if labs and quantity == "reference_value":
        sideways = choice("the headings stand in the first column", orientation="sideways")
        message = "A reference value is of no laboratory, but this column would name some."
        raise grid.error(labs.row, labs.index, message, [] if grid.turned else [sideways])


def _subject(table: Table, block: Block, lab: str | None, other: str | None) -> Entry:
    """What a block's numbers are of. Its heading names a point, a laboratory or the other one."""
    quantity = table.options.quantity
    label = block.label if block.is_named else None
    if quantity in OF_PAIRS:
        if other:
            return {"quantity": quantity, "lab": lab, "other": other, "heading": label}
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


def _cells(row: int, block: Block, record: Record) -> list[tuple[int, Column]]:
    """The row and the column of each of a block's numbers."""
    if record and (column := block.columns.get(Role.VALUE)):
        return [each.cell_in(column, role) for role, each in record.items()]
    return [(row, column) for column in block.columns.values()]


def _numbers(table: Table, cells: list[tuple[int, Column]]) -> Iterator[tuple[str, str]]:
    _require_one_unit(table, [column for _, column in cells if column.role in FIELDS])
    for row, column in cells:
        if column.role not in FIELDS or not table.has(row, column):
            continue
        uncertainty = FIELDS[Role.STANDARD if column.factor == 1 else Role.EXPANDED]
        first, *second = _as_printed(table, row, column)
        yield uncertainty if column.role is Role.EXPANDED else FIELDS[column.role], first
        yield from ((uncertainty, text) for text in second)


def _require_one_unit(table: Table, columns: list[Column]) -> None:
    units = {unit_of(each.unit).of_difference(): each for each in columns if each.unit}
    if len(units) > 1:
        first, second, *_ = units.values()
        message = f"The numbers are in {first.unit} and {second.unit}, but a request has one unit."
        skip = table.layout.choice_of_columns("skip this column", second.set_aside(""))
        raise table.grid.error(second.row, second.index, message, [skip])


def _as_printed(table: Table, row: int, column: Column) -> list[str]:
    """A cell's number, or its value and its uncertainty."""
    cell = table.grid.get(row, column.index)
    both = (
        _BOTH.fullmatch(str(cell)) if column.role is Role.VALUE and _is_a_plain_pair(cell) else None
    )
    texts = list(filter(None, both.groups())) if both else [str(cell)]
    if not isinstance(cell, str):
        problem = "A number cell has lost its trailing zeros. Format the column as text."
    elif any(map(pair, texts)) or not all(map(is_measurement, texts)):
        problem = f'"{clipped(cell)}" is not one number.'
    elif column.power:
        problem = "Its column is scaled by a power of ten, so it is not in the request's unit."
    else:
        return texts
    raise table.grid.error(row, column.index, problem)


def _is_a_plain_pair(cell: Cell) -> bool:
    """Whether each of its two numbers means alone what it does there."""
    both = pair(cell)
    return both is not None and both.power == 1 and not (both.further or both.unit or both.u.unit)
