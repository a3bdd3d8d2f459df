"""A layout: plain data that gives each row and column of a grid its role."""

from dataclasses import dataclass, field

from keycomp.readers.cells.headings import UNCERTAINTIES
from keycomp.readers.grid import CellError, Grid
from keycomp_schemas.files import TableKind

MEASURED = ("value", "contribution", "lower", "upper", *UNCERTAINTIES)
NUMERIC = (*MEASURED, "k", "divisor", "sensitivity", "product")

# Well past the longest name that a request takes. A label is copied into each of its results.
LONGEST_LABEL = 500


@dataclass
class Column:
    index: int
    row: int
    """Where its heading is."""
    title: str
    role: str | None = None
    labels: dict[int, str] = field(default_factory=dict)
    """By header row: the text that is no role, and so may name a point or a laboratory."""
    factor: float | None = None
    unit: str | None = None
    relative: bool = False
    """Its heading says so."""
    of_value: bool = False
    """The user says that it holds uncertainties relative to each value."""
    by_case: bool = False
    loose: bool = False
    numbers: int = 0
    """How many of its first cells hold one."""
    texts: list[str] = field(default_factory=list)
    """Its first cells that hold words."""
    has_pairs: bool = False

    @property
    def numeric(self) -> bool:
        return self.numbers > 0 and self.numbers >= len(self.texts)


@dataclass
class Layout:
    """Rows are numbers in the grid, without the empty ones."""

    grid: Grid
    titles: list[int] = field(default_factory=list)
    header: list[int] = field(default_factory=list)
    body: list[int] = field(default_factory=list)
    columns: list[Column] = field(default_factory=list)
    kind: TableKind | None = None
    lab: str | None = None
    """Whose table it is, if it has no column of laboratories."""
    skipped: dict[int, tuple[str, str]] = field(default_factory=dict)
    """The role of each row of the body that holds no result or component, and the reason."""
    names: dict[int, str] = field(default_factory=dict)
    """By column: the point, or the laboratory, that its numbers are of."""

    @property
    def rows(self) -> list[int]:
        return [row for row in self.body if row not in self.skipped]

    @property
    def title(self) -> str:
        return " ".join([self.grid.caption, *map(self.grid.row_text, self.titles)])

    def with_role(self, *roles: str | None) -> list[Column]:
        return [column for role in roles for column in self.columns if column.role == role]

    def first(self, *roles: str) -> Column | None:
        return next(iter(self.with_role(*roles)), None)

    def columns_option(self, changes: dict[int, str | None] | None = None) -> str:
        return f"columns={self.columns_value(changes)}"

    def columns_value(self, changes: dict[int, str | None] | None = None) -> str:
        """The value of columns= that gives these roles, with some changed."""
        roles = {c.index: public_role(c) for c in self.columns} | (changes or {})
        named = (f"{self.grid.column_label(index)}:{role}" for index, role in roles.items() if role)
        return ",".join(named)

    def rows_option(self, rows: list[int]) -> str:
        return f"rows={self.rows_value(rows)}"

    def rows_value(self, rows: list[int]) -> str:
        """The value of rows= that keeps just these rows."""
        runs: list[list[int]] = []
        kept = set(rows)
        place = {row: index for index, row in enumerate(self.body)}
        for row in sorted(kept):
            if runs and place[row] == place[runs[-1][1]] + 1:
                runs[-1][1] = row
            else:
                runs.append([row, row])
        label = self.grid.row_label
        return ",".join(label(a) if a == b else f"{label(a)}-{label(b)}" for a, b in runs)

    def ask_columns(
        self, column: Column, message: str, changes: dict[int, str | None]
    ) -> CellError:
        return self.grid.error(
            column.row, column.index, message, "columns", self.columns_value(changes)
        )

    def ask_rows(self, row: int, message: str, rows: list[int]) -> CellError:
        column = self.grid.filled(row)[0]
        return self.grid.error(row, column, message, "rows", self.rows_value(rows))


def public_role(column: Column) -> str | None:
    """A heading's suggestion that is still open counts as what it most often turns out to be."""
    if column.of_value:
        return f"relative_{column.role}"
    open_ones = {
        "source": "name",
        "label": "name",
        "uncertainty": "U",
        "setting": None,
        "other": None,
    }
    return open_ones.get(column.role or "", column.role)
