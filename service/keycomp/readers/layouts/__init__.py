"""The role of each row and column: from evidence to candidates, and then to one or to a question.

`RULES` in `results` and in `budgets` list the evidence on columns. `choice.py` weighs it.
"""

from collections.abc import Callable
from dataclasses import replace

from keycomp.limits import Limits
from keycomp.readers.cells.headings import Heading
from keycomp.readers.grid import Grid
from keycomp.readers.layouts.choice import candidates_of
from keycomp.readers.layouts.common import contradictions
from keycomp.readers.layouts.evidence import Evidence
from keycomp.readers.layouts.framing.frame import frame
from keycomp.readers.layouts.framing.headed import headed_columns
from keycomp.readers.layouts.framing.margins import with_margin_set_apart, without_footnotes
from keycomp.readers.layouts.framing.orientation import runs_sideways
from keycomp.readers.layouts.framing.preface import read_preface
from keycomp.readers.layouts.framing.rows_below import with_uncertainties_moved_up
from keycomp.readers.layouts.framing.sheet import NoTableError, Sheet
from keycomp.readers.layouts.framing.turning import labelled_lines_below, turned_grid
from keycomp.readers.layouts.framing.unknown_units import without_its_one_unit
from keycomp.readers.layouts.overrides import Overrides
from keycomp.readers.tables.layout import Layout
from keycomp_schemas import ImportOptions

# A table of results may have as many headings and notes as results.
_ROWS_PER_RESULT = 2


def headed_layout(
    grid: Grid,
    options: ImportOptions,
    overrides: Overrides,
    read: Callable[[str], Heading],
    limits: Limits,
) -> Layout:
    """A grid's titles, headings and body, with the roles that the headings suggest."""
    grid = without_its_one_unit(grid) or grid
    last_wanted = 0 if overrides.turned else max(overrides.roles, default=0)
    sheet = Sheet.of(with_margin_set_apart(grid, last_wanted=last_wanted), read)
    if not sheet.rows:
        raise NoTableError
    require_few_rows(len(sheet.rows), _ROWS_PER_RESULT, limits)
    turned = overrides.turned
    preface = read_preface(sheet if turned else _less_skipped_rows(sheet, overrides))
    if turned is None:
        is_participants, is_budget = bool(options.lab or preface.lab), options.kind == "budget"
        table = sheet.without({*preface.rows, *labelled_lines_below(sheet)})
        turned = runs_sideways(table, is_participants=is_participants, is_budget=is_budget)
    if turned:
        sheet = Sheet.of(turned_grid(sheet, preface, limits), read)
    first_chosen = next(iter(overrides.named_in("rows", sheet.rows)), None)
    layout = frame(_less_skipped_rows(sheet, overrides), first_chosen)
    layout = overrides.with_rows(layout, sheet.rows)
    layout = with_uncertainties_moved_up(without_footnotes(layout))
    columns = headed_columns(layout, sheet.read)
    return replace(
        layout, columns=columns, lab=preface.lab, level=preface.level, artefact=preface.artefact
    )


def _less_skipped_rows(sheet: Sheet, overrides: Overrides) -> Sheet:
    return sheet.without(set(overrides.named_in("skip_rows", sheet.rows)))


def without_what_is_unseen(evidence: Evidence) -> Layout:
    """The headed layout, less hidden columns and the roles that the cells contradict."""
    rules = (
        contradictions.hidden_columns,
        contradictions.notes_below_a_turned_table,
        contradictions.headings_that_the_cells_contradict,
    )
    return candidates_of(evidence.headed, rules, evidence)[0].layout


def require_few_rows(count: int, rows_per_entry: float, limits: Limits) -> None:
    """Refuse a table with more rows than `max_results` results or components could need."""
    if count > rows_per_entry * limits.max_results + 1000:
        limits.check("max_results", count, "rows", "", "Split the table.")
