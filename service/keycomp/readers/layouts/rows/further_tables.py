"""A second table below the first, and the question of which to read."""

from itertools import pairwise

from keycomp.readers.cells.amounts import has_bare_number, is_bare_number, is_measurement
from keycomp.readers.cells.roles import MEASURED
from keycomp.readers.cells.words import named_total
from keycomp.readers.layouts.choice import MOST_CHOICES
from keycomp.readers.layouts.framing.sheet import Sheet
from keycomp.readers.layouts.rows.questions import ask_about_row
from keycomp.readers.tables.layout import Layout
from keycomp_schemas.problem import Choice

# Enough for all the tables that a question can offer.
_MOST_ROWS_OF_HEADINGS = 4 * MOST_CHOICES


def require_one_table(layout: Layout, sheet: Sheet) -> None:
    """`sheet` has the rows of the layout's body."""
    numeric = (c.index for c in layout.columns if any(map(is_bare_number, c.contents.cells[:1])))
    doubtful = layout.rows_without_a_number(next(numeric, 0), layout.open_rows)
    starts = [row for row in doubtful if _starts_a_table(layout, sheet, row)]
    if not starts:
        return
    choices = _one_at_a_time(layout, sheet, starts[:_MOST_ROWS_OF_HEADINGS])
    if all(_repeats_the_headings(layout, row) for row in starts):
        choices.append(layout.choice_without("the table goes on, under its headings again", starts))
    raise ask_about_row(layout, starts[0], "A second table starts here.", choices)


def _starts_a_table(layout: Layout, sheet: Sheet, row: int) -> bool:
    grid = layout.grid
    if sheet.has_numbers(row) or sheet.width(row) < 2:
        return False
    if _repeats_the_headings(layout, row) or sheet.holds_only_units(row):
        return True
    # A total that is not filled in yet has a heading's words, but in the column of names.
    names = (grid.text(row, each.index) for each in layout.columns if each.contents.is_wordy)
    return _is_mostly_headings(sheet, row) and not any(map(named_total, names))


def _repeats_the_headings(layout: Layout, row: int) -> bool:
    return any(layout.grid.rows[row] == layout.grid.rows[each] for each in layout.header)


def _is_mostly_headings(sheet: Sheet, row: int) -> bool:
    sure = [each.role for each in sheet.headings(row).values() if each.role and not each.loose]
    return len(sure) > max(1, sheet.width(row) / 2) and not set(sure).isdisjoint(MEASURED)


def _one_at_a_time(layout: Layout, sheet: Sheet, starts: list[int]) -> list[Choice]:
    rows = [*layout.titles, *layout.header, *layout.body]
    tops = sorted({_top(layout, sheet, start) for start in starts})
    choices = []
    for top, end in pairwise([0, *tops, rows[-1] + 1]):
        if (first := _first_with_data(layout, range(top, end))) is not None:
            shared = _shared_with_the_first(layout, sheet, top) if top in starts else ()
            others = (row for row in rows if not top <= row < end and row not in shared)
            label = f"read the table from {layout.grid.row_name(first).lower()}"
            choices.append(layout.choice_without(label, others))
    return choices[: MOST_CHOICES - 1]


def _first_with_data(layout: Layout, rows: range) -> int | None:
    return next((row for row in layout.body if row in rows and _holds_data(layout, row)), None)


def _shared_with_the_first(layout: Layout, sheet: Sheet, top: int) -> list[int]:
    """For a table with no title of its own. A mere row of units needs the headings too."""
    return [*layout.titles, *(layout.header if sheet.holds_only_units(top) else ())]


def _top(layout: Layout, sheet: Sheet, start: int) -> int:
    """A table's first row: the titles and headings over `start` are its own, up to a gap."""
    top = start
    for row in reversed([row for row in sheet.rows if row < start]):
        if _holds_data(layout, row) or (row < top - 1 and top < start):
            break
        top = row
    return top


def _holds_data(layout: Layout, row: int) -> bool:
    """A number with a unit names a point if it is alone, or over an empty corner."""
    cells = layout.grid.rows[row]
    is_named = layout.grid.get(row, layout.columns[0].index) is not None
    return has_bare_number(cells) or (is_named and any(map(is_measurement, cells[1:])))
