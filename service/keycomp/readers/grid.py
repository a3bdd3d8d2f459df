"""A file's cells, whatever its format."""

import datetime
import unicodedata
from dataclasses import dataclass

from keycomp.errors import InputError

Cell = str | float | datetime.date | None


def column_name(column: int) -> str:
    letters = chr(ord("A") + column % 26)
    return letters if column < 26 else column_name(column // 26 - 1) + letters


def cell_name(row: int, column: int) -> str:
    return f"{column_name(column)}{row + 1}"


def cell_error(row: int, column: int, message: str, parameter: str | None = None) -> InputError:
    name = cell_name(row, column)
    return InputError(f"Cell {name}: {message}", cell=name, parameter=parameter)


def tidy(text: str) -> str | None:
    """One spelling for what looks the same: accents composed, and spaces single and plain."""
    words = text.replace("\0", "").replace("\ufeff", "").replace("\u200b", "").split()
    return unicodedata.normalize("NFC", " ".join(words)) or None


def unaccented(text: str) -> str:
    """Also without compatibility forms, such as full-width digits."""
    letters = unicodedata.normalize("NFKD", text)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def as_text(cell: Cell) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return "" if cell is None else str(cell)


@dataclass(frozen=True)
class Grid:
    """Rows may differ in length. `separator` is that of a text file."""

    rows: list[list[Cell]]
    separator: str | None = None

    def get(self, row: int, column: int) -> Cell:
        cells = self.rows[row]
        return cells[column] if column < len(cells) else None

    def text(self, row: int, column: int) -> str:
        return as_text(self.get(row, column))

    def filled(self, row: int) -> list[int]:
        return [column for column, cell in enumerate(self.rows[row]) if cell is not None]
