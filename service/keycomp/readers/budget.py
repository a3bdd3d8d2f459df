"""A grid with its layout, as a budget."""

from collections import Counter

from keycomp.limits import Limits
from keycomp.readers.cells.words import distribution, evaluation_type
from keycomp.readers.entries import as_request
from keycomp.readers.layouts.budgets.components import Components, check_totals
from keycomp.readers.layouts.budgets.lines import Line
from keycomp.readers.layouts.table import Entry, Table
from keycomp.text.phrases import at, clipped
from keycomp_schemas import Budget


def read_budget(table: Table, found: Components, limits: Limits) -> Budget:
    layout, grid, notices = table.layout, table.grid, table.notices
    naming, described = layout.with_role("name"), layout.with_role("type", "distribution")[:4]
    components, origins, name = [], [], ""
    taken: Counter[tuple[str, str | None]] = Counter()
    counted: set[object] = set()
    for row in layout.rows:
        lines, words = found.lines[row], tuple(table.text(row, column) for column in described)
        own_name = table.label(row, naming, carry=False)
        if (
            not own_name
            and any(lines)
            and not (name and (any(words) or layout.first("sensitivity")))
        ):
            message = "This row has no name. Name it, or leave it out if it is a total:"
            raise layout.ask_rows(row, message, [each for each in layout.rows if each != row])
        name = own_name or name
        for block, line in zip(found.blocks, lines, strict=True):
            point = ", ".join(filter(None, [found.points[row], block.label])) or None
            if line and line.problem:
                raise line.problem
            if line is None or (line.place in grid.struck and table.options.rows is None):
                if not notices.count_if_full("no_result"):
                    cell = grid.cell_name(row, block.first.index)
                    what = "a struck-out" if line else "no"
                    message = f'"{clipped(name)}" has {what} uncertainty{at(point)} (cell {cell}).'
                    notices.warn("no_result", message, point)
                continue
            if grid.merged:
                if (origin := (grid.merged.get(line.place, line.place), point)) in counted:
                    cell = grid.cell_name(*line.place)
                    notices.warn(
                        "merged_cell", f"Cell {cell} is merged with the one above: it counts once."
                    )
                    continue
                counted.add(origin)
            _report(table, line)
            taken[name, point] += 1
            names = {"name": _distinct(table, name, taken[name, point])} | (
                {"point": point} if point else {}
            )
            entry = line.entry | table.dof(row, block)
            components.append(names | _with_description(entry, words))
            origins.append((row, block))
        limits.check("max_results", len(components), "components", "", "Split the budget.")
    for rows, totals in found.groups:
        check_totals(table, rows, totals)
    fields = {"unit": found.unit or table.unit_in_title(), "components": components}
    return as_request(table, Budget, fields, origins, limits)


def _report(table: Table, line: Line) -> None:
    for check in line.checks:
        table.check(*check)
    if line.converted:
        cell = table.grid.cell_name(*line.place)
        message = (
            f"Cell {cell} is converted from {line.written} to the unit of the other components."
        )
        table.notices.warn("unit_converted", message)


def _distinct(table: Table, name: str, count: int) -> str:
    """A long description is cut to the length of a name."""
    name = clipped(name, 200 if count == 1 else 190)
    if count == 1:
        return name
    table.notices.warn(
        "names_assumed", f'Several rows are named "{clipped(name)}", and are numbered.'
    )
    return f"{name} ({count})"


def _with_description(entry: Entry, words: tuple[str, ...]) -> Entry:
    kind, shape = _described(words)
    if kind and "type_a" not in entry:
        entry["type"] = kind
    if shape and (shape != "student_t" or "dof" in entry):
        entry["distribution"] = shape
    return entry


def _described(words: tuple[str, ...]) -> tuple[str | None, str | None]:
    return next(filter(None, map(evaluation_type, words)), None), distribution(" ".join(words))
