"""A layout as an answer shows it, and the warnings about what it leaves out or infers."""

from collections.abc import Iterator
from operator import itemgetter
from typing import Any

from keycomp.readers.cells.roles import Role
from keycomp.readers.grid import Cell, Grid, as_text, column_name
from keycomp.readers.tables.blocks import form_blocks
from keycomp.readers.tables.layout import Column, Layout, RowRole, Skip
from keycomp.text.phrases import clipped
from keycomp.text.warnings import Notices

Fields = dict[str, Any]
_SHOWN_ROWS, _SHOWN_COLUMNS = 200, 60
_MOST_LISTED = 20
_LEFT_OUT = Skip(RowRole.SKIPPED, "skip_rows= leaves it out")


def layout_answer(layout: Layout, file: str | None) -> Fields:
    grid = layout.grid
    rows, columns = _rows(layout), _columns(layout)
    if grid.turned:
        # Each entry stays with the file's own row or column, so their roles change places.
        rows, columns = list(_as_rows(layout, columns)), list(_as_columns(grid, rows))
    optional = {"file": file, "sheet": grid.sheet, "kind": layout.kind, "sideways": grid.turned}
    fields = {name: value for name, value in optional.items() if value}
    return fields | {"columns": columns, "rows": rows, "cells": _cells(grid)}


def _rows(layout: Layout) -> list[Fields]:
    used = "component" if layout.kind == "budget" else "result"
    rows: list[Fields] = [{"row": row + 1, "role": "title"} for row in layout.titles]
    rows += [{"row": row + 1, "role": "heading"} for row in layout.header]
    for row in layout.body:
        skip = layout.skipped.get(row)
        rows.append(
            {"row": row + 1, "role": str(skip.role), "reason": skip.reason}
            if skip
            else {"row": row + 1, "role": used}
        )
    rows += [
        {"row": row + 1, "role": "skipped", "reason": _LEFT_OUT.reason} for row in layout.left_out
    ]
    return sorted(rows, key=itemgetter("row")) if layout.left_out else rows


def _columns(layout: Layout) -> list[Fields]:
    across = layout.kind == "comparison" and not layout.lab and not layout.first(Role.LAB)
    labels, columns = _labels(layout) if layout.kind else {}, []
    for column in layout.columns:
        fields: Fields = {"column": column_name(column.index)}
        fields["heading"] = clipped(column.title, 200)
        if label := labels.get(column.index):
            fields["lab" if across else "point"] = label
        fields |= {"role": column.public_role, "reason": column.reason or "its role is open"}
        if column.power_is_chosen:
            fields["power"] = column.power
        columns.append(fields)
    return columns


def _labels(layout: Layout) -> dict[int, str | None]:
    """That of each column's block, unless all blocks share the column."""
    blocks = form_blocks(layout)
    return {
        column.index: block.label
        for block in blocks
        for role, column in block.columns.items()
        if len(blocks) == 1 or layout.count(role) > 1
    }


def _as_rows(layout: Layout, columns: list[Fields]) -> Iterator[Fields]:
    for column, fields in zip(layout.columns, columns, strict=True):
        same = {name: fields[name] for name in ("heading", "reason", "power") if name in fields}
        yield {"row": column.index + 1, "role": fields["role"] or "skipped"} | same


def _as_columns(grid: Grid, rows: list[Fields]) -> Iterator[Fields]:
    for fields in rows:
        row, is_read = fields["row"] - 1, fields["role"] in ("result", "component", "heading")
        yield {
            "column": column_name(row),
            "heading": clipped(grid.text(row, grid.filled(row)[0])),
            "role": fields["role"] if is_read else None,
            "reason": fields.get("reason", "the table runs sideways"),
        }


def _cells(grid: Grid) -> list[list[str]]:
    height, width = (grid.width, len(grid.rows)) if grid.turned else (len(grid.rows), grid.width)
    width = max([width, *(column + 1 for _, column in grid.margin)])
    return [
        [
            clipped(as_text(_in_file(grid, row, column)))
            for column in range(min(width, _SHOWN_COLUMNS))
        ]
        for row in range(min(height, _SHOWN_ROWS))
    ]


def _in_file(grid: Grid, row: int, column: int) -> Cell:
    if (row, column) in grid.margin:
        return grid.margin[row, column]
    if grid.turned:
        return grid.get(column, row) if column < len(grid.rows) else None
    return grid.get(row, column)


def warn_of_rows(layout: Layout, notices: Notices) -> None:
    grid = layout.grid
    if grid.turned and (above := grid.caption.strip()):
        message = f'What stands above the table ("{clipped(above, 200)}") holds no results.'
        notices.warn("skipped_row", message)
    skips = dict.fromkeys(layout.titles, Skip(RowRole.NOTE, "it is above the headings"))
    skips |= dict.fromkeys(layout.left_out, _LEFT_OUT) | dict(layout.skipped)
    # Those that hold numbers come first, should there be too many to list.
    are_many = len(skips) > _MOST_LISTED
    for row in sorted(
        skips, key=lambda row: (are_many and skips[row].role is not RowRole.SKIPPED, row)
    ):
        if not notices.count_if_full("skipped_row"):
            words = f'{grid.row_name(row)} ("{clipped(grid.row_text(row))}")'
            notices.warn("skipped_row", f"{words} is skipped: {skips[row].reason}.")


def warn_of_columns(layout: Layout, notices: Notices) -> None:
    if beside := layout.grid.margin_text:
        message = f'What stands beside the table ("{clipped(beside, 200)}") is not read.'
        notices.warn("skipped_column", message)
    for column in layout.columns:
        if column.warning and not notices.count_if_full(column.warning):
            notices.warn(column.warning, _inference(layout, column))
        if column.role in (None, Role.REMARK) and not notices.count_if_full("skipped_column"):
            name = layout.grid.cell_name(column.row, column.index)
            reason = "it holds remarks" if column.role else column.reason
            notices.warn(
                "skipped_column",
                f'The column at {name} ("{clipped(column.title)}") is skipped: {reason}.',
            )


def _inference(layout: Layout, column: Column) -> str:
    if column.warning == "standard_assumed":
        return "The columns are read as standard uncertainties. If not, set coverage_factor."
    outcome = f"read as {column.public_role}" if column.role else "skipped"
    return f"The {layout.describe(column)} is {outcome}: {column.reason}."
