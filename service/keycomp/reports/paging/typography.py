"""Text and numbers as print sets them."""

import re
from typing import NamedTuple

from keycomp.reports.document import INFINITY, Cell
from keycomp.reports.rounding import Number, with_true_minus
from keycomp.text.phrases import printable
from keycomp.text.points import unbroken

# The whole part of a number ends at its decimal mark, or with its last digit.
_WHOLE = re.compile(r"[^0-9.,]*[0-9]*")
_EQUALS = re.compile(" = (?=[−0-9∞])")
# Widths in Arial, as parts of the font's size. Any other sign is about as wide as a digit.
_DIGIT = 0.556
_NARROW = {".": 0.278, ",": 0.278, "*": 0.389}


class Aligned(NamedTuple):
    """A number, split where those of a column stand one above the other."""

    whole: str
    fraction: str
    """With its decimal mark and any exponent."""
    mark: str = ""
    strong: bool = False

    @property
    def tail(self) -> float:
        """The width of all that follows the whole part, as a part of the font's size."""
        return sum(_NARROW.get(sign, _DIGIT) for sign in self.fraction + self.mark)

    def __str__(self) -> str:
        return self.whole + self.fraction + self.mark


def typeset(text: str) -> str:
    """Text that is safe to print, and in which no number parts from its unit or its name."""
    return _EQUALS.sub("\u00a0=\u00a0", unbroken(printable(text)))


def typeset_cell(cell: Cell) -> Aligned | str:
    if not isinstance(cell, Number):
        return Aligned(cell, "") if cell == INFINITY else typeset(cell)
    text = with_true_minus(printable(cell.text))
    whole = _WHOLE.match(text)
    assert whole
    return Aligned(whole[0], text[whole.end() :], cell.mark, cell.strong)
