"""Reading numbers from cells. The table as a whole settles what one cell leaves open."""

import math
import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import NamedTuple

from keycomp.readers.cells.amounts import Amount, Pair, amount, damage, is_blank, pair
from keycomp.readers.grid import Grid, NumberWithUnit, Place
from keycomp.text.numerals import Numeral, last_place
from keycomp.text.phrases import clipped
from keycomp.text.warnings import Notices
from keycomp_schemas import ImportOptions
from keycomp_schemas.choices import DecimalMark

_INFINITE = re.compile(
    r"\+?(inf\.?|infini\w*|∞|oo|unendlich|¥|large|无穷大?|無限大?)|> ?[0-9.,E+]+", re.I
)
# With three decimals and no leading zero, the point might group thousands.
_UNAMBIGUOUS = re.compile(r"-?(?:0\.([0-9]{1,20})|[0-9]{1,20}(?:\.([0-9]{1,2}|[0-9]{4,20}))?)")
_NOTES = {
    "bound": ("bound_taken", "is read as {}: the bound itself"),
    "footnote": ("footnote_mark", "is read as {}, without its raised footnote mark"),
}


class Reading(NamedTuple):
    value: float
    step: float
    """One unit of its last digit."""
    unit: str | None


class NumberReader:
    """`cells` gives the places whose decimal marks count."""

    def __init__(
        self,
        grid: Grid,
        cells: Callable[[], Iterable[Place]],
        options: ImportOptions,
        notices: Notices,
    ) -> None:
        self.grid, self.cells, self.options, self.notices = grid, cells, options, notices
        self._amount = lru_cache(maxsize=4096)(amount)

    @cached_property
    def _texts(self) -> set[str]:
        return {cell for place in self.cells() if isinstance(cell := self.grid.get(*place), str)}

    @cached_property
    def _marks(self) -> set[DecimalMark]:
        marks: set[DecimalMark] = set()
        for text in self._texts:
            if simple := _UNAMBIGUOUS.fullmatch(text):
                marks.update(["point"] if simple.lastindex else [])
            elif "." in text or "," in text:
                found = [both.value, both.u] if (both := pair(text)) else [amount(text)]
                marks.update(mark for each in found if each and (mark := each.numeral.mark))
        return marks

    @cached_property
    def _spaced_pairs_are_absolute(self) -> bool:
        return any(p.spaced and not p.digits_only for p in filter(None, map(pair, self._texts)))

    def peek(self, row: int, column: int) -> Reading | None:
        """The likeliest reading, for finding the layout. It never refuses or warns."""
        found = self._parsed(row, column)
        if not isinstance(found, Amount):
            return found
        readings, stated = found.numeral.readings, self.options.decimal
        mark = stated or (
            "comma" if found.numeral.ambiguous and self._marks == {"comma"} else "point"
        )
        return _reading(readings.get(mark, next(iter(readings.values()))), found.unit)

    def read(self, row: int, column: int) -> Reading:
        found = self._parsed(row, column)
        if isinstance(found, Reading):
            return found
        text = clipped(self.grid.text(row, column))
        if found is None:
            problem = f'"{text}" is not a number.' if text else "It is empty, but needs a number."
            if re.fullmatch("10[⁰¹²³⁴-⁹]+", text):
                problem = f'"{text}" may be a power of ten, or ten with a raised footnote mark.'
            raise self.grid.error(row, column, damage(self.grid.get(row, column)) or problem)
        number = self._settle(found.numeral, row, column)
        if found.note:
            code, words = _NOTES[found.note]
            name = self.grid.cell_name(row, column)
            self.notices.warn(code, f'Cell {name}: "{text}" {words.format(number)}.')
        return _reading(number, found.unit)

    def _parsed(self, row: int, column: int) -> Reading | Amount | None:
        cell = self.grid.get(row, column)
        if isinstance(cell, str):
            if self.options.decimal != "comma" and (simple := _UNAMBIGUOUS.fullmatch(cell)):
                return Reading(float(cell), 10.0 ** -len(simple[1] or simple[2] or ""), None)
            # A coefficient may come with its formula: cos(θ) = 0.5.
            return self._amount(
                cell.rpartition("=")[2] if cell.count("=") == 1 and cell[0] != "=" else cell
            )
        if not isinstance(cell, float) or not math.isfinite(cell):
            return None
        digits, _, exponent = f"{cell:.15g}".partition("e")
        step = 10.0 ** (int(exponent or 0) - len(digits.partition(".")[2]))
        return Reading(
            float(cell), step, cell.unit.strip() if isinstance(cell, NumberWithUnit) else None
        )

    def is_infinite(self, row: int, column: int) -> bool:
        return bool(_INFINITE.fullmatch(self.grid.text(row, column)[:30]))

    def dof(self, row: int, column: int) -> float | None:
        text = self.grid.text(row, column)
        if is_blank(self.grid.get(row, column)) or (
            self.is_infinite(row, column) and text[0] != ">"
        ):
            return None
        if text.startswith(">") and (least := amount(text[1:])):
            return float(self._settle(least.numeral, row, column))
        return self.read(row, column).value

    def pair(self, both: Pair, row: int, column: int) -> tuple[Reading, Reading, bool]:
        """Also whether it is the concise form of JCGM 100 7.2.2, as in 5980.8(64)."""
        value, u = (self._settle(each.numeral, row, column) for each in (both.value, both.u))
        place, style = int(value.as_tuple().exponent), self.options.parentheses
        if both.digits_only and style is None:
            if not both.spaced:
                style = "digits"
            elif place and not self._spaced_pairs_are_absolute:
                raise self.grid.error(
                    row,
                    column,
                    f'In "{self.grid.text(row, column)}" the uncertainty may be {u.scaleb(place)} '
                    f"or {u}. Set parentheses=digits or parentheses=absolute",
                    "parentheses",
                )
        concise = both.digits_only and style == "digits"
        u = u.scaleb(place * concise) * both.power
        return (
            _reading(value * both.power, both.unit),
            _reading(u, both.u.unit or both.unit),
            concise,
        )

    def _settle(self, found: Numeral, row: int, column: int) -> Decimal:
        stated, text = self.options.decimal, self.grid.text(row, column)
        if stated and stated not in found.readings:
            message = (
                f'"{text}" does not fit decimal={stated}. Correct it, or set decimal={found.mark}'
            )
            raise self.grid.error(row, column, message, "decimal")
        if stated:
            return found.readings[stated]
        if not found.ambiguous:
            return next(iter(found.readings.values()))
        point, comma = found.readings["point"], found.readings["comma"]
        marks = self._marks
        if not marks and self.grid.separator == "," and abs(point) < abs(comma):
            return point
        if len(marks) != 1:
            raise self.grid.error(
                row,
                column,
                f'"{text}" may be {point} or {comma}, and the other numbers do not settle it. '
                "Set decimal=point or decimal=comma",
                "decimal",
            )
        number = found.readings[next(iter(marks))]
        if abs(number) == max(abs(point), abs(comma)):
            name = self.grid.cell_name(row, column)
            message = f'Cell {name}: "{text}" is read as {number}, with grouped digits.'
            self.notices.warn("digits_grouped", message)
        return number


def _reading(number: Decimal, unit: str | None) -> Reading:
    step = last_place(number) if abs(number.adjusted()) < 200 else 0.0
    return Reading(float(number), step, unit)
