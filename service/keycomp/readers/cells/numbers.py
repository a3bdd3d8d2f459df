"""Numbers in cells, alone or with their uncertainty. The file as a whole settles what it can."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from keycomp.notices import Notices
from keycomp.numerals import Mark, Numeral, numeral, plain
from keycomp.readers.grid import Cell, Grid, cell_error, cell_name
from keycomp.wording import clipped
from keycomp_schemas import ImportOptions

_NO_RESULT = re.compile(
    r"[-_.*/… ]+|n[./ ]*[amd]\.?|none|missing|withdrawn?"
    r"|.*\b(not? (participat|measur|report|submit|availab|result|data|tak)).*",
    re.IGNORECASE,
)
_INFINITE = re.compile(r"\+?(inf\.?|infinity|infinite|∞)", re.IGNORECASE)
_PLUS_MINUS = r"(?:±|\+/?-)"
_PAIRS = (
    re.compile(rf"\((?P<value>[^()]+?) ?{_PLUS_MINUS} ?(?P<u>[^()]+)\)(?P<power>.*)"),
    re.compile(rf"(?P<value>[^()]+?) ?\(?{_PLUS_MINUS} ?(?P<u>[^()]+)\)?(?P<power>)"),
    re.compile(r"(?P<value>[^()]+?)(?P<gap> ?)\((?P<u>[^()]+)\)(?P<power>.*)"),
)


@dataclass(frozen=True)
class Pair:
    """A value and its uncertainty in one cell."""

    value: Numeral
    u: Numeral
    power: Decimal
    digits_only: bool
    """Whether the uncertainty is bare digits in parentheses, which may count the last places."""
    spaced: bool


def pair(cell: Cell) -> Pair | None:
    if not isinstance(cell, str) or len(cell) > 120 or not re.search(r"[(±+]", cell):
        return None
    for pattern in _PAIRS:
        if match := pattern.fullmatch(plain(cell)):
            value, u, power = (
                numeral(t) for t in (match["value"], match["u"], "1" + match["power"])
            )
            if value and u and power and not re.match(r" ?[0-9.,]", match["power"]):
                gap = match.groupdict().get("gap")
                digits_only = gap is not None and match["u"].strip().isdigit()
                return Pair(value, u, power.readings["point"], digits_only, bool(gap))
    return None


def is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or (isinstance(cell, str) and _single(cell) is not None)


def is_measurement(cell: Cell) -> bool:
    return is_number(cell) or pair(cell) is not None


def is_blank(cell: Cell) -> bool:
    """Empty, or one of the ways to say that there is no result."""
    return cell is None or (isinstance(cell, str) and bool(_NO_RESULT.fullmatch(plain(cell[:200]))))


def _single(text: str) -> Numeral | None:
    return numeral(text.removeprefix("±"))


class NumberReader:
    def __init__(
        self, grid: Grid, cells: Iterable[tuple[int, int]], options: ImportOptions, notices: Notices
    ) -> None:
        self.grid, self.cells, self.options, self.notices = grid, cells, options, notices

    @cached_property
    def _texts(self) -> set[str]:
        return {cell for place in self.cells if isinstance(cell := self.grid.get(*place), str)}

    @cached_property
    def _marks(self) -> set[Mark]:
        numerals = [_single(text) for text in self._texts]
        for both in filter(None, map(pair, self._texts)):
            numerals += [both.value, both.u]
        return {found.mark for found in numerals if found and found.mark}

    @cached_property
    def _spaced_pairs_are_absolute(self) -> bool:
        return any(p.spaced and not p.digits_only for p in filter(None, map(pair, self._texts)))

    def number(self, row: int, column: int) -> float:
        cell = self.grid.get(row, column)
        if isinstance(cell, float):
            return cell
        found = _single(cell) if isinstance(cell, str) else None
        if found is None:
            text = clipped(self.grid.text(row, column))
            problem = f'"{text}" is not a number.' if text else "It is empty."
            raise cell_error(row, column, f"{problem} Give a number, with no unit or note.")
        return float(self._settle(found, row, column))

    def dof(self, row: int, column: int) -> float | None:
        cell = self.grid.get(row, column)
        if is_blank(cell) or cell == math.inf or _INFINITE.fullmatch(self.grid.text(row, column)):
            return None
        return self.number(row, column)

    def value_and_uncertainty(self, both: Pair, row: int, column: int) -> tuple[float, float, bool]:
        """Also whether it is the concise form of JCGM 100 7.2.2, as in 5980.8(64)."""
        value, u = self._settle(both.value, row, column), self._settle(both.u, row, column)
        place, style = int(value.as_tuple().exponent), self.options.parentheses
        if both.digits_only and style is None:
            if not both.spaced:
                style = "digits"
            elif place and not self._spaced_pairs_are_absolute:
                raise cell_error(
                    row,
                    column,
                    f'In "{self.grid.text(row, column)}" the uncertainty may be {u.scaleb(place)} '
                    f"or {u}. Set parentheses to digits or absolute.",
                    "parentheses",
                )
        concise = both.digits_only and style == "digits"
        return float(value * both.power), float(u.scaleb(place * concise) * both.power), concise

    def _settle(self, found: Numeral, row: int, column: int) -> Decimal:
        stated, text = self.options.decimal, self.grid.text(row, column)
        if stated and stated not in found.readings:
            raise cell_error(row, column, f'"{text}" does not fit decimal={stated}.', "decimal")
        if stated:
            return found.readings[stated]
        if not found.ambiguous:
            return next(iter(found.readings.values()))
        point, comma = found.readings["point"], found.readings["comma"]
        marks = self._marks
        if not marks and self.grid.separator == "," and abs(point) < abs(comma):
            return point
        if len(marks) != 1:
            raise cell_error(
                row,
                column,
                f'"{text}" may be {point} or {comma}, and the other numbers do not settle it. '
                "Set decimal to point or comma.",
                "decimal",
            )
        number = found.readings[next(iter(marks))]
        if abs(number) == max(abs(point), abs(comma)):
            message = (
                f'Cell {cell_name(row, column)}: "{text}" is read as {number}, with grouped digits.'
            )
            self.notices.warn("digits_grouped", message)
        return number
