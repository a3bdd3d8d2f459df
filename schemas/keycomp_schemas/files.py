"""Files in and out: the options of an import or a report, and what an import gives."""

import json
from typing import Annotated

from pydantic import BeforeValidator, Field

from keycomp_schemas.answer import Notice
from keycomp_schemas.audit import PrintedNumber
from keycomp_schemas.base import Input, Name, Output
from keycomp_schemas.budget import Budget
from keycomp_schemas.choices import DateOrder as DateOrder
from keycomp_schemas.choices import DecimalMark as DecimalMark
from keycomp_schemas.choices import Graph as Graph
from keycomp_schemas.choices import Orientation, ShortRows, TableQuantity
from keycomp_schemas.choices import Parentheses as Parentheses
from keycomp_schemas.choices import ReportFormat as ReportFormat
from keycomp_schemas.choices import TableKind as TableKind
from keycomp_schemas.comparison import Comparison
from keycomp_schemas.layouts import ColumnLayout as ColumnLayout
from keycomp_schemas.layouts import ImportKind as ImportKind
from keycomp_schemas.layouts import Role as Role
from keycomp_schemas.layouts import RowLayout as RowLayout
from keycomp_schemas.layouts import TableLayout as TableLayout
from keycomp_schemas.link import Link
from keycomp_schemas.network import Network


def _from_json(value: object) -> object:
    """Let JSON text stand for an object, since a query or a form can hold nothing else."""
    if not isinstance(value, str):
        return value
    try:
        return json.loads(value)
    except (ValueError, RecursionError):
        raise ValueError('Give a JSON object, such as {"1 kHz": "500 V, 1 kHz"}.') from None


class FileOptions(Input):
    """What one file may leave open. Each is needed only then."""

    coverage_factor: Annotated[float, Field(gt=0, le=1000)] | None = None
    """The factor k of uncertainties that do not state it. 1 for standard uncertainties."""
    date_order: DateOrder | None = None
    """Whether 03/04/20 starts with the day, the month or the year."""
    decimal: DecimalMark | None = None
    """The decimal mark, which settles 1,234."""
    sheet: Annotated[str, Field(max_length=200)] | None = None
    """The sheet of a workbook: its name, or its number from 1."""
    encoding: Annotated[str, Field(max_length=40)] | None = None
    """The code page of a text file that is not Unicode, such as cp1251."""
    parentheses: Parentheses | None = None
    """Whether 56.7 (26) means 2.6 (digits) or 26 (absolute)."""
    lab: Annotated[str, Field(min_length=1, max_length=4000)] | None = None
    """Whose table it is, if it has no column of laboratories. With several files: one name for
    each, with commas between. The default is then each file's name."""
    columns: Annotated[str, Field(max_length=20_000)] | None = None
    """The role of columns, as in A:lab,C:value,D:U. Those not named are skipped. D:u*1e-6 also
    scales a column."""
    rows: Annotated[str, Field(max_length=20_000)] | None = None
    """The rows that hold results or components, as in 3-17,20. The others are headings or
    skipped."""
    point: Name | None = None
    """What all the table's points have in common, such as 500 V. It goes before each name, or is
    the name where the table has none."""
    point_names: Annotated[dict[Name, Name] | None, BeforeValidator(_from_json)] = None
    """New names for points, by their old ones. Points with one name are one."""
    orientation: Orientation | None = None
    """sideways if the headings stand in the first column."""
    short_rows: ShortRows | None = None
    """In text that is separated by spaces: which columns a row with too few numbers fills."""
    skip_rows: Annotated[str, Field(max_length=20_000)] | None = None
    """Rows to leave out, as in 4,9-12. Unlike with rows, the others are judged as usual."""
    keep_rows: Annotated[str, Field(max_length=20_000)] | None = None
    """Rows that hold results or components, whatever they look like. The others are judged as
    usual."""


class ImportOptions(FileOptions):
    """What the files may leave open. Each is needed only then."""

    kind: ImportKind | None = None
    """What the table holds. printed is the numbers that a report prints, for an audit."""
    quantity: TableQuantity | None = None
    """With the kind printed: the table is a report's own, of this quantity."""
    file_options: Annotated[dict[str, FileOptions] | None, BeforeValidator(_from_json)] = None
    """Options for single files, by their names. They replace those for all."""


class Check(Output):
    """A total or a product that the table itself prints."""

    cell: str
    """Where it stands, such as C7."""
    printed: float
    """What it says."""
    recomputed: float
    """What the table's other numbers give."""
    agrees: bool
    """Whether rounding explains the difference."""
    file: str | None = None
    """Which of several files it is in."""


class Imported(Output):
    """A file as a request, ready to post."""

    comparison: Comparison | None = None
    """Present if the file holds a comparison."""
    budget: Budget | None = None
    """Present if the file holds a budget."""
    link: Link | None = None
    """Present if the file is the request workbook of a link."""
    network: Network | None = None
    """Present if the file is the request workbook of a network."""
    printed: list[PrintedNumber] | None = None
    """Present with the kind printed."""
    warnings: list[Notice]
    """Each row or column that was skipped, and each reading that the file did not spell out."""
    layouts: list[TableLayout] = Field(default_factory=list)
    """One for each table. `columns` and `rows` correct it."""
    checks: list[Check] = Field(default_factory=list)
    """Each total or product that the tables print, against their other numbers."""


class ReportOptions(Input):
    """The form of a report."""

    format: ReportFormat = "html"
    """The file format. svg gives one graph."""
    point: Annotated[str, Field(max_length=200)] | None = None
    """Report this point alone. Needed for svg if there are several."""
    graph: Graph | None = None
    """For an svg: which graph. The default is equivalence, or a budget's shares. summary shows all
    points, and carries the summary's words as its description."""
    pairs: bool = True
    """False leaves the pairwise matrices out."""
