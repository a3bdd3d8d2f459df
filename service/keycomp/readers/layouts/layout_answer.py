"""A layout as an answer shows it, and the warnings about what it leaves out."""

from typing import Any

from keycomp.readers.grid import as_text, column_name
from keycomp.readers.layouts.layout import Layout, public_role
from keycomp.text.phrases import clipped
from keycomp.text.warnings import Notices

_SHOWN_ROWS, _SHOWN_COLUMNS = 200, 60


def layout_answer(layout: Layout, file: str | None) -> dict[str, Any]:
    grid = layout.grid
    used = "component" if layout.kind == "budget" else "result"
    across = layout.kind == "comparison" and not layout.lab and not layout.first("lab")
    rows: list[dict[str, Any]] = [{"row": row + 1, "role": "title"} for row in layout.titles]
    rows += [{"row": row + 1, "role": "heading"} for row in layout.header]
    for row in layout.body:
        role, reason = layout.skipped.get(row, (used, None))
        rows.append({"row": row + 1, "role": role} | ({"reason": reason} if reason else {}))
    columns = [
        {"column": column_name(c.index), "heading": clipped(c.title, 200), "role": public_role(c)}
        | ({"lab" if across else "point": layout.names[c.index]} if c.index in layout.names else {})
        for c in layout.columns
    ]
    if grid.turned:
        # Each entry stays with the file's own row or column, so their roles change places.
        rows, columns = (
            [
                {"row": c.index + 1, "role": each["role"] or "skipped", "heading": each["heading"]}
                for c, each in zip(layout.columns, columns, strict=True)
            ],
            [
                {
                    "column": column_name(each["row"] - 1),
                    "heading": clipped(grid.text(each["row"] - 1, grid.filled(each["row"] - 1)[0])),
                    "role": each["role"] if each["role"] in (used, "heading") else None,
                }
                for each in rows
            ],
        )
    height, width = len(grid.rows), grid.width
    height, width = (width, height) if grid.turned else (height, width)
    cells = [
        [
            clipped(as_text(grid.get(column, row) if grid.turned else grid.get(row, column)))
            for column in range(min(width, _SHOWN_COLUMNS))
        ]
        for row in range(min(height, _SHOWN_ROWS))
    ]
    optional = {"file": file, "sheet": grid.sheet, "kind": layout.kind, "sideways": grid.turned}
    return {name: value for name, value in optional.items() if value} | {
        "columns": columns,
        "rows": rows,
        "cells": cells,
    }


def warn_of_skipped_rows(layout: Layout, notices: Notices) -> None:
    grid = layout.grid
    reasons = dict.fromkeys(layout.titles, ("title", "it is above the headings")) | layout.skipped
    # Those that hold numbers come first, should there be too many to list.
    order = sorted(
        reasons, key=lambda row: (len(reasons) > 20 and reasons[row][0] != "skipped", row)
    )
    for row in order:
        if not notices.count_if_full("skipped_row"):
            words = f'{grid.row_name(row)} ("{clipped(grid.row_text(row))}")'
            notices.warn("skipped_row", f"{words} is skipped: {reasons[row][1]}.")


def warn_of_skipped_columns(layout: Layout, notices: Notices, chosen: bool) -> None:
    grid = layout.grid
    headed = max((grid.filled(row)[-1] for row in layout.header), default=grid.width)
    for column in layout.with_role(None, "remark"):
        if not chosen and column.numbers and column.index > headed and grid.separator == ",":
            raise grid.error(
                next(row for row in layout.body if grid.get(row, column.index) is not None),
                column.index,
                "This row has more cells than there are headings. If its commas are decimal "
                "marks, quote the numbers or separate the cells with semicolons. If not, set",
                "columns",
                layout.columns_value(),
            )
        why = (
            "columns= leaves it out" if chosen else "its heading is not known, or it does not apply"
        )
        name = grid.cell_name(column.row, column.index)
        notices.warn(
            "skipped_column", f'The column at {name} ("{clipped(column.title)}") is skipped: {why}.'
        )
