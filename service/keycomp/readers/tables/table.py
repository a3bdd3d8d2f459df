"""A grid with its layout, being read: what comparisons and budgets have in common."""

import math
import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import Any

from keycomp.readers.cells.amounts import OWN_FACTOR, is_blank, looks_like_point
from keycomp.readers.cells.headings import coverage_factor_in
from keycomp.readers.cells.numbers import NumberReader, Reading
from keycomp.readers.cells.roles import INDIRECT, MEASURED, NUMERIC, Role
from keycomp.readers.cells.words import (
    DITTO,
    coverage_in_words,
    has_the_word_expanded,
    named_total,
    units_in_words,
)
from keycomp.readers.grid import Cell, Place, choice
from keycomp.readers.tables.blocks import Block
from keycomp.readers.tables.layout import LONGEST_LABEL, Column, Layout, RowRole
from keycomp.text.phrases import clipped
from keycomp.text.units import differ_by_a_prefix, is_ratio, is_unit, scaled
from keycomp.text.warnings import Notices
from keycomp_schemas import ImportOptions

Entry = dict[str, Any]

# Reading by columns is quicker, but would fill out the short rows of a very wide table.
_FEW_COLUMNS = 20
_UNIT_OF_A_NAME = re.compile(r"[(\[]([^()\[\]]{1,12})[)\]]$")
_SYMBOL_OVER = re.compile(r"^(?:[^\W\d] / |[ft]/)")
_SMALLEST_DIVISOR = 0.5
# Of confidence, in per cent.
LEAST_LEVEL = 68
_USUAL_FACTORS = [
    choice("expanded, with k = 2", coverage_factor=2.0),
    choice("a standard uncertainty", coverage_factor=1.0),
    choice("half of a normal 95 % interval", coverage_factor=1.96),
    choice("expanded, with k = 3", coverage_factor=3.0),
]


