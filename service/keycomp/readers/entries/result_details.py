"""What a result's row says besides its numbers: whether it counts, its date and its flags."""

from decimal import Decimal

from keycomp.readers.cells.amounts import amount, damage, pair
from keycomp.readers.cells.dates import DateReader
from keycomp.readers.cells.roles import Role
from keycomp.readers.cells.words import CENSORING, DOUBTED, flag, is_one_mark
from keycomp.readers.entries.result_numbers import STATED, Cells
from keycomp.readers.grid import as_text
from keycomp.readers.tables.blocks import Block
from keycomp.readers.tables.layout import Column
from keycomp.readers.tables.table import Entry, Table
from keycomp.text.phrases import clipped

_DIGITS_OF_A_DOUBLE = 15


class ResultDetails:
    def __init__(self, table: Table) -> None:
        self.table, self.grid = table, table.grid
        dates = table.places_of(columns) if (columns := table.layout.with_role(Role.DATE)) else ()
        self.dates = DateReader(self.grid, dates, table.options.date_order, table.notices)
        self.struck = self.grid.struck if table.options.rows is None else set()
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
        if column.role is Role.EXCLUDED and text.casefold() in ("excluded", "included"):
            return text.casefold() == "excluded"
        if (answer := flag(text)) is None:
            question = f"Say whether this result is {column.role}: yes or no."
            problem = damage(self.grid.get(row, column.index)) or question
            raise self.grid.error(row, column.index, problem)
        return answer


def warn_of_remarks(table: Table) -> None:
    layout = table.layout
    if layout.first(Role.IN_REFERENCE, Role.EXCLUDED):
        return
    for column in layout.with_role(Role.REMARK):
        for row in layout.rows:
            if DOUBTED.search(remark := table.text(row, column)[:500]):
                table.notices.warn(
                    "remark_not_used",
                    f"{table.grid.row_name(row)} is read, though its remark says "
                    f'"{clipped(remark)}". To keep it out of the reference, add a column In '
                    "reference.",
                )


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
