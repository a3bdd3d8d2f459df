"""Plain facts about what a column holds, from a sample of its cells."""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from keycomp.readers.cells.amounts import (
    OWN_FACTOR,
    amount,
    damage,
    interval,
    is_measurement,
    looks_like_point,
    pair,
    sides,
)
from keycomp.readers.cells.words import CENSORING, coverage_in_words, flag
from keycomp.readers.grid import Cell, as_text
from keycomp.text.units import differ_by_a_prefix, is_unit

_YEARS = range(1850, 2101)
_PER_AMOUNT = re.compile(r"[\w ]{2,12}/(?:100 ?)?(?:[km]?g|[mµμ]?[lL]|m[3³])")
_OF_WHAT = re.compile(r" (?:of \w+|dry|wet|[dfw]\.?[wm]\.?)(?!\w).*")
# Labels such as S1 and elements such as Mg would pass for units.
_NAME = re.compile("[A-Z][0-9]|C[adls]|Ga|M[gn]|Na|T[al]")
_USUAL_FACTORS = (1.6, 4.5)


def _may_be_a_unit(text: str) -> bool:
    """What is per gram or per litre is one, known or not, as cfu/g is."""
    text = _OF_WHAT.sub("", text[:100])
    return bool(_PER_AMOUNT.fullmatch(text) or (is_unit(text) and not _NAME.fullmatch(text)))


@dataclass(frozen=True)
class Contents:
    """The first cells of a column that are not blank."""

    cells: tuple[Cell, ...] = ()

    @cached_property
    def _words(self) -> list[Cell]:
        return [cell for cell in self.cells if not is_measurement(cell)]

    @cached_property
    def texts(self) -> list[str]:
        """The cells that hold words. An error of a formula is neither word nor number."""
        return [str(cell) for cell in self._words if not damage(cell)]

    @property
    def number_count(self) -> int:
        return len(self.cells) - len(self._words)

    @property
    def is_numeric(self) -> bool:
        return self.number_count > 0 and self.number_count >= len(self.texts)

    @property
    def is_wordy(self) -> bool:
        return len(self.texts) > self.number_count

    @property
    def has_only_words(self) -> bool:
        return bool(self.texts) and not self.number_count

    @property
    def repeats(self) -> bool:
        return len(set(self.cells)) < len(self.cells)

    @cached_property
    def has_pairs(self) -> bool:
        """Whether any cell holds a value with its uncertainty."""
        return any(map(pair, self.cells))

    @cached_property
    def has_shares(self) -> bool:
        """Whether its pairs are as 0.3 (36 %), which after an uncertainty is its share."""
        pairs = [as_text(cell) for cell in self.cells if pair(cell)]
        return bool(pairs) and all(text.endswith("%)") and "±" not in text for text in pairs)

    @cached_property
    def has_sides(self) -> bool:
        """Whether any cell holds a value with an upper and a lower uncertainty."""
        return any(map(sides, self.cells))

    @property
    def holds_intervals(self) -> bool:
        return bool(self.cells) and all(map(interval, self.cells))

    @cached_property
    def numbers(self) -> list[float]:
        """Roughly: a decimal mark that is open is taken as a point."""
        amounts = filter(None, (amount(as_text(cell)) for cell in self.cells))
        return [float(next(iter(each.numeral.readings.values()))) for each in amounts]

    @property
    def is_positive(self) -> bool:
        return self.is_numeric and min(self.numbers, default=0) > 0

    @property
    def is_whole(self) -> bool:
        return bool(self.cells) and all(as_text(cell).isdigit() for cell in self.cells)

    @property
    def holds_years(self) -> bool:
        return self.is_whole and all(number in _YEARS for number in map(int, self.numbers))

    @property
    def counts_rows(self) -> bool:
        """Whether it runs 1, 2, 3 and so on, but for words such as Total."""
        numbers = self.numbers
        steps_of_one = all(after == before + 1 for before, after in pairwise(numbers))
        are_whole = sum(as_text(cell).isdigit() for cell in self.cells) == self.number_count
        return (
            are_whole
            and len(numbers) > max(1, len(self.texts) - 1)
            and numbers[0] <= 1
            and steps_of_one
        )

    @property
    def may_hold_coverage_factors(self) -> bool:
        least, most = _USUAL_FACTORS
        return self.is_numeric and all(least <= number <= most for number in self.numbers)

    @property
    def holds_coverage_in_words(self) -> bool:
        return bool(self.cells) and all(coverage_in_words(as_text(cell)) for cell in self.cells)

    @property
    def states_own_factors(self) -> bool:
        """Whether most cells do. In a budget, the expanded total alone may."""
        stating = [cell for cell in self.cells if OWN_FACTOR.search(as_text(cell)[:100])]
        return 2 * len(stating) > len(self.cells)

    @property
    def has_units(self) -> bool:
        return any((number := amount(as_text(cell))) and number.unit for cell in self.cells)

    @cached_property
    def has_percentages(self) -> bool:
        return any(as_text(cell).endswith("%") for cell in self.cells)

    @property
    def holds_points(self) -> bool:
        return 2 * sum(looks_like_point(as_text(cell)) for cell in self.cells) > len(self.cells)

    @property
    def holds_units(self) -> bool:
        """One letter alone is more often a name or a type than a unit."""
        if self.has_only_words and differ_by_a_prefix(self.texts):
            return True
        all_units = self.has_only_words and all(map(_may_be_a_unit, self.texts))
        return all_units and any(len(text) > 1 or text in "%Ωg" for text in self.texts)

    @property
    def holds_flags(self) -> bool:
        texts = [as_text(cell) for cell in self.cells]
        return bool(texts) and all(flag(text) is not None for text in texts)

    @property
    def holds_qualifiers(self) -> bool:
        """Whether it says which numbers are only limits, as a column of < signs does."""
        marks = [text for text in self.texts if text != "="]
        return self.has_only_words and bool(marks) and all(map(CENSORING.fullmatch, marks))