class Table:
    def __init__(self, layout: Layout, options: ImportOptions, notices: Notices) -> None:
        self.layout, self.grid, self.options, self.notices = layout, layout.grid, options, notices
        self.numbers = NumberReader(self.grid, self._number_cells, options, notices)
        self.checks: list[Entry] = []
        self.used_factor_option = False
        self._filled_down: dict[int, dict[int, str]] = {}

    def _number_cells(self) -> Iterator[Cell]:
        layout = self.layout
        unknown = [column for column in layout.with_role(None) if column.contents.is_numeric]
        indexes = {column.index for column in layout.with_role(*NUMERIC, *INDIRECT) or unknown}
        if len(indexes) <= _FEW_COLUMNS:
            return chain.from_iterable(layout.cells(index, layout.body) for index in indexes)
        rows = map(self.grid.rows.__getitem__, layout.body)
        return (cell for cells in rows for index, cell in enumerate(cells) if index in indexes)

    def places_of(self, columns: Sequence[Column]) -> Iterator[Place]:
        indexes = {column.index for column in columns}
        return ((row, c) for row in self.layout.body for c in self.grid.filled(row) if c in indexes)

    def cells(self, column: Column) -> list[Cell]:
        """A column's cell in each row that is read."""
        return self.layout.cells(column.index, self.layout.rows)

    def has(self, row: int, column: Column | None) -> bool:
        return column is not None and not is_blank(self.grid.get(row, column.index))

    def text(self, row: int, column: Column | None) -> str:
        return "" if column is None else self.grid.text(row, column.index)

    def read(self, row: int, column: Column) -> Reading:
        """The number in a cell, times its column's power of ten."""
        self.require_no_own_factor((row, column.index), column)
        return with_power(self.numbers.read(row, column.index), column)

    def require_no_own_factor(self, place: Place, column: Column) -> None:
        """Only a column of expanded uncertainties, or of whole results, applies a cell's own k."""
        cell = self.grid.get(*place)
        if type(cell) is not str or "k" not in cell or column.role in (Role.EXPANDED, Role.VALUE):
            return
        if (own := OWN_FACTOR.search(cell[:100])) and own[1] != "1":
            message = f'"{clipped(cell)}" has a coverage factor, which its column does not take.'
            raise self.grid.error(*place, message)

    def peek(self, row: int, column: Column) -> Reading | None:
        """The same, or None for a cell that holds none. It never refuses or warns."""
        reading = self.numbers.peek(row, column.index)
        return reading and with_power(reading, column)

    def dof(self, row: int, block: Block) -> Entry:
        column = block.columns.get(Role.DOF)
        dof = column and self.numbers.dof(row, column.index)
        return {} if dof is None else {"dof": dof}

    def label(self, row: int, columns: Sequence[Column], *, carry: bool) -> str | None:
        """A name. With `carry`, an empty cell repeats the one above."""
        if len(columns) == 1 and not columns[0].unit:
            cell = self.grid.get(row, columns[0].index)
            if type(cell) is str and not DITTO.fullmatch(cell):
                return cell[:LONGEST_LABEL]
        parts = (self._part_of_label(row, column, carry=carry) for column in columns)
        return ", ".join(filter(None, parts)) or None

    def _part_of_label(self, row: int, column: Column, *, carry: bool) -> str:
        text = self.text(row, column)
        repeats = DITTO.fullmatch(text) or (carry and not text)
        if repeats and (text := self._names_down(column).get(row, "")):
            where = self.grid.column_name(column.index)
            self.notices.warn("filled_down", f"Empty cells in {where} repeat the one before.")
        return with_unit_of_column(text, column)

    def _names_down(self, column: Column) -> dict[int, str]:
        """By row, the last name so far. A row that is skipped may still have named those below."""
        if column.index not in self._filled_down:
            layout, name = self.layout, ""
            names = self._filled_down[column.index] = {}
            below_headings = (
                row for row in layout.left_out if row > max(layout.header, default=-1)
            )
            for row in sorted([*layout.body, *below_headings]):
                text = self.text(row, column)
                if text and not DITTO.fullmatch(text) and self._may_name_others(row, column):
                    name = text
                names[row] = name
        return self._filled_down[column.index]

    def _may_name_others(self, row: int, column: Column) -> bool:
        """A summary does not, and neither does a remark that has a row to itself."""
        skip = self.layout.skipped.get(row)
        if skip is None or skip.role is RowRole.TOTAL:
            return skip is None
        is_alone = len(self.grid.filled(row)) == 1
        return not is_alone or column.role is Role.LAB or looks_like_point(self.text(row, column))

    def check(
        self, place: Place, printed: float, recomputed: float, agrees: bool, what: str
    ) -> None:
        if not math.isfinite(printed + recomputed):
            raise self.grid.error(*place, "This number, or what it sums up, is out of range.")
        cell = self.grid.cell_name(*place)
        self.checks.append(
            {"cell": cell, "printed": printed, "recomputed": recomputed, "agrees": agrees}
        )
        if not agrees:
            self.notices.warn(
                "check_failed",
                f"Cell {cell} does not agree with {what}: it prints {printed:.6g}, and the "
                f"table's own numbers give {recomputed:.4g}.",
            )

    def factor(self, row: int, column: Column, block: Block) -> Reading | None:
        """An uncertainty's coverage factor: from its row, its heading, the option or a title."""
        if in_the_row := self._factor_in_row(row, column, block):
            return in_the_row
        factor = column.factor or self.options.coverage_factor
        self.used_factor_option |= bool(factor and not column.factor)
        if not factor and (factor := self.factor_in_title):
            self.notices.warn("factor_from_title", f"k = {factor:g} is taken from the title.")
        return Reading(factor, 0.0, None) if factor else None

    def _factor_in_row(self, row: int, column: Column, block: Block) -> Reading | None:
        if own := OWN_FACTOR.search(self.text(row, column)[:100]):
            return Reading(float(own[1].replace(",", ".")), 0.0, None)
        columns = map(block.columns.get, (Role.FACTOR, Role.DIVISOR))
        beside = next((each for each in columns if self.has(row, each)), None)
        if beside is None or (in_words := coverage_in_words(self.text(row, beside))) == "open":
            return None
        return Reading(in_words, 0.0, None) if in_words else self._divisor(row, beside)

    def _divisor(self, row: int, column: Column) -> Reading:
        divisor = self.read(row, column)
        if divisor.value < _SMALLEST_DIVISOR:
            raise self.grid.error(
                row, column.index, f"{divisor.value:g} is too small to divide by."
            )
        if column.role is Role.FACTOR and LEAST_LEVEL <= divisor.value <= 100:
            message = (
                f"{divisor.value:g} is no coverage factor. If it is a probability, give its k."
            )
            raise self.grid.error(row, column.index, message)
        return exact_if_whole(divisor)

    def require_factor(self, row: int, column: Column, block: Block) -> Reading:
        if factor := self.factor(row, column, block):
            return factor
        message = (
            f'What is the uncertainty "{clipped(self.text(row, column))}"? The file does not give '
            "its coverage factor, as the heading U (k=2) would."
        )
        raise self.grid.error(row, column.index, message, _USUAL_FACTORS)

    @cached_property
    def factor_in_title(self) -> float | None:
        """A heading that stands over no numbers of its own counts as a title."""
        unused = self.layout.with_role(None, Role.QUANTITY)
        over_all = [each.factor for each in unused if each.factor != 1 and not each.headed]
        stated = map(coverage_factor_in, re.split(r"(?=\bk ?=)", self.layout.title))
        factors = {*stated, *over_all} - {None}
        return factors.pop() if len(factors) == 1 else None

    @property
    def is_titled_expanded(self) -> bool:
        return self.factor_in_title not in (None, 1) or has_the_word_expanded(self.layout.title)

    def unit_in_title(self) -> str | None:
        """It may be that of the uncertainties alone, if the user has given those a scale."""
        if any(column.power_is_chosen for column in self.layout.columns):
            return None
        units = {self.grid.unit} if self.grid.unit else set(units_in_words(self.layout.title))
        if any(column.of_value for column in self.layout.columns):
            units = {unit for unit in units if not is_ratio(unit)}
        return units.pop() if len(units) == 1 else None

    def unit_beside(self, row: int, column: Column, *, or_the_only: bool) -> str | None:
        """From a column of units: its own, or perhaps the table's only one."""
        units = self._units.get(column.index)
        if units is None and or_the_only and self.layout.count(Role.UNIT) == 1:
            units = self.layout.first(Role.UNIT)
        text = self.text(row, units)
        return text if text.strip("-–—/ ") not in ("", "1", "n/a") else None

    @cached_property
    def units_in_names(self) -> dict[int, str]:
        """By row, where each component's name ends in a unit and those differ by a prefix."""
        name = self.layout.first(Role.NAME)
        units = {}
        for row in self.layout.rows if name else ():
            text = self.text(row, name)[:LONGEST_LABEL]
            if (match := _UNIT_OF_A_NAME.search(text)) and is_unit(match[1]):
                units[row] = match[1]
            elif not named_total(text):
                return {}
        return units if differ_by_a_prefix(units.values()) else {}

    @cached_property
    def _units(self) -> dict[int, Column]:
        """By the column that each is for: that before it, or else one for each in their order."""
        units = self.layout.with_role(Role.UNIT)
        measured = sorted(column.index for column in self.layout.with_role(*MEASURED))
        if len(units) == len(measured) > 1 and not self.layout.first(Role.SENSITIVITY):
            return dict(zip(measured, units, strict=True))
        return {column.index - 1: column for column in units}


