"""One file, from its bytes to its request."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import PureWindowsPath

from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.readers.cells.headings import Heading
from keycomp.readers.entries.budget import read_budget
from keycomp.readers.entries.comparison import read_comparison
from keycomp.readers.formats import read_content
from keycomp.readers.formats.ncb import read_ncb
from keycomp.readers.grid import CellError, Grid
from keycomp.readers.layouts import framed, kind_of, require_few_rows, skip_what_is_not_meant
from keycomp.readers.layouts.budgets.columns import settle_budget_columns
from keycomp.readers.layouts.budgets.components import settle_components
from keycomp.readers.layouts.frame import Framer, NoTableError
from keycomp.readers.layouts.layout import MEASURED, Layout
from keycomp.readers.layouts.layout_answer import warn_of_skipped_columns, warn_of_skipped_rows
from keycomp.readers.layouts.overrides import Overrides
from keycomp.readers.layouts.results import (
    require_every_point,
    settle_result_columns,
    settle_result_rows,
)
from keycomp.readers.layouts.table import Entry, Table
from keycomp.readers.participants import ParticipantFile
from keycomp.readers.request_workbook import read_request_workbook
from keycomp.text.phrases import listed, quoted
from keycomp.text.warnings import Notices
from keycomp_schemas import Budget, Comparison, ImportOptions, Link

# A budget has few rows that are no components, and each of its numbers is tried in several sums.
_BUDGET_ROWS_PER_COMPONENT = 1.2
_WORK_OF_A_BUDGET_CELL = 4


@dataclass
class FileReader:
    """After a refusal too, `layout` holds as much as was found."""

    name: str
    options: ImportOptions
    limits: Limits
    notices: Notices
    read_heading: Callable[[str], Heading]
    one_of_several: bool = False
    layout: Layout | None = None
    checks: list[Entry] = field(default_factory=list)
    unit_at_point: dict[str | None, str] = field(default_factory=dict)

    def read(self, data: bytes) -> Comparison | Budget | Link:
        content = read_content(data, self.options, self.limits, self.notices)
        if isinstance(content, list):
            try:
                return self._read_table(content)
            except CellError as error:
                self._offer_a_way_round(error)
                raise
        request: Comparison | Budget | Link
        if isinstance(content, str):
            request = read_ncb(content, self.notices, self.limits)
        else:
            request = read_request_workbook(content, self.limits, self.notices)
        self._check_options_of_a_whole_request(request)
        return request

    def read_participant(self, data: bytes) -> ParticipantFile:
        """Read one of several files. Its warnings, checks and refusal all name it."""
        self.notices.prefix = f"{self.name}: "
        try:
            request = self.read(data)
            if not isinstance(request, Comparison):
                raise InputError("This is no table of results, and only those can be joined.")
        except InputError as error:
            error.reword(f"{self.name}: {error.lead}", error.suggested)
            error.faults[0].file = self.name
            raise
        self.notices.prefix = ""
        self.checks = [check | {"file": self.name} for check in self.checks]
        return ParticipantFile(self.name, request, self.unit_at_point)

    def _check_options_of_a_whole_request(self, request: Comparison | Budget | Link) -> None:
        kind = self.options.kind
        if kind and isinstance(request, Budget) != (kind == "budget"):
            held = type(request).__name__.lower()
            raise InputError(f"This file holds a {held}, not a {kind}.", parameter="kind")
        for name in ("coverage_factor", "lab", "columns", "rows"):
            if getattr(self.options, name):
                self.notices.warn("unused_option", f"{name} is not used: the file settles it.")

    def _read_table(self, grids: list[Grid]) -> Comparison | Budget:
        options, overrides = self.options, Overrides.of(self.options)
        layout, framer = self._only_table(grids, overrides)
        table = Table(layout, options, self.notices)
        if overrides.roles:
            overrides.set_roles(layout, overrides.roles)
        skip_what_is_not_meant(layout, self.notices, overrides)
        if overrides.rows is None:
            framer.require_one_table(layout)
        assert options.kind != "printed"
        layout.kind = options.kind or kind_of(layout, bool(options.lab) or self.one_of_several)
        read = self._read_budget if layout.kind == "budget" else self._read_comparison
        request = read(table, overrides)
        warn_of_skipped_columns(layout, self.notices, overrides.roles is not None)
        self.checks = table.checks
        return request

    def _read_budget(self, table: Table, overrides: Overrides) -> Budget:
        layout, limits = table.layout, self.limits
        require_few_rows(len(layout.body), _BUDGET_ROWS_PER_COMPONENT, limits)
        work = _WORK_OF_A_BUDGET_CELL * len(layout.body) * len(layout.with_role(*MEASURED, None))
        limits.check("max_table_cells", work, "cells' worth of work", "", "Split the budget.")
        unknown = None if overrides.roles else settle_budget_columns(table)
        components = settle_components(table, unknown, overrides.rows is not None)
        warn_of_skipped_rows(layout, self.notices)
        budget = read_budget(table, components, limits)
        if self.options.lab:
            self.notices.warn("unused_option", "lab is not used: the table is a budget.")
        return budget

    def _read_comparison(self, table: Table, overrides: Overrides) -> Comparison:
        layout = table.layout
        lab_from_name = PureWindowsPath(self.name).stem if self.one_of_several else None
        if overrides.roles is None:
            settle_result_columns(table, self.read_heading, lab_from_name)
            require_every_point(layout)
        elif layout.first("lab"):
            layout.lab = None
        else:
            layout.lab = layout.lab or lab_from_name
        if overrides.rows is None:
            settle_result_rows(table)
        warn_of_skipped_rows(layout, self.notices)
        comparison, units = read_comparison(table, self.read_heading, self.limits)
        self.unit_at_point = units.by_point
        return comparison

    def _only_table(self, grids: list[Grid], overrides: Overrides) -> tuple[Layout, Framer]:
        """The table of the one sheet that has any."""
        tables = self._tables_in(grids, overrides)
        # A sheet of other numbers is no rival to one with known headings.
        tables = [
            each for each in tables if each[0].with_role(*MEASURED, "lab", "source")
        ] or tables
        if not tables:
            raise NoTableError
        self.layout = tables[0][0]
        sheet = self.layout.grid.sheet
        if len(tables) > 1:
            names = listed(quoted(layout.grid.sheet for layout, _ in tables))
            message = f"The sheets {names} each hold a table. Choose one, as in"
            raise InputError(message, parameter="sheet", suggested=sheet)
        for grid in grids:
            if grid.sheet != sheet:
                message = f'The sheet "{grid.sheet}" is skipped: it holds no table.'
                self.notices.warn("skipped_sheet", message)
        return tables[0]

    def _tables_in(self, grids: list[Grid], overrides: Overrides) -> list[tuple[Layout, Framer]]:
        tables = []
        for grid in grids:
            try:
                tables.append(framed(grid, self.options, overrides, self.read_heading, self.limits))
            except NoTableError:
                continue
            except InputError:
                self.layout = Layout(grid, body=Framer(grid, self.read_heading).rows)
                if len(grids) == 1:
                    raise
        return tables

    def _offer_a_way_round(self, error: CellError) -> None:
        """Add to a refusal of one cell the option that leaves out its row, or names its column."""
        fault, layout = error.faults[0], self.layout
        if layout is None or fault.parameter is not None:
            return
        lead = f"{error.lead.removesuffix('.')}. Correct the file, or"
        other_rows = [row for row in layout.rows if row != error.row]
        if other_rows and len(other_rows) < len(layout.rows):
            fault.parameter = "rows"
            error.reword(f"{lead} leave it out:", layout.rows_value(other_rows))
        else:
            fault.parameter = "columns"
            error.reword(f"{lead} say what each column is:", layout.columns_value())
