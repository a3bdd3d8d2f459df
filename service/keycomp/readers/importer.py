"""From files to a request: bytes, then a grid, then its layout, then the request."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import PureWindowsPath
from typing import Any

from keycomp.errors import InputError, TooLargeError
from keycomp.limits import DEFAULT_LIMITS, Limits
from keycomp.readers.budget import read_budget
from keycomp.readers.cells.headings import Heading
from keycomp.readers.comparison import read_comparison
from keycomp.readers.formats import read_content
from keycomp.readers.formats.ncb import read_ncb
from keycomp.readers.grid import CellError, Grid
from keycomp.readers.layouts import framed, kind_of, require_few_rows, skip_what_is_not_meant
from keycomp.readers.layouts.budgets.columns import settle_budget_columns
from keycomp.readers.layouts.budgets.components import settle_components
from keycomp.readers.layouts.frame import Framer, NoTableError, heading_reader
from keycomp.readers.layouts.layout import MEASURED, Layout
from keycomp.readers.layouts.layout_answer import (
    layout_answer,
    warn_of_skipped_columns,
    warn_of_skipped_rows,
)
from keycomp.readers.layouts.overrides import Overrides
from keycomp.readers.layouts.results import (
    require_every_point,
    settle_result_columns,
    settle_result_rows,
)
from keycomp.readers.layouts.table import Entry, Table
from keycomp.readers.participants import Part, joined
from keycomp.readers.printed import read_printed_file
from keycomp.readers.request_workbook import read_request_workbook
from keycomp.requests.validation import validate_request
from keycomp.text.phrases import clipped, listed
from keycomp.text.warnings import Notices
from keycomp_schemas import Budget, Comparison, Imported, ImportOptions, Link
from keycomp_schemas.files import TableLayout

Options = ImportOptions | Mapping[str, Any] | None
_WARNINGS_OF_A_KIND = 20
MOST_FILES = 200


def import_table(
    data: bytes, options: Options = None, *, limits: Limits = DEFAULT_LIMITS
) -> Imported:
    """Read CSV, TSV, xlsx, xls, ods, docx, Markdown, .ncb or a request workbook as a request."""
    return import_files([("", data)], options, limits=limits)


def import_files(
    files: Iterable[tuple[str, bytes]], options: Options = None, *, limits: Limits = DEFAULT_LIMITS
) -> Imported:
    """Read files, each a name and its bytes. Several become one comparison."""
    chosen, named = validate_request(ImportOptions, options or {}, limits), list(files)
    if not 0 < len(named) <= MOST_FILES:
        raise InputError(f"Send from 1 to {MOST_FILES} files, as parts named file.")
    several, notices = len(named) > 1, Notices(_WARNINGS_OF_A_KIND)
    if chosen.kind == "printed":
        if several:
            raise InputError("The printed numbers must be in one file.", parameter="kind")
        printed, _ = read_printed_file(named[0][1], chosen, limits, notices)
        return Imported(printed=printed, warnings=notices.in_order())
    labs = (
        [each.strip() for each in chosen.lab.split(",")]
        if several and chosen.lab
        else [chosen.lab] * len(named)
    )
    if len(labs) != len(named) or "" in labs:
        message = f"With {len(named)} files, leave out lab or name one for each, as in lab=NRC,PTB"
        raise InputError(message, parameter="lab")
    # The limits are those of the whole call.
    share = {
        name: getattr(limits, name) // len(named) or 1
        for name in ("max_table_cells", "max_unzipped_bytes")
    }
    readings, count, read = list[_File](), 0, heading_reader()
    for number, ((name, data), lab) in enumerate(zip(named, labs, strict=True), 1):
        name = clipped(name, 200) or (f"file {number}" if several else "")
        file = _File(
            name,
            several,
            chosen.model_copy(update={"lab": lab}),
            limits.model_copy(update=share),
            notices,
            read,
        )
        readings.append(file)
        try:
            file.read(data)
            count += len(file.part().comparison.results) if several else 0
            limits.check("max_results", count, "results", "", "Send fewer points at a time.")
        except InputError as error:
            file.explain(error)
            if not isinstance(error, TooLargeError):
                error.layouts = [TableLayout(**each) for each in _layouts(readings)] or None
            raise
    notices.prefix = ""
    request = readings[0].request
    if several:
        try:
            request = joined([file.part() for file in readings], limits, notices)
        except InputError as error:
            error.layouts = [TableLayout(**each) for each in _layouts(readings)] or None
            raise
    return Imported.model_validate(
        {
            type(request).__name__.lower(): request,
            "warnings": notices.in_order(),
            "layouts": _layouts(readings),
            "checks": [
                each | ({"file": f.name} if several else {}) for f in readings for each in f.checks
            ],
        }
    )


def _layouts(files: list["_File"]) -> list[Entry]:
    return [layout_answer(file.layout, file.name) for file in files if file.layout]


@dataclass
class _File:
    name: str
    one_of_several: bool
    options: ImportOptions
    limits: Limits
    notices: Notices
    read_heading: Callable[[str], Heading]
    layout: Layout | None = None
    request: Comparison | Budget | Link | None = None
    checks: list[Entry] = field(default_factory=list)
    units: dict[str | None, str] = field(default_factory=dict)

    def read(self, data: bytes) -> None:
        options, notices = self.options, self.notices
        notices.prefix = f"{self.name}: " if self.one_of_several else ""
        content = read_content(data, options, self.limits, notices)
        if isinstance(content, list):
            self._read_table(content)
            return
        if isinstance(content, str):
            self.request = read_ncb(content, notices, self.limits)
        else:
            self.request = read_request_workbook(content, self.limits, notices)
        if options.kind and isinstance(self.request, Budget) != (options.kind == "budget"):
            held = type(self.request).__name__.lower()
            raise InputError(f"This file holds a {held}, not a {options.kind}.", parameter="kind")
        for name in ("coverage_factor", "lab", "columns", "rows"):
            if getattr(options, name):
                notices.warn("unused_option", f"{name} is not used: the file settles it.")

    def _read_table(self, grids: list[Grid]) -> None:
        options, notices, overrides = self.options, self.notices, Overrides.of(self.options)
        layout, framer = self._only_table(grids, overrides)
        table = Table(layout, options, notices)
        if overrides.roles:
            overrides.set_roles(layout, overrides.roles)
        skip_what_is_not_meant(layout, notices, overrides)
        if overrides.rows is None:
            framer.require_one_table(layout)
        assert options.kind != "printed"
        layout.kind = options.kind or kind_of(layout, bool(options.lab) or self.one_of_several)
        if layout.kind == "budget":
            require_few_rows(len(layout.body), 1.2, self.limits)
            cells = len(layout.body) * len(layout.with_role(*MEASURED, None))
            self.limits.check(
                "max_table_cells", 4 * cells, "cells' worth of work", "", "Split the budget."
            )
            unknown = None if overrides.roles else settle_budget_columns(table)
            components = settle_components(table, unknown, overrides.rows is not None)
            warn_of_skipped_rows(layout, notices)
            self.request = read_budget(table, components, self.limits)
            if options.lab:
                notices.warn("unused_option", "lab is not used: the table is a budget.")
        else:
            default = PureWindowsPath(self.name).stem if self.one_of_several else None
            if overrides.roles is None:
                settle_result_columns(table, self.read_heading, default)
                require_every_point(layout)
            else:
                layout.lab = None if layout.first("lab") else layout.lab or default
            if overrides.rows is None:
                settle_result_rows(table)
            warn_of_skipped_rows(layout, notices)
            self.request, units = read_comparison(table, self.read_heading, self.limits)
            self.units = units.by_point
        warn_of_skipped_columns(layout, notices, overrides.roles is not None)
        self.checks = table.checks

    def _only_table(self, grids: list[Grid], overrides: Overrides) -> tuple[Layout, Framer]:
        found: list[tuple[Layout, Framer]] = []
        for grid in grids:
            try:
                found.append(framed(grid, self.options, overrides, self.read_heading, self.limits))
            except NoTableError:
                continue
            except InputError:
                self.layout = Layout(grid, body=Framer(grid, self.read_heading).rows)
                if len(grids) == 1:
                    raise
        # A sheet of other numbers is no rival to one with known headings.
        found = [each for each in found if each[0].with_role(*MEASURED, "lab", "source")] or found
        if not found:
            raise NoTableError
        self.layout = found[0][0]
        if len(found) > 1:
            names = listed([f'"{layout.grid.sheet}"' for layout, _ in found])
            message = (
                f"The sheets {names} each hold a table. Choose one, as in "
                f"sheet={self.layout.grid.sheet}"
            )
            raise InputError(message, parameter="sheet")
        for other in (grid.sheet for grid in grids if grid.sheet != self.layout.grid.sheet):
            self.notices.warn(
                "skipped_sheet", f'The sheet "{other}" is skipped: it holds no table.'
            )
        return found[0]

    def part(self) -> Part:
        if not isinstance(self.request, Comparison):
            raise InputError("This is no table of results, and only those can be joined.")
        return Part(self.name, self.request, self.units)

    def explain(self, error: InputError) -> None:
        """Say which file it is; and, if a cell is to blame, which option leaves its row out."""
        fault, layout = error.faults[0], self.layout
        if isinstance(error, CellError) and layout and fault.parameter is None:
            others = [row for row in layout.rows if row != error.row]
            fault.parameter, option = (
                "columns",
                f"or say what each column is: {layout.columns_option()}",
            )
            if others and len(others) < len(layout.rows):
                fault.parameter, option = "rows", f"or leave it out: {layout.rows_option(others)}"
            fault.message = (
                f"{re.sub(r'[.]?$', '.', fault.message, count=1)} Correct the file, {option}"
            )
        if self.one_of_several:
            fault.message, fault.file = f"{self.name}: {fault.message}", self.name
        error.args = (fault.message,)