def with_unit_of_column(text: str, column: Column) -> str:
    """A name such as 10 or 1k, with the unit that its heading gives."""
    text = text[:LONGEST_LABEL]
    if not column.unit or not re.fullmatch(r"[^a-zA-Z]*[0-9]|[0-9.,]+[kM]", text):
        return text
    # A whole heading such as "f / kHz" starts with the symbol of its quantity.
    unit = _SYMBOL_OVER.sub("", column.unit) if column.unit == column.title else column.unit
    return f"{text[:-1]} {text[-1]}{unit}" if text[-1] in "kM" else f"{text} {unit}"


def with_power(reading: Reading, column: Column) -> Reading:
    if not column.power:
        return reading
    value, step = scaled(reading.value, column.power), scaled(reading.step, column.power)
    return Reading(value, step, reading.unit)


def exact_if_whole(factor: Reading) -> Reading:
    """A whole factor is exact, where 1.7 stands for √3."""
    return factor if factor.value % 1 else factor._replace(step=0.0)


def uncertainty_fields(u: float, factor: float) -> Entry:
    if factor == 1:
        return {"standard_uncertainty": u}
    return {"expanded_uncertainty": u, "coverage_factor": factor}


def within_rounding(printed: Reading, recomputed: float, *factors: Reading) -> bool:
    """Whether a product fits, if the factors were rounded and the product perhaps rounded up."""
    spread = sum(each.step / 2 / abs(each.value) for each in factors if each.value)
    slack = printed.step + abs(recomputed) * (spread + 2e-3)
    return abs(abs(printed.value) - abs(recomputed)) <= slack
