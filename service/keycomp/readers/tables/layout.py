"""A layout: plain, immutable data that gives each row and column of a grid its role."""

from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

from keycomp.readers.cells.amounts import is_bare_number
from keycomp.readers.cells.roles import ASIDE, MEASURED, Role
from keycomp.readers.grid import Cell, Grid, choice
from keycomp.readers.tables.contents import Contents
from keycomp.text.phrases import clipped
from keycomp_schemas.layouts import ImportKind
from keycomp_schemas.problem import Choice

# Well past the longest name that a request takes. A label is copied into each of its results.
LONGEST_LABEL = 500
# The rows that a layout is decided from.
SAMPLE_ROWS = 60
_MOST_FOOTNOTES = 10

# What a hint that is still open most often turns out to be.
_LIKELIEST = {
    Role.SOURCE: Role.NAME,
    Role.LABEL: Role.NAME,
    Role.UNCERTAINTY: Role.EXPANDED,
    Role.SETTING: None,
    Role.ONE_SIDED: None,
    Role.OTHER: None,
}


@dataclass(frozen=True)
class Column:
    index: int
    row: int
    """Where its heading is."""
    title: str
    contents: Contents
    role: Role | None = None
    reason: str = ""
    warning: str | None = None
    """The code of the warning that tells the reason, if the headings did not give the role."""
    labels: Mapping[int, str] = field(default_factory=dict)
    """By header row: the text that is no role, and so may name a point or a laboratory."""
    headed: bool = False
    """Whether its heading suggests any role."""
    factor: float | None = None
    unit: str | None = None
    power: int = 0
    """The power of ten that its numbers are multiplied by."""
    power_is_chosen: bool = False
    relative: bool = False
    """Its heading says so."""
    of_value: bool = False
    """The user says that it holds uncertainties relative to each value."""
    by_case: bool = False
    loose: bool = False

    def taken_as(self, role: Role | None, reason: str, **changes: Any) -> "Column":
        return replace(self, role=role, reason=reason, **({"loose": False} | changes))

    def inferred_as(self, role: Role, reason: str, **changes: Any) -> "Column":
        """The same as `taken_as`, for a role that the user should be told of."""
        return self.taken_as(role, reason, **({"warning": "role_inferred"} | changes))

    def set_aside(self, reason: str) -> "Column":
        """Skipped, and offered for no other role."""
        return self.taken_as(Role.OTHER, reason, warning=None)

    def labelled(self, row: int, label: str | None) -> "Column":
        """With this label in a header row, or with none there."""
        labels = {each: text for each, text in self.labels.items() if each != row}
        return replace(self, labels=labels | {row: label} if label else labels)

    @property
    def label(self) -> str:
        """What its own heading, in the lowest row, has besides a role."""
        return self.labels.get(self.row, "")

    @property
    def scale(self) -> tuple[str | None, int, bool]:
        return self.unit, self.power, self.relative

    @property
    def is_aside(self) -> bool:
        return self.role in ASIDE

    @property
    def public_role(self) -> str | None:
        """Its role as the option `columns` names it."""
        if self.role is None:
            return None
        role = _LIKELIEST.get(self.role, self.role)
        return f"relative_{role}" if self.of_value else role and str(role)


def all_taken_as(columns: Iterable[Column], role: Role | None, reason: str = "") -> list[Column]:
    return [column.taken_as(role, reason) for column in columns]


def all_set_aside(columns: Iterable[Column], reason: str = "") -> list[Column]:
    return [column.set_aside(reason) for column in columns]


class RowRole(StrEnum):
    """What a row of the body is that holds no result or component."""

    TOTAL = "total"
    NOTE = "note"
    SKIPPED = "skipped"


class Skip(NamedTuple):
    role: RowRole
    reason: str


