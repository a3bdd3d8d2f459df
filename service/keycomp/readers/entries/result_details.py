"""What a result's row says besides its numbers: whether it counts, its date and its flags."""

import re
from decimal import Decimal

from keycomp.readers.cells.amounts import amount, damage, pair
from keycomp.readers.cells.dates import DateReader
from keycomp.readers.cells.roles import Role
from keycomp.readers.cells.words import (
    CENSORING,
    DOUBTED,
    WITHDRAWN,
    flag,
    is_one_mark,
    units_in_words,
)
from keycomp.readers.entries.result_numbers import STATED, Cells
from keycomp.readers.grid import Cell, as_text
from keycomp.readers.tables.blocks import Block
from keycomp.readers.tables.layout import Column, RowRole
from keycomp.readers.tables.table import Entry, Table
from keycomp.text.phrases import clipped, listed

_DIGITS_OF_A_DOUBLE = 15
# These say in or out, whatever their column is headed.
_VERDICTS = ("excluded", "rejected", "included", "accepted", "used")
_MOST_NOTES, _ROWS_WITH_MARKS = 20, 500
_FOOTNOTE_MARK = re.compile(r"[*†‡]{1,3}|[¹²³⁴-⁹ᵃᵇᶜᵈᵉᶠ]")
_OF_ITS_NUMBERS = re.compile(r"\bk ?=|expanded|[23] ?(?:σ|sigma)|relative|limit", re.I)
_OF_COVERAGE = re.compile(r"\bk ?=|standard unc|expanded|supersed|withdr", re.I)


class ResultDetails:
    def __init__(self, table: Table) -> None:
        self.table, self.grid = table, table.grid
        dates = table.places_of(columns) if (columns := table.layout.with_role(Role.DATE)) else ()
        self.dates = DateReader(self.grid, dates, table.options.date_order, table.notices)
        self.struck = {place for place in self.grid.struck if place[0] not in table.layout.kept}
        flags = table.layout.with_role(Role.IN_REFERENCE, Role.EXCLUDED, Role.IN_DOE)
        self._marked = {c.index for c in flags if is_one_mark(map(as_text, table.cells(c)))}

    def absence(self, cells: Cells, block: Block) -> str | None:
        """What stands in place of a result, in words. None if there is one to read."""
        table, (row, column) = self.table, cells[Role.VALUE]
        numbers = [cells[role] for role in (Role.VALUE, *STATED) if role in cells]
        if self.struck and any((r, c.index) in self.struck for r, c in numbers):
            return "a struck-out result"
        if self._is_censored(row, column):
            return "a censored result, which is only a limit"
        further = block.further if column.role is Role.READING else ()
        if any(table.has(row, each) for each in (column, *further)):
            return None
        # An uncertainty may be filled in beforehand, but an empty value beside one is an oversight.
        says_none = self.grid.get(row, column.index) is not None
        return "no result" if says_none or not any(table.has(*each) for each in numbers) else None

    def _is_censored(self, row: int, column: Column) -> bool:
        qualifiers = self.table.layout.with_role(Role.QUALIFIER)
        nearest = min(qualifiers, key=lambda each: abs(each.index - column.index), default=None)
        is_its_own = nearest and (len(qualifiers) == 1 or abs(nearest.index - column.index) == 1)
        texts = [self.table.text(row, each) for each in (column, nearest if is_its_own else None)]
        return any(text[:1] in tuple("<>≤≥＜＞") or CENSORING.fullmatch(text) for text in texts)

    def extras(self, cells: Cells) -> Entry:
        """A result's date, flags and degrees of freedom, where the table has them."""
        extras = Entry()
        if Role.DATE in cells and self.table.has(*cells[Role.DATE]):
            row, column = cells[Role.DATE]
            extras["date"] = self.dates.date(row, column.index)
        for role in (Role.IN_REFERENCE, Role.IN_DOE):
            if role in cells:
                extras[str(role)] = self._flag(*cells[role])
        if Role.EXCLUDED in cells and self._flag(*cells[Role.EXCLUDED]):
            extras["in_reference"] = False
        if Role.DOF in cells:
            row, column = cells[Role.DOF]
            extras["dof"] = self.table.numbers.dof(row, column.index)
        return {name: value for name, value in extras.items() if value is not None}

    def _flag(self, row: int, column: Column) -> bool:
        """An empty cell is a no among exclusions, or among ticks."""
        text = self.table.text(row, column)
        if column.index in self._marked:
            return is_one_mark([text])
        if column.role is Role.EXCLUDED and text in ("", "-", "–", "—"):
            return False
        if column.role is Role.EXCLUDED and text.casefold() in _VERDICTS:
            return not flag(text)
        if (answer := flag(text)) is None:
            question = f"Say whether this result is {column.role}: yes or no."
            problem = damage(self.grid.get(row, column.index)) or question
            raise self.grid.error(row, column.index, problem)
        return answer


