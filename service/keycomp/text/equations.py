"""An equation of a method, as a report prints it."""

from typing import NamedTuple


class Equation(NamedTuple):
    """Words, and the equation that they lead to, if any. Neither ever holds a user's text.

    The tests evaluate `latex` and hold it against the method, so the operand of a sum is in braces.
    """

    words: str
    """Symbols stand between dollar signs."""
    latex: str = ""
    needs_uncertainties: bool = False
    """It is left out where no result states an uncertainty."""