@dataclass(frozen=True)
class Layout:
    """Rows are numbers in the grid, without the empty ones."""

    grid: Grid
    titles: Sequence[int] = ()
    header: Sequence[int] = ()
    body: Sequence[int] = ()
    columns: Sequence[Column] = ()
    kind: ImportKind | None = None
    lab: str | None = None
    """Whose table it is, if it has no column of laboratories."""
    level: str | None = None
    """What a line above the table says that all its points have in common."""
    skipped: Mapping[int, Skip] = field(default_factory=dict)
    sections: Mapping[int, str] = field(default_factory=dict)
    """By row: the name over its part of the table."""
    role_of_sections: Role = Role.POINT
    """Whether those are points, laboratories or artefacts."""
    artefact: str | None = None
    """What a line above the table says was measured."""
    kept: Set[int] = frozenset()
    """The user says that these count, so no rule skips them or asks about them."""
    left_out: Sequence[int] = ()
    """The user says that these are no part of the table. They are in none of the lists above."""

    @cached_property
    def rows(self) -> Sequence[int]:
        """Those that hold results or components."""
        return [row for row in self.body if row not in self.skipped] if self.skipped else self.body

    @cached_property
    def open_rows(self) -> Sequence[int]:
        """Those of `rows` that the user has not spoken of."""
        return [row for row in self.rows if row not in self.kept] if self.kept else self.rows

    @cached_property
    def sample(self) -> list[int]:
        return list(islice((row for row in self.body if row not in self.skipped), SAMPLE_ROWS))

    @cached_property
    def title(self) -> str:
        return " ".join([self.grid.caption, *map(self.grid.row_text, self.titles[:SAMPLE_ROWS])])

    @cached_property
    def notes(self) -> list[str]:
        """The caption, the titles, and the last rows that are a single cell."""
        last = (row for row in self.body[-_MOST_FOOTNOTES:] if len(self.grid.filled(row)) == 1)
        texts = map(self.grid.row_text, [*self.titles[:SAMPLE_ROWS], *last])
        return [text[:LONGEST_LABEL] for text in (self.grid.caption, *texts) if text]

    @cached_property
    def _by_role(self) -> dict[Role | None, list[Column]]:
        by_role: dict[Role | None, list[Column]] = {}
        for column in self.columns:
            by_role.setdefault(column.role, []).append(column)
        return by_role

    def with_role(self, *roles: Role | None) -> list[Column]:
        """The columns of the first role, then those of the second, and so on."""
        return [column for role in roles for column in self._by_role.get(role, ())]

    def in_order(self, *roles: Role | None, that: Callable[[Column], object]) -> list[Column]:
        """The columns with any of these roles of which something holds, from left to right."""
        return [column for column in self.columns if column.role in roles and that(column)]

    def count(self, role: Role | None) -> int:
        return len(self._by_role.get(role, ()))

    def first(self, *roles: Role) -> Column | None:
        return next((self._by_role[role][0] for role in roles if role in self._by_role), None)

    @property
    def start_of_numbers(self) -> int:
        """The index of the first column of values or uncertainties. 0 if there is none."""
        return min((each.index for each in self.with_role(*MEASURED)), default=0)

    def cells(self, index: int, rows: Iterable[int]) -> list[Cell]:
        lines = map(self.grid.rows.__getitem__, rows)
        return [cells[index] if index < len(cells) else None for cells in lines]

    def rows_without_a_number(self, index: int, rows: Sequence[int]) -> list[int]:
        """Most rows show in one column that they are no note or heading. These are the others."""
        cells = self.cells(index, rows)
        others = {cell for cell in set(cells) if not is_bare_number(cell)}
        return [row for row, cell in zip(rows, cells, strict=True) if cell in others]

    def rows_holding(self, index: int, wanted: Set[Cell]) -> list[int]:
        """Those of `rows` that have one of these cells in a column."""
        cells = self.cells(index, self.rows) if wanted else []
        return [row for row, cell in zip(self.rows, cells, strict=False) if cell in wanted]

    def with_columns(self, changed: Iterable[Column]) -> "Layout":
        by_index = {column.index: column for column in changed}
        return replace(self, columns=[by_index.get(each.index, each) for each in self.columns])

    def skipping(self, skips: Mapping[int, Skip]) -> "Layout":
        allowed = {row: skip for row, skip in skips.items() if row not in self.kept}
        return replace(self, skipped={**self.skipped, **allowed}) if allowed else self

    def describe(self, column: Column) -> str:
        """A column in a message, as in: column C ("Margin")."""
        name = self.grid.column_name(column.index)
        return f'{name} ("{clipped(column.title, 40)}")' if column.title else name

    def columns_value(self) -> str:
        """The value of the option `columns` that gives these roles."""
        return ",".join(
            f"{self.grid.column_label(column.index)}:{column.public_role}"
            + (f"*1e{column.power}" if column.power_is_chosen else "")
            for column in self.columns
            if column.public_role
        )

    def choice_of_columns(self, label: str, *changed: Column) -> Choice:
        return choice(label, columns=self.with_columns(changed).columns_value())

    def choice_without(self, label: str, rows: Iterable[int], **more: str) -> Choice:
        """It repeats the rows that were left out before, since it replaces that option."""
        return choice(label, skip_rows=self.grid.row_ranges({*self.left_out, *rows}), **more)

    def choice_with(self, label: str, rows: Iterable[int]) -> Choice:
        return choice(label, keep_rows=self.grid.row_ranges({*self.kept, *rows}))