def warn_of_remarks(table: Table) -> None:
    """A remark may have a column, or stand in brackets after a name."""
    layout = table.layout
    has_flags = layout.first(Role.IN_REFERENCE, Role.EXCLUDED) is not None
    for column in layout.with_role(Role.REMARK, Role.LAB):
        advice = {cell: _advice(cell, column, has_flags) for cell in set(table.cells(column))}
        for row in layout.rows_holding(column.index, set(filter(advice.get, advice))):
            name, cell = table.grid.row_name(row), table.grid.get(row, column.index)
            message = f'{name} is read, though its remark says "{clipped(as_text(cell))}".'
            table.notices.warn("remark_not_used", f"{message} {advice[cell]}")


def _advice(cell: Cell, column: Column, has_flags: bool) -> str | None:
    """None for a remark that says nothing of whether its result counts, or of how to read it."""
    text = as_text(cell)[:500]
    if not has_flags and (DOUBTED.search(text) or WITHDRAWN.search(text)):
        return "To keep it out of the reference, add a column In reference."
    remark = text.partition("(")[2] if column.role is Role.LAB else text
    if remark and (_OF_ITS_NUMBERS.search(remark) or any(units_in_words(remark))):
        return "Its numbers are taken as the headings say."
    return None


def warn_of_footnotes(table: Table) -> None:
    """A note may say that the rows with its mark, or those below it, are to be read otherwise."""
    layout, grid = table.layout, table.grid
    notes = [row for row, skip in layout.skipped.items() if skip.role is RowRole.NOTE]
    for note in notes[:_MOST_NOTES]:
        text = grid.row_text(note)[:500]
        if not (DOUBTED.search(text) or _OF_COVERAGE.search(text)):
            continue
        if rows := _rows_of_note(table, note, text):
            names = listed([clipped(grid.text(row, grid.filled(row)[0]), 30) for row in rows])
            message = f'The note "{clipped(text)}" is not applied. It is about {names}.'
            table.notices.warn("remark_not_used", message)


def _rows_of_note(table: Table, note: int, text: str) -> list[int]:
    rows, cells = table.layout.rows[:_ROWS_WITH_MARKS], table.grid.rows
    if mark := _FOOTNOTE_MARK.match(text):
        ending = re.compile(rf"(?<![*†‡]){re.escape(mark[0])}\)?$")
        return [row for row in rows if any(ending.search(str(cell)[-9:]) for cell in cells[row])]
    return [row for row in rows if row > note] if DOUBTED.search(text) else []


def warn_of_lost_digits(table: Table) -> None:
    for column in table.layout.with_role(Role.VALUE):
        for row, cell in zip(table.layout.rows, table.cells(column), strict=True):
            if type(cell) is str and len(cell) > _DIGITS_OF_A_DOUBLE and _loses_digits(cell):
                table.notices.warn(
                    "digits_lost",
                    f'Cell {table.grid.cell_name(row, column.index)}: "{clipped(cell)}" has more '
                    "digits than a double holds, and is rounded. Give deviations from a nominal "
                    "value.",
                )


def _loses_digits(text: str) -> bool:
    number = both.value if (both := pair(text)) else amount(text)
    if number is None:
        return False
    written = next(iter(number.numeral.readings.values()))
    # A program may print a double's exact value to any length.
    held = float(written)
    as_printed = Decimal(f"{held:.{max(len(written.as_tuple().digits) - 1, 0)}e}")
    return written not in (Decimal(repr(held)), as_printed)
