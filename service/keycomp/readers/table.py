"""A table being read: what comparisons and budgets have in common."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.notices import Notices
from keycomp.readers.cells.headings import fold, is_unit, stated_factor
from keycomp.readers.cells.numbers import NumberReader, is_blank, pair
from keycomp.readers.grid import Grid, cell_error, cell_name, column_name
from keycomp.readers.layouts.columns import MEASURED, Block, Column, read_columns
from keycomp.readers.layouts.frame import NAMING, Frame
from keycomp.validation import Model, validated
from keycomp.wording import clipped
from keycomp_schemas import ImportOptions

Entry = dict[str, Any]


class Table:
    def __init__(self, grid: Grid, frame: Frame, options: ImportOptions, notices: Notices) -> None:
        self.grid, self.frame, self.options, self.notices = grid, frame, options, notices
        self.columns = read_columns(grid, frame)
        self.used: set[int] = set()
        self.numbers = NumberReader(
            grid, self.cells_of(*MEASURED, "factor", "sensitivity"), options, notices
        )
        self.title = " ".join(self.row_text(row) for row in frame.titles)
        self._factor_was_used = False
        self._carried: dict[int, str] = {}
        for row in frame.titles:
            self.skip_row(row, "it is above the headings")

    def cells_of(self, *roles: str) -> Iterator[tuple[int, int]]:
        """Lazy, so that roles found later count."""
        for column in self.columns:
            if column.role in roles:
                yield from ((row, column.index) for row in self.frame.body)

    def with_role(self, *roles: str) -> list[Column]:
        return [column for role in roles for column in self.columns if column.role == role]

    def naming_column(self, *roles: str) -> Column | None:
        """The one with such a heading, or else the first of text with no heading."""
        unheaded = [c for c in self.columns if not c.title and not c.has_numbers]
        return next(iter(self.with_role(*roles) or unheaded), None)

    def text(self, row: int, column: Column) -> str:
        self.used.add(column.index)
        return self.grid.text(row, column.index)

    def number(self, row: int, column: Column) -> float:
        self.used.add(column.index)
        return self.numbers.number(row, column.index)

    def has(self, row: int, column: Column | None) -> bool:
        return column is not None and not is_blank(self.grid.get(row, column.index))

    def dof(self, row: int, block: Block) -> Entry:
        if "dof" not in block.columns:
            return {}
        self.used.add(index := block.columns["dof"].index)
        return {"dof": dof} if (dof := self.numbers.dof(row, index)) is not None else {}

    def label(self, row: int, columns: Sequence[Column], *, carry: bool) -> str | None:
        """A point or an artefact. With `carry`, an empty cell repeats the one above."""
        parts = []
        for column in columns:
            text = self.text(row, column)
            if text and column.unit and text[-1].isdigit():
                text = f"{text} {column.unit}"
            if not text and carry and (text := self._carried.get(column.index, "")):
                message = f"Empty cells in column {column_name(column.index)} repeat the one above."
                self.notices.warn("filled_down", message)
            self._carried[column.index] = text
            parts.append(text)
        return ", ".join(filter(None, parts)) or None

    def pair(self, row: int, column: Column, block: Block) -> Entry | None:
        """The value and uncertainty, if the cell holds both."""
        both = pair(self.grid.get(row, column.index))
        if both is None:
            return None
        self.used.add(column.index)
        value, u, concise = self.numbers.value_and_uncertainty(both, row, column.index)
        fallback = "Digits in parentheses are read as standard uncertainties." if concise else None
        return {"value": value} | self.stated(u, row, column, block, fallback)

    def uncertainty(self, row: int, column: Column, block: Block) -> Entry:
        u = self.number(row, column)
        said_expanded = column.by_case and re.search(r"\bexpanded", self.title, re.IGNORECASE)
        alone = "expanded" not in block.columns
        if (
            column.role == "standard"
            and column.factor in (None, 1)
            and not (said_expanded and alone)
        ):
            if column.by_case and alone and self.options.coverage_factor not in (None, 1):
                raise cell_error(
                    column.row,
                    column.index,
                    "A small u is a standard uncertainty, but coverage_factor says otherwise. "
                    "Head the column U, or leave out coverage_factor.",
                    "coverage_factor",
                )
            return {"standard_uncertainty": u}
        return self.stated(u, row, column, block)

    def stated(
        self, u: float, row: int, column: Column, block: Block, if_unsaid: str | None = None
    ) -> Entry:
        """With its coverage factor: from its row, its heading, the request or the title."""
        beside = [block.columns.get(role) for role in ("factor", "divisor")]
        own = [self.number(row, each) for each in beside if each and self.has(row, each)]
        factor = own[0] if own else column.factor
        if factor is None and self.options.coverage_factor:
            factor, self._factor_was_used = self.options.coverage_factor, True
        if factor is None and (factor := self._factor_in_title()):
            self.notices.warn("factor_from_title", f"k = {factor:g} is taken from the title.")
        if factor is None and if_unsaid:
            self.notices.warn("standard_assumed", f"{if_unsaid} If not, set coverage_factor.")
            factor = 1
        if factor is None:
            text = self.grid.text(row, column.index)
            raise cell_error(
                row,
                column.index,
                f'The file does not give the coverage factor of "{text}". '
                "Set coverage_factor (1 for standard uncertainties), or head the column U (k=2).",
                "coverage_factor",
            )
        if factor == 1:
            return {"standard_uncertainty": u}
        return {"expanded_uncertainty": u, "coverage_factor": factor}

    def _factor_in_title(self) -> float | None:
        factors = {stated_factor(part) for part in re.split(r"(?=\bk ?=)", self.title)} - {None}
        return factors.pop() if len(factors) == 1 else None

    def unit_in_title(self) -> str | None:
        found = {unit for unit in re.findall(r"\b(?:in|en) (\S+)", self.title) if is_unit(unit)}
        return found.pop() if len(found) == 1 else None

    def row_text(self, row: int) -> str:
        return " ".join(self.grid.text(row, column) for column in self.grid.filled(row))

    def skip_row(self, row: int, why: str) -> None:
        message = f'Row {row + 1} ("{clipped(self.row_text(row))}") is skipped: {why}.'
        self.notices.warn("skipped_row", message)

    def words(self, row: int, column: Column) -> str:
        return fold(self.text(row, column)).casefold()

    def finish(
        self, model: type[Model], fields: Entry, origins: list[tuple[int, Block]], limits: Limits
    ) -> Model:
        """Validate the entries, whose rows and blocks are `origins`, and account for the rest."""
        if not origins:
            raise InputError("The table has headings, but no row with a result.")
        for column in self.columns:
            if column.index not in self.used:
                self._skip_column(column)
        if self.options.coverage_factor and not self._factor_was_used:
            self.notices.warn("unused_option", "coverage_factor is not used: the file settles it.")
        try:
            return validated(model, {k: v for k, v in fields.items() if v is not None}, limits)
        except InputError as error:
            place = re.match(r"/\w+/([0-9]+)/?(\w*)", error.faults[0].pointer)
            if place is None:
                raise
            row, block = origins[int(place[1])]
            column = self._column_of(place[2], block)
            raise cell_error(row, column.index, str(error).partition("]")[2].lstrip(". ")) from None

    def _column_of(self, name: str, block: Block) -> Column:
        if name in ("lab", "name"):
            return self.naming_column(*NAMING) or block.first
        role = {"coverage_factor": "factor"}.get(name, name.removesuffix("_uncertainty"))
        others = [c for r, c in block.columns.items() if r in MEASURED and r != "value"]
        return block.columns.get(role) or next(iter(others), block.first)

    def _skip_column(self, column: Column) -> None:
        if not column.title and column.has_numbers and self.grid.separator == ",":
            headed = max(each.index for each in self.columns if each.title)
            if column.index > headed:
                row = next(r for r in self.frame.body if self.grid.get(r, column.index) is not None)
                raise cell_error(
                    row,
                    column.index,
                    "This row has more cells than there are headings. If its commas are decimal "
                    "marks, quote the numbers or separate the cells with semicolons.",
                )
        why = (
            "another column gives that, or it does not apply"
            if column.role
            else "its heading is not known"
        )
        name = cell_name(column.row, column.index)
        self.notices.warn(
            "skipped_column", f'The column at {name} ("{clipped(column.title)}") is skipped: {why}.'
        )
