"""A grid with its layout, being read: what comparisons and budgets have in common."""

import math
import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

from keycomp.readers.cells.amounts import is_blank
from keycomp.readers.cells.headings import coverage_factor_in
from keycomp.readers.cells.numbers import NumberReader, Reading
from keycomp.readers.cells.units import is_unit
from keycomp.readers.grid import Place
from keycomp.readers.layouts.blocks import Block
from keycomp.readers.layouts.layout import LONGEST_LABEL, NUMERIC, Column, Layout
from keycomp.text.warnings import Notices
from keycomp_schemas import ImportOptions

Entry = dict[str, Any]


class Table:
    def __init__(self, layout: Layout, options: ImportOptions, notices: Notices) -> None:
        self.layout, self.grid, self.options, self.notices = layout, layout.grid, options, notices
        self.numbers = NumberReader(self.grid, self._number_cells, options, notices)
        self.checks: list[Entry] = []
        self.used_factor_option = False
        self._carried: dict[int, str] = {}

    def _number_cells(self) -> Iterator[Place]:
        layout = self.layout
        columns = layout.with_role(*NUMERIC) or [c for c in layout.with_role(None) if c.numeric]
        return self.cells_of(columns)

    def cells_of(self, columns: Sequence[Column]) -> Iterator[Place]:
        indexes = {column.index for column in columns}
        return ((row, c) for row in self.layout.body for c in self.grid.filled(row) if c in indexes)

    def has(self, row: int, column: Column | None) -> bool:
        return column is not None and not is_blank(self.grid.get(row, column.index))

    def text(self, row: int, column: Column | None) -> str:
        return "" if column is None else self.grid.text(row, column.index)

    def dof(self, row: int, block: Block) -> Entry:
        column = block.columns.get("dof")
        dof = column and self.numbers.dof(row, column.index)
        return {} if dof is None else {"dof": dof}

    def label(self, row: int, columns: Sequence[Column], *, carry: bool) -> str | None:
        """A name. With `carry`, an empty cell repeats the one above."""
        parts = []
        for column in columns:
            text = self.text(row, column)[:LONGEST_LABEL]
            if column.unit and re.fullmatch(r"[^a-zA-Z]*[0-9]|[0-9.,]+[kM]", text):
                text = (
                    f"{text[:-1]} {text[-1]}{column.unit}"
                    if text[-1] in "kM"
                    else f"{text} {column.unit}"
                )
            if not text and carry and (text := self._carried.get(column.index, "")):
                where = self.grid.column_name(column.index)
                self.notices.warn("filled_down", f"Empty cells in {where} repeat the one before.")
            self._carried[column.index] = text
            parts.append(text)
        return ", ".join(filter(None, parts)) or None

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
            message = f"Cell {cell} does not agree with {what}: it prints {printed:.6g}, and the "
            self.notices.warn(
                "check_failed", f"{message}table's own numbers give {recomputed:.4g}."
            )

    def factor(self, row: int, column: Column, block: Block) -> Reading | None:
        """The coverage factor of an uncertainty: from its row, its heading, the option or a
        title."""
        for role in ("k", "divisor"):
            if self.has(row, beside := block.columns.get(role)) and beside:
                found = self.numbers.read(row, beside.index)
                if found.value < 0.5:
                    raise self.grid.error(
                        row, beside.index, f"{found.value:g} is too small to divide by."
                    )
                # A whole factor is exact, where 1.7 stands for √3.
                return found._replace(step=found.step * (found.value % 1 != 0))
        factor = column.factor or self.options.coverage_factor
        self.used_factor_option |= bool(factor and not column.factor)
        if not factor and (factor := self.factor_in_title):
            self.notices.warn("factor_from_title", f"k = {factor:g} is taken from the title.")
        return Reading(factor, 0.0, None) if factor else None

    def require_factor(self, row: int, column: Column, block: Block) -> Reading:
        if factor := self.factor(row, column, block):
            return factor
        raise self.grid.error(
            row,
            column.index,
            f'The file does not give the coverage factor of "{self.text(row, column)[:60]}". Head '
            "it U (k=2), or set coverage_factor=1 for standard uncertainties, or else the k that "
            "was used, such as",
            "coverage_factor",
            "2",
        )

    @cached_property
    def factor_in_title(self) -> float | None:
        """A heading that stands over no numbers of its own counts as a title."""
        over_all = [c.factor for c in self.layout.with_role(None, "quantity") if c.factor != 1]
        stated = map(coverage_factor_in, re.split(r"(?=\bk ?=)", self.layout.title))
        factors = {*stated, *over_all} - {None}
        return factors.pop() if len(factors) == 1 else None

    def unit_in_title(self) -> str | None:
        found = {u for u in re.findall(r"\b(?:in|en) (\S+)", self.layout.title) if is_unit(u)}
        return found.pop() if len(found) == 1 else None

    def unit_beside(self, row: int, column: Column, default: bool) -> str | None:
        """From a column of units: the one just after it, or with `default` the table's only one."""
        own = self._units.get(column.index + 1)
        if own is None and default and len(self._units) == 1:
            [own] = self._units.values()
        text = self.text(row, own)
        return text if text.strip("-–—/ ") not in ("", "1", "n/a") else None

    @cached_property
    def _units(self) -> dict[int, Column]:
        return {column.index: column for column in self.layout.with_role("unit")}


def uncertainty_fields(u: float, factor: float) -> Entry:
    if factor == 1:
        return {"standard_uncertainty": u}
    return {"expanded_uncertainty": u, "coverage_factor": factor}


def within_rounding(printed: Reading, recomputed: float, *factors: Reading) -> bool:
    """Whether a product fits, if the factors were rounded and the product perhaps rounded up."""
    spread = sum(each.step / 2 / abs(each.value) for each in factors if each.value)
    slack = printed.step + abs(recomputed) * (spread + 2e-3)
    return abs(abs(printed.value) - abs(recomputed)) <= slack
