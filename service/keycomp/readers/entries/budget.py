"""A grid with its layout, as a budget."""

from collections import Counter
from collections.abc import Hashable
from functools import lru_cache

from keycomp.limits import Limits
from keycomp.readers.cells.roles import Role
from keycomp.readers.cells.words import distribution, evaluation_type
from keycomp.readers.entries.point_names import PointNames
from keycomp.readers.entries.total_checks import check_totals, warn_of_possible_totals
from keycomp.readers.entries.validation import as_request
from keycomp.readers.grid import Place
from keycomp.readers.layouts.budgets.components import Components
from keycomp.readers.layouts.budgets.rows import says_more_than_a_total
from keycomp.readers.tables.blocks import Block
from keycomp.readers.tables.lines import Line
from keycomp.readers.tables.table import Entry, Table
from keycomp.text.phrases import at, clipped
from keycomp_schemas import Budget

_LONGEST_NAME, _LONGEST_NUMBERED_NAME = 200, 190
_MOST_WORD_COLUMNS = 4


def read_budget(table: Table, components: Components, limits: Limits) -> Budget:
    reader = _BudgetReader(table, components)
    for row in table.layout.rows:
        reader.read_row(row)
        limits.check("max_results", len(reader.entries), "components", "", "Split the budget.")
    for totals in components.groups:
        check_totals(table, totals)
        warn_of_possible_totals(table, totals)
    fields = {"unit": components.unit or table.unit_in_title(), "components": reader.entries}
    return as_request(table, Budget, fields, reader.origins, limits)


def budget_outcome(components: Components) -> tuple[Hashable, list[float]]:
    """What a layout makes of a budget: which rows are components, and their contributions."""
    rows = [row for totals in components.groups for row in totals.components]
    lines = [line for row in rows for line in components.lines[row.index] if line]
    if problem := next((line.problem for line in lines if line.problem), None):
        raise problem
    by_point = tuple(
        tuple((row.index, row.label) for row in each.components) for each in components.groups
    )
    return by_point, [line.size for line in lines]


class _BudgetReader:
    def __init__(self, table: Table, components: Components) -> None:
        self.table, self.components = table, components
        self.entries: list[Entry] = []
        self.origins: list[tuple[int, Block]] = []
        self._name_columns = table.layout.with_role(Role.NAME)
        self._word_columns = table.layout.with_role(Role.TYPE, Role.DISTRIBUTION)[
            :_MOST_WORD_COLUMNS
        ]
        self._meaning = lru_cache(4096)(_type_and_distribution)
        self._point_names = PointNames(table)
        self._name = ""
        """That of the last row that had one."""
        self._times_named: Counter[tuple[str, str | None]] = Counter()
        self._cells_read: set[tuple[Place, str | None]] = set()

    def read_row(self, row: int) -> None:
        """Add the row's component at each point where it has one."""
        table, lines = self.table, self.components.lines[row]
        words = self._meaning(tuple(table.text(row, column) for column in self._word_columns))
        self._take_name(row)
        for block, line in zip(self.components.blocks, lines, strict=True):
            point = self._point_names.of(self.components.points[row], block.label)
            if line and line.problem:
                raise line.problem
            if line is None or (line.place in table.grid.struck and row not in table.layout.kept):
                self._warn_of_no_uncertainty(row, block, point, struck=line is not None)
            elif not self._is_merged_with_one_above(line, point):
                self._report_checks(line)
                self._warn_of_no_sensitivity(row, block)
                entry: Entry = {"name": self._distinct_name(point)}
                if point:
                    entry["point"] = point
                self.entries.append(entry | _with_words(line.entry | table.dof(row, block), *words))
                self.origins.append((row, block))

    def _take_name(self, row: int) -> None:
        """A row with no name continues the one above, unless the user had to vouch for it."""
        layout = self.table.layout
        name = self.table.label(row, self._name_columns, carry=False)
        continues = self._name_columns and self._name and says_more_than_a_total(layout, row)
        self._name = name or (self._name if continues else layout.grid.row_name(row))

    def _warn_of_no_uncertainty(
        self, row: int, block: Block, point: str | None, *, struck: bool
    ) -> None:
        notices = self.table.notices
        if not notices.count_if_full("no_result"):
            cell = self.table.grid.cell_name(row, block.first.index)
            what = "a struck-out" if struck else "no"
            message = f'"{clipped(self._name)}" has {what} uncertainty{at(point)} (cell {cell}).'
            notices.warn("no_result", message, point)

    def _warn_of_no_sensitivity(self, row: int, block: Block) -> None:
        table, column = self.table, block.columns.get(Role.SENSITIVITY)
        if column and not any(
            table.has(row, each) for each in (column, block.columns.get(Role.CONTRIBUTION))
        ):
            cell = table.grid.cell_name(row, column.index)
            table.notices.warn("value_assumed", f"Cell {cell} has no sensitivity, so 1 is taken.")

    def _is_merged_with_one_above(self, line: Line, point: str | None) -> bool:
        grid = self.table.grid
        if not grid.merged:
            return False
        origin = grid.merged.get(line.place, line.place), point
        if origin not in self._cells_read:
            self._cells_read.add(origin)
            return False
        message = (
            f"Cell {grid.cell_name(*line.place)} is merged with the one above: it counts once."
        )
        self.table.notices.warn("merged_cell", message)
        return True

    def _report_checks(self, line: Line) -> None:
        for check in line.checks:
            self.table.check(*check)
        if line.converted:
            cell = self.table.grid.cell_name(*line.place)
            self.table.notices.warn(
                "unit_converted",
                f"Cell {cell} is converted from {line.written} "
                "to the unit of the other components.",
            )

    def _distinct_name(self, point: str | None) -> str:
        """The row's name, cut to the length of a name, and numbered if it is repeated."""
        self._times_named[self._name, point] += 1
        count = self._times_named[self._name, point]
        if count == 1:
            return clipped(self._name, _LONGEST_NAME)
        message = f'Several rows are named "{clipped(self._name)}", and are numbered.'
        self.table.notices.warn("names_assumed", message)
        return f"{clipped(self._name, _LONGEST_NUMBERED_NAME)} ({count})"


def _type_and_distribution(words: tuple[str, ...]) -> tuple[str | None, str | None]:
    return next(filter(None, map(evaluation_type, words)), None), distribution(" ".join(words))


def _with_words(entry: Entry, kind: str | None, shape: str | None) -> Entry:
    """Add the type and the distribution that a row's words name."""
    if kind and "type_a" not in entry:
        entry["type"] = kind
    if shape and (shape != "student_t" or "dof" in entry):
        entry["distribution"] = shape
    return entry
