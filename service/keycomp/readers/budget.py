"""A table of components, with one column of uncertainties or one a point, as a budget."""

import re

from keycomp.limits import Limits
from keycomp.readers.cells.headings import UNCERTAINTIES, fold
from keycomp.readers.cells.numbers import is_measurement
from keycomp.readers.grid import cell_error, cell_name
from keycomp.readers.layouts.columns import MEASURED, Block, Column, form_blocks
from keycomp.readers.table import Entry, Table
from keycomp.wording import at
from keycomp_schemas import Budget

# A row is a total if its name has one of the first words, and none but these and the second.
_TOTAL = re.compile(
    r"combined|expanded|total|subtotal|overall|sum|rss|effective|coverage|u ?c|u95|[vν]eff|nueff"
)
_WITH_TOTAL = re.compile(
    r"unc\w*|standard|std|relative|measurement|type|[abuk]|of|root|squares?|degrees?|freedom|dof"
    r"|factor|variance|eff|[vν]|in|at|y|=?[0-9=%]*|k=[0-9]*|\S+/\S+|ppm"
)
_DISTRIBUTIONS = {
    "normal": r"n|norm(al)?|gauss(ian)?",
    "rectangular": r"r|rect(ang(le|ular))?|uniform",
    "triangular": r"tri(ang(le|ular))?",
    "arcsine": r"u( ?shaped?)?|arc ?sine?",
    "student_t": r"t|students?( s)?( t)?",
}


def read_budget(table: Table, limits: Limits) -> Budget:
    name = table.naming_column("source", "name", "lab")
    if name is None:
        message = "No column is headed Source of uncertainty. Head the one with the names so."
        raise cell_error(table.frame.header[-1], table.columns[0].index, message)
    by_point = _columns_are_points(table)
    blocks = form_blocks(table.columns, table.frame.header)
    if not blocks or any(not set(block.columns) & {*MEASURED[1:]} for block in blocks):
        message = "There is no column of uncertainties. Head it u, U (k=2) or Half-width."
        raise cell_error(name.row, name.index, message)

    components, origins = [], []
    for row in table.frame.body:
        if not _is_component(table, row, name, blocks):
            continue
        point = table.label(row, table.with_role("point"), carry=False)
        for block in blocks:
            own = ", ".join(filter(None, [point, block.label])) or None
            if stated := _stated(table, row, block, by_point):
                names = {"name": table.text(row, name)} | ({"point": own} if own else {})
                components.append(names | stated | _described(table, row, block, stated))
                origins.append((row, block))
            else:
                cell = cell_name(row, block.first.index)
                message = f'"{table.text(row, name)}" has no uncertainty{at(own)} (cell {cell}).'
                table.notices.warn("no_result", message, own)
        limits.check("max_results", len(components), "components", "", "Split the budget.")
    units = {c.unit for c in table.with_role("contribution") or table.with_role(*UNCERTAINTIES)}
    unit = (units.pop() if len(units) == 1 else None) or table.unit_in_title()
    return table.finish(Budget, {"unit": unit, "components": components}, origins, limits)


def _columns_are_points(table: Table) -> bool:
    """With no heading for uncertainties, or one above the points, each column is a point."""
    stated = table.with_role(*MEASURED[1:])
    numeric = [c for c in table.columns if c.role is None and c.has_numbers and c.labels]
    if (
        len(stated) == 1
        and table.frame.header[-1] in stated[0].labels
        and len(table.frame.header) > 1
    ):
        for column in (c for c in numeric if c.index > stated[0].index):
            column.role, column.factor = stated[0].role, column.factor or stated[0].factor
            column.unit = column.unit or stated[0].unit
    if stated:
        return False
    points = [c for c in numeric if any(re.search(r"[0-9]", text) for text in c.labels.values())]
    for column in points:
        column.role = "uncertainty"
    return bool(points)


def _is_component(table: Table, row: int, name: Column, blocks: list[Block]) -> bool:
    text = table.text(row, name)
    cells = [
        table.grid.get(row, column.index) for block in blocks for column in block.columns.values()
    ]
    labels = [text] if text else [c for c in table.grid.rows[row] if isinstance(c, str)]
    if any(_is_total(label) for label in labels):
        table.skip_row(row, "it is a total, not a component")
    elif len(table.grid.filled(row)) == 1 and not any(map(is_measurement, cells)):
        table.skip_row(row, "it has no uncertainty")
    elif not text:
        raise cell_error(
            row, name.index, "This row has no name. Name it, or remove it if it is a total."
        )
    else:
        return True
    return False


def _is_total(label: str) -> bool:
    words = fold(label).casefold().split()
    if words in (["u"], ["k"], ["standard", "uncertainty"], ["degrees", "of", "freedom"]):
        return True
    marked = [bool(_TOTAL.fullmatch(word)) for word in words] or [False]
    others = (word for word, mark in zip(words, marked, strict=False) if not mark)
    return (any(marked) or words[:2] in (["u", "c"], ["u", "k=2"])) and all(
        _WITH_TOTAL.fullmatch(word) or word == "c" for word in others
    )


def _stated(table: Table, row: int, block: Block, by_point: bool) -> Entry | None:
    """The row's uncertainty in this block, from the most direct column that is filled."""
    filled = {role: column for role, column in block.columns.items() if table.has(row, column)}
    # Without its sensitivity, a component's own uncertainty is in the wrong unit.
    if "contribution" in filled and (
        "sensitivity" not in filled or not {*filled} & {*UNCERTAINTIES}
    ):
        return {"standard_uncertainty": abs(table.number(row, filled["contribution"]))}
    if "standard" in filled:
        stated = table.uncertainty(row, filled["standard"], block)
    elif column := filled.get("expanded") or filled.get("uncertainty"):
        unsaid = "The columns are read as standard uncertainties." if by_point else None
        stated = table.stated(table.number(row, column), row, column, block, unsaid)
    elif column := filled.get("half_width"):
        u = table.number(row, column)
        stated = table.stated(u, row, column, block) if "divisor" in filled else {"half_width": u}
    elif "type_a" in filled and "type_b" in filled:
        stated = {role: table.number(row, filled[role]) for role in ("type_a", "type_b")}
    elif column := filled.get("type_a") or filled.get("type_b"):
        kind = "A" if column.role == "type_a" else "B"
        stated = {"standard_uncertainty": table.number(row, column), "type": kind}
    else:
        return None
    return stated | {
        r: table.number(row, filled[r]) for r in ("value", "sensitivity") if r in filled
    }


def _described(table: Table, row: int, block: Block, stated: Entry) -> Entry:
    found = table.dof(row, block)
    for column in table.with_role("type")[:1]:
        table.used.add(column.index)
        if table.has(row, column) and "type_a" not in stated:
            kind = re.fullmatch(r"(?:type )?([ab])", table.words(row, column))
            if kind is None:
                raise cell_error(row, column.index, f'"{table.text(row, column)}" is not A or B.')
            found["type"] = kind[1].upper()
    for column in table.with_role("distribution")[:1]:
        table.used.add(column.index)
        if table.has(row, column):
            words = table.words(row, column).replace("'", " ").removesuffix(" distribution")
            known = [
                name for name, pattern in _DISTRIBUTIONS.items() if re.fullmatch(pattern, words)
            ]
            if not known:
                message = f'"{table.text(row, column)}" is not one of {", ".join(_DISTRIBUTIONS)}.'
                raise cell_error(row, column.index, message)
            found["distribution"] = known[0]
    return found
