"""A file's cells as a person would see them, whatever its format."""

import datetime
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

from keycomp.errors import InputError
from keycomp_schemas.problem import Choice

Cell = str | float | datetime.date | None
Place = tuple[int, int]

# How the text starts that stands in for a number whose format cannot be followed.
UNRENDERED = "[format that shows"

_BETWEEN_LINES_OF_DIGITS = re.compile(r"(?<=[0-9]) {0,9}[\r\n]{1,9} {0,9}(?=[0-9])")
_ROWS_WITH_INDENTS, _COLUMNS_WITH_INDENTS = 500, 3
# Letters whose stroke is no accent to Unicode.
_STROKED = str.maketrans("ŁłØøĐđı", "LlOoDdi")


class NumberWithUnit(float):
    """A number whose format shows a unit. A percentage holds what is shown: 0.5 for 0.5 %."""

    unit: str

    @staticmethod
    def of(number: float, unit: str) -> "NumberWithUnit":
        cell = NumberWithUnit(float(f"{100 * number:.15g}") if unit == "%" else number)
        cell.unit = unit
        return cell


def column_name(column: int) -> str:
    """A column's letters, from its index: A for 0, and AA for 26."""
    letters = chr(ord("A") + column % 26)
    return letters if column < 26 else column_name(column // 26 - 1) + letters


def column_index(letters: str) -> int:
    """A column's index, from its letters: 0 for A, and 26 for AA."""
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def tidy(text: str) -> str | None:
    """One spelling for what looks the same: accents composed, and spaces single and plain."""
    if text.isascii() and text.isprintable() and " " not in text:
        return text or None
    # A number over a number is two of them, where a space would only group one's digits.
    text = _BETWEEN_LINES_OF_DIGITS.sub(" / ", text) if "\n" in text else text
    words = text.replace("\0", "").replace("\ufeff", "").replace("\u200b", "").split()
    return unicodedata.normalize("NFC", " ".join(words)) or None


def indented_by_spaces(rows: Iterable[Sequence[Cell]]) -> set[Place]:
    """The first rows' first cells, where names stand, that start further in than their column."""
    depths: dict[int, dict[int, int]] = {}
    for row, cells in enumerate(islice(rows, _ROWS_WITH_INDENTS)):
        for column, cell in enumerate(cells[:_COLUMNS_WITH_INDENTS]):
            if type(cell) is str and cell.strip():
                depths.setdefault(column, {})[row] = len(cell) - len(cell.lstrip())
    margins = {column: min(by_row.values()) for column, by_row in depths.items()}
    return {
        (row, column)
        for column, by_row in depths.items()
        for row, depth in by_row.items()
        if depth > margins[column]
    }


def unaccented(text: str) -> str:
    """Text without accents, and without compatibility forms such as full-width digits."""
    if text.isascii():
        return text
    letters = unicodedata.normalize("NFKD", text.translate(_STROKED))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def as_text(cell: Cell) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g} {cell.unit}" if isinstance(cell, NumberWithUnit) else f"{cell:.15g}"
    return "" if cell is None else str(cell)


@dataclass(frozen=True)
class Grid:
    """The cells of one sheet or table. Rows may differ in length.

    A cell with an error, or with a formula that has no stored value, holds text that says so.
    """

    rows: list[list[Cell]]
    separator: str | None = None
    """That of a text file."""
    sheet: str | None = None
    caption: str = ""
    """The text before a table in a document."""
    unit: str | None = None
    """A word that followed each of its numbers, and is taken off them."""
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck: set[Place] = field(default_factory=set)
    indented: set[Place] = field(default_factory=set)
    merged: dict[Place, Place] = field(default_factory=dict)
    """Each covered cell, and the one that holds its content. That is repeated downwards."""
    margin: dict[Place, Cell] = field(default_factory=dict)
    """Labelled numbers beside the table, by their place in the file. They are not in `rows`."""
    short_rows: set[int] = field(default_factory=set)
    """Rows of text separated by spaces that lack cells, and do not show which."""
    doubted_rows: set[int] = field(default_factory=set)
    """Lines of such text that may be rows, or prose with a number in it."""
    is_pasted: bool = False
    """Whether single spaces part its cells, so that the bounds of its headings are inferred."""
    turned: bool = False
    """Rows and columns are exchanged. Names in messages are still those of the file."""

    def get(self, row: int, column: int) -> Cell:
        cells = self.rows[row]
        return cells[column] if column < len(cells) else None

    def text(self, row: int, column: int) -> str:
        return as_text(self.get(row, column))

    def filled(self, row: int) -> list[int]:
        return [column for column, cell in enumerate(self.rows[row]) if cell is not None]

    def row_text(self, row: int) -> str:
        return " ".join(self.text(row, column)[:500] for column in self.filled(row)[:50])

    @property
    def margin_text(self) -> str:
        return " ".join(as_text(cell)[:500] for cell in islice(self.margin.values(), 50))

    @property
    def width(self) -> int:
        return max(map(len, self.rows), default=0)

    def turn(self) -> "Grid":
        """The grid with its rows and columns exchanged, for a table that runs sideways."""
        lines = range(len(self.rows))
        return replace(
            self,
            rows=[[self.get(row, column) for row in lines] for column in range(self.width)],
            hidden_rows=self.hidden_columns,
            hidden_columns=self.hidden_rows,
            struck={(column, row) for row, column in self.struck},
            indented=set(),
            merged={(c, r): (left, top) for (r, c), (top, left) in self.merged.items()},
            turned=not self.turned,
        )

    def row_label(self, row: int) -> str:
        return column_name(row) if self.turned else str(row + 1)

    def row_ranges(self, rows: Iterable[int]) -> str:
        """Rows as an option names them, such as 3-17,20. A range may take in empty ones."""
        runs: list[list[int]] = []
        for row in sorted(rows):
            if runs and not any(map(self.filled, range(runs[-1][1] + 1, row))):
                runs[-1][1] = row
            else:
                runs.append([row, row])
        label = self.row_label
        return ",".join(label(a) if a == b else f"{label(a)}-{label(b)}" for a, b in runs)

    def column_label(self, column: int) -> str:
        return str(column + 1) if self.turned else column_name(column)

    def row_name(self, row: int) -> str:
        return f"{'Column' if self.turned else 'Row'} {self.row_label(row)}"

    def column_name(self, column: int) -> str:
        return f"{'row' if self.turned else 'column'} {self.column_label(column)}"

    def cell_name(self, row: int, column: int) -> str:
        row, column = (column, row) if self.turned else (row, column)
        return f"{column_name(column)}{row + 1}"

    def error(
        self, row: int, column: int, message: str, choices: Sequence[Choice] = ()
    ) -> "CellError":
        """A refusal that names a cell. With `choices`, it is a question."""
        name = self.cell_name(row, column)
        error = CellError(f"Cell {name}: {message}", cell=name)
        error.row, error.column = row, column
        return error.asking(choices) if choices else error


class CellError(InputError):
    """A table is refused because of one cell, which is in the grid's `row` and `column`."""

    row = column = 0


def choice(label: str, **options: object) -> Choice:
    return Choice(label=label, options=options)


def naming_the_participant() -> Choice:
    """The one choice that the user must fill in."""
    return choice("it is one participant's: put its name in place of NAME", lab="NAME")
