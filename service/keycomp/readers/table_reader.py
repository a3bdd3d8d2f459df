"""One table, from its grid to its layout, and from both to its request."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from keycomp.errors import InputError, TooLargeError
from keycomp.limits import Limits
from keycomp.readers.cells.headings import Heading
from keycomp.readers.cells.roles import MEASURED, Role
from keycomp.readers.entries.budget import budget_outcome, read_budget
from keycomp.readers.entries.comparison import read_comparison, results_outcome
from keycomp.readers.grid import CellError, Grid, choice
from keycomp.readers.layouts import (
    budgets,
    headed_layout,
    require_few_rows,
    results,
    without_what_is_unseen,
)
from keycomp.readers.layouts.budgets.components import read_components
from keycomp.readers.layouts.budgets.notes import without_notes
from keycomp.readers.layouts.budgets.rows import without_totals
from keycomp.readers.layouts.choice import MOST_CHOICES, Outcome, candidates_of, choose
from keycomp.readers.layouts.evidence import Evidence, Rule
from keycomp.readers.layouts.framing.orientation import may_run_sideways
from keycomp.readers.layouts.framing.sheet import NoTableError, Sheet
from keycomp.readers.layouts.kind import kind_of, kind_of_chosen
from keycomp.readers.layouts.layout_answer import warn_of_columns, warn_of_rows
from keycomp.readers.layouts.overrides import Overrides
from keycomp.readers.layouts.results.rows import without_other_rows
from keycomp.readers.layouts.rows.further_tables import require_one_table
from keycomp.readers.layouts.rows.questions import (
    require_headings_over_commas,
    require_whole_rows,
    rows_not_meant,
    ways_round,
)
from keycomp.readers.tables.layout import Layout
from keycomp.readers.tables.table import Entry, Table
from keycomp.text.phrases import listed, quoted
from keycomp.text.warnings import Notices
from keycomp_schemas import Budget, Comparison, ImportOptions
from keycomp_schemas.problem import Choice

# A budget has few rows that are no components, and each of its numbers is tried in several sums.
_BUDGET_ROWS_PER_COMPONENT = 1.2
_WORK_OF_A_BUDGET_CELL = 4


@dataclass
class TableReader:
    """After a refusal too, `layout` holds as much as was found."""

    options: ImportOptions
    limits: Limits
    notices: Notices
    read_heading: Callable[[str], Heading]
    file_stem: str | None = None
    """Of one of several files, whose name then stands for its laboratory."""
    layout: Layout | None = None
    checks: list[Entry] = field(default_factory=list)
    unit_at_point: dict[str | None, str] = field(default_factory=dict)

    def read(self, grids: list[Grid]) -> Comparison | Budget:
        evidence = self.evidence_on(grids)
        try:
            if self._kind(evidence) == "budget":
                return self._read_budget(evidence)
            return self.comparison_of(self.results_layout(evidence, results.RULES, results_outcome))
        except InputError as error:
            if choices := self._all_choices(error, evidence.headed):
                error.asking(choices)
            elif isinstance(error, CellError):
                error.faults[0].parameter = "columns"
            raise

    def _all_choices(self, error: InputError, headed: Layout) -> Sequence[Choice]:
        """A refusal's own choices, and the ways round it that any table has."""
        options, choices = self.options, error.choices
        if isinstance(error, CellError) and self.layout and not choices:
            choices = ways_round(self.layout, error)
        is_settled = options.orientation or options.columns or Overrides.of(options).spans
        if (
            is_settled
            or isinstance(error, TooLargeError)
            or not may_run_sideways(headed, self.read_heading)
        ):
            return choices
        sideways = choice("the headings stand in the first column", orientation="sideways")
        return [*choices[: MOST_CHOICES - 1], sideways]

    def evidence_on(self, grids: list[Grid]) -> Evidence:
        """The one table among the grids, with what its headings and the user say of it."""
        options, overrides = self.options, Overrides.of(self.options)
        self.layout = layout = self._only_table(grids, overrides)
        if overrides.roles:
            layout = overrides.with_roles(layout)
        else:
            layout = without_what_is_unseen(Evidence(layout, options, self.read_heading))
        self.layout = layout = layout.skipping(rows_not_meant(layout))
        require_one_table(layout, Sheet(layout.grid, list(layout.body), self.read_heading))
        require_whole_rows(layout, options)
        return Evidence(layout, options, self.read_heading)

    def _kind(self, evidence: Evidence) -> str:
        options, layout = self.options, evidence.headed
        if options.kind:
            return options.kind
        if options.columns:
            return kind_of_chosen(layout)
        is_participants = bool(options.lab or self.file_stem or layout.lab)
        return kind_of(layout, evidence, is_participants=is_participants)

    def results_layout(
        self,
        evidence: Evidence,
        rules: Sequence[Rule],
        outcome_of: Callable[[Table, Callable[[str], Heading]], Outcome],
    ) -> Layout:
        def with_rows(layout: Layout) -> Layout:
            layout = replace(layout, lab=None) if layout.first(Role.LAB) else layout
            return without_other_rows(layout, evidence)

        def tried(layout: Layout) -> Outcome:
            sample = with_rows(replace(layout, body=layout.sample))
            return outcome_of(self._on_trial(sample), self.read_heading)

        layout = replace(evidence.headed, kind="comparison", lab=self._lab(evidence.headed))
        if self.options.columns:
            layout = candidates_of(layout, results.UNIT_RULES, evidence)[0].layout
        self.layout = layout = with_rows(self._chosen(layout, rules, evidence, tried))
        if self.options.lab and not layout.lab:
            self.notices.warn("unused_option", "lab is not used: a column names the laboratories.")
        return layout

    def comparison_of(self, layout: Layout) -> Comparison:
        table = self.table_of(layout)
        comparison, units = read_comparison(table, self.read_heading, self.limits)
        self.unit_at_point = units.by_point
        return comparison

    def _lab(self, layout: Layout) -> str | None:
        """The option, or else the file's name. That gives way to a name that is part of it."""
        stated, stem = layout.lab, self.file_stem
        if stated and (stem is None or stated.casefold() in stem.casefold()):
            return self.options.lab or stated
        return self.options.lab or stem

    def _read_budget(self, evidence: Evidence) -> Budget:
        layout, limits = replace(evidence.headed, kind="budget", lab=None), self.limits
        require_few_rows(len(layout.body), _BUDGET_ROWS_PER_COMPONENT, limits)
        work = _WORK_OF_A_BUDGET_CELL * len(layout.body) * len(layout.with_role(*MEASURED, None))
        limits.check("max_table_cells", work, "cells' worth of work", "", "Split the budget.")
        layout = self._chosen(layout, budgets.RULES, evidence, self._budget_on_trial)
        self.layout = layout = without_notes(layout)
        with_totals = Table(layout, self.options, self.notices)
        components = read_components(with_totals)
        layout = without_totals(layout, components)
        table = self.table_of(layout)
        table.used_factor_option = with_totals.used_factor_option
        if self.options.lab:
            self.notices.warn("unused_option", "lab is not used: the table is a budget.")
        return read_budget(table, components, limits)

    def _budget_on_trial(self, layout: Layout) -> Outcome:
        sample = without_notes(replace(layout, body=layout.sample))
        return budget_outcome(read_components(self._on_trial(sample)))

    def _chosen(
        self,
        layout: Layout,
        rules: Sequence[Rule],
        evidence: Evidence,
        outcome_of: Callable[[Layout], Outcome],
    ) -> Layout:
        """The layout with its columns settled. What the user has said of them stands."""
        self.layout = layout
        if not self.options.columns:
            candidates = candidates_of(layout, rules, evidence)
            self.layout = candidates[0].layout
            require_headings_over_commas(self.layout)
            self.layout = choose(candidates, outcome_of)
        return self.layout

    def _on_trial(self, layout: Layout) -> Table:
        return Table(layout, self.options, Notices(0))

    def table_of(self, layout: Layout) -> Table:
        """The table to read for good. This warns of what its layout skips or infers."""
        self.layout = layout
        warn_of_rows(layout, self.notices)
        warn_of_columns(layout, self.notices)
        table = Table(layout, self.options, self.notices)
        self.checks = table.checks
        return table

    def _only_table(self, grids: list[Grid], overrides: Overrides) -> Layout:
        """The table of the one sheet that has any."""
        tables = self._tables_in(grids, overrides)
        # A sheet of other numbers is no rival to one with known headings.
        tables = [each for each in tables if each.first(*MEASURED, Role.LAB, Role.SOURCE)] or tables
        if not tables:
            raise NoTableError
        self.layout, sheets = tables[0], [each.grid.sheet for each in tables]
        if len(tables) > 1:
            choices = [choice(f"read {sheet}", sheet=sheet) for sheet in sheets[:MOST_CHOICES]]
            message = f"The sheets {listed(quoted(sheets))} each hold a table."
            raise InputError(message).asking(choices)
        for grid in grids:
            if grid.sheet != sheets[0]:
                message = f'The sheet "{grid.sheet}" is skipped: it holds no table.'
                self.notices.warn("skipped_sheet", message)
        return tables[0]

    def _tables_in(self, grids: list[Grid], overrides: Overrides) -> list[Layout]:
        options, tables = self.options, []
        for grid in grids:
            try:
                tables.append(
                    headed_layout(grid, options, overrides, self.read_heading, self.limits)
                )
            except NoTableError:
                continue
            except InputError:
                filled = [row for row, cells in enumerate(grid.rows) if any(cells)]
                self.layout = Layout(grid, body=filled)
                if len(grids) == 1:
                    raise
        return tables
