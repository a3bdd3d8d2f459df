"""keycomp import"""

from itertools import groupby
from pathlib import Path

from keycomp.cli import output
from keycomp.cli.flags import ReadingFlags
from keycomp.cli.loading import STANDARD_STREAM, Loader, request_of
from keycomp.cli.terminal import print_table, print_warnings
from keycomp.errors import InputError
from keycomp.reports.document import Cell, Table, yes_or_no
from keycomp.reports.formats.request_workbook import request_workbook
from keycomp.reports.rounding import general
from keycomp_schemas.choices import ImportKind
from keycomp_schemas.files import Check, TableLayout


def run(
    files: list[Path],
    kind: ImportKind | None,
    reading: ReadingFlags,
    target: Path | None,
    *,
    as_json: bool,
) -> None:
    """Show how the files are read, and write their request to `target`."""
    loader = Loader(reading, target)
    if target and target != STANDARD_STREAM and target.suffix.lower() not in (".json", ".xlsx"):
        raise InputError(f"{target.name} does not end in .json or .xlsx.")
    try:
        imported = loader.import_tables(files, kind)
    except InputError as error:
        if error.layouts and not as_json:
            _print_layouts(error.layouts)
        raise
    if target and imported.printed is not None:
        raise InputError("Printed numbers are no request. Give the table to keycomp audit instead.")
    if target:
        encode = request_workbook if target.suffix.lower() == ".xlsx" else output.as_json
        output.write(encode(request_of(imported)), target)
    if as_json:
        output.write(output.as_json(imported), None)
        return
    if target != STANDARD_STREAM:
        _print_layouts(imported.layouts)
        _print_checks(imported.checks)
    print_warnings(imported.warnings)


def _print_layouts(layouts: list[TableLayout]) -> None:
    for layout in layouts:
        name = ", ".join(filter(None, [layout.file, layout.sheet])) or "the table"
        columns: list[list[Cell]] = [
            [c.column, c.heading, c.role or "skipped", c.point or c.lab or "", c.reason or ""]
            for c in layout.columns
        ]
        rows: list[list[Cell]] = []
        for (role, reason), alike in groupby(layout.rows, lambda row: (row.role, row.reason)):
            first, *more = (row.row for row in alike)
            rows.append([f"{first}-{more[-1]}" if more else str(first), role, reason or ""])
        for table in (
            Table(f"Columns of {name}", ["Column", "Heading", "Role", "Of", "Reason"], columns),
            Table(f"Rows of {name}", ["Rows", "Role", "Reason"], rows),
        ):
            print_table(table.without_empty_columns())


def _print_checks(checks: list[Check]) -> None:
    rows: list[list[Cell]] = [
        [c.cell, c.file or "", general(c.printed, 6), general(c.recomputed, 6), yes_or_no(c.agrees)]
        for c in checks
    ]
    if rows:
        headings = ["Cell", "File", "Printed", "Recomputed", "Agrees"]
        print_table(Table("Checks", headings, rows).without_empty_columns())
