"""How tables were read, on a terminal."""

from itertools import groupby

from keycomp.cli.printing import print_table
from keycomp.reports.document import Cell, Table, without_empty_columns, yes_or_no
from keycomp.reports.rounding import general
from keycomp_schemas.files import Check, TableLayout


def print_import(layouts: list[TableLayout], checks: list[Check]) -> None:
    for layout in layouts:
        name = ", ".join(filter(None, [layout.file, layout.sheet])) or "the table"
        columns: list[list[Cell]] = [
            [c.column, c.heading, c.role or "skipped", c.point or c.lab or ""]
            for c in layout.columns
        ]
        rows: list[list[Cell]] = []
        for (role, reason), run in groupby(layout.rows, lambda row: (row.role, row.reason)):
            first, *more = (row.row for row in run)
            rows.append([f"{first}-{more[-1]}" if more else str(first), role, reason or ""])
        for table in (
            Table(f"Columns of {name}", ["Column", "Heading", "Role", "Of"], columns),
            Table(f"Rows of {name}", ["Rows", "Role", "Reason"], rows),
        ):
            print_table(without_empty_columns(table))
    lines: list[list[Cell]] = [
        [c.cell, c.file or "", general(c.printed, 6), general(c.recomputed, 6), yes_or_no(c.agrees)]
        for c in checks
    ]
    if lines:
        headings = ["Cell", "File", "Printed", "Recomputed", "Agrees"]
        print_table(without_empty_columns(Table("Checks", headings, lines)))
