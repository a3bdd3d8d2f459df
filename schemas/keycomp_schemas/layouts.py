"""What each row and column of an imported table was taken for."""

from typing import Literal, get_args

from pydantic import Field

from keycomp_schemas.base import Output
from keycomp_schemas.choices import ImportKind as ImportKind

Role = Literal[
    "lab", "point", "artefact", "date", "value", "u", "U", "k", "dof", "type_a", "type_b",
    "in_reference", "name", "type", "distribution", "half_width", "divisor", "sensitivity",
    "contribution", "unit", "in_doe", "relative_u", "relative_U", "lower", "upper", "product",
    "quantity", "remark", "excluded", "qualifier", "variance", "sd", "n", "reading", "u_part",
    "u_mean", "u_larger", "en", "relative_type_a", "relative_type_b", "relative_u_part",
    "relative_sd",
]  # fmt: skip


class ColumnLayout(Output):
    """What a column was taken for."""

    column: str
    """Its letter."""
    heading: str
    """Its headings, joined."""
    role: str | None = Field(default=None, json_schema_extra={"x-roles": list(get_args(Role))})
    """One of the roles that `columns` takes, or null if it is skipped. In a table that runs
    sideways: result, component or heading."""
    point: str | None = None
    """The point that its headings name."""
    lab: str | None = None
    """The laboratory that its headings name."""
    reason: str | None = None
    """Why it has this role, or is skipped."""
    power: int | None = None
    """The power of ten that `columns` scales it by: -6 for D:u*1e-6."""


class RowLayout(Output):
    """What a row was taken for."""

    row: int
    """Its number, from 1."""
    role: str
    """result, component, heading, title, total, note or skipped. In a table that runs sideways:
    one of the roles that `columns` takes, or skipped."""
    reason: str | None = None
    """Why it is not read. In a table that runs sideways: why it has its role."""
    heading: str | None = None
    """In a table that runs sideways: its heading."""
    power: int | None = None
    """In a table that runs sideways: the power of ten that `columns` scales it by."""


class TableLayout(Output):
    """The role of each row and column of a table. Empty ones are left out."""

    file: str | None = None
    """The file's name, if it came with one."""
    sheet: str | None = None
    """The sheet, or the table of a document."""
    kind: ImportKind | None = None
    """What the table holds. printed is the numbers that a report prints, for an audit."""
    sideways: bool = False
    """Whether the headings stand in the first column. `columns` then names rows by their numbers,
    and `rows` names columns by their letters."""
    columns: list[ColumnLayout]
    """From left to right."""
    rows: list[RowLayout]
    """From top to bottom."""
    cells: list[list[str]] = Field(default_factory=list)
    """The text of the first 200 rows and 60 columns, to show beside the roles."""
